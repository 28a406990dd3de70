"""A commitment waits for its own event to be stored, and for nothing else."""

import asyncio
import threading

import pytest

from adapters.daemon import coordinator as module
from dispatcher.rolling import Draft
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
