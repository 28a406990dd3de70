"""The rolling plan. It is synchronous, does no I/O, takes its clock as an argument and leaves the search to others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby

import hggls
from dispatcher.airport import Airport
from dispatcher.commands import Command, Reply
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.learning import Learnt
from dispatcher.limits import MAX_FLIGHTS_IN_WINDOW
from dispatcher.minutes import DAY_MINUTES, to_minute
from dispatcher.planning import Alternative, Assignment, Plan, Snapshot, Tuning, Window
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.closure import Closure
from dispatcher.planning.snapshot import Placed
from dispatcher.planning.window import Placements, leave_out
from dispatcher.planning.window_flight import Source, WindowFlight
from dispatcher.rolling import state
from dispatcher.rolling.airport_change import fit_to_airport
from dispatcher.rolling.draft import Draft, Task
from dispatcher.rolling.executor import CommandExecutor
from dispatcher.rolling.facts import Effect
from dispatcher.rolling.lifecycle import FINISHED, State
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.state import Changes, Header
from dispatcher.rolling.timing import Timing
from dispatcher.rolling.tracker import FlightTracker, plan_flights


class Dispatcher:
    """Takes events and commands, hands out tasks for the search, and adopts their solutions as plans."""

    def __init__(
        self, airport: Airport, tuning: Tuning | None = None, weight: float | None = None, timing: Timing | None = None
    ) -> None:
        self.airport, self.tuning, self.timing = airport, tuning or Tuning(), timing or Timing()
        self.plan: Plan | None = None
        self.snapshot: Snapshot | None = None
        self._version = 0
        """Counts the changes that call for a new plan."""
        self._planned: tuple[int, int] | None = None
        """The version and the minute of the last plan."""
        self._selected_version = 0
        self._taken: set[str] = set()
        """The flights that `take_commitments` has seen since the last plan."""
        self._load(Header(self.tuning.weight if weight is None else weight), ())

    @classmethod
    def restore(
        cls,
        airport: Airport,
        header: str,
        flights: Iterable[str],
        tuning: Tuning | None = None,
        timing: Timing | None = None,
    ) -> tuple[Dispatcher, list[str]]:
        """Rebuilds a dispatcher from what `take_changes` gave, with notices of what a new airport file has undone."""
        stored, records = state.load(header, flights)
        dispatcher = cls(airport, tuning, timing=timing)
        notices = fit_to_airport(stored, records, dispatcher._arrays)
        dispatcher._load(stored, records)
        if notices:
            dispatcher._tracker.store.changed.update(record.id for record in records)
        return dispatcher, notices

    def take_changes(self) -> Changes:
        """What has to be stored since the last call."""
        store = self._tracker.store
        changed, store.changed = store.changed, set()
        self._header.forgotten_before = self._tracker.forgotten_before
        return state.dump(self._header, {id_: store.records.get(id_) for id_ in sorted(changed)})

    @property
    def weight(self) -> float:
        return self._header.weight

    @property
    def revision(self) -> int:
        return self._header.revision

    @property
    def closures(self) -> Sequence[Closure]:
        return tuple(self._header.closures)

    @property
    def known_flights(self) -> int:
        return len(self._tracker.store.records)

    @property
    def learnt(self) -> Learnt:
        return self._tracker.drift.report()

    def flight(self, flight_id: str) -> Flight | None:
        store = self._tracker.store
        return store.flight(store.records[flight_id]) if flight_id in store.records else None

    def state(self, flight_id: str, now: datetime) -> State:
        """Where a known flight is in its life cycle."""
        minute = self._advance_clock(now)
        return self._tracker.lifecycle(flight_id).state(minute)

    def apply(self, event: Event, now: datetime) -> Effect:
        """Raises InputError for a new flight when too many are known."""
        minute = self._advance_clock(now)
        if event.minutes is not None:
            effect = self._tracker.drift.hear_border(event.minutes, event.sent_at.timestamp() / 60, minute)
            concerns_plan = self._tracker.follow_drift(minute)
        else:
            effect, concerns_plan = self._tracker.apply_event(event, minute)
        self._version += concerns_plan
        return effect

    def command(self, command: Command, now: datetime) -> Reply:
        reply, carried_out = self._executor.execute(command, self._advance_clock(now))
        self._version += carried_out + self._tracker.follow_drift(to_minute(now))
        return reply

    def offer(self, alternatives: Iterable[Alternative]) -> None:
        """Makes these alternatives available to the `select` command."""
        self._executor.offer(alternatives)

    def needs_plan(self, now: datetime) -> bool:
        return self._planned != (self._version, to_minute(now))

    def task(self, now: datetime) -> Task:
        minute = self._advance_clock(now)
        flights = self._tracker.plan_flights(minute)
        return Task(self._window(flights.window, minute), flights.distant, self._version, self.revision)

    def outdates(self, task: Task, now: datetime) -> bool:
        """Whether flights, commands or the clock have changed the problem since the task was made."""
        self._advance_clock(now)
        if task.version != self._version:
            return True
        return task.window.now != to_minute(now) and _times(task.window) != _times(self.task(now).window)

    def take_commitments(self, now: datetime) -> list[Assignment]:
        """The flights committed to their published route since the last plan or call. They need not wait for a plan.

        A flight's times depend only on the queue at its infeed, so the rest of the window is not looked at.
        """
        minute, records = self._advance_clock(now), self._tracker.store.records
        shown = [each for each in self.plan.assignments if each.id in records] if self.plan else []
        routes = {
            each.id: (each.carousel, each.infeed)
            for each in shown
            if each.state != "committed" and records[each.id].committed and each.id not in self._taken
        }
        self._taken.update(routes)
        if not (infeeds := {infeed for _, infeed in routes.values()}):
            return []
        neighbours = [self._tracker.lifecycle(each.id) for each in shown if each.infeed in infeeds]
        window = self._window(plan_flights(neighbours, minute).window, minute)
        assignments = Snapshot(window, window.solution()).plan.assignments
        return [each for each in assignments if routes.get(each.id) == (each.carousel, each.infeed)]

    def adopt(self, now: datetime, task: Task | None = None, solution: hggls.Solution | None = None) -> Plan | None:
        """The next plan, or None if it would say the same as the last. It counts as published.

        A solution may be stale. A flight takes its route from it only if that route is still allowed, and a stale
        solution is adopted only if it costs no more than the published plan.
        """
        return self.adopt_draft(self.draft(now, task, solution))

    def draft(self, now: datetime, task: Task | None = None, solution: hggls.Solution | None = None) -> Draft:
        """The first half of `adopt`. The costly part is the draft's `snapshot`, which another thread may work out."""
        self._advance_clock(now)
        found: Placements = {}
        if task and solution and task.version >= self._selected_version:
            found = task.window.placements(solution)
        latest = task if task and self.is_latest(task, now) else self.task(now)
        return Draft(latest, found, self._header.selected, is_fresh=latest is task)

    def is_latest(self, task: Task, now: datetime) -> bool:
        """Whether no flight, command, plan or minute has come since the task was made."""
        return (task.version, task.revision, task.window.now) == (self._version, self.revision, to_minute(now))

    def adopt_draft(self, draft: Draft) -> Plan | None:
        """The second half of `adopt`. The draft's task must be the latest."""
        latest, found, current, minute = draft.task, draft.found, draft.snapshot, draft.task.window.now
        assert minute is not None
        distant = [self._plan_distant(list(day), minute) for _, day in groupby(latest.distant, _day_of)]
        self._tracker.retire(minute)
        for snapshot in (*distant, current):
            self._record_plan(snapshot, found, minute)
        if self._header.selected is not None:
            # A search that began before the choice went out must not undo it.
            self._header.selected, self._version = None, self._version + 1
            self._selected_version = self._version
        self._planned = None if self._needs_another_plan(current, distant, minute) else (self._version, minute)
        self._age_closures(minute)
        return self._publish(current, distant, minute)

    @property
    def _arrays(self) -> AirportArrays:
        return self._tracker.arrays

    def _load(self, header: Header, records: Iterable[FlightRecord]) -> None:
        self._header = header
        self._tracker = FlightTracker(self.airport, self.timing, records, header)
        self._executor = CommandExecutor(self._arrays, header, self._tracker)

    def _advance_clock(self, now: datetime) -> int:
        minute = to_minute(now)
        self._tracker.follow_clock(minute)
        self._version += self._tracker.follow_drift(minute)
        return minute

    def _window(self, entries: list[WindowFlight], now: int) -> Window:
        excess: list[WindowFlight] = []
        if len(entries) > MAX_FLIGHTS_IN_WINDOW:
            held_first = sorted(entries, key=lambda entry: not (entry.committed and entry.published))
            excess = held_first[MAX_FLIGHTS_IN_WINDOW:]
            excluded = {entry.id for entry in excess}
            entries = [entry for entry in entries if entry.id not in excluded]
        reason = f"the window is full, with {MAX_FLIGHTS_IN_WINDOW:,} flights"
        unassigned = [leave_out(self._arrays, entry, reason) for entry in excess]
        return Window(self._arrays, entries, self.weight, now, self.closures, self.tuning, unassigned)

    def _plan_distant(self, entries: list[WindowFlight], now: int) -> Snapshot:
        """The simple rule is enough for flights that the clock has jumped away from."""
        window = Window(self._arrays, entries, self.weight, now, self.closures)
        return Snapshot(window, window.solution())

    def _record_plan(self, snapshot: Snapshot, found: Placements, now: int) -> None:
        for placed in snapshot.placed():
            self._tracker.record_assignment(placed, self._source(placed, found), now)
        for unassigned in snapshot.window.unassigned:
            self._tracker.lifecycle(unassigned.id).on_unassigned(now)

    def _source(self, placed: Placed, found: Placements) -> Source:
        entry, placement, _ = placed
        if placement.has_route_of((self._header.selected or {}).get(entry.id)):
            return "person"
        before = entry.published
        if before and before.source != "rule" and placement.has_route_of(before.placement):
            return before.source
        return "search" if placement.has_route_of(found.get(entry.id)) else "rule"

    def _needs_another_plan(self, current: Snapshot, distant: Sequence[Snapshot], now: int) -> bool:
        """Whether the plan has itself changed what the next one starts from, or heeds a closure that has ended."""
        for entry in (entry for snapshot in (*distant, current) for entry in snapshot.window.entries if entry.landed):
            if not entry.is_as_published and (self._header.closures or entry.progress.seen):
                return True
            flight = self._tracker.lifecycle(entry.id)
            if flight.state(now) is FINISHED or (flight.landing and flight.landing.late(now) != entry.late):
                return True
        return any(closure.until is not None and closure.until <= now for closure in self._header.closures)

    def _age_closures(self, now: int) -> None:
        standing = (each for each in self._header.closures if each.until is None or each.until > now)
        self._header.closures = [replace(each, start=None) if (each.start or now) <= now else each for each in standing]

    def _publish(self, current: Snapshot, distant: Sequence[Snapshot], now: int) -> Plan | None:
        """The distant flights are listed, but do not count towards the cost."""
        plans = [snapshot.plan for snapshot in (*distant, current)]
        assignments = sorted((each for plan in plans for each in plan.assignments), key=lambda each: each.on_block)
        unassigned = [each for plan in plans for each in plan.unassigned]
        last = self.plan
        is_new = (
            last is None
            or bool(self._taken)
            or (
                (last.weight, last.cost.total, last.assignments, last.unassigned)
                != (self.weight, current.cost.total, assignments, unassigned)
            )
        )
        self._header.revision += is_new
        self._taken.clear()
        self.snapshot = current.as_revision(self.revision, self._tracker.remarks(now))
        if not is_new:
            return None
        self.plan = self.snapshot.plan.model_copy(update={"assignments": assignments, "unassigned": unassigned})
        return self.plan


def _times(window: Window) -> list[tuple[str, int]]:
    return [(entry.id, entry.on_block) for entry in window.arrivals]


def _day_of(entry: WindowFlight) -> int:
    return entry.on_block // DAY_MINUTES
