"""Which flight an event is about, and what is known of each flight."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time

from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flight_numbers import SAME_FLIGHT, flight_id, number_key
from dispatcher.flights import Flight
from dispatcher.limits import MAX_FLIGHTS_KNOWN
from dispatcher.rolling.facts import Effect, facts_of, flight_from, merge, value_of
from dispatcher.rolling.record import FlightRecord

NEARBY_DAYS = range(-2, 3)
MOST_LEGS = 8


class FlightStore:
    """The flight records, indexed by number, day and AIDX leg. It knows no clock."""

    def __init__(self, airport: Airport, records: Iterable[FlightRecord] = (), limit: int = MAX_FLIGHTS_KNOWN) -> None:
        self.records: dict[str, FlightRecord] = {}
        self.changed: set[str] = set()
        """The ids of the records that were added, changed or removed. Whoever stores them empties it."""
        self._zone, self._taxi_minutes, self._limit = airport.tz, airport.handling.taxi_minutes, limit
        self._by_day: dict[tuple[str, int], list[FlightRecord]] = {}
        self._by_leg: dict[str, FlightRecord] = {}
        self._flights: dict[str, Flight] = {}
        for record in records:
            self._add(record)

    def flight(self, record: FlightRecord) -> Flight | None:
        """The same object until the next event for it. None while no time is known."""
        if record.first_scheduled is not None and record.id not in self._flights:
            self._flights[record.id] = flight_from(
                record.facts, record.id, record.number, record.first_scheduled, self._taxi_minutes
            )
        return self._flights.get(record.id)

    def find(self, event: Event) -> FlightRecord | None:
        by_leg = self._by_leg.get(event.leg or "")
        timed = by_leg if by_leg and by_leg.first_scheduled is not None else None
        if timed and not (event.scheduled and "scheduled" in timed.facts):
            return timed
        found = self._scheduled_near(event.flight, event.scheduled) if event.scheduled else self._fitting(event)
        return found or (None if event.best_scheduled else by_leg)

    def apply_event(self, event: Event, record: FlightRecord | None) -> tuple[FlightRecord, Effect]:
        """Merges the event into the record that `find` gave, or into a new one."""
        record = record or self._create(event)
        self._link_leg(record, event.leg)
        effect = merge(record.facts, facts_of(event))
        self.changed.add(record.id)
        known = self._flights.pop(record.id, None)
        # Even a repeat can change the flight, by making an estimate newer than a touch-down.
        if effect != "applied" and known and known != self.flight(record):
            effect = "applied"
        return record, effect

    def update(self, record: FlightRecord, **values: object) -> None:
        for name, value in values.items():
            if getattr(record, name) != value:
                setattr(record, name, value)
                self.changed.add(record.id)

    def remove(self, record: FlightRecord) -> None:
        del self.records[record.id]
        self._flights.pop(record.id, None)
        self.changed.add(record.id)
        for leg in record.legs:
            if self._by_leg.get(leg) is record:
                del self._by_leg[leg]
        if record.first_scheduled is not None:
            day = self._day(record.number, record.first_scheduled)
            self._by_day[day].remove(record)
            if not self._by_day[day]:
                del self._by_day[day]

    def _scheduled_near(self, number: str, scheduled: datetime) -> FlightRecord | None:
        seconds = scheduled.timestamp()
        near = [
            (distance, each)
            for each in self._nearby(number, seconds)
            if (distance := _distance(each, seconds)) is not None
        ]
        return min(near, key=lambda pair: pair[0])[1] if near else None

    def _fitting(self, event: Event) -> FlightRecord | None:
        """For an update without a scheduled time: the flight that another feed has told of."""
        about = event.best_scheduled or datetime.combine(event.origin_date or date.min, time(12), UTC)
        fitting = [
            (abs(flight.arrival - about), record)
            for record in self._nearby(event.flight, about.timestamp())
            if (flight := self.flight(record))
            and flight.origin_date in (None, event.origin_date)
            and event.could_be(flight)
        ]
        return min(fitting, key=lambda pair: pair[0])[1] if fitting else None

    def _nearby(self, number: str, seconds: float) -> Iterator[FlightRecord]:
        key, day = self._day(number, seconds)
        for offset in NEARBY_DAYS:
            yield from self._by_day.get((key, day + offset), ())

    def _day(self, number: str, seconds: float) -> tuple[str, int]:
        return number_key(number), datetime.fromtimestamp(seconds, self._zone).toordinal()

    def _create(self, event: Event) -> FlightRecord:
        if len(self.records) >= self._limit:
            raise InputError(f"{event.flight}: at most {self._limit:,} flights can be known at once")
        if (scheduled := event.best_scheduled) is None:
            return self._add(FlightRecord(f"leg {event.leg}", event.flight, None))
        same_day = self._by_day.get(self._day(event.flight, scheduled.timestamp()), ())
        ordinal = 1 + max((record.ordinal for record in same_day), default=0)
        while (id_ := flight_id(event.flight, scheduled, self._zone, ordinal)) in self.records:
            ordinal += 1
        return self._add(FlightRecord(id_, event.flight, scheduled.timestamp(), ordinal))

    def _add(self, record: FlightRecord) -> FlightRecord:
        self.records[record.id] = record
        self._by_leg.update(dict.fromkeys(record.legs, record))
        if record.first_scheduled is not None:
            self._by_day.setdefault(self._day(record.number, record.first_scheduled), []).append(record)
        return record

    def _link_leg(self, record: FlightRecord, leg: str | None) -> None:
        if leg is None or (before := self._by_leg.get(leg)) is record:
            return
        if before and before.first_scheduled is None:
            merge(record.facts, before.facts)
            self.remove(before)
        if leg in record.legs or len(record.legs) < MOST_LEGS:
            record.legs = [*dict.fromkeys([*record.legs, leg])]
            self._by_leg[leg] = record


def flights_of(events: Iterable[Event], airport: Airport) -> list[Flight]:
    """The flights that the events tell of, in the order in which they are first heard of."""
    events = [event for event in events if event.type != "border"]
    store = FlightStore(airport, limit=len(events))
    for event in events:
        store.apply_event(event, store.find(event))
    return [flight for record in store.records.values() if (flight := store.flight(record))]


def _distance(record: FlightRecord, scheduled: float) -> float | None:
    """How far a scheduled time lies from the flight's first or present one, or None if it is another flight's."""
    first = abs(scheduled - (record.first_scheduled or 0))
    present = abs(scheduled - (value_of(record.facts, "scheduled") or 0))
    reach = SAME_FLIGHT.total_seconds()
    # A flight that has landed is retimed no further. Else a number that lands every few hours would be one flight.
    if first <= reach or present <= (0 if "on_block" in record.facts else reach):
        return min(first, present)
    return None
