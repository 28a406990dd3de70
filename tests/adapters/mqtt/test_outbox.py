import asyncio
from contextlib import asynccontextmanager

from adapters.daemon.publisher import Publisher
from adapters.mqtt import outbox as module
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics
from dispatcher.planning import Alternatives
from dispatcher.rolling import Dispatcher
from tests.support.airports import example_airport
from tests.support.daemon_parts import RecordingClient, settle
from tests.support.terminal import NOON


@asynccontextmanager
async def connected(outbox, retained=(), confirming=True):
    client = RecordingClient()
    if not confirming:
        client.confirming.clear()
    delivering = asyncio.create_task(outbox.deliver(client, dict(retained)))
    await settle()
    yield client
    assert delivering.cancel(), delivering.exception()


async def test_only_what_differs_from_the_broker_is_sent_and_retained_topics_go_first():
    outbox = Outbox()
    outbox.send("reply", b"ok")
    outbox.retain("group", {"changed": b"superseded"})
    outbox.retain("group", {"same": b"1", "changed": b"2"})
    async with connected(outbox, {"same": b"1", "changed": b"1", "stale": b"1"}) as client:
        assert client.sent == [("stale", b""), ("changed", b"2"), ("reply", b"ok")]
        assert client.retained == {"stale": b"", "changed": b"2"}
        outbox.retain("group", {"changed": b"2"})
        await settle()
        assert client.sent[3:] == [("same", b"")]
    async with connected(outbox) as client:
        assert client.sent == [("changed", b"2")]


async def test_a_topic_counts_as_confirmed_only_once_the_broker_has_answered():
    outbox = Outbox()
    outbox.retain("group", {"topic": b"1"})
    async with connected(outbox, confirming=False) as client:
        assert outbox.confirmed("topic") is None
        client.confirming.set()
        await settle()
        assert outbox.confirmed("topic") == b"1"


async def test_an_unconfirmed_message_is_sent_again_on_the_next_connection():
    outbox = Outbox()
    outbox.send("reply", b"ok")
    for confirming in False, True:
        async with connected(outbox, confirming=confirming) as client:
            assert client.sent == [("reply", b"ok")]


async def test_a_full_queue_drops_its_oldest_messages_and_no_others(monkeypatch):
    monkeypatch.setattr(module, "_MOST_QUEUED", 3)
    monkeypatch.setattr(module, "_AT_ONCE", 2)
    outbox = Outbox()
    for topic in "abcd":
        outbox.send(topic, b"")
    async with connected(outbox, confirming=False) as client:
        assert len(client.sent) == 2
        outbox.send("e", b"")
        client.confirming.set()
        await settle()
        assert [topic for topic, _ in client.sent] == list("bcde")


async def test_online_goes_out_after_all_that_it_vouches_for():
    outbox = Outbox()
    publisher = Publisher(Topics("TRM"), outbox)
    publisher.status(True)
    publisher.alternatives(Alternatives(revision=1, alternatives=[]))
    publisher.plan(Dispatcher(example_airport()).adopt(NOON), {"XA1": "{}"})
    publisher.aidx({"XA1": b"<belt/>"})
    publisher.withdraw_aidx("XA2", b"<nil/>")
    async with connected(outbox) as client:
        names = ["assignments/XA1", "aidx/XA1", "plan", "alternatives", "status", "aidx/XA2"]
        assert [topic.removeprefix("baggage/TRM/") for topic, _ in client.sent] == names
        assert client.sent[-1][1] == b"<nil/>"
        publisher.status(False)
        await settle()
        assert client.json("status") == [{"state": "online"}, {"state": "offline"}]


async def test_a_hurried_topic_overtakes_a_long_round_and_its_older_value_is_not_sent(monkeypatch):
    monkeypatch.setattr(module, "_AT_ONCE", 1)
    outbox = Outbox()
    outbox.retain("group", dict.fromkeys("abcd", b"old"))
    async with connected(outbox, confirming=False) as client:
        outbox.retain("group", dict.fromkeys("abc", b"old") | {"d": b"new"})
        outbox.hurry({"d": b"new"})
        client.confirming.set()
        await settle()
        assert client.sent == [("a", b"old"), ("d", b"new"), ("b", b"old"), ("c", b"old")]
