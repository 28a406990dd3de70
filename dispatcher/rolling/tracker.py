"""All known flights against the clock: which are in the plan, and which can be forgotten. Times are minutes."""

from collections.abc import Iterable
from typing import NamedTuple

from dispatcher.events import TIMES, Event
from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.window_flight import WindowFlight
from dispatcher.rolling.facts import Effect, last_sent
from dispatcher.rolling.lifecycle import EXPECTED, IN_PLAN, FlightLifecycle
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.store import FlightStore
from dispatcher.rolling.timing import Timing

MEMORY_MINUTES = 48 * 60
"""A flight is remembered so long after its latest time, to know its repeats and to have it back if a day late."""
SWEEP_MINUTES = 60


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


class FlightTracker:
    """Follows the life cycles of the active flights: those that are in the plan, or that time will bring into it."""

    def __init__(
        self, arrays: AirportArrays, timing: Timing, records: Iterable[FlightRecord], forgotten_before: int | None
    ) -> None:
        self.store = FlightStore(arrays.airport, records)
        self.forgotten_before = forgotten_before
        self._arrays, self._timing = arrays, timing
        self._active: dict[str, FlightLifecycle] = {}
        self._now: int | None = None
        self._swept_at: int | None = None

    def lifecycle(self, flight_id: str) -> FlightLifecycle:
        """Makes the flight active, until a plan finds that it is not."""
        record = self.store.records[flight_id]
        if flight_id not in self._active or self._active[flight_id].record is not record:
            self._active[flight_id] = FlightLifecycle(record, self.store, self._arrays, self._timing)
        return self._active[flight_id]

    def apply_event(self, event: Event, now: int) -> tuple[Effect, bool]:
        """What the event did, and whether that concerns the plan."""
        record = self.store.find(event)
        if record is None and self._is_forgotten(event):
            return "stale", False
        before = self.lifecycle(record.id).state(now) if record else None
        is_latest = record is not None and event.sent_at.timestamp() > last_sent(record.facts)
        record, effect = self.store.apply_event(event, record)
        flight = self.lifecycle(record.id)
        if flight.on_event(before, is_latest or effect == "applied", now):
            effect = "applied"
        return effect, effect == "applied" and (before in IN_PLAN or flight.state(now) in IN_PLAN)

    def plan_flights(self, now: int) -> PlanFlights:
        return plan_flights(self._active.values(), now)

    def retire(self, now: int) -> None:
        """Takes note of the flights that the plan now going out does not hold."""
        for flight_id, flight in list(self._active.items()):
            if (state := flight.state(now)) not in IN_PLAN:
                flight.on_left_out(now)
                if state is not EXPECTED:
                    del self._active[flight_id]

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

    def _forget_old_flights(self, now: int) -> None:
        """Goes by the clock of the sweep before, so that a jump which is soon taken back costs nothing."""
        if self._swept_at is not None:
            self.forgotten_before = min(now, self._swept_at) - MEMORY_MINUTES
            for record in list(self.store.records.values()):
                if record.id not in self._active and record.latest_time < 60 * self.forgotten_before:
                    self.store.remove(record)
        self._swept_at = now

    def _is_forgotten(self, event: Event) -> bool:
        times = [moment for name in TIMES if (moment := getattr(event, name))] or [event.sent_at]
        return self.forgotten_before is not None and to_minute(max(times)) < self.forgotten_before
