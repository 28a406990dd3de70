"""Messages on their way from the broker to the coordinator."""

import asyncio
import json
import threading
import time
from datetime import timedelta

from adapters.daemon import intake
from dispatcher.rolling import Dispatcher
from tests.support import aidx
from tests.support.daemon_parts import settle, stalled_journal, until
from tests.support.terminal import NOON, ROOT, event

XA1 = "XA1_2031-03-04"


async def test_events_and_commands_keep_their_order(parts):
    parts.receive(event("schedule", "XA1", 60))
    parts.receive({"type": "pin", "request_id": "a", "id": XA1, "carousel": "6"}, "commands")
    parts.receive(event("cancelled", "XA1", 60, sent=1))
    await parts.drain()
    assert parts.acknowledged == [0, 1, 2]
    assert parts.client.json("replies/a") == [{"ok": True}]
    assert len(await parts.stored_events()) == 2


async def test_a_batch_is_limited_in_bytes(parts, monkeypatch):
    message = event("schedule", "XA1", 60)
    monkeypatch.setattr(intake, "_BATCH_BYTES", 3 * len(json.dumps(message)))
    async with stalled_journal(lambda: [parts.receive(message) for _ in range(4)]):
        counts = [parts.metric("events_total", type="schedule", outcome=each) for each in ("applied", "ignored")]
        assert counts == [1, 2]
    await parts.drain()


async def test_only_a_large_message_is_parsed_off_the_event_loop(parts, monkeypatch):
    threads, parse = [], intake.parse_events
    monkeypatch.setattr(
        intake, "parse_events", lambda *given: threads.append(threading.current_thread()) or parse(*given)
    )
    for size in 100_000, 100_001:
        parts.receive(json.dumps(event("schedule", "XA1", 60)).encode().ljust(size))
    await parts.drain()
    assert [thread is threading.current_thread() for thread in threads] == [True, False]
    assert len(await parts.stored_events()) == 2


async def test_an_event_without_sent_at_takes_the_time_of_the_message_before_unless_it_is_retained(parts):
    parts.receive(event("eta", "XA1", 60, sent=5, at=70))
    parts.receive(event("schedule", "XA2", 60, sent=None))
    parts.receive(event("eta", "XA1", 60, sent=None, at=90), retained=True)
    await parts.drain()
    assert parts.coordinator.flight(XA1).arrival == NOON + timedelta(minutes=70)
    first, second, _ = (json.loads(each.json) for each in await parts.stored_events())
    assert first["sent_at"] == second["sent_at"]
    assert "origin" not in first


async def test_bad_entries_are_rejected_and_the_others_count(parts, logged):
    await parts.send(
        event("schedule", "XA2", 60, bags=-3), event("schedule", "XA3", 60, sent=10**6), event("schedule", "XA1", 60)
    )
    (rejection,) = parts.client.json("rejected")
    first, second = rejection["reason"].split("; ")
    assert ("bags" in first, "sent_at" in second, rejection["topic"]) == (True, True, f"{ROOT}/events")
    assert parts.metric("events_total", type="other", outcome="rejected") == 2
    assert [(each["topic"], each["reason"], each["reasons"]) for each in logged("message rejected")] == [
        (f"{ROOT}/events", first, 2)
    ]
    assert len(await parts.stored_events()) == 1


async def test_a_rejection_gives_twenty_reasons(parts):
    for count in 20, 21:
        parts.publisher.rejection("topic", b"", ["bad"] * count)
    await settle()
    twenty = "; ".join(["bad"] * 20)
    assert [each["reason"] for each in parts.client.json("rejected")] == [twenty, f"{twenty}; and 1 more"]


async def test_an_event_that_breaks_the_core_is_rejected_and_acknowledged(parts, monkeypatch, logged):
    monkeypatch.setattr(Dispatcher, "apply", lambda *_: 1 / 0)
    await parts.send(event("schedule", "XA1", 60))
    assert "ZeroDivisionError" in parts.client.json("rejected")[0]["reason"]
    assert [each["flight"] for each in logged("event failed")] == ["XA1"]
    assert not await parts.stored_events()


async def test_departures_show_that_the_feed_is_alive_and_junk_does_not(parts):
    started = parts.intake.last_event_at
    parts.receive(b"junk")
    await parts.drain()
    assert parts.intake.last_event_at == started <= time.monotonic()
    parts.receive(aidx.message(*[aidx.leg(aidx.SCHEDULED, origin="TRM", to="KIX")] * 2).encode())
    await parts.drain()
    assert parts.intake.last_event_at > started
    assert parts.metric("events_total", type="other", outcome="ignored") == 2


async def test_the_time_from_event_to_plan_is_measured_once_for_each_batch(parts):
    began, woken = time.monotonic(), asyncio.create_task(parts.coordinator.wakeup.wait())
    await parts.send(event("schedule", "XA1", 60))
    assert woken.done()
    assert parts.metric("event_to_plan_seconds_count") == 0
    await parts.coordinator.adopt()
    await parts.plan()
    assert parts.metric("event_to_plan_seconds_count") == 1
    await parts.send(event("schedule", "XA1", 60))
    assert parts.metric("event_to_plan_seconds_count") == 2
    assert 0 < parts.metric("event_to_plan_seconds_sum") < time.monotonic() - began


async def test_planning_waits_only_for_a_long_backlog_and_not_for_ever(parts):
    async with stalled_journal(lambda: parts.receive([])):
        waits = []
        for count in 200, 1:
            for _ in range(count):
                parts.receive([])
            waits.append(asyncio.create_task(parts.intake.wait_for_backlog(600)))
            await settle()
        assert [each.done() for each in waits] == [True, False]
        await until(asyncio.create_task(parts.intake.wait_for_backlog(0.001)).done)
    await parts.drain()
    assert waits[1].done()
