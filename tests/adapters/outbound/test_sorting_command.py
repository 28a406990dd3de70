import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from adapters.airport_file import parse_airport, read_airport
from dispatcher.outbound.sorting import exact
from tests.support.chromium import chromium
from tests.support.command_line import command_line
from tests.support.junk import damaged_value

ROOT = Path(__file__).parents[3]
CASES = ROOT / "tests" / "cases" / "sorting"
DAY, AIRPORT = ROOT / "config" / "outbound" / "departures.csv", ROOT / "config" / "outbound" / "sorting.toml"
INBOUND = ROOT / "config" / "airports" / "terminal.toml"
SIX_TOML = (CASES / "six.toml").read_text()
SORTING_TABLE = SIX_TOML[SIX_TOML.index("[sorting]") :]


@pytest.fixture
def dispatcher(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    return command_line(monkeypatch, capsys)


@pytest.fixture
def sorting(dispatcher):
    def run(*words, day=CASES / "six.csv", airport=CASES / "six.toml"):
        result = dispatcher("outbound", "sorting", day, "--airport", airport, *words)
        if "--json" in words:
            assert result.status == 0, result.err
            return json.loads(result.out)
        return result

    return run


def written(name, text):
    Path(name).write_text(text if isinstance(text, str) else json.dumps(text))
    return name


@pytest.mark.parametrize("name", ["six", "eight"])
def test_the_worked_cases(sorting, name):
    files = {"day": CASES / f"{name}.csv", "airport": CASES / f"{name}.toml"}
    expected = json.loads((CASES / f"{name}.json").read_text())
    scored = sorting("--score", CASES / f"{name}.json", "--json", **files)
    for part in ("weights", "cost", "figures", "measures", "replay"):
        assert scored[part] == pytest.approx(expected[part], rel=0, abs=1e-9)
    assert [{key: each[key] for key in expected["assignments"][0]} for each in scored["assignments"]] == expected[
        "assignments"
    ]
    assert scored["unassigned"] == expected["unassigned"]
    solved = sorting("--json", **files)
    assert solved["proven"]
    assert solved["lower_bound"] - 1e-9 <= solved["cost"]["total"] <= expected["cost"]["total"] + 1e-9


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_reads_back_across_a_clock_change_and_with_odd_names(sorting, name):
    text = (
        SIX_TOML.replace("UTC", "Europe/London")
        .replace('"A1"', '"=A1"')
        .replace('"A2"', '"Süd; -2"')
        .replace('"B1"', '"007"')
    )
    rows = [f"XX{n},2030-10-27T0{1 + n // 4}:{n % 4 * 15:02}Z,1" for n in range(9)]
    files = {
        "airport": written("airport.toml", text),
        "day": written("day.csv", "\n".join(["flight,scheduled,stand", *rows])),
    }
    made = sorting("--out", name, "--json", **files)
    assert made["unassigned"]
    assert sorting("--score", name, "--json", **files)["cost"] == made["cost"]
    again = sorting("--from", name, "--now", "2030-10-27T01:10Z", "--json", **files)
    assert (again["assignments"], again["changes"]) == (made["assignments"], [])
    if name == "plan.csv":
        assert "'=A1" in {row["station"] for row in csv.DictReader(Path(name).read_text("utf-8-sig").splitlines())}


def test_a_table_from_elsewhere(sorting):
    rows = [f"{at};XX{number}_2014-01-01" for number, at in enumerate(["A1", "A2", "A1", "A2", "B1", ""], start=1)]
    name = written("plan.csv", "\r\n".join(["Stations today;", "Station;ID", *rows, ";Total"]))
    assert sorting("--score", name, "--json")["unassigned"] == ["XX6_2014-01-01"]


def test_score_names_each_clash_and_each_mistake(sorting):
    stations = {1: "A1", 2: "A1", 3: "A1", 4: "A3", 5: "A1", 9: "B1"}
    plan = {"assignments": [{"id": f"XX{number}_2014-01-01", "station": at} for number, at in stations.items()]}
    result = sorting("--score", written("plan.json", plan))
    assert result.status == 2
    for one, other in ((1, 2), (2, 5), (2, 3), (5, 3)):
        assert f"'XX{one}_2014-01-01' and 'XX{other}_2014-01-01' clash on station 'A1' from 2014-01-01 0" in result.err
    assert "there is no station 'A3'" in result.err
    assert "'XX6_2014-01-01' is neither assigned nor listed" in result.err
    assert "'XX9_2014-01-01' is not a flight to plan" in result.err


def test_a_damaged_plan_is_read_or_refused(sorting):
    plan, statuses = json.loads((CASES / "six.json").read_text()), set()
    for seed in range(15):
        name = written("plan.json", damaged_value({"assignments": plan["assignments"], "unassigned": []}, Random(seed)))
        statuses |= {sorting("--score", name).status, sorting("--from", name, "--now", "2014-01-01T07:00").status}
    assert statuses == {0, 2}


def test_a_replan_lists_its_changes(sorting):
    late = (CASES / "six.csv").read_text().replace("off_block", "estimated").replace("T08:20", "T09:40")
    result = sorting("--from", CASES / "six.json", "--now", "2014-01-01 07:00", day=written("late.csv", late))
    assert "XX3_2014-01-01 moves from A1 to A2" in result.out or "XX3_2014-01-01 loses A1" in result.out
    assert "XX1_2014-01-01" not in result.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--now", "2014-01-01T07:00"], "--from and --now go together"),
        (["--from", CASES / "six.json", "--now", "7:00"], "--now: must be a date and time"),
        (["--from", CASES / "eight.json", "--now", "2014-01-01T07:00"], "has none of the flights to plan"),
        (["--seconds", "nan"], "--seconds must be a number of at least 0"),
        (["--out", CASES / "six.csv"], "would overwrite an input"),
        (["--out", "plan.txt"], "the name must end in"),
        (["--report", "nowhere/page.html"], "there is no folder"),
        (["--rule", "OST-D-LIFO"], "--rule must join one each of"),
        (["--rule", "OST-C-LIFO", "--method", "evolve"], "--rule goes with --method rule"),
    ],
)
def test_bad_flags(sorting, words, message):
    result = sorting(*words)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('["B1"]', '["A1"]', "line 22, sorting.sides[entry 3].stations: 'A1' is used twice"),
        ('["3"]', '["1-3"]', "line 23, sorting.sides[entry 3].stands: stand '1' is on a side of pier 'A' too"),
        ("position = 1", "positon = 1", "line 15, sorting.sides[entry 2].positon: is an unknown key; did you mean"),
        ("[sorting]", "[sorting]\nweights = { rnc = 10 }", "line 6, sorting.weights.rnc: is not a measure"),
        ("[sorting]", "[sorting]\nweights = { trs = -1 }", "sorting.weights.trs: must be at least 0"),
        (
            "[sorting]",
            "close_minutes = 5\n[sorting]",
            "line 5, close_minutes: is an unknown key here; it belongs under [sorting]",
        ),
        ('"UTC"', '"London"', "line 3, timezone: 'London' is not a time zone"),
    ],
)
def test_mistakes_in_the_airport_file_have_their_place(dispatcher, sorting, old, new, message):
    name = written("airport.toml", SIX_TOML.replace(old, new))
    for result in (sorting(airport=name), dispatcher("check", name)):
        assert result.status == 2
        assert message in result.err


def test_one_airport_file_serves_inbound_and_outbound(dispatcher, sorting):
    both = written("both.toml", f"{INBOUND.read_text()}\n{SORTING_TABLE}")
    assert parse_airport(Path(both).read_text(), both) == read_airport(INBOUND)
    assert sorting("--json", airport=both)["cost"]["total"] == 13
    assert "7 belts" in (checked := dispatcher("check", both).out)
    assert "3 sorting stations on 3 pier sides" in checked
    assert "has no [sorting] table" in sorting(airport=INBOUND).err
    assert "describes outbound bags only" in dispatcher("solve", CASES / "six.csv", "--airport", AIRPORT).err
    program = (
        "import sys, adapters.cli.commands.run, adapters.daemon.process.startup as startup;"
        f"startup.read_airport({both!r}); print([name for name in sys.modules if 'outbound' in name])"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, "-c", program], text=True, env=environment) == "[]\n"


def test_a_measure_beyond_a_flow_goes_to_evolve(sorting):
    airport = written("airport.toml", SIX_TOML.replace("[sorting]", "[sorting]\nweights = { unfairness = 1 }"))
    plan = sorting("--seconds", 0.05, "--json", airport=airport)
    assert (plan["method"], plan["proven"], plan["lower_bound"]) == ("evolve", False, None)
    assert "a flow cannot express unfairness" in sorting("--method", "exact", airport=airport).err
    assert sorting("--objective", "robust", "--json", airport=airport)["weights"] == {"pcbg": 10}


def test_rnc_counts_stuck_flights_by_alpha(sorting):
    airport = written("airport.toml", SIX_TOML.replace("[sorting]", "[sorting]\nalpha = 2"))
    words = "--score", CASES / "six.json", "--scenarios", 200, "--json"
    plain = sorting(*words)
    assert plain["rnc"] == pytest.approx(plain["measures"]["pcbg"], abs=0.2)
    assert sorting(*words, airport=airport)["rnc"] > plain["rnc"]


def test_an_empty_day(sorting):
    plan = sorting("--json", "--out", "plan.csv", "--report", "page.html", day=written("day.csv", "flight,scheduled\n"))
    assert (plan["assignments"], plan["cost"]["total"], plan["proven"]) == ([], 0, True)
    assert "There is no flight to plan" in Path("page.html").read_text()


def test_ctrl_c_keeps_the_best_plan(sorting, monkeypatch):
    run = exact.run
    monkeypatch.setattr(exact, "run", lambda *arguments: signal.raise_signal(signal.SIGINT) or run(*arguments))
    plan = sorting("--json", day=DAY, airport=AIRPORT)
    assert len(plan["assignments"]) == 120
    assert not plan["proven"]


def test_the_example_is_what_the_generator_prints(dispatcher):
    assert dispatcher("outbound", "generate").out == DAY.read_text()


def test_the_report_shows_every_flight_and_keeps_text_as_text(sorting):
    airport = written("airport.toml", (CASES / "eight.toml").read_text().replace('"A1"', '"<img src=x>"'))
    assert sorting("--report", "page.html", day=CASES / "eight.csv", airport=airport).status == 0
    with chromium() as browser:
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("page.html").resolve().as_uri())
        assert page.inner_text("h1") == "1 of 7 flights has no sorting station"
        assert (page.locator(".flight").count(), page.locator(".flight.red").count()) == (7, 1)
        assert "Another 1 would place every flight" in page.inner_text("main")
        assert "3 flights need a station at 21:50, and there are 2" in page.inner_text("main")
        assert (page.locator("img").count(), len(requests)) == (0, 1)
