import csv
import json
import sys

import pytest

from adapters.cli import main
from tests.support.replay import CONFIG

HEAD = "flight,scheduled,on_block,status,stand,bags,carousel\n"
QUICK = ("--airport", CONFIG / "airports" / "terminal.toml", "--iterations", 2, "--replan-minutes", 15, "--seeds", 2)
FIGURES = {"mean_wait_minutes", "p95_wait_minutes", "mean_peak_utilization", "full_belt_minutes", "changes_per_flight"}
FIGURES |= {"mean_minutes_to_bags", "mean_walk_minutes", "overloaded_belt_minutes", "peak_crowd"}
FIGURES |= {"mean_first_bag_minutes", "mean_last_bag_minutes", "share_within_targets"}
RULES = ["one-at-a-time", "least-loaded", "first-free", "closest"]


@pytest.fixture
def replay(monkeypatch, capsys):
    def run(*arguments, processes=1):
        words = "dispatcher", "replay", *QUICK, "--processes", processes, *arguments
        monkeypatch.setattr(sys, "argv", [str(word) for word in words])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def day(tmp_path):
    def write(date="2030-01-15", carousels="123456"):
        path = tmp_path / f"{date}.csv"
        rows = (
            f"XA{n + 1},{date}T10:{n}0,{date}T10:{n}3,,N{n + 1},{90 + 30 * n},{carousel.strip()}\n"
            for n, carousel in enumerate(carousels)
        )
        path.write_text(HEAD + "".join(rows))
        return path

    return write


def test_a_seed_reproduces_its_json_on_any_number_of_processes(replay, day):
    files = day(), day("2030-01-16")
    status, out, err = replay(*files, "--json")
    summary = json.loads(out)
    assert status == 0
    assert list(summary["policies"]) == ["dispatcher", *RULES, "recorded", "recorded-best-infeeds"]
    assert all(set(figures) >= FIGURES for figures in summary["policies"].values())
    assert [each["date"] for each in summary["days"]] == ["2030-01-15", "2030-01-16"]
    times = [figures["mean_minutes_to_bags"] for figures in summary["policies"].values()]
    assert min(times) - 1 < summary["floor"]["mean_minutes_to_bags"] <= min(times)
    assert "14/14" in err
    assert replay(*files, "--json", processes=2)[1] == out
    assert json.loads(replay(*files, "--json", "--seed", 1)[1])["policies"] != summary["policies"]


def test_the_table_and_the_report_for_a_file_without_carousels(replay, day, tmp_path):
    status, out, _ = replay(day(carousels="   "), "--report", tmp_path / "gain.html", "--weight", 0.3)
    assert status == 0
    assert all(word in out for word in ("3 flights, λ = 0.3", "dispatcher λ=0.5", "LMAP", "each flight alone", *RULES))
    assert "recorded" not in out
    assert "λ = 0.3, the ringed point" in (tmp_path / "gain.html").read_text(encoding="utf-8")


def test_flights_without_a_known_recorded_carousel_are_named(replay, day):
    _, out, err = replay(day(carousels="1 9"))
    assert "no recorded belt that the airport file knows: XA2, XA3" in err
    assert "flatters" in out


def test_the_daemons_settings_give_the_weight_unless_the_flag_does(replay, day, tmp_path):
    settings = tmp_path / "settings.toml"
    settings.write_text("[planning]\nweight = 0.4\n")
    arguments = day(carousels=" "), "--json", "--settings", settings
    assert [json.loads(replay(*arguments, *more)[1])["weight"] for more in ((), ("--weight", 0))] == [0.4, 0]


def test_bad_input_is_refused_before_the_replay(replay, day, tmp_path):
    path, cancelled = day(), tmp_path / "cancelled.csv"
    cancelled.write_text(HEAD + "XA1,2030-01-15T10:00,,cancelled,N1,100,\n")
    for arguments, message in [
        ((path, cancelled), "cancelled.csv: has no flight that lands"),
        ((path, "--report", tmp_path), "is a folder"),
        ((path, "--report", tmp_path / "no" / "gain.html"), "there is no folder"),
        ((path, "--report", path), "would overwrite an input"),
        ((path, "--weight", "nan"), "weight"),
        ((path, "--traffic", "nan"), "--traffic must be between 0.1 and 5"),
        ((path, "--decisions", path), "would overwrite an input"),
        ((path, "--decisions", tmp_path / "x", "--report", tmp_path / "x"), "both name"),
        ((path, "--actual", CONFIG / "airports" / "hub.toml"), "hub.toml: must have the belts, infeeds and zones"),
    ]:
        status, out, err = replay(*arguments)
        assert (status, out) == (2, "")
        assert message in err
        assert "1/" not in err.replace(str(tmp_path), "")


def test_decisions_list_each_flight_of_more_traffic_under_each_policy(replay, day, tmp_path):
    airport, decisions = tmp_path / "slow.toml", tmp_path / "decisions.csv"
    text = (CONFIG / "airports" / "terminal.toml").read_text(encoding="utf-8")
    text = text.replace("[handling]", "[handling]\nmax_defer_minutes = 10")
    airport.write_text(text.replace("disembark_minutes = 5", "disembark_minutes = 20"), encoding="utf-8")
    _, out, _ = replay(day(carousels="1234"), "--airport", airport, "--traffic", 1.5, "--decisions", decisions)
    rows = list(csv.DictReader(decisions.read_text().splitlines()))
    assert "6 flights" in out
    assert list(rows[0]) == ["policy", "id", "infeed", "carousel", "not_before"]
    assert len({(row["policy"], row["id"]) for row in rows}) == len(rows) == 6 * 5
    waiting = [row for row in rows if row["not_before"]]
    assert {row["policy"] for row in waiting} == {"dispatcher", "one-at-a-time"}
    assert all(row["not_before"].startswith("2030-01-15T1") and row["not_before"].endswith("+08:00") for row in waiting)


def test_the_headroom_is_found_by_raising_the_traffic(replay, day):
    path = day(carousels="    ")
    path.write_text(path.read_text().replace(",N", ",S"))  # far from the belts that least-loaded takes first
    summary = json.loads(replay(path, "--json", "--headroom")[1])
    headroom, factors = summary["headroom"], [step["factor"] for step in summary["headroom"]["steps"]]
    assert factors == [1, 1.25, 1.5, 1.75, 2][: len(factors)]
    assert factors[-2] <= 1 + headroom["extra_traffic"] <= factors[-1]
    assert len({step["mean_minutes_to_bags"] for step in headroom["steps"]}) == len(factors)
