"""A commitment waits for its own event to be stored, and for nothing else."""

import asyncio
import threading

import pytest

import hggls
from adapters.daemon import coordinator as module
from dispatcher.rolling import Dispatcher, Draft
from tests.support.airports import example_airport
from tests.support.daemon_parts import running_parts, settle, stalled_journal, until
from tests.support.terminal import event


@pytest.fixture
async def parts(tmp_path):
    async with running_parts(tmp_path) as parts:
        await parts.plan(event("schedule", "XA1", 5), event("schedule", "XA2", 30))
        yield parts


def states(parts):
    return [entry["state"] for entry in parts.client.json("assignments/XA1_2031-03-04")]


async def test_a_commitment_goes_out_once_stored_in_a_plan_that_waits_for_no_search(parts):
    async with stalled_journal(lambda: parts.receive(event("on_block", "XA1", 5, sent=5))):
        assert (states(parts), len(parts.acknowledged)) == (["planned"], 1)
    await parts.drain()
    assert states(parts) == ["planned", "committed"]
    assert parts.client.json("plan")[-1]["assignments"][0]["state"] == "committed"
    assert (len(await parts.stored_events()), parts.coordinator.snapshot.revision) == (
        3,
        parts.coordinator.plan.revision,
    )


async def test_in_a_large_window_a_commitment_goes_out_once_stored_and_ahead_of_the_plan(parts, monkeypatch):
    monkeypatch.setattr(module, "_QUICKLY_PLANNED_FLIGHTS", 1)
    plans = len(parts.client.json("plan"))
    async with stalled_journal(lambda: parts.receive(event("on_block", "XA1", 5, sent=5))):
        assert states(parts) == ["planned"]
    await parts.drain()
    assert (states(parts), len(parts.client.json("plan"))) == (["planned", "committed"], plans)

    await parts.plan()
    assert states(parts) == ["planned", "committed"]
    assert parts.client.json("plan")[-1]["assignments"][0] == parts.client.json("assignments/XA1_2031-03-04")[-1]


async def test_a_landing_overtakes_a_large_plan_that_is_being_worked_out(parts, monkeypatch):
    entered, released, work_out = threading.Event(), threading.Event(), Draft._with

    def slowly(draft, placements):
        entered.set()
        assert released.wait(30)
        return work_out(draft, placements)

    monkeypatch.setattr(module, "_QUICKLY_PLANNED_FLIGHTS", 1)
    monkeypatch.setattr(Draft, "_with", slowly)
    planning = asyncio.create_task(parts.coordinator.adopt())
    await until(entered.is_set)
    await parts.send(event("on_block", "XA1", 5, sent=0))
    assert states(parts) == ["planned", "committed"]

    released.set()
    await planning
    await settle()
    assert states(parts) == ["planned", "committed"]
    assert parts.coordinator.plan.assignments[0].state == "committed"


async def stored_commitments(parts):
    return await parts.storage.use(lambda database: database.commitments())


async def test_a_commitment_ahead_of_the_plan_is_stored_and_logged_once(parts, monkeypatch, logged):
    monkeypatch.setattr(module, "_QUICKLY_PLANNED_FLIGHTS", 1)
    await parts.send(event("on_block", "XA1", 5, sent=5))
    (stored,) = await stored_commitments(parts)
    await parts.plan(event("eta", "XA2", 30, sent=6, at=40))
    assert await stored_commitments(parts) == [stored]
    assert [each["id"] for each in logged("committed")] == [stored.flight_id] == ["XA1_2031-03-04"]


@pytest.mark.parametrize(("flights", "events", "plans"), [(2, 2, 1), (1, 2, 0), (2, 1, 0)])
async def test_only_a_large_window_or_a_burst_puts_the_plan_off(parts, monkeypatch, flights, events, plans):
    monkeypatch.setattr(module, "_QUICKLY_PLANNED_FLIGHTS", flights)
    monkeypatch.setattr(module, "_BURST_EVENTS", events)
    before = len(parts.client.json("plan"))
    await parts.send(event("on_block", "XA1", 5, sent=5))
    assert (states(parts)[-1], len(parts.client.json("plan")) - before) == ("committed", plans)


async def test_a_landing_is_stored_although_its_commitment_fails(parts, monkeypatch, logged):
    with monkeypatch.context() as broken:
        broken.setattr(Dispatcher, "take_commitments", lambda *_: 1 / 0)
        await parts.send(event("on_block", "XA1", 5, sent=5))
    assert (len(await parts.stored_events()), len(logged("commitment failed")), states(parts)) == (3, 1, ["planned"])
    await parts.plan()
    assert states(parts) == ["planned", "committed"]


@pytest.mark.parametrize("is_lifted", [False, True])
async def test_the_stored_deferral_is_the_one_that_the_tug_was_last_told(tmp_path, is_lifted):
    handling = example_airport().handling.model_dump() | {"max_defer_minutes": 10}
    async with running_parts(tmp_path, airport=example_airport(handling=handling)) as parts:
        await parts.plan(event("schedule", "XA1", 5, bags=400, international=True))
        await parts.command("slow", "set_border", minutes=40)
        await parts.plan(event("on_block", "XA1", 5, sent=5, bags=400))
        told = parts.coordinator.plan.assignments[0].not_before
        assert told is not None
        if is_lifted:
            await parts.command("quick", "set_border", minutes=0)
            task = parts.coordinator.task()
            await parts.coordinator.adopt(task, hggls.solve(task.problem, hggls.MaxIterations(5), threads=1).solution)
        await parts.plan(event("schedule", "XA2", 90, sent=40))
        assert [each.not_before for each in await stored_commitments(parts)] == [None if is_lifted else told]
