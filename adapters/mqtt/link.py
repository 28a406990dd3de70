"""The daemon's connection to its broker: a persistent session that reconnects by itself."""

import asyncio
import math
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from typing import Any, NamedTuple, NoReturn

import aiomqtt
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from adapters.mqtt.acknowledgement import Delivery, deliver_unacknowledged
from adapters.mqtt.cancellation import DISCONNECT_SECONDS, cancellable
from adapters.mqtt.endpoint import Endpoint
from adapters.mqtt.losses import Losses
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.session import RefusedError, Session
from adapters.mqtt.survey import Audit, read_retained
from adapters.mqtt.topics import Topics

ONLINE = b'{"state": "online"}'
OFFLINE = b'{"state": "offline"}'

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.1, 2.0
_ANSWER_SECONDS = 5
_NEVER_EXPIRES = 0xFFFF_FFFF
# Under MQTT 5 this lifts Mosquitto's window of 20 messages, behind which a burst would overflow its queue.
_UNACKNOWLEDGED_MESSAGES = 20_000


class Lead:
    """The right to use the client id. A daemon on a state folder always has it."""

    def is_held(self) -> bool:
        return True

    async def confirm(self) -> None:
        """Returns only if the right is still held after the call began."""


class LinkState(NamedTuple):
    connected: bool = False
    proven: bool = False
    """This connection has lasted, and what was sent on it has arrived or is among the `refusals`."""
    trouble: str | None = None
    """Why there is no connection."""
    clash: str | None = None
    refusals: tuple[tuple[str, str], ...] = ()
    """Each topic that cannot be published, with the cause."""


class Link:
    def __init__(
        self,
        endpoint: Endpoint,
        topics: Topics,
        client_id: str,
        outbox: Outbox,
        receive: Callable[[Delivery], None],
        report: Callable[[LinkState], None],
        lead: Lead,
    ) -> None:
        self._endpoint = endpoint
        self._topics = topics
        self._client_id = client_id
        self._outbox = outbox
        self._receive = receive
        self._report = report
        self._lead = lead
        self._losses = Losses()
        self._state = LinkState()
        self._pause = _FIRST_PAUSE_SECONDS

    async def run(self) -> NoReturn:
        while True:
            await cancellable(self._connect_until_lost())
            await asyncio.sleep(self._pause)
            self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)

    def _update(self, **changes: Any) -> None:
        if (state := self._state._replace(**changes)) != self._state:
            self._state = state
            self._report(state)

    async def _connect_until_lost(self) -> None:
        try:
            await self._connect()
        except* (aiomqtt.MqttError, OSError) as errors:
            error = first_error(errors)
            # A late answer does not show that the broker is away: a rival ends our survey's connection too.
            is_away = isinstance(error.__context__, OSError) and not isinstance(error.__context__, TimeoutError)
            if is_away or isinstance(error, aiomqtt.exceptions.MqttConnectError):
                self._losses.unreachable()
            if self._losses.is_clash:
                clash = (
                    f"The broker at {self._endpoint} keeps ending our connection. Most likely another client uses the "
                    f"id {self._client_id}: stop it, or set broker.client_id."
                )
                self._update(connected=False, proven=False, trouble=None, clash=clash)
            else:
                trouble = f"No connection to the broker at {self._endpoint}: {error}"
                self._update(connected=False, proven=False, trouble=trouble, clash=None)

    async def _connect(self) -> None:
        await self._lead.confirm()
        async with self._survey_client() as survey:
            retained = await read_retained(survey, [*self._topics.per_flight, self._topics.commands])
        old_command = retained.pop(self._topics.commands, None)

        def receive(delivery: Delivery) -> None:
            # A command that was retained in our absence also waits in the session's queue, without the flag.
            self._receive(delivery._replace(retained=True) if delivery.payload == old_command else delivery)

        async with AsyncExitStack() as stack:
            try:
                session = await self._open(stack, protocol := self._endpoint.protocol, receive)
            except aiomqtt.MqttError:
                # The survey got through in 3.1.1. Brokers that lack MQTT 5 say so, hang up or just stay silent.
                session = await self._open(stack, protocol := aiomqtt.ProtocolVersion.V311, receive)
            has_reason_codes = protocol == aiomqtt.ProtocolVersion.V5
            audit = Audit(self._topics, self._outbox, session, has_reason_codes=has_reason_codes)
            await self._serve(session, audit, retained)

    def _survey_client(self) -> aiomqtt.Client:
        client = self._endpoint.client(identifier=f"{self._client_id}-survey", timeout=_ANSWER_SECONDS)
        client.may_send = self._lead.is_held
        return client

    async def _open(
        self, stack: AsyncExitStack, protocol: aiomqtt.ProtocolVersion, receive: Callable[[Delivery], None]
    ) -> Session:
        will = aiomqtt.Will(self._topics.status, OFFLINE, qos=1, retain=True)
        options = _persistent_session(protocol)
        client = self._endpoint.client(identifier=self._client_id, will=will, timeout=_ANSWER_SECONDS, **options)
        deliver_unacknowledged(client, receive)
        client.may_send = self._lead.is_held
        return Session(await stack.enter_async_context(client), self._losses)

    async def _serve(self, session: Session, audit: Audit, retained: dict[str, bytes]) -> None:
        client = session.client
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(anext(client.messages))  # yields nothing, but raises when the connection is lost
                await cancellable(self._subscribe(client))
                # From here on, a later leader's connection ends ours before it publishes anything.
                await self._lead.confirm()
                if not self._losses.is_clash:
                    self._pause = _FIRST_PAUSE_SECONDS
                self._update(connected=True, trouble=None)
                await self._deliver(session, audit, retained)
        except* aiomqtt.MqttError as errors:
            if not isinstance(first_error(errors), _NotGrantedError):
                self._losses.lost(session.largest_unanswered)
            raise
        finally:
            # The broker discards the will of a client that disconnects cleanly.
            if self._lead.is_held():
                with suppress(aiomqtt.MqttError, RefusedError, TimeoutError):
                    async with asyncio.timeout(DISCONNECT_SECONDS):
                        await session.publish(self._topics.status, OFFLINE, retain=True)
            client.timeout = DISCONNECT_SECONDS

    async def _deliver(self, session: Session, audit: Audit, retained: dict[str, bytes]) -> None:
        delivered, has_lasted = asyncio.Event(), False

        def review() -> None:
            delivered.set()
            refusals = audit.refusals | self._outbox.refusals
            proven = has_lasted and (audit.has_passed or bool(refusals))
            self._update(proven=proven, refusals=tuple(sorted(refusals.items())))

        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._outbox.deliver(session, retained, review))
            await delivered.wait()
            tasks.create_task(audit.run(self._survey_client, review))
            await asyncio.sleep(self._losses.settle_seconds)
            has_lasted, self._pause = True, _FIRST_PAUSE_SECONDS
            self._update(clash=None)
            review()

    async def _subscribe(self, client: aiomqtt.Client) -> None:
        answers: Any = await client.subscribe([(topic, 1) for topic in self._topics.inbound], timeout=math.inf)
        for topic, answer in zip(self._topics.inbound, answers, strict=True):
            if answer != 1:
                raise _NotGrantedError(f"it does not grant {topic} at QoS 1 ({answer})")


class _NotGrantedError(aiomqtt.MqttError):
    pass


def _persistent_session(protocol: aiomqtt.ProtocolVersion) -> dict[str, Any]:
    if protocol != aiomqtt.ProtocolVersion.V5:
        return {"clean_session": False}
    properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    properties.SessionExpiryInterval = _NEVER_EXPIRES
    properties.ReceiveMaximum = _UNACKNOWLEDGED_MESSAGES
    return {"protocol": protocol, "clean_start": False, "properties": properties}


def first_error(error: BaseException) -> BaseException:
    return first_error(error.exceptions[0]) if isinstance(error, BaseExceptionGroup) else error
