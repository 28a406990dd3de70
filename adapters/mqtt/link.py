"""The daemon's connection to its broker: a persistent session that reconnects by itself."""

import asyncio
import math
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from typing import Any, NoReturn

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from adapters.mqtt.acknowledgement import Delivery, deliver_unacknowledged
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics

ONLINE = b'{"state": "online"}'
OFFLINE = b'{"state": "offline"}'

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.1, 2.0
_DISCONNECT_SECONDS = 0.4
_ANSWER_SECONDS = 5
_RETAINED_GRACE_SECONDS = 0.05
_NEVER_EXPIRES = 0xFFFF_FFFF
# Under MQTT 5 this lifts Mosquitto's window of 20 messages, behind which a burst would overflow its queue.
_UNACKNOWLEDGED_MESSAGES = 20_000


class Link:
    def __init__(
        self,
        endpoint: Endpoint,
        topics: Topics,
        client_id: str,
        outbox: Outbox,
        receive: Callable[[Delivery], None],
        report: Callable[[str | None], None],
    ) -> None:
        """`report` is called with None once we are subscribed, and with the reason whenever we are not."""
        self._endpoint = endpoint
        self._topics = topics
        self._client_id = client_id
        self._outbox = outbox
        self._receive = receive
        self._report = report
        self._pause = _FIRST_PAUSE_SECONDS

    async def run(self) -> NoReturn:
        while True:
            # A task of its own, cancelled until it ends: aiomqtt can swallow a cancellation.
            connection = asyncio.create_task(self._connect_until_lost())
            try:
                await asyncio.shield(connection)
            finally:
                while connection.cancel():
                    await asyncio.wait([connection], timeout=_DISCONNECT_SECONDS)
            await asyncio.sleep(self._pause)
            self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)

    async def _connect_until_lost(self) -> None:
        try:
            await self._connect()
        except* (aiomqtt.MqttError, OSError) as errors:
            self._report(f"No connection to the broker at {self._endpoint}: {_first(errors)}")

    async def _connect(self) -> None:
        retained = await self._read_retained()
        old_command = retained.pop(self._topics.commands, None)

        def receive(delivery: Delivery) -> None:
            # A command that was retained in our absence also waits in the session's queue, without the flag.
            self._receive(delivery._replace(retained=True) if delivery.payload == old_command else delivery)

        async with AsyncExitStack() as stack:
            try:
                client = await stack.enter_async_context(self._client(self._endpoint.protocol, receive))
            except aiomqtt.MqttError:
                # `_read_retained` got through in 3.1.1. Brokers that lack MQTT 5 say so, hang up or just stay silent.
                client = await stack.enter_async_context(self._client(aiomqtt.ProtocolVersion.V311, receive))
            await self._serve(client, retained)

    def _client(self, protocol: aiomqtt.ProtocolVersion, receive: Callable[[Delivery], None]) -> aiomqtt.Client:
        will = aiomqtt.Will(self._topics.status, OFFLINE, qos=1, retain=True)
        session = _persistent_session(protocol)
        client = self._endpoint.client(identifier=self._client_id, will=will, timeout=_ANSWER_SECONDS, **session)
        deliver_unacknowledged(client, receive)
        return client

    async def _serve(self, client: aiomqtt.Client, retained: dict[str, bytes]) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(anext(client.messages))  # yields nothing, but raises when the connection is lost
                await self._subscribe(client)
                self._pause = _FIRST_PAUSE_SECONDS
                self._report(None)
                await self._outbox.deliver(client, retained)
        finally:
            # The broker discards the will of a client that disconnects cleanly.
            with suppress(aiomqtt.MqttError):
                await client.publish(self._topics.status, OFFLINE, qos=1, retain=True, timeout=_DISCONNECT_SECONDS)
            client.timeout = _DISCONNECT_SECONDS

    async def _subscribe(self, client: aiomqtt.Client) -> None:
        answers: Any = await client.subscribe([(topic, 1) for topic in self._topics.inbound], timeout=math.inf)
        for topic, answer in zip(self._topics.inbound, answers, strict=True):
            if answer != 1:
                raise aiomqtt.MqttError(f"it does not grant {topic} at QoS 1 ({answer})")

    async def _read_retained(self) -> dict[str, bytes]:
        """What the broker retains. A connection of its own keeps the answer clear of the session's backlog."""
        filters = [*self._topics.per_flight, self._topics.commands]
        async with self._endpoint.client(identifier=f"{self._client_id}-survey", timeout=_ANSWER_SECONDS) as client:
            await client.subscribe([(topic, 0) for topic in filters])
            # MQTT marks no end of the retained messages, but brokers send them before their next answer.
            await asyncio.sleep(_RETAINED_GRACE_SECONDS)
            await client.unsubscribe(filters)
            messages = [await anext(client.messages) for _ in range(len(client.messages))]
        return {message.topic.value: bytes(message.payload) for message in messages if message.retain}


def _persistent_session(protocol: aiomqtt.ProtocolVersion) -> dict[str, Any]:
    if protocol != aiomqtt.ProtocolVersion.V5:
        return {"clean_session": False}
    properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    properties.SessionExpiryInterval = _NEVER_EXPIRES
    properties.ReceiveMaximum = _UNACKNOWLEDGED_MESSAGES
    return {"protocol": protocol, "clean_start": False, "properties": properties}


def _first(error: BaseException) -> BaseException:
    return _first(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error
