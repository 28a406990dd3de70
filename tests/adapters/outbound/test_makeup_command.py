import csv
import json
import sys
from datetime import datetime
from pathlib import Path

import pytest

from adapters.cli import main

ROOT = Path(__file__).parents[3]
CASES = ROOT / "tests" / "cases" / "makeup"
EXAMPLE = (ROOT / "config/outbound/departures.csv", "--airport", ROOT / "config/outbound/makeup.toml")
THREE = (CASES / "three-flights.csv", "--airport", CASES / "three-flights.toml")


@pytest.fixture
def makeup(monkeypatch, capsys, tmp_path):
    """Runs the command, and returns what it printed; or, if it is to fail, its errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, command=("outbound", "makeup")):
        monkeypatch.setattr(sys, "argv", ["dispatcher", *command, *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return err if status else json.loads(out) if "--json" in arguments else out + err

    return run


def assert_scores_as_stated(makeup, plan, flights, airport):
    cost = makeup(flights, "--airport", airport, "--score", plan, "--json")["cost"]
    assert cost == pytest.approx(json.loads(plan.read_text())["cost"], rel=1e-9)


@pytest.mark.parametrize("plan", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_the_thesis_cases(makeup, plan):
    name = plan.stem.rpartition("-")[0]
    assert_scores_as_stated(makeup, plan, CASES / f"{name}.csv", CASES / f"{name}.toml")


def test_the_cases_on_real_days(makeup, shared):
    folder = shared / "outbound" / "cases" / "makeup"
    cases = {case["plan"]: case for case in csv.DictReader((folder / "cases.csv").read_text().splitlines())}
    assert_scores_as_stated(makeup, *(folder / name for name in cases["overloaded.json"].values()))
    stated, flights, airport = (folder / name for name in cases["greedy-hub.json"].values())
    stated, made = json.loads(stated.read_text()), makeup(flights, "--airport", airport, "--method", "greedy", "--json")
    assert made["cost"] == pytest.approx(stated["cost"], rel=1e-9)
    mine = {each["id"]: each for each in made["assignments"]}
    assert all(each.items() <= mine[each["id"]].items() for each in stated["assignments"])


def test_the_example_is_planned_saved_scored_and_planned_again(makeup):
    plan = makeup(*EXAMPLE, "--seconds", 0, "--json", "--out", "plan.csv")
    assert not plan["unassigned"] and not plan["violations"] and plan["margin_minutes"] == 5
    assert makeup(*EXAMPLE, "--score", "plan.csv", "--json")["cost"] == plan["cost"]

    header, *rows = EXAMPLE[0].read_text().splitlines()
    Path("fewer.csv").write_text("\n".join([header, *rows[:-1]]))
    now = "2030-01-15T12:00+00:00"
    again = makeup("fewer.csv", *EXAMPLE[1:], "--from", "plan.csv", "--now", now, "--seconds", 0, "--json")
    [dropped] = [each["id"] for each in again["changes"] if each["to"] is None]
    assert dropped.startswith(rows[-1].split(",")[0])
    assert all(datetime.fromisoformat(each["from"]["start"]) > datetime.fromisoformat(now) for each in again["changes"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"carousel": "M3"}, "no make-up carousel 'M3'"),
        ({"stations": 2}, "its stations must be 1, not 2"),
        ({"start": "2025-12-19T09:55+08:00"}, "it must start from 2025-12-19 10:00 to 10:00, not at"),
        ({"release": "2025-12-19T10:02+08:00"}, "does not begin a period of 5 minutes"),
        ({"release": "2025-12-19T09:55+08:00"}, "its release is before its start"),
        ({"release": "2025-12-19T10:10+08:00"}, "its release must be before its close"),
        ({"id": "XX9_2025-12-19"}, "is neither assigned nor listed as unassigned"),
    ],
)
def test_a_plan_out_of_bounds_is_refused(makeup, change, cause):
    plan = json.loads((CASES / "three-flights-split.json").read_text())
    plan["assignments"][0] |= change
    Path("plan.json").write_text(json.dumps(plan))
    error = makeup(*THREE, "--score", "plan.json", status=2)
    assert cause in error and "XX1_2025-12-19" in error


def test_violations_are_named(makeup):
    Path("small.toml").write_text(
        THREE[2].read_text().replace("parking = 3, stations = 3", "parking = 2, stations = 2")
    )
    text = makeup(THREE[0], "--airport", "small.toml", "--score", CASES / "three-flights-together.json")
    assert "M1 has 3 containers for 2, 2025-12-19 10:00 to 10:10" in text and "M1 has 3 stations for 2" in text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"M2"', '"M1"', "'M1' is used twice"),
        ("[[0, 10, 10]]", "[[0, 15, 10]]", "the shortest handling, 15, exceeds the longest, 10"),
        ("[[0, 10, 10]]", "[[5, 10, 10]]", "must start from 0 bags"),
        ("[[0, 10, 10]]", "[[0, 0, 4]]", "less than one period"),
        ('"03:00"', '"3 pm"', "must be a local time"),
    ],
)
def test_a_mistake_in_the_table_is_named_with_its_line(makeup, old, new, cause):
    Path("bad.toml").write_text(THREE[2].read_text().replace(old, new))
    error = makeup(THREE[0], "--airport", "bad.toml", status=2)
    assert cause in error and "line" in error


def test_flights_that_cannot_be_planned_are_explained(makeup):
    Path("flights.csv").write_text("flight,scheduled,bags\nXX1,2025-12-19T10:20,200\nXX2,2025-12-19T10:20,40\n")
    reasons = [each["reason"] for each in makeup("flights.csv", *THREE[1:], "--json")["unassigned"]]
    assert reasons == [
        "no carousel parks its 5 containers",
        "even the earliest start with the most stations, 1, leaves bags",
    ]
    Path("flights.csv").write_text("flight,scheduled\nXX1,2025-12-19T10:20\n")
    assert "needs the column `bags`" in makeup("flights.csv", *THREE[1:], status=2)
    Path("flights.csv").write_text("flight,scheduled,bags\nXX1,2025-12-19T10:20,5\nXX2,2026-12-19T10:20,5\n")
    assert "over 31 days apart" in makeup("flights.csv", *THREE[1:], status=2)
    Path("flights.csv").write_text("flight,scheduled,bags\nXX1,2025-12-19T10:20,0\n")
    assert "0 of 0 flights" in makeup("flights.csv", *THREE[1:], "--report", "none.html")


def test_the_report_shows_each_carousel_and_keeps_names_as_text(makeup):
    Path("hall.toml").write_text(THREE[2].read_text().replace('"M2"', '"<b>M2"'))
    makeup(THREE[0], "--airport", "hall.toml", "--method", "greedy", "--report", "plan.html")
    page = Path("plan.html").read_text(encoding="utf-8")
    assert "Belt and parking of &lt;b&gt;M2" in page and "<b>" not in page
    assert "XX3: 8 bags" in page and "Bags in storage" in page and "modelled" in page


def test_check_reads_the_table_and_warns_of_a_profile_that_stops_short(makeup):
    Path("hall.toml").write_text(THREE[2].read_text().replace("[15, 100]", "[15, 80]"))
    assert "2 make-up carousels" in (text := makeup("hall.toml", command=["check"]))
    assert "the profile ends at 80%" in text
