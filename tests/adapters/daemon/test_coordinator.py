"""What the coordinator does with commands, offers and solutions."""

import asyncio
import json
from datetime import UTC, datetime

import hggls
from dispatcher.planning import Alternative
from tests.support.daemon_parts import settle
from tests.support.terminal import NOON, ROOT, event

XA1, OK = "XA1_2031-03-04", {"ok": True}


async def test_a_command_is_carried_out_audited_counted_and_logged(parts, logged):
    await parts.plan(event("schedule", "XA1", 60))
    woken = asyncio.create_task(parts.coordinator.wakeup.wait())
    assert await parts.command("a", "pin", id=XA1, carousel="6") == OK
    assert woken.done()
    assert [(each.state, each.carousel) for each in parts.coordinator.plan.assignments] == [("pinned", "6")]
    sent = {"type": "pin", "request_id": "a", "id": XA1, "carousel": "6", "force": False}
    ((at, request_id, origin, text, error),) = await parts.audit()
    assert (at, request_id, origin, json.loads(text), error) == (NOON, "a", "mqtt", sent, None)
    assert parts.metric("commands_total", type="pin", outcome="accepted") == 1
    assert [(each["origin"], each["command"], each["ok"]) for each in logged("command")] == [("mqtt", sent, True)]


async def test_a_refusal_is_audited_and_repeated(parts, logged):
    began = datetime.now(UTC).replace(microsecond=0)
    refusal = await parts.command("a", "pin", id=XA1, carousel="6")
    await parts.plan(event("schedule", "XA1", 60))
    assert await parts.command("a", "pin", id=XA1, carousel="6") == refusal
    (row,) = await parts.audit()
    assert refusal == {"ok": False, "error": row.error}
    assert began <= row.at <= datetime.now(UTC), "before the first event, the feed clock has no time to give"
    assert parts.metric("commands_total", type="pin", outcome="refused") == 1
    assert [each["error"] for each in logged("command")] == [row.error]


async def test_a_repeat_gets_its_first_reply_even_when_the_broker_has_retained_it(parts):
    assert await parts.command("a", "set_weight", weight=0.9) == OK
    assert await parts.command("b", "set_weight", weight=0.1) == OK
    assert await parts.command("a", "set_weight", weight=0.9, retained=True) == OK
    assert "another command" in (await parts.command("a", "set_weight", weight=0.8))["error"]
    assert parts.coordinator.plan.weight == 0.1
    assert [(each.request_id, each.error) for each in await parts.audit()] == [("a", None), ("b", None)]


async def test_a_retained_command_is_refused_and_uses_up_its_id(parts):
    for retained in True, False:
        assert "retained" in (await parts.command("a", "set_weight", weight=0.9, retained=retained))["error"]
    assert parts.coordinator.plan.weight != 0.9
    assert (await parts.coordinator.execute(b'{"type": "open", "request_id": "b", "carousel": "1"}', "http")).ok


async def test_a_malformed_command_is_audited_and_keeps_its_id_free(parts):
    reply = await parts.command("a", "set_weight", weight=7)
    (row,) = await parts.audit()
    message = '{"type": "set_weight", "request_id": "a", "weight": 7}'
    assert "weight" in row.error
    assert reply == {"ok": False, "error": row.error}
    assert (row.origin, json.loads(row.json)) == ("mqtt", {"type": "malformed", "request_id": "a", "message": message})
    assert parts.client.json("rejected") == [{"reason": row.error, "topic": f"{ROOT}/commands", "message": message}]
    assert parts.metric("commands_total", type="other", outcome="refused") == 1
    assert await parts.command("a", "set_weight", weight=0.7) == OK


async def test_clearing_a_retained_command_is_no_command(parts):
    parts.receive(b"", "commands")
    await parts.drain()
    assert not await parts.audit()


async def test_an_offer_can_be_selected(parts):
    await parts.plan(event("schedule", "XA1", 60))
    plan = parts.coordinator.plan
    assert not (await parts.command("a", "select", revision=plan.revision, alternative="w0.5"))["ok"]
    parts.coordinator.offer([Alternative(**dict(plan), id="w0.5", moves=[])])
    assert await parts.command("b", "select", revision=plan.revision, alternative="w0.5") == OK


async def test_a_solution_becomes_the_plan(parts, logged):
    await parts.send(event("schedule", "XA1", 60))
    coordinator = parts.coordinator
    task = coordinator.task()
    assert not coordinator.outdates(task)
    routes = list(zip(*task.problem.routes(0).nonzero(), strict=True))
    for infeed, carousel in routes[0], routes[-1]:
        await coordinator.adopt(coordinator.task(), hggls.Solution([int(infeed)], [int(carousel)], [()]))
        assert coordinator.plan.assignments[0].carousel == coordinator.airport.carousel_ids[carousel]
    plan = coordinator.plan
    assert parts.metric("plan_weight_ratio") == plan.weight
    assert [parts.metric("flights", state=state) for state in ("planned", "unassigned")] == [1, 0]
    summary = {"revision": plan.revision, "total": round(plan.cost.total, 3), "moved": 1, "planned": 1, "unassigned": 0}
    assert summary.items() <= logged("plan")[-1].items()
    await parts.send(event("schedule", "XA2", 60))
    assert coordinator.outdates(task)


async def test_a_plan_that_says_the_same_is_not_published(parts):
    await parts.plan(event("schedule", "XA1", 60))
    before = list(parts.client.sent)
    await parts.coordinator.adopt()
    await settle()
    assert parts.client.sent == before
