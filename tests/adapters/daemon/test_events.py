"""Events in, plans out."""

import json
import threading
from datetime import UTC, date, datetime, timedelta

from adapters.airport_file import read_airport
from adapters.daemon.clocks import WallClock
from adapters.mqtt import link
from adapters.mqtt.player import event_json
from benchmarks.commitments import check_commitments
from dispatcher import planning
from dispatcher.traffic import generate_day, invent_events
from tests.support.mosquitto import Listener, wait_until
from tests.support.terminal import AIRPORT, ROOT, Terminal, assignment, entry_of, event, tell, wait_online


def test_a_flight_is_planned_committed_and_cleared(terminal, listener):
    entries = []
    terminal.daemon.coordinator.on_plan.append(lambda plan: entries.extend(plan.assignments))
    tell(listener, event("schedule", "XA1", 60))
    assert listener.wait(assignment("XA1"))["state"] == "planned"
    listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA1") == listener.wait(assignment("XA1")))

    tell(listener, event("on_block", "XA1", 60, sent=60))
    committed = listener.wait(assignment("XA1"), lambda entry: entry["state"] == "committed")
    planned = [entry for entry in entries if entry.state == "planned"][-1]
    assert (committed["carousel"], committed["infeed"]) == (planned.carousel, planned.infeed)
    wait_until(lambda: entry_of(terminal.get("/api/plan"), "XA1") == listener.wait(assignment("XA1")))

    tell(listener, event("schedule", "XA2", 500, sent=200))
    wait_until(lambda: listener.latest[assignment("XA1")] == b"")


def test_an_assignment_is_sent_only_when_it_changes(terminal, listener):
    tell(listener, event("on_block", "XA1", 0))
    listener.wait(assignment("XA1"))
    for number in range(2, 5):
        listener.publish(f"{ROOT}/events/any/subtopic", event("schedule", f"XA{number}", 100 + 20 * number))
        listener.wait(assignment(f"XA{number}"))
    assert [topic for topic, _ in listener.messages].count(assignment("XA1")) == 1


def test_a_bad_message_is_rejected_and_stops_nothing(terminal, listener):
    listener.publish(f"{ROOT}/events", b"\xff{not json")
    assert "not json" in listener.wait(f"{ROOT}/rejected")["message"]
    tell(listener, event("schedule", "XA1", 60, bags=-3), event("schedule", "XA2", 60))
    listener.wait(f"{ROOT}/rejected", lambda rejection: "bags" in rejection["reason"])
    plan = listener.wait(f"{ROOT}/plan", lambda plan: plan["assignments"])
    assert [entry["flight"] for entry in plan["assignments"]] == ["XA2"]


def test_an_absurd_sent_at_does_not_carry_the_feed_clock_away(terminal, listener):
    tell(listener, event("on_block", "XA1", 0), event("schedule", "XA2", 60, sent=525_600))
    assert "sent_at" in listener.wait(f"{ROOT}/rejected")["reason"]
    tell(listener, event("schedule", "XA3", 60))
    assert entry_of(listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA3")), "XA1")


def test_a_whole_day_at_once_shows_every_flight_committed_once(terminal, listener):
    airport = read_airport(AIRPORT)
    flights = generate_day(airport, date(2019, 6, 1), flights=80)
    listener.publish(f"{ROOT}/events", f"[{','.join(map(event_json, invent_events(flights, airport)))}]")
    landed = {flight.id for flight in flights if flight.on_block}
    wait_until(lambda: not check_commitments(listener.messages, landed).missing)
    first = min(flights, key=lambda flight: flight.arrival if flight.on_block else datetime.max.replace(tzinfo=UTC))
    wait_until(lambda: listener.latest[f"{ROOT}/assignments/{first.id}"] == b"")
    assert check_commitments(listener.messages, landed).is_clean


def test_idle_time_deepens_the_alternatives_until_the_next_plan(terminal, listener, monkeypatch):
    deepening, deepen = threading.Event(), planning.deepen

    def endless(*arguments, seed, cancel):
        deepening.set()
        cancel.wait(120)
        return deepen(*arguments, seed=seed, cancel=cancel)

    monkeypatch.setattr(planning, "deepen", endless)
    tell(listener, *(event("schedule", f"XA{number}", 30 + 3 * number) for number in range(10)))
    listener.wait(f"{ROOT}/alternatives", lambda found: len(found["alternatives"]) > 1)
    deepening.clear()
    tell(listener, event("schedule", "XB1", 40))
    assert deepening.wait(60)
    tell(listener, event("schedule", "XB2", 50))
    listener.wait(f"{ROOT}/alternatives", lambda found: entry_of(found["alternatives"][0], "XB2"))


def test_a_stream_of_events_starves_neither_plans_nor_alternatives(terminal, listener):
    tell(listener, *(event("schedule", f"XA{number}", 30 + 3 * number) for number in range(20)))
    enough = threading.Event()

    def stream():
        sent = 0
        while not enough.wait(0.01):
            sent += 1
            tell(listener, event("eta", f"XA{sent % 20}", 30 + 3 * (sent % 20), sent / 6000, at=40 + sent % 47))

    streaming = threading.Thread(target=stream)
    streaming.start()
    try:
        listener.wait(f"{ROOT}/plan", lambda plan: plan["revision"] > 6)
        alternatives = listener.wait(f"{ROOT}/alternatives", lambda found: found["revision"] > 4)
        wait_until(lambda: 'dispatcher_searches_total{outcome="finished"} 0.0' not in terminal.request("/metrics")[1])
    finally:
        enough.set()
        streaming.join()
    assert len(alternatives["alternatives"]) > 1


def test_a_retained_event_without_sent_at_never_beats_later_news(tmp_path, broker, listener):
    listener.publish(f"{ROOT}/events/old", event("eta", "XA1", 60, sent=None, at=70), retain=True)
    with Terminal(tmp_path, broker.url):
        wait_online(listener)
        tell(listener, event("eta", "XA1", 60, at=90))
        listener.wait(assignment("XA1"), lambda entry: "T13:30" in entry["on_block"])
    with Terminal(tmp_path, broker.url):
        tell(listener, event("schedule", "XA2", 60))
        plan = listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA2"))
    assert "T13:30" in entry_of(plan, "XA1")["on_block"]


def test_the_window_rolls_without_an_event(tmp_path, broker, listener):
    began, passed = datetime.now(UTC), [0]

    def clock(faults):
        return WallClock(faults, system=lambda: began.timestamp() + passed[0], steady=lambda: passed[0])

    with Terminal(tmp_path, broker.url, clock=clock):
        wait_online(listener)
        for flight, minutes in ("XA1", 200), ("XA2", 60):
            tell(listener, {"type": "schedule", "flight": flight, "scheduled": str(began + timedelta(minutes=minutes))})
        assert not entry_of(listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA2")), "XA1")
        passed[0] = 30 * 60
        listener.wait(f"{ROOT}/plan", lambda plan: entry_of(plan, "XA1"))


def test_a_silent_feed_raises_an_alert(tmp_path, broker):
    with Terminal(tmp_path, broker.url, silent_feed_minutes=0.001) as terminal:
        assert "silent" in wait_until(lambda: terminal.faults().get("feed"))


def test_belts_go_out_as_aidx_and_are_withdrawn(tmp_path, broker, listener):
    topic = f"{ROOT}/aidx/XA1_2031-03-04"
    with Terminal(tmp_path, broker.url, publish_aidx=True):
        wait_online(listener)
        tell(listener, event("schedule", "XA1", 60))

        def names_the_belt():
            carousel = listener.wait(assignment("XA1"))["carousel"]
            return f">{carousel}</BaggageClaimUnit>".encode() in listener.latest.get(topic, b"")

        wait_until(names_the_belt)
        tell(listener, event("cancelled", "XA1", 60, sent=1))
        wait_until(lambda: b'xsi:nil="true"' in listener.latest[topic])
    assert (topic, b"") in listener.messages


def test_without_a_broker_an_embedded_one_serves(tmp_path):
    with Terminal(tmp_path, None) as terminal, Listener(terminal.broker.port, f"{ROOT}/#") as listener:
        wait_online(listener)
        tell(listener, event("on_block", "XA1", 0))
        assert listener.wait(assignment("XA1"))["state"] == "committed"


def test_a_broker_without_mqtt_5_is_spoken_to_in_3_1_1(tmp_path, monkeypatch):
    monkeypatch.setattr(link, "_ANSWER_SECONDS", 1)
    with Terminal(tmp_path / "host", None) as host, Listener(host.broker.port, "baggage/HKG/#") as listener:
        with Terminal(tmp_path / "guest", str(host.broker), AIRPORT.with_name("hub.toml")):
            listener.wait("baggage/HKG/status", lambda status: status["state"] == "online")
        assert json.loads(listener.latest["baggage/HKG/plan"])["assignments"] == []
