"""The one place where the dispatcher is changed. Each change is stored before anyone is told of it."""

import asyncio
import json
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from datetime import datetime

import structlog

import hggls
from adapters.daemon.clocks import Clock, FeedClock
from adapters.daemon.notifier import Notifier
from adapters.daemon.publisher import Publisher
from adapters.daemon.recovery import Recovered
from adapters.daemon.storage import Storage
from adapters.journal.records import (
    AIRPORT,
    CLOCK,
    DISPATCHER,
    UNSHOWN,
    Commitment,
    StoredCommand,
    StoredEvent,
    Transaction,
)
from adapters.metrics import Metrics
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.planning import Assignment, Plan, Snapshot
from dispatcher.rolling import Task

log = structlog.get_logger()


class Coordinator:
    def __init__(
        self,
        airport: Airport,
        recovered: Recovered,
        clock: Clock,
        storage: Storage,
        publisher: Publisher,
        metrics: Metrics,
    ) -> None:
        self.airport = airport
        self.clock = clock
        self.dispatcher = recovered.dispatcher
        self.plan: Plan | None = None
        """The last plan that was stored and published."""
        self.snapshot: Snapshot | None = None
        self.lock = asyncio.Lock()
        """Held from the start of a change until it is stored and handed to the publisher."""
        self.news = Notifier()
        """Rings when there may be something to plan."""
        self.on_plan: list[Callable[[Plan], None]] = []
        self._storage = storage
        self._publisher = publisher
        self._metrics = metrics
        self._unshown = recovered.unshown
        self._unsaved = {AIRPORT: airport.model_dump_json()}
        self._unplanned_since: list[float] = []

    def needs_plan(self) -> bool:
        return self.dispatcher.needs_plan(self.clock.now())

    def task(self) -> Task:
        return self.dispatcher.task(self.clock.now())

    def outdates(self, task: Task) -> bool:
        return self.dispatcher.outdates(task, self.clock.now())

    @asynccontextmanager
    async def taking_events(self, received_at: float) -> AsyncIterator[Callable[[Event], str | None]]:
        """Yields a function that applies an event, or returns why not. All are on disk when the block has ended."""
        events: list[StoredEvent] = []
        async with self.lock:
            yield lambda event: self._take(event, events)
            await self._store(events=events)
            if events and self.needs_plan():
                self._unplanned_since.append(received_at)
            elif events:  # they change nothing in the window, so the plan that stands is the plan for them
                self._metrics.observe_event_to_plan(time.monotonic() - received_at)
        self.news.notify()

    async def adopt(self, task: Task | None = None, solution: hggls.Solution | None = None) -> None:
        """Publishes the plan that a search has found, or without one the last plan brought up to date."""
        async with self.lock:
            await self._adopt(task, solution)

    async def record(self, command: StoredCommand) -> None:
        """Stores a command together with what it did. The caller has the turn."""
        if command.error is None:
            await self._adopt(commands=[command])
            self.news.notify()
        else:
            await self._store(commands=[command])

    async def clear_shown(self) -> None:
        """Takes down the commitments that stayed up only until the broker had heard of them."""
        async with self.lock:
            if self.plan is None:
                return
            lingering = self._unshown.keys() - {entry.id for entry in self.plan.assignments}
            if any(map(self._publisher.has_shown_committed, lingering)):
                self._keep_until_shown([])
                await self._store()
                self._publisher.plan(self.plan, self._unshown)

    def _take(self, event: Event, events: list[StoredEvent]) -> str | None:
        try:
            event = self.clock.admit(event)
            now = self.clock.now()
            outcome = self.dispatcher.apply(event, now)
        except InputError as error:
            return str(error)
        except Exception as error:  # the broker would send it again after every crash
            log.exception("event failed", flight=event.flight)
            return f"{event.flight}: the dispatcher failed on this event: {error!r}"
        self._metrics.count_event(event.type, "applied" if outcome == "applied" else "ignored")
        events.append(StoredEvent(now, event.model_dump_json(exclude_defaults=True)))
        return None

    async def _adopt(
        self, task: Task | None = None, solution: hggls.Solution | None = None, commands: Sequence[StoredCommand] = ()
    ) -> None:
        now = self.clock.now()
        if plan := self.dispatcher.adopt(now, task, solution):
            await self._publish(plan, now, commands)
        elif commands:
            await self._store(commands=commands)
        self.snapshot = self.dispatcher.snapshot
        for received_at in self._unplanned_since:
            self._metrics.observe_event_to_plan(time.monotonic() - received_at)
        self._unplanned_since.clear()

    async def _publish(self, plan: Plan, now: datetime, commands: Sequence[StoredCommand]) -> None:
        before = {entry.id: entry for entry in self.plan.assignments} if self.plan else {}
        committed = [entry for entry in plan.assignments if _is_new_commitment(entry, before.get(entry.id))]
        self._keep_until_shown(committed)
        commitments = [Commitment(now, entry.id, entry.carousel, entry.infeed) for entry in committed]
        await self._store(commands=commands, commitments=commitments)
        self.plan = plan
        self._publisher.plan(plan, self._unshown)
        moved = sum(entry.carousel != before.get(entry.id, entry).carousel for entry in plan.assignments)
        states: dict[str, int] = dict(Counter[str](entry.state for entry in plan.assignments))
        states["unassigned"] = len(plan.unassigned)
        self._metrics.observe_plan(plan.cost, weight=plan.weight, flights=states, changed=moved)
        log.debug("plan", revision=plan.revision, total=round(plan.cost.total, 3), moved=moved, **states)
        for entry in committed:
            log.info("committed", id=entry.id, carousel=entry.carousel, infeed=entry.infeed)
        for listener in self.on_plan:
            listener(plan)

    def _keep_until_shown(self, committed: list[Assignment]) -> None:
        """A feed clock can leap over a flight's whole stay, faster than the broker hears of its commitment."""
        if isinstance(self.clock, FeedClock):
            latest = self._unshown | {entry.id: entry.model_dump_json() for entry in committed}
            self._unshown = {key: text for key, text in latest.items() if not self._publisher.has_shown_committed(key)}
        else:
            self._unshown = {}
        self._unsaved[UNSHOWN] = json.dumps(self._unshown)

    async def _store(
        self,
        *,
        events: Sequence[StoredEvent] = (),
        commands: Sequence[StoredCommand] = (),
        commitments: Sequence[Commitment] = (),
    ) -> None:
        changes = self.dispatcher.take_changes()
        state = {**self._unsaved, DISPATCHER: changes.header, CLOCK: self.clock.now().isoformat()}
        self._unsaved = {}
        await self._storage.write(Transaction(state, changes.flights, events, commands, commitments))


def _is_new_commitment(entry: Assignment, before: Assignment | None) -> bool:
    same = before and (before.state, before.carousel, before.infeed) == (entry.state, entry.carousel, entry.infeed)
    return entry.state == "committed" and not same
