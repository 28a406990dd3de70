"""Commands over MQTT and HTTP."""

import json

from dispatcher.planning import Tuning
from tests.support.terminal import ROOT, Terminal, assignment, entry_of, event, order, tell, wait_online

XA1 = "XA1_2031-03-04"


def test_a_repeated_command_is_answered_again_and_does_nothing(tmp_path, broker, listener):
    with Terminal(tmp_path, broker.url):
        wait_online(listener)
        tell(listener, event("schedule", "XA1", 60))
        assert order(listener, "a", "pin", id=XA1, carousel="6") == {"ok": True}
        assert json.loads(listener.latest[assignment("XA1")])["state"] == "pinned"
        assert order(listener, "b", "unpin", id=XA1) == {"ok": True}
    with Terminal(tmp_path, broker.url) as terminal:
        assert order(listener, "a", "pin", id=XA1, carousel="6") == {"ok": True}
        assert "another command" in order(listener, "a", "pin", id=XA1, carousel="5")["error"]
        assert entry_of(terminal.get("/api/plan"), "XA1")["state"] == "planned"
        assert [entry["command"]["type"] for entry in terminal.get("/api/audit")] == ["unpin", "pin"]


def test_a_repeated_closure_with_times_is_known_for_a_repeat(terminal, listener):
    closure = {"carousel": "2", "from": "2031-03-04T13:00", "until": "2031-03-04T14:00+08:00"}
    assert [order(listener, "a", "close", **closure) for _ in range(2)] == [{"ok": True}] * 2


def test_a_command_over_http_is_answered_there_and_on_mqtt(terminal, listener):
    status, text = terminal.request("/api/commands", {"type": "set_weight", "request_id": "w", "weight": 0.7})
    assert (status, json.loads(text)["ok"]) == (200, True)
    assert listener.wait(f"{ROOT}/replies/w") == {"ok": True}
    listener.wait(f"{ROOT}/plan", lambda plan: plan["weight"] == 0.7)
    assert terminal.get("/api/audit")[0]["origin"].startswith("http")


def test_refused_and_malformed_commands_are_answered_and_audited(terminal, listener):
    assert "no carousel" in order(listener, "a", "close", carousel="99")["error"]
    assert "weight" in order(listener, "b", "set_weight", weight=7)["error"]
    assert order(listener, "b", "set_weight", weight=0.7) == {"ok": True}
    assert [entry["ok"] for entry in terminal.get("/api/audit")] == [True, False, False]


def test_a_request_id_cannot_reach_another_topic(terminal, listener):
    for request_id in ("../plan", "a/b", "#", "+", "a\x00b", "\ud800", "\uffff", "\x85", "x" * 70_000):
        listener.publish(f"{ROOT}/commands", {"type": "set_weight", "request_id": request_id, "weight": 0.3})
    assert order(listener, "last", "set_weight", weight=0.4) == {"ok": True}
    replies = [topic for topic, _ in listener.messages if "/replies/" in topic]
    assert all(topic.count("/") == 3 for topic in replies)
    assert [payload for topic, payload in listener.messages if topic.endswith("/status")][-1] == b'{"state": "online"}'
    assert not terminal.faults()


def test_selecting_an_alternative_makes_it_the_plan(terminal, listener):
    tell(listener, *(event("schedule", f"XA{number}", 60 + 2 * number) for number in range(15)))
    offer = listener.wait(f"{ROOT}/alternatives", lambda found: any(each["moves"] for each in found["alternatives"]))
    chosen = max(offer["alternatives"], key=lambda each: len(each["moves"]))
    plans = []  # the broker is sent only the newest, and a search may follow at once
    terminal.daemon.coordinator.on_plan.append(plans.append)
    assert order(listener, "s", "select", revision=offer["revision"], alternative=chosen["id"]) == {"ok": True}
    belts = [[entry.carousel for entry in plan.assignments] for plan in plans if plan.weight == chosen["weight"]]
    assert [entry["carousel"] for entry in chosen["assignments"]] in belts
    listener.wait(f"{ROOT}/plan", lambda plan: plan["weight"] == chosen["weight"])


def test_a_command_retained_while_the_daemon_was_away_is_not_obeyed(tmp_path, broker, listener):
    with Terminal(tmp_path, broker.url):
        wait_online(listener)
    listener.publish(f"{ROOT}/commands", {"type": "set_weight", "request_id": "old", "weight": 0.9}, retain=True)
    listener.publish(f"{ROOT}/commands", {"type": "close", "request_id": "queued", "carousel": "1"})
    with Terminal(tmp_path, broker.url) as terminal:
        assert "retained" in listener.wait(f"{ROOT}/replies/old")["error"]
        assert listener.wait(f"{ROOT}/replies/queued") == {"ok": True}
        assert terminal.get("/api/plan")["weight"] == Tuning().weight
