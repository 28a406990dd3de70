"""The messages that wait to be published. It is filled whether or not there is a connection."""

import asyncio
import math
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple, NoReturn

import aiomqtt

_MOST_QUEUED = 10_000
_AT_ONCE = 100


class _Message(NamedTuple):
    topic: str
    payload: bytes


class Outbox:
    """Of a retained topic only the newest value is sent. Other messages are queued, and each is sent."""

    def __init__(self) -> None:
        self._groups: dict[str, Mapping[str, bytes]] = {}
        self._queue: deque[_Message] = deque(maxlen=_MOST_QUEUED)
        self._filled = asyncio.Event()
        self._confirmed: Mapping[str, bytes] = {}

    def retain(self, group: str, topics: Mapping[str, bytes]) -> None:
        """Replaces a group of retained topics. Those that have left the group are cleared."""
        self._groups[group] = topics
        self._filled.set()

    def send(self, topic: str, payload: bytes) -> None:
        self._queue.append(_Message(topic, payload))
        self._filled.set()

    def confirmed(self, topic: str) -> bytes | None:
        """What the broker has last confirmed for a retained topic of ours."""
        return self._confirmed.get(topic)

    async def deliver(self, client: aiomqtt.Client, retained: dict[str, bytes]) -> NoReturn:
        """Keeps a broker, which retains `retained` at first, up to date for as long as the connection lasts."""
        self._filled.set()
        while True:
            await self._filled.wait()
            self._filled.clear()
            messages = list(self._queue)
            wanted = {topic: payload for group in self._groups.values() for topic, payload in group.items()}
            changes = [_Message(topic, b"") for topic in retained if topic not in wanted]
            changes += [_Message(topic, payload) for topic, payload in wanted.items() if retained.get(topic) != payload]
            await _publish(client, changes, retain=True)
            self._confirmed = retained = wanted
            await _publish(client, messages, retain=False)
            for message in messages:
                if self._queue and self._queue[0] is message:
                    self._queue.popleft()


async def _publish(client: aiomqtt.Client, messages: list[_Message], retain: bool) -> None:
    """Has no time limit: a confirmation can wait behind a backlog of events, and keep-alive detects a lost broker."""
    for start in range(0, len(messages), _AT_ONCE):
        async with asyncio.TaskGroup() as sending:
            for topic, payload in messages[start : start + _AT_ONCE]:
                sending.create_task(client.publish(topic, payload, qos=1, retain=retain, timeout=math.inf))
