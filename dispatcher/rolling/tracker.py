"""All known flights against the clock: which are in the plan, and which can be forgotten. Times are minutes."""

from collections.abc import Iterable
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.events import TIMES, Event
from dispatcher.learning import Drift
from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.remarks import Finished, Remarks
from dispatcher.planning.snapshot import Placed
from dispatcher.planning.window_flight import Source, WindowFlight
from dispatcher.rolling.facts import Effect, last_eta, last_sent
from dispatcher.rolling.lifecycle import COMMITTED, EXPECTED, FINISHED, IN_PLAN, FlightLifecycle, State, Surroundings
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.state import Header
from dispatcher.rolling.store import FlightStore
from dispatcher.rolling.timing import Timing

MEMORY_MINUTES = 48 * 60
"""A flight is remembered so long after its latest time, to know its repeats and to have it back if a day late."""
SWEEP_MINUTES = 60
RECALL_MINUTES = 30
"""The board lists a finished flight for so long, for a person to bring it back."""


class PlanFlights(NamedTuple):
    """The flights of the plan, in order of arrival. The `distant` ones are too far from now to meet the others."""

    window: list[WindowFlight]
    distant: list[WindowFlight]


def plan_flights(lifecycles: Iterable[FlightLifecycle], now: int) -> PlanFlights:
    flights = PlanFlights([], [])
    for flight in lifecycles:
        if flight.state(now) in IN_PLAN:
            (flights.distant if flight.is_distant(now) else flights.window).append(flight.in_window(now))
    for entries in flights:
        entries.sort(key=lambda entry: (entry.on_block, entry.id))
    return flights


class _Change:
    """The flights that one event touches, each with the state that it was in."""

    def __init__(self, tracker: "FlightTracker", now: int) -> None:
        self.before: dict[FlightLifecycle, State] = {}
        self._tracker, self._now = tracker, now

    def before_change(self, record: FlightRecord) -> None:
        if (flight := self._tracker.lifecycle(record.id)) not in self.before:
            self.before[flight] = flight.state(self._now)

    def hand_over(self, giver: FlightRecord, taker: FlightRecord) -> None:
        self._tracker.lifecycle(taker.id).on_hand_over(self._tracker.lifecycle(giver.id))


class FlightTracker:
    """Follows the life cycles of the active flights: those that are in the plan, or that time will bring into it."""

    def __init__(self, airport: Airport, timing: Timing, records: Iterable[FlightRecord], header: Header) -> None:
        self.store = FlightStore(airport, records)
        self.drift = Drift(airport, header.drift, enabled=timing.learning)
        self.forgotten_before = header.forgotten_before
        arrays = AirportArrays(self.drift.airport)
        self._around = Surroundings(self.store, timing, header.habits, arrays, self.drift.late_minutes)
        self._active: dict[str, FlightLifecycle] = {}
        self._finished = {id_: each for id_, each in self.store.records.items() if each.finished_at is not None}
        self._now: int | None = None
        self._swept_at: int | None = None
        for record in self.store.records.values():
            if record.committed:
                self._show_to_drift(record)

    @property
    def arrays(self) -> AirportArrays:
        """The airport with the durations in use."""
        return self._around.arrays

    def lifecycle(self, flight_id: str) -> FlightLifecycle:
        """Makes the flight active, until a plan finds that it is not."""
        record = self.store.records[flight_id]
        if flight_id not in self._active or self._active[flight_id].record is not record:
            self._active[flight_id] = FlightLifecycle(record, self._around)
        return self._active[flight_id]

    def apply_event(self, event: Event, now: int) -> tuple[Effect, bool]:
        """What the event did, and whether that concerns the plan or its warnings."""
        record, change = self.store.find(event), _Change(self, now)
        if record is None and self._is_forgotten(event):
            return "stale", False
        is_latest = record is not None and event.sent_at.timestamp() > last_sent(record.facts)
        effect, concerns_plan = self.store.apply_event(event, record, change), False
        for flight, before in change.before.items():
            had_landed = flight.landed
            if flight.on_event(before, effect == "applied" or (is_latest and not flight.record.dismissed), now):
                effect = "applied"
            if effect == "applied" and (had_landed or flight.landed):
                self._show_to_drift(flight.record)
            last = flight.record.published
            if before is COMMITTED and last and last.started(now) and not (flight.landed and flight.has_bags_for_us):
                for each in self._active.values():
                    each.on_queue_undone(last.placement.infeed, last.placement.starts[0])
            is_doubtful = flight.record.id in self.store.index.doubtful
            concerns_plan |= before in IN_PLAN or flight.state(now) in IN_PLAN or (record is None and is_doubtful)
        return effect, effect == "applied" and concerns_plan

    def finish(self, flight: FlightLifecycle, now: int) -> None:
        """A person says that it is done. If it was thought to hold its infeed, the queue there moves up only now."""
        last = flight.record.published
        if last and flight.state(now) is COMMITTED and last.started(now) and now < last.on_block + last.infeed_minutes:
            for each in self._active.values():
                each.on_infeed_freed(last.placement.infeed, now)
        flight.on_finish(now)

    def record_assignment(self, placed: Placed, source: Source, now: int) -> None:
        flight = self.lifecycle(placed.entry.id)
        record, before = flight.record, flight.record.published
        known = record.predicted, record.held_back_until
        flight.on_assigned(placed, source, now)
        is_moved = not placed.placement.has_route_of(before.placement if before else None)
        if flight.landed and (is_moved or known != (record.predicted, record.held_back_until)):
            self._show_to_drift(record)

    def plan_flights(self, now: int) -> PlanFlights:
        return plan_flights(self._active.values(), now)

    def retire(self, now: int) -> None:
        """Takes note of the flights that the plan now going out does not hold."""
        for flight_id, flight in list(self._active.items()):
            if (state := flight.state(now)) not in IN_PLAN:
                flight.on_left_out(now)
                if state is FINISHED:
                    self._finished[flight_id] = flight.record
                if state is not EXPECTED:
                    del self._active[flight_id]

    def remarks(self, now: int) -> Remarks:
        """What the board shows beside the plan that has just gone out."""
        recent = range(now - RECALL_MINUTES, now + 1)
        self._finished = {id_: each for id_, each in self._finished.items() if (each.finished_at or 0) in recent}
        finished = [
            Finished(flight, record.published.placement.carousel, record.finished_at or now)
            for record in self._finished.values()
            if record.published and (flight := self.store.flight(record))
        ]
        index, retimed = self.store.index, {}
        for flight_id in index.doubtful & self._active.keys():
            each = self._active[flight_id]
            other = index.likely_successor(each.record, is_overdue=now >= each.due + each.timing.overdue_minutes)
            if other and not (each.landed or each.touched_down):
                retimed[flight_id] = int(other.scheduled // 60)
        return Remarks(finished, retimed, self.drift.report())

    def follow_drift(self, now: int) -> bool:
        """Whether the durations in use have changed."""
        if not self.drift.update(now):
            return False
        self._around.arrays, self._around.late_minutes = AirportArrays(self.drift.airport), self.drift.late_minutes
        for flight in self._active.values():
            flight.read_facts()
        return True

    def follow_clock(self, now: int) -> None:
        if self._now is None or now < self._now:
            self.forgotten_before = min(now - MEMORY_MINUTES, self.forgotten_before or now)
            for flight_id, record in self.store.records.items():
                if record.finished_at is None or now < record.finished_at:
                    self.lifecycle(flight_id).on_clock_set_back(now)
                    if record.finished_at is not None:
                        del self._active[flight_id]
        self._now = now
        if self._swept_at is None or abs(now - self._swept_at) >= SWEEP_MINUTES:
            self._forget_old_flights(now)

    def _show_to_drift(self, record: FlightRecord) -> None:
        if record.part_of or (flight := self.store.flight(record)) is None:
            self.drift.forget(record.id)
            return
        route = record.published.placement if record.published else None
        self.drift.observe(
            flight,
            infeed=route.infeed if route and not record.fed else None,
            carousel=route.carousel if route else None,
            not_before=record.held_back_until,
            eta=last_eta(self.store.facts(record)),
            predicted=record.predicted,
        )

    def _forget_old_flights(self, now: int) -> None:
        """Goes by the clock of the sweep before, so that a jump which is soon taken back costs nothing."""
        if self._swept_at is not None:
            self.forgotten_before = min(now, self._swept_at) - MEMORY_MINUTES
            cutoff = 60 * self.forgotten_before
            due_before = [each for each in self.store.records.values() if (each.first_scheduled or 0) < cutoff]
            for record in [each for each in due_before if each.part_of is None]:
                if all(
                    each.id not in self._active and each.latest_time < cutoff for each in self.store.listings(record)
                ):
                    self.store.remove(record)
        self._swept_at = now

    def _is_forgotten(self, event: Event) -> bool:
        times = [moment for name in TIMES if (moment := getattr(event, name))] or [event.sent_at]
        return self.forgotten_before is not None and to_minute(max(times)) < self.forgotten_before
