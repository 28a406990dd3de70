"""A daemon that stands by until it gets the leader's lock, leads until it loses it, and then stands by again."""

import asyncio
import secrets
import time
from collections.abc import Callable, Coroutine
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, NoReturn, TypeVar

import aiomqtt
import structlog

from adapters.daemon.clocks import Clock
from adapters.daemon.faults import Faults
from adapters.daemon.process.assembly import Daemon
from adapters.daemon.process.term import Term
from adapters.daemon.standby.lease import Lease
from adapters.daemon.standby.storage import SharedStorage
from adapters.daemon.storage import CONSEQUENCE
from adapters.daemon.threads import in_thread
from adapters.journal.address import DatabaseAddress
from adapters.journal.postgres.database import SharedDatabase
from adapters.journal.postgres.lock import LeaderLock
from adapters.journal.postgres.session import DatabaseError
from adapters.mqtt.cancellation import cancellable
from adapters.mqtt.endpoint import Endpoint
from adapters.settings import Settings
from dispatcher.airport import Airport

_POLL_SECONDS = 0.1
_OFFER_SECONDS = 0.5
_RETRY_SECONDS = 0.5
_PATIENCE_SECONDS = 15
_STANDBY = "This daemon is the standby: another one leads {}. Send commands to the leader."
_NO_LEADER = "This daemon is a standby, and knows of no leader of {}."

Result = TypeVar("Result")

log = structlog.get_logger()


class PairedDaemon(Daemon):
    def __init__(
        self, airport: Airport, settings: Settings, clock: Clock, faults: Faults, address: DatabaseAddress
    ) -> None:
        super().__init__(airport, settings, clock, faults)
        self.role = "standby"
        self._address = address
        self._seconds = settings.postgresql.takeover_seconds
        self._reaches_broker = False
        self._yields_until = 0.0
        faults.report("standby", _NO_LEADER.format(airport.code))

    @property
    def connected(self) -> bool:
        return self._reaches_broker or super().connected

    async def _work(self, broker: Endpoint) -> None:
        while True:
            try:
                with ExitStack() as sessions:
                    connect = partial(LeaderLock, self._address, self.airport.code, self._seconds)
                    lock = sessions.enter_context(closing(await self._ask(connect)))
                    await _first_of(self._wait_for_lock(lock), self._watch_broker(broker))
                    await self._lead(lock, broker, sessions)
            except DatabaseError as error:
                self.faults.report("standby", _NO_LEADER.format(self.airport.code))
                self.faults.report("storage", f"Cannot use {self._address}: {error}. {CONSEQUENCE}")
                await asyncio.sleep(_RETRY_SECONDS)

    async def _wait_for_lock(self, lock: LeaderLock) -> None:
        offered_at = 0.0
        while True:
            if time.monotonic() - offered_at > _OFFER_SECONDS:
                offered_at = time.monotonic()
                await self._ask(partial(lock.offer, self._reaches_broker and self.searches.prepared))
            if time.monotonic() >= self._yields_until:
                if await self._ask(lock.try_acquire):
                    return
                self._follow()
            await asyncio.sleep(_POLL_SECONDS)

    def _follow(self) -> None:
        if self.term:
            self.term = None
            self.metrics.forget_plan()
        self.faults.report("standby", _STANDBY.format(self.airport.code))
        self.faults.clear("storage")

    async def _watch_broker(self, broker: Endpoint) -> NoReturn:
        """Holds a connection that subscribes to nothing, so that a wrong password shows before it is needed."""
        while True:
            await cancellable(self._stay_connected(broker))
            await asyncio.sleep(_RETRY_SECONDS)

    async def _stay_connected(self, broker: Endpoint) -> None:
        try:
            async with broker.client(identifier=f"{self.client_id}-standby-{secrets.token_hex(3)}") as client:
                client.timeout = _POLL_SECONDS
                self._reaches_broker = True
                self.faults.clear("broker")
                await anext(client.messages)
        except aiomqtt.MqttError as error:
            self.faults.report("broker", f"No connection to the broker at {broker}: {error}")
        finally:
            self._reaches_broker = False

    async def _lead(self, lock: LeaderLock, broker: Endpoint, sessions: ExitStack) -> None:
        """Returns when it hands the lead over. Raises DatabaseError when it loses it."""
        epoch = await self._ask(lock.begin_epoch)
        lease = Lease(lock, self._seconds)
        sessions.callback(lease.lose, "the term is over")
        connect = partial(SharedDatabase.for_writing, self._address, self.airport.code, epoch)
        database = sessions.enter_context(closing(await self._ask(connect)))
        storage = SharedStorage(database, await self._ask(database.saved), lease, self.faults)
        sessions.callback(storage.close)
        term = Term(self, storage, lease)
        try:
            if loss := await _first_of(lease.lost(), self._serve(term, broker, epoch), self._hand_over(term, lease)):
                log.warning("lead lost", epoch=epoch, cause=loss)
                raise DatabaseError(loss)
        finally:
            term.end()
            self.role, self.standbys = "standby", 0
            self.faults.report("standby", _NO_LEADER.format(self.airport.code))

    async def _serve(self, term: Term, broker: Endpoint, epoch: int) -> None:
        await term.coordinator.adopt()
        self.term, self.role = term, "leader"
        self.metrics.count_takeover()
        self.faults.clear("standby")
        log.info("leading", epoch=epoch)
        await term.run(broker)

    async def _hand_over(self, term: Term, lease: Lease) -> None:
        """Returns once this daemon has failed to reach the broker for a while, and a standby has it."""
        sound_at = time.monotonic()
        while time.monotonic() - sound_at < self._seconds:
            await asyncio.sleep(_POLL_SECONDS)
            self.standbys = lease.standbys
            if not (term.link.trouble and lease.standbys):
                sound_at = time.monotonic()
        log.warning("handing over", cause="a standby reaches the broker, and this daemon does not")
        self._yields_until = time.monotonic() + self._seconds

    async def _ask(self, call: Callable[[], Result]) -> Result:
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                return await in_thread("database", call)
        except TimeoutError:
            raise DatabaseError(f"no answer in {_PATIENCE_SECONDS} s") from None


async def _first_of(*work: Coroutine[Any, Any, Result]) -> Result:
    """The outcome of whichever ends first, once the others have been cancelled and have ended."""
    tasks = [asyncio.create_task(each) for each in work]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    return next(task for task in tasks if task in done).result()
