import json
from pathlib import Path

import pytest

from tests.support.command_line import command_line

EXAMPLE = Path(__file__).parents[3] / "config" / "outbound"
AIRPORT = (EXAMPLE / "checkin.toml").read_text()
DAY = """flight,scheduled,counter_passengers,aisle,status
XA1,2030-01-15T09:00,120,A,
XA2,2030-01-15T09:30,200,D,
XB1,2030-01-15T12:00,150,B C,
XH1,2030-01-15T13:00,90,D,
"""


@pytest.fixture
def checkin(monkeypatch, capsys, tmp_path):
    """The search ends by itself, long before its seconds."""
    monkeypatch.chdir(tmp_path)
    dispatcher = command_line(monkeypatch, capsys)

    def run(*words, day=DAY, airport=AIRPORT):
        Path("day.csv").write_text(day)
        Path("airport.toml").write_text(airport)
        return dispatcher("outbound", "checkin", "day.csv", "--airport", "airport.toml", "--seconds", 600, *words)

    return run


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_a_saved_plan_scores_as_it_was_made(checkin, name):
    plan = checkin("--json", "--out", name).json
    assert (plan["gap"], plan["cost"]["unserved"], plan["unassigned"]) == (pytest.approx(0), 0, [])
    assert plan["cost"]["total"] == plan["baselines"]["recorded"]["total"] < plan["baselines"]["fixed"]["total"]
    assert [each["aisles"] for each in plan["assignments"]] == ["A", "D", "B C", "D"]
    assert checkin("--json", "--score", name).json["cost"] == plan["cost"]


def test_the_example_day_is_served_and_reported(checkin):
    day, airport = (EXAMPLE / "departures.csv").read_text(), AIRPORT.replace("opening_cost = 2", "opening_cost = 0")
    result = checkin("--report", "report.html", day=day, airport=airport)
    assert "is unassigned" not in result.out
    assert "recorded" in result.out
    assert Path("report.html").read_text().count("<h3>Aisle") == 4


def test_a_name_stays_text_in_the_report(checkin):
    checkin("--report", "report.html", airport=AIRPORT.replace('id = "A"', 'id = "<script>"'))
    assert "Aisle &lt;script&gt;" in Path("report.html").read_text()


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"lines": {"Z": [1] * 14}}, "has no aisle 'Z'"),
        ({"lines": {"A": [1] * 14, "D": [1] * 14}}, "the aisles A and D are not a block"),
        ({"lines": {"A": [1] * 14}}, "its airline may not use A"),
        ({"lines": {"B": [1] * 13}}, "open for 14 periods"),
        ({"lines": {"B": [0] * 14}}, "0 lines in its period 7"),
        ({"from": "2030-01-15T09:10"}, "must be its earliest opening"),
        ({"id": "XX9_2030-01-15"}, "neither assigned nor listed"),
    ],
)
def test_a_plan_outside_the_bounds_is_refused(checkin, change, error):
    plan = checkin("--json", "--method", "fixed").json
    plan["assignments"][2] |= change
    Path("plan.json").write_text(json.dumps(plan))
    result = checkin("--score", "plan.json")
    assert (result.status, error in result.err) == (2, True), result.err


def test_a_replan_keeps_the_past_and_lists_what_changes(checkin):
    before = checkin("--json", "--out", "plan.json").json["assignments"]
    day = DAY.replace(",120,A", ",160,A").replace("90,D,", "90,D,cancelled")
    after = checkin("--json", "--from", "plan.json", "--now", "2030-01-15T07:05", day=day).json
    was, now = before[0]["lines"]["A"], after["assignments"][0]["lines"]["A"]
    assert (now[:7], sum(now) > sum(was), after["cost"]["unserved"]) == (was[:7], True, 0)
    assert after["changes"] == [{"id": "XH1_2030-01-15", "from_aisles": ["D"], "to_aisles": []}]


def test_a_flight_that_cannot_be_served_is_unassigned_with_the_reason(checkin):
    (left,) = checkin("--json", day=DAY.replace(",200,", ",900,")).json["unassigned"]
    assert (left["id"], left["reason"].endswith("even with 8 lines throughout")) == ("XA2_2030-01-15", True)


@pytest.mark.parametrize(
    ("inputs", "error"),
    [
        ({"day": "flight,scheduled\nXA1,2030-01-15T09:00\n"}, "needs a column counter_passengers or bags"),
        ({"day": DAY + "XA9,2030-03-15T09:00,10,A,\n"}, "spans at most 31 days"),
        ({"airport": AIRPORT.replace('[["B", "C"]]', '[["B", "Q"]]')}, "line 18"),
        ({"airport": AIRPORT.replace("[180, 120]", "[120, 180]")}, "earliest opening first"),
        ({"airport": AIRPORT.replace("min_lines = 1", "min_lines = 9")}, "is more than max_lines"),
    ],
)
def test_bad_input_is_refused_with_its_cause(checkin, inputs, error):
    result = checkin(**inputs)
    assert (result.status, error in result.err) == (2, True), result.err


def test_a_day_without_flights_has_an_empty_plan(checkin):
    day = "flight,scheduled,bags,status\nXA1,2030-01-15T09:00,50,cancelled\n"
    assert checkin("--json", "--report", "report.html", day=day).json["assignments"] == []


def test_a_workbook_with_a_time_at_midnight_reads_back(checkin):
    day = DAY.replace("T09:00", "T03:00")
    plan = checkin("--json", "--method", "fixed", "--out", "plan.xlsx", day=day).json
    assert checkin("--json", "--score", "plan.xlsx", day=day).json["cost"] == plan["cost"]


def test_the_plan_of_another_day_is_refused(checkin):
    checkin("--method", "fixed", "--out", "plan.json", day=DAY.replace("-15T", "-14T"))
    result = checkin("--from", "plan.json", "--now", "2030-01-15T07:05")
    assert (result.status, "is it another day's?" in result.err) == (2, True)
