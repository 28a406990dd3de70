import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.support.command_line import command_line
from tests.support.mosquitto import Listener, Mosquitto
from tests.support.terminal import AIRPORT as TERMINAL
from tests.support.terminal import ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online

EXAMPLE = Path(__file__).parents[3] / "config" / "outbound"
FILES = {
    "airport": (EXAMPLE / "transfer.toml").read_text(),
    "arrivals": "flight,scheduled,stand,status\nXA1,2031-03-04T12:00,1,\nXA2,2031-03-04T12:01,2,\n"
    "XA3,2031-03-04T12:00,3,cancelled\n",
    "departures": "flight,scheduled\nXB1,2031-03-04T12:25\nXB2,2031-03-04T12:36\nXB3,2031-03-04T15:00\n",
    "connections": "arrival,departure,bags\nXA1_2031-03-04,XB3_2031-03-04,60\nXA2,XB1,3\nxa 02,XB2,20\nXA2,XB2,10\n"
    "XA3,XB3,9\nTotal,,102\n",
}


@pytest.fixture
def dispatcher(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    return command_line(monkeypatch, capsys)


@pytest.fixture
def transfer(dispatcher):
    """The search ends by itself, long before its seconds."""

    def run(*words, **files):
        for name, text in (FILES | files).items():
            Path(name).write_text(text)
        flags = (f"--{name}={name}" for name in ("airport", "arrivals", "departures"))
        return dispatcher("outbound", "transfer", "connections", *flags, "--seconds", 600, *words)

    return run


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_the_urgent_bags_go_first_and_a_saved_plan_scores_as_it_was_made(transfer, name):
    result = transfer("--json", "--out", name)
    plan = result.json
    assert (plan["cost"]["missed_bags"], plan["bound"], plan["baselines"]["first-come"]["missed_bags"]) == (3, 3, 33)
    assert plan["assignments"][1]["missed"] == [{"departure": "XB1_2031-03-04", "bags": 3, "unavoidable": 3}]
    assert "cancelled or diverted" in result.err
    assert transfer("--json", "--score", name).json["cost"] == plan["cost"]


def test_the_example_is_valid_and_its_misses_are_shown_apart(dispatcher, transfer):
    assert "2 transfer stations" in dispatcher("check", EXAMPLE / "transfer.toml").out
    files = {name: (EXAMPLE / f"{name}.csv").read_text() for name in ("arrivals", "departures", "connections")}
    result = transfer("--method", "first-come", "--report", "report.html", **files)
    for text in (result.out, Path("report.html").read_text()):
        assert ("Unavoidable misses" in text, "Misses by queueing" in text) == (True, True)


@pytest.mark.parametrize("flags", [("--out", "--commands"), ("--report", "--commands"), ("--out", "--report")])
def test_two_outputs_cannot_share_a_file(transfer, flags):
    result = transfer(flags[0], "both.json", flags[1], "./both.json")
    assert (result.status, Path("both.json").exists()) == (2, False)
    assert f"{flags[0]} and {flags[1]} both name both.json" in result.err


def test_a_replan_keeps_what_has_started(transfer):
    before = transfer("--json", "--out", "plan.json").json["assignments"][1]
    arrivals = FILES["arrivals"].replace("12:00,1", "11:58,1")
    after = transfer("--json", "--from", "plan.json", "--now", before["start"], arrivals=arrivals).json
    assert (after["assignments"][1], after["changes"]) == (before, [])


def test_the_plan_of_another_day_is_refused(transfer):
    transfer("--method", "first-come", "--out", "plan.json")
    Path("plan.json").write_text(Path("plan.json").read_text().replace("03-04", "03-03"))
    result = transfer("--from", "plan.json", "--now", "2031-03-04T11:00")
    assert (result.status, "is it another day's?" in result.err) == (2, True)


def test_a_start_outside_the_bounds_is_refused(transfer):
    plan = transfer("--json", "--method", "first-come").json
    plan["assignments"][0]["start"] = "2031-03-04T12:10"
    Path("plan.json").write_text(json.dumps(plan))
    result = transfer("--score", "plan.json")
    assert (result.status, "starts from 2031-03-04 12:11 to 2031-03-04 12:41" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "old", "new", "error"),
    [
        ("connections", "XA2,XB1", "XA7,XB1", "is not in the arrivals file"),
        ("connections", "XB3_2031-03-04", "XB3_2031-03-05", "must be one of the ids XB3_2031-03-04"),
        ("connections", ",60", ",", "is empty"),
        ("connections", ",20", ",2999", "above the limit of 3,000 bags"),
        ("airport", "west = 5, ", "", "has no time from zone west"),
        ("airport", 'id = "east"', 'id = "eats"', "there is no zone 'east'"),
        ("airport", '["1-12"]', '["12-1"]', "line 9"),
    ],
)
def test_bad_input_is_refused_with_its_cause(transfer, name, old, new, error):
    result = transfer(**{name: FILES[name].replace(old, new)})
    assert (result.status, error in result.err) == (2, True), result.err


def test_a_daemon_obeys_the_close_commands_and_keeps_its_commitment(transfer, tmp_path):
    zones = ", ".join(f"{zone} = 1" for zone in "NCSTP")
    station = f'{{ id = "T", bags_per_minute = 10, sort_minutes = 5, infeed = "R2", drive_minutes = {{ {zones} }} }}'
    airport = f"{TERMINAL.read_text()}\n[transfer]\nunload_minutes = 7\nhitch_minutes = 2\nstations = [{station}]\n"
    with Mosquitto(tmp_path) as broker, Listener(broker.port) as listener, Terminal(tmp_path, broker.url) as terminal:
        wait_online(listener)
        tell(listener, event("schedule", "XA1", 0), event("schedule", "XA9", 22))
        listener.wait(assignment("XA9"))
        for flight in ("XA1", "XA9"):
            assert order(listener, flight, "pin", id=f"{flight}_2031-03-04", carousel="3", infeed="R2")["ok"]
        tell(listener, event("on_block", "XA1", 0))
        inbound = listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA1")["state"] == "committed")
        Path("inbound.json").write_text(json.dumps(inbound))

        transfer("--out", "plan.json", "--inbound", "inbound.json", "--commands", "close.jsonl", airport=airport)

        plan = json.loads(Path("plan.json").read_text())
        commands = [json.loads(line) for line in Path("close.jsonl").read_text().splitlines()]
        assert commands == plan["commands"] != []
        for command in commands:
            listener.publish(f"{ROOT}/commands", command)
            assert listener.wait(f"{ROOT}/replies/{command['request_id']}") == {"ok": True}
        after = terminal.get("/api/plan")
    assert (entry_of(after, "XA1"), plan["cost"]["overlap_minutes"]) == (entry_of(inbound, "XA1"), 0)
    assert entry_of(after, "XA9")["infeed"] != "R2"
    for trip in entry_of(after, "XA1")["trips"]:
        start = datetime.fromisoformat(trip["start"])
        end = start + timedelta(minutes=-(-trip["bags"] // 10))
        assert all(each["until"] <= start.isoformat() or each["from"] >= end.isoformat() for each in commands)
