import json
import os
import pty
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from adapters.airport_file import parse_airport, read_airport
from tests.support.aidx import leg, message, stand
from tests.support.airports import EXAMPLES
from tests.support.command_line import command_line
from tests.support.daemon import DISPATCHER

DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    dispatcher = command_line(monkeypatch, capsys)
    return lambda line: dispatcher(*shlex.split(line))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_three_commands_of_the_docs_lead_to_a_plan(run, tmp_path):
    (tmp_path / "export.csv").write_text(blocks("airport.md", "csv")[0])
    init, check, solve = (line.removeprefix("dispatcher ") for line in blocks("airport.md", "sh")[0].splitlines())
    results = [run(init), run(check), run(f"{solve} --json --iterations 5 --threads 1")]
    assert [result.status for result in results] == [0, 0, 0], [result.err for result in results]
    assert [zone.stands for zone in read_airport(tmp_path / "airport.toml").zones] == [("A11",), ("B2",)]
    planned = {entry["id"]: entry["bags"] for entry in json.loads(results[-1].out)["assignments"]}
    assert planned == {"ZQ412_2026-03-23": 98, "ZQ88_2026-03-23": 151}


def test_the_tables_in_the_docs_are_valid():
    tables = blocks("airport.md", "toml") + blocks("aidx.md", "toml")
    plain = read_airport(EXAMPLES / "hub.toml")
    airport = parse_airport("\n".join([(EXAMPLES / "hub.toml").read_text(), *tables]), "docs")
    assert airport.bag_estimates == plain.bag_estimates
    assert len(airport.rules) == 3


def test_init_takes_the_stands_of_our_arrivals_from_aidx(run, tmp_path):
    (tmp_path / "feed.xml").write_text(message(leg(stand("N5")), leg(stand("X1"), to="NRT")))
    run("init --code TRM --flights feed.xml")
    assert read_airport(tmp_path / "airport.toml").stand_names == ("N5",)


def test_init_without_flags_states_its_defaults_and_never_overwrites(run, tmp_path):
    assert "no --timezone was given, so it is UTC" in run("init").err
    again = run("init --belts 9")
    assert (again.status, "--force" in again.err) == (2, True)
    assert len(read_airport(tmp_path / "airport.toml").carousels) == 4


def test_init_asks_on_a_terminal_until_the_answer_fits(tmp_path):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"lgw\nLondon\nEurope/London\n\n")
    command = [*DISPATCHER, "init", "--belts", "1-3,7"]
    result = subprocess.run(command, cwd=tmp_path, stdin=terminal, capture_output=True, text=True, timeout=600)
    os.close(keyboard)
    os.close(terminal)
    assert "did you mean 'Europe/London'?" in result.stderr
    airport = read_airport(tmp_path / "airport.toml")
    assert (airport.code, airport.timezone) == ("LGW", "Europe/London")
    assert airport.infeed_ids == ("D1", "D2", "D3", "D7")


@pytest.mark.parametrize("flags", ["--belts 0", "--timezone Mars", "--infeeds 0 --no-direct", "--stations x"])
def test_init_refuses_a_bad_flag_and_writes_nothing(run, tmp_path, flags):
    result = run(f"init {flags}")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert f"error: {flags.split()[0]}: " in result.err


@pytest.mark.parametrize("flag", ["--infeeds", "--stations"])
def test_init_takes_the_remote_infeeds_under_either_flag(run, tmp_path, flag):
    run(f"init --no-direct {flag} 3")
    assert read_airport(tmp_path / "airport.toml").infeed_ids == ("R1", "R2", "R3")


def test_check_exits_with_2_on_a_mistake(run, tmp_path):
    (tmp_path / "a.toml").write_text((EXAMPLES / "hub.toml").read_text().replace("capacity", "capacty", 1))
    result = run("check --airport a.toml")
    assert (result.status, result.out) == (2, "")
    assert "a.toml: line 22, carousels['2'].capacty" in result.err


def test_schema_prints_one(run):
    assert json.loads(run("schema airport").out)["title"] == "Airport"
