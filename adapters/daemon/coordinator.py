"""The one writer: only this module changes the dispatcher's core."""

import asyncio
import json
import time
from collections import Counter
from collections.abc import AsyncIterable, Callable, Iterable, Sequence
from datetime import UTC, datetime
from functools import partial
from operator import attrgetter

import structlog

import hggls
from adapters.daemon.clocks import NOT_STARTED, Clock, FeedClock
from adapters.daemon.faults import Faults
from adapters.daemon.notifier import Notifier
from adapters.daemon.publisher import Publisher
from adapters.daemon.recovery import recover
from adapters.daemon.storage import Storage
from adapters.daemon.threads import in_thread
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
from adapters.messages import CommandError, Parsed, excerpt, parse_command
from adapters.metrics import Metrics
from adapters.settings import Settings
from dispatcher.airport import Airport
from dispatcher.commands import COMMAND, Command, Reply
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.planning import Alternative, Assignment, Plan, Snapshot
from dispatcher.rolling import Draft, Task

_RETAINED = Reply(ok=False, error="an old retained command is not obeyed; send it again under a new id, without retain")
_ID_REUSED = Reply(ok=False, error="this request_id has been used for another command")
_QUICKLY_PLANNED_FLIGHTS = 200
"""A plan up to this size is worked out on the event loop."""
_BURST_EVENTS = 200
"""So many at once are part of a burst, which a plan for each batch would slow."""
_DRAFTS_ON_A_THREAD = 3
"""A larger plan is worked out while events go on. If they overtake it so often, they wait for the next try."""

log = structlog.get_logger()


class Coordinator:
    """Owns the core, which it restores from the journal. It makes one change at a time: apply, store, publish.

    Its coroutines return only once their change is on disk. What it hands out is immutable.
    """

    def __init__(
        self,
        airport: Airport,
        settings: Settings,
        clock: Clock,
        storage: Storage,
        publisher: Publisher,
        metrics: Metrics,
        faults: Faults,
    ) -> None:
        self.airport = airport
        self.clock = clock
        self.plan: Plan | None = None
        """The last plan that was stored and published."""
        self.snapshot: Snapshot | None = None
        self.wakeup = Notifier()
        """Notified when there may be something to plan."""
        self.on_plan: list[Callable[[Plan], None]] = []
        self._core, self._unconfirmed = recover(storage, airport, settings, clock, faults)
        self._lock = asyncio.Lock()
        """Held from the start of a change until it is stored and handed to the publisher."""
        self._storage = storage
        self._publisher = publisher
        self._metrics = metrics
        self._unsaved = {AIRPORT: airport.model_dump_json()}
        self._unplanned_since: list[float] = []
        self._assignments: dict[str, Assignment] = {}
        """As last published, by flight id: the plan's, and the commitments that went out ahead of the next."""

    def needs_plan(self) -> bool:
        return self._core.needs_plan(self.clock.now())

    def task(self) -> Task:
        return self._core.task(self.clock.now())

    def outdates(self, task: Task) -> bool:
        return self._core.outdates(task, self.clock.now())

    def flight(self, flight_id: str) -> Flight | None:
        return self._core.flight(flight_id)

    def offer(self, alternatives: Iterable[Alternative]) -> None:
        """Lets `select` choose these. Offers are not stored, so this needs no lock."""
        self._core.offer(alternatives)

    async def apply_events(self, messages: AsyncIterable[Parsed], received_at: float) -> list[list[str]]:
        """Applies and stores the events. Returns, for each message, the reasons for its rejected entries.

        Messages are drawn one by one, because each may move the feed clock by which the next is parsed.
        """
        applied: list[StoredEvent] = []
        async with self._lock:
            reasons = [
                [*parsed.rejected, *filter(None, (self._apply(event, applied) for event in parsed.events))]
                async for parsed in messages
            ]
            await self._store_with_commitments(applied)
            if applied and self.needs_plan():
                self._unplanned_since.append(received_at)
            elif applied:  # they change nothing in the window, so the current plan is the plan for them
                self._metrics.observe_event_to_plan(time.monotonic() - received_at)
        self.wakeup.notify()
        return reasons

    async def execute(self, payload: bytes, origin: str, *, retained: bool = False) -> Reply:
        """Carries out, audits and answers a command, once however often it is sent. A `retained` one is refused.

        Raises CommandError if the payload is no command.
        """
        async with self._lock:
            try:
                command = parse_command(payload, self.airport, self.clock.now())
            except CommandError as error:
                await self._refuse_malformed(payload, origin, error)
                raise
            # The core knows only its latest request ids. The journal knows all for `history_days`, refused ones too.
            if earlier := await self._storage.command(command.request_id):
                is_same = COMMAND.validate_json(earlier.json) == command
                reply = Reply(ok=earlier.error is None, error=earlier.error) if is_same else _ID_REUSED
            else:
                reply = await self._execute_new(command, origin, retained)
        self._publisher.reply(command.request_id, reply)
        return reply

    async def adopt(self, task: Task | None = None, solution: hggls.Solution | None = None) -> None:
        """Publishes the plan that a search has found, or without one the last plan brought up to date."""
        for _ in range(_DRAFTS_ON_A_THREAD):
            draft = self._core.draft(self.clock.now(), task, solution)
            if len(draft.task.window.arrivals) <= _QUICKLY_PLANNED_FLIGHTS:
                break
            await in_thread("draft", partial(attrgetter("snapshot.plan"), draft))
            async with self._lock:
                if self._core.is_latest(draft.task, self.clock.now()):
                    return await self._adopt(draft)
        async with self._lock:
            return await self._adopt(self._core.draft(self.clock.now(), task, solution))

    async def clear_confirmed(self) -> None:
        """Clears the assignments that have left the plan and were retained only until the broker confirmed them."""
        async with self._lock:
            lingering = self._unconfirmed.keys() - self._assignments.keys()
            if self.plan and (confirmed := list(filter(self._publisher.is_commitment_confirmed, lingering))):
                self._retain_until_confirmed([])
                await self._store()
                self._publisher.clear_assignments(confirmed)

    def _apply(self, event: Event, applied: list[StoredEvent]) -> str | None:
        """Adds the event to `applied`, or returns why it is rejected."""
        try:
            event = self.clock.admit(event)
            now = self.clock.now()
            outcome = self._core.apply(event, now)
        except InputError as error:
            return str(error)
        except Exception as error:  # the broker would send it again after every crash
            log.exception("event failed", flight=event.flight)
            return f"{event.flight}: the dispatcher failed on this event: {error!r}"
        self._metrics.count_event(event.type, "applied" if outcome == "applied" else "ignored")
        applied.append(StoredEvent(now, event.model_dump_json(exclude_defaults=True)))
        return None

    async def _execute_new(self, command: Command, origin: str, retained: bool) -> Reply:
        reply = _RETAINED if retained else self._core.command(command, self.clock.now())
        text = command.model_dump_json(exclude_none=True)
        audit = [StoredCommand(self._audit_time(), command.request_id, origin, text, reply.error)]
        if reply.ok:
            await self._adopt(commands=audit)
            self.wakeup.notify()
        else:
            await self._store(commands=audit)
        self._metrics.count_command(command.type, ok=reply.ok)
        log.info("command", origin=origin, command=json.loads(text), ok=reply.ok, error=reply.error)
        return reply

    async def _refuse_malformed(self, payload: bytes, origin: str, error: CommandError) -> None:
        text = json.dumps({"type": "malformed", "request_id": error.request_id, "message": excerpt(payload)})
        await self._store(commands=[StoredCommand(self._audit_time(), None, origin, text, str(error))])
        self._metrics.count_command(None, ok=False)
        if error.request_id:
            self._publisher.reply(error.request_id, Reply(ok=False, error=str(error)))

    def _audit_time(self) -> datetime:
        now = self.clock.now()
        return datetime.now(UTC) if now == NOT_STARTED else now

    async def _adopt(self, draft: Draft | None = None, commands: Sequence[StoredCommand] = ()) -> None:
        if plan := self._core.adopt_draft(draft or self._core.draft(self.clock.now())):
            await self._store_and_publish(plan, commands)
        elif commands:
            await self._store(commands=commands)
        self.snapshot = self._core.snapshot
        for received_at in self._unplanned_since:
            self._metrics.observe_event_to_plan(time.monotonic() - received_at)
        self._unplanned_since.clear()

    async def _store_and_publish(
        self, plan: Plan, commands: Sequence[StoredCommand] = (), events: Sequence[StoredEvent] = ()
    ) -> None:
        before = self._assignments
        committed = [entry for entry in plan.assignments if _is_new_commitment(entry, before.get(entry.id))]
        now = self.clock.now()
        deferred = [entry for entry in plan.assignments if _is_deferred_anew(entry, before.get(entry.id), now)]
        self._retain_until_confirmed(committed)
        await self._store(events=events, commands=commands, commitments=[*committed, *deferred])
        self.plan, self._assignments = plan, {entry.id: entry for entry in plan.assignments}
        self._publisher.plan(plan, self._unconfirmed)
        moved = sum(entry.carousel != before.get(entry.id, entry).carousel for entry in plan.assignments)
        states = {**Counter[str](entry.state for entry in plan.assignments), "unassigned": len(plan.unassigned)}
        self._metrics.observe_plan(plan.cost, weight=plan.weight, flights=states, changed=moved)
        log.debug("plan", revision=plan.revision, total=round(plan.cost.total, 3), moved=moved, **states)
        _log_commitments(committed)
        for listener in self.on_plan:
            listener(plan)

    async def _store_with_commitments(self, events: Sequence[StoredEvent]) -> None:
        """New commitments wait for no search. They go out in a whole plan, or ahead of one that is slow to make."""
        plan, committed, now = None, [], self.clock.now()
        try:
            committed = self._core.take_commitments(now)
            if committed and len(self._assignments) <= _QUICKLY_PLANNED_FLIGHTS and len(events) < _BURST_EVENTS:
                plan = self._core.adopt(now)
        except Exception:  # the events must still be stored, and the next plan has the commitments too
            log.exception("commitment failed")
        if plan:
            await self._store_and_publish(plan, events=events)
            self.snapshot = self._core.snapshot
            return
        if committed:  # else no plan may follow, to clear what this would stop retaining
            self._retain_until_confirmed(committed)
        await self._store(events=events, commitments=committed)
        if committed:
            self._assignments |= {entry.id: entry for entry in committed}
            self._publisher.assignments(committed)
            _log_commitments(committed)

    def _retain_until_confirmed(self, committed: list[Assignment]) -> None:
        """A feed clock can skip a flight's whole stay before the broker has confirmed its commitment."""
        latest = self._unconfirmed | {entry.id: entry.model_dump_json() for entry in committed}
        self._unconfirmed = {
            flight_id: text
            for flight_id, text in latest.items()
            if isinstance(self.clock, FeedClock) and not self._publisher.is_commitment_confirmed(flight_id)
        }
        self._unsaved[UNSHOWN] = json.dumps(self._unconfirmed)

    async def _store(
        self,
        *,
        events: Sequence[StoredEvent] = (),
        commands: Sequence[StoredCommand] = (),
        commitments: Sequence[Assignment] = (),
    ) -> None:
        changes = self._core.take_changes()
        state = {**self._unsaved, DISPATCHER: changes.header, CLOCK: self.clock.now().isoformat()}
        self._unsaved = {}
        rows = [Commitment(self.clock.now(), e.id, e.carousel, e.infeed, e.not_before) for e in commitments]
        await self._storage.write(Transaction(state, changes.flights, events, commands, rows))


def _is_deferred_anew(entry: Assignment, before: Assignment | None, now: datetime) -> bool:
    """Whether a commitment's `not_before` has changed, other than by passing."""
    if entry.state != "committed" or before is None or entry.not_before == before.not_before:
        return False
    return entry.not_before is not None or (before.not_before or now) > now


def _log_commitments(committed: list[Assignment]) -> None:
    for entry in committed:
        log.info("committed", id=entry.id, carousel=entry.carousel, infeed=entry.infeed)


def _is_new_commitment(entry: Assignment, before: Assignment | None) -> bool:
    same = before and (before.state, before.carousel, before.infeed) == (entry.state, entry.carousel, entry.infeed)
    return entry.state == "committed" and not same
