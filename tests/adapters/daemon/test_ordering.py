"""Nothing is acknowledged or published before it is stored."""

import asyncio
import json
import sqlite3
import time
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from adapters.daemon import faults, storage
from adapters.daemon.clocks import DemoClock
from adapters.journal import database, tables
from adapters.journal.folder import JOURNAL, Journal
from tests.support.daemon_parts import running_parts, settle, stalled_journal, until
from tests.support.terminal import NOON, ROOT, assignment, event

LANDED = event("on_block", "XA1", 0)
MUCH_LATER = event("schedule", "XA2", 500, sent=400)


async def test_events_are_acknowledged_and_rejected_only_once_stored(parts):
    async with stalled_journal(lambda: [parts.receive(each) for each in (LANDED, b"junk")]):
        assert not parts.acknowledged
        assert not parts.client.json("rejected")
    await parts.drain()
    assert parts.acknowledged == [0, 1]
    assert [(each.at, json.loads(each.json)["flight"]) for each in await parts.stored_events()] == [(NOON, "XA1")]
    assert parts.client.json("rejected")


async def test_a_plan_is_shown_only_once_stored(parts):
    await parts.send(LANDED)
    coordinator, plans = parts.coordinator, []
    coordinator.on_plan.append(plans.append)
    before = list(parts.client.sent), coordinator.plan, coordinator.snapshot
    async with stalled_journal(lambda: asyncio.create_task(coordinator.adopt())) as adopting:
        assert (parts.client.sent, coordinator.plan, coordinator.snapshot) == before
        assert not plans
    await adopting
    await settle()
    (entry,) = coordinator.plan.assignments
    assert plans == [coordinator.plan]
    assert coordinator.snapshot.plan.assignments == [entry]
    assert parts.client.retained[assignment("XA1")] == entry.model_dump_json().encode()
    assert parts.client.json("plan")[-1] == coordinator.plan.model_dump(mode="json")


@pytest.mark.parametrize(
    "fields",
    [{"type": "set_weight", "weight": 0.9}, {"type": "open", "carousel": "1"}, {"type": "open", "carousel": "99"}, {}],
    ids=["new plan", "same plan", "refused", "malformed"],
)
async def test_a_command_is_acknowledged_and_answered_only_once_stored(parts, fields):
    before = list(parts.client.sent)
    async with stalled_journal(lambda: parts.receive({"request_id": "a", **fields}, "commands")):
        assert (parts.client.sent, parts.acknowledged) == (before, [])
    await parts.drain()
    assert len(parts.client.json("replies/a")) == len(await parts.audit()) == 1


async def test_no_change_starts_while_another_is_being_stored(parts):
    coordinator, close = parts.coordinator, b'{"type": "close", "request_id": "a", "carousel": "1"}'
    await parts.send(LANDED)
    async with stalled_journal(lambda: asyncio.create_task(coordinator.execute(close, "http"))) as first:
        parts.receive(event("schedule", "XA2", 60))
        await settle()
        assert coordinator.flight("XA2_2031-03-04") is None
    await asyncio.gather(first, parts.drain())
    async with stalled_journal(lambda: parts.receive(event("schedule", "XA3", 60))):
        adopting = asyncio.create_task(coordinator.adopt())
        await settle()
        assert coordinator.needs_plan()
    await adopting
    assert coordinator.flight("XA2_2031-03-04").number == "XA2"


async def test_a_command_sent_twice_at_once_is_carried_out_once(parts):
    payload = b'{"type": "set_weight", "request_id": "a", "weight": 0.9}'
    await asyncio.gather(*(parts.coordinator.execute(payload, origin) for origin in ("first", "second")))
    assert [each.origin for each in await parts.audit()] == ["first"]


@pytest.mark.parametrize("error", [sqlite3.OperationalError("disk is full"), OSError("disk is full")])
async def test_a_failed_write_raises_an_alert_and_is_retried(parts, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(storage, "_RETRY_SECONDS", 0.001)
    with monkeypatch.context() as failing:
        failing.setattr(Journal, "write", fail)
        parts.receive(LANDED)
        await until(parts.faults.active)
        assert "disk is full" in parts.faults.active()["storage"]
        assert not parts.acknowledged
    await parts.drain()
    assert len(await parts.stored_events()) == 1
    assert not parts.faults.active()


@pytest.mark.parametrize(("known", "shown"), [(None, "has not ended in 0.01 s"), ("disk is full", "disk is full")])
async def test_a_write_that_hangs_raises_an_alert_but_hides_no_known_cause(parts, monkeypatch, known, shown):
    monkeypatch.setattr(storage, "_STALLED_SECONDS", 0.01)
    parts.faults.set("storage", known)
    async with stalled_journal(lambda: parts.receive(LANDED)):
        await asyncio.sleep(0.02)
        assert shown in parts.faults.active()["storage"]
    await parts.drain()
    assert not parts.faults.active()


async def test_online_goes_out_after_all_else_that_is_retained_and_a_withdrawal_is_not_retained(parts):
    parts.publisher.status(True)
    parts.publisher.alternatives(SimpleNamespace(model_dump_json=lambda: "[]"))
    parts.publisher.aidx({"XA1": b"<belt/>"})
    await settle()
    news = {f"{ROOT}/aidx/XA1": b"<belt/>", f"{ROOT}/alternatives": b"[]", f"{ROOT}/status": b'{"state": "online"}'}
    assert parts.client.sent[-3:] == list(news.items())
    parts.publisher.withdraw_aidx("XA2", b"<none/>")
    parts.publisher.status(False)
    await settle()
    assert (f"{ROOT}/aidx/XA2", b"<none/>") in parts.client.sent
    assert f"{ROOT}/aidx/XA2" not in parts.client.retained
    assert parts.client.json("status")[-1] == {"state": "offline"}


async def test_a_restart_has_all_that_was_acknowledged(tmp_path):
    async with running_parts(tmp_path) as parts:
        await parts.plan(LANDED)
        await parts.command("a", "set_weight", weight=0.9)
        await parts.send(event("schedule", "XA2", 60, sent=1))
        (committed,) = parts.coordinator.plan.assignments
    async with running_parts(tmp_path) as parts:
        plan = parts.coordinator.plan
        assert (plan.weight, plan.assignments[0], plan.assignments[1].flight) == (0.9, committed, "XA2")
        assert parts.coordinator.clock.now() == NOON + timedelta(minutes=1)


async def test_each_commitment_is_stored_and_logged_once(parts, logged):
    def stored():
        with sqlite3.connect(parts.storage.folder / JOURNAL) as rows:
            return rows.execute("SELECT at, flight_id, carousel, infeed FROM commitments").fetchall()

    await parts.plan(event("schedule", "XA1", 0))
    assert not stored()
    await parts.plan(LANDED)
    first = parts.coordinator.plan.assignments[0]
    await parts.plan(event("schedule", "XA2", 60, sent=1))
    assert stored() == [(NOON.timestamp(), first.id, first.carousel, first.infeed)]
    await parts.command("a", "pin", id=first.id, carousel="1" if first.carousel != "1" else "2", force=True)
    moved = parts.coordinator.plan.assignments[0]
    assert stored() == [(NOON.timestamp() + 60, first.id, moved.carousel, moved.infeed)]
    assert [(each["id"], each["carousel"], each["infeed"]) for each in logged("committed")] == [
        (each.id, each.carousel, each.infeed) for each in (first, moved)
    ]
    assert parts.metric("assignment_changes_total") == 1


async def test_a_commitment_that_the_feed_clock_skips_stays_until_the_broker_confirms_it(tmp_path):
    async with running_parts(tmp_path) as parts:
        parts.client.confirming.clear()
        await parts.plan(LANDED)
        await parts.plan(MUCH_LATER)
        await parts.coordinator.clear_confirmed()
    async with running_parts(tmp_path) as parts:
        assert [entry.flight for entry in parts.coordinator.plan.assignments] == ["XA2"]
        assert json.loads(parts.client.retained[assignment("XA1")])["state"] == "committed"
        async with stalled_journal(lambda: asyncio.create_task(parts.coordinator.clear_confirmed())) as clearing:
            assert parts.client.retained[assignment("XA1")]
        await clearing
        await settle()
        assert parts.client.retained[assignment("XA1")] == b""
    async with running_parts(tmp_path) as parts:
        assert assignment("XA1") not in parts.client.retained


async def test_a_repeated_event_does_not_keep_a_confirmed_commitment_retained(parts):
    parts.client.confirming.clear()
    await parts.plan(LANDED)
    await parts.plan(MUCH_LATER)
    parts.client.confirming.set()
    await until(lambda: parts.publisher.is_commitment_confirmed("XA1_2031-03-04"))
    await parts.send(MUCH_LATER)
    await parts.coordinator.clear_confirmed()
    await settle()
    assert parts.client.retained[assignment("XA1")] == b""


@pytest.mark.parametrize("payload", [b"test", b"\xff", b"{}", b"[]"])
async def test_another_clients_retained_message_confirms_no_commitment(parts, payload):
    parts.outbox.correct(assignment("XA1"), payload)
    assert not parts.publisher.is_commitment_confirmed("XA1_2031-03-04")


async def test_a_confirmed_assignment_that_was_only_planned_is_no_confirmed_commitment(parts):
    await parts.plan(event("schedule", "XA1", 0))
    assert not parts.publisher.is_commitment_confirmed("XA1_2031-03-04")
    await parts.plan(LANDED)
    assert parts.publisher.is_commitment_confirmed("XA1_2031-03-04")


async def test_on_other_clocks_a_finished_flight_is_cleared_at_once(tmp_path):
    clock = DemoClock(NOON.astimezone(UTC), 0)
    async with running_parts(tmp_path, clock) as parts:
        await parts.plan(LANDED)
        clock.resume(clock.now() + timedelta(hours=5))
        await parts.plan()
        assert parts.client.retained[assignment("XA1")] == b""


async def test_pruning_goes_on_until_no_old_row_is_left(parts, monkeypatch):
    monkeypatch.setattr(tables, "PRUNE_BATCH_ROWS", 1)
    await parts.send(*(event("schedule", f"XA{number}", 60, sent=number) for number in range(1, 5)))
    await parts.storage.prune(NOON + timedelta(minutes=4))
    assert len(await parts.stored_events()) == 1
    assert parts.storage.journal_bytes() > 0 < parts.storage.free_bytes()


async def test_pruning_on_a_full_disk_stops_nothing(parts, monkeypatch):
    def fail(*_):
        raise sqlite3.OperationalError("disk is full")

    monkeypatch.setattr(database.Database, "prune", fail)
    assert await parts.storage.prune(datetime.now(UTC)) is None


async def test_the_journal_is_never_read_during_a_write(parts):
    async with stalled_journal(lambda: parts.receive(LANDED)):
        reading = asyncio.create_task(parts.stored_events())
        await asyncio.wait([reading], timeout=0.05)
        assert not reading.done()
    assert len(await reading) == 1


async def test_a_repaired_journal_raises_an_alert_for_a_while(tmp_path, monkeypatch):
    async with running_parts(tmp_path):
        pass
    (tmp_path / JOURNAL).write_bytes(b"no database" * 1000)
    async with running_parts(tmp_path) as parts:
        assert "damaged" in parts.faults.active()["database"]
        monkeypatch.setattr(faults, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + faults.NOTICE_SECONDS))
        assert not parts.faults.active()
