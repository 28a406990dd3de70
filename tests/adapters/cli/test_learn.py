import json
import sys
from dataclasses import replace
from functools import cache

import pytest

from adapters import cli
from adapters.airport_file import read_airport
from adapters.flights_file.writing import flights_csv
from tests.support.airports import EXAMPLES
from tests.support.bag_times import TERMINAL, handled, with_handling

ORIGINAL = (EXAMPLES / "terminal.toml").read_bytes()


@cache
def slow_day():
    return [flight for flight, _ in handled(with_handling(TERMINAL, unload_minutes=15, bags_per_minute=8))]


@pytest.fixture
def learn(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.toml").write_bytes(ORIGINAL)

    def run(*files, flags="--out b.toml", edit=str):
        names = [f"{number}.csv" for number in range(len(files))]
        for name, flights in zip(names, files, strict=True):
            (tmp_path / name).write_text(edit(flights_csv(flights, TERMINAL.tz)))
        monkeypatch.setattr(sys, "argv", ["dispatcher", "learn", *names, "--airport", "a.toml", *flags.split()])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        return ending.value.code or 0, *capsys.readouterr()

    return run


def test_says_what_it_changed_and_counts_a_flight_once(learn, tmp_path):
    status, out, _ = learn(slow_day()[:150], slow_day()[100:])
    assert status == 0 and f"learnt from {len(slow_day())} flights" in out
    rows = [line.split()[:4] for line in out.splitlines()]
    assert ["unload_minutes", "all", "7", "15"] in rows and ["bags_per_minute", "all", "10", "8"] in rows
    assert read_airport(tmp_path / "b.toml").handling.unload_minutes == 15
    assert (tmp_path / "a.toml").read_bytes() == ORIGINAL


def test_takes_reading_flags_and_a_second_run_changes_nothing(learn):
    options = {
        "flags": "--out a.toml --json --column first_bag=Erster",
        "edit": lambda text: text.replace("first_bag", "Erster"),
    }
    first, second = (json.loads(learn(slow_day(), **options)[1]) for _ in range(2))
    error = first["held_out_error_minutes"]["first_bag"]
    assert len(first["changes"]) == 2 and error["after"] < error["before"] / 4
    assert second["changes"] == []


def test_a_bag_time_before_on_block_is_left_out_with_a_note(learn):
    first, *rest = slow_day()
    early = first.on_block - (first.last_bag - first.on_block)
    status, out, notes = learn([replace(first, first_bag=early, last_bag=early), *rest])
    assert status == 0 and f"learnt from {len(rest)} flights" in out and "left out" in notes


def test_a_last_bag_that_copies_the_first_says_nothing_of_the_rate(learn):
    out = learn([replace(each, last_bag=each.first_bag) for each in slow_day()], flags="--out b.toml --json")[1]
    assert [change["key"] for change in json.loads(out)["changes"]] == ["unload_minutes"]


def test_estimates_stand_in_where_a_file_has_no_on_block_times(learn):
    status, out, notes = learn([replace(each, estimated=each.on_block, on_block=None) for each in slow_day()])
    assert status == 0 and "unload_minutes" in out and "count from their estimate" in notes


def test_too_few_flights_give_the_same_file(learn, tmp_path):
    status, out, _ = learn(slow_day()[:5])
    assert status == 0 and "unchanged: 5 flights" in out
    assert (tmp_path / "b.toml").read_bytes() == ORIGINAL


def test_refuses_a_file_without_bag_times_and_an_output_that_is_one_of_the_flights_files(learn, tmp_path):
    status, _, error = learn([replace(each, first_bag=None, last_bag=None) for each in slow_day()[:5]])
    assert status == 2 and "0.csv: no flight has a first-bag or last-bag time" in error
    assert not (tmp_path / "b.toml").exists()
    status, _, error = learn(slow_day()[:5], flags="--out 0.csv")
    assert status == 2 and "would overwrite an input" in error
