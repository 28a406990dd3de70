"""Which listing an event is about, and which flight a new listing belongs to. Times are seconds."""

from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any, NamedTuple

from dispatcher.airlines import IATA_OF_ICAO
from dispatcher.events import Event
from dispatcher.flight_numbers import SAME_FLIGHT, are_twins, designator_of, number_key
from dispatcher.legs import Leg, origins_differ
from dispatcher.rolling.facts import has_landed, last_sent, status_of, value_of
from dispatcher.rolling.record import FlightRecord, Link

MINUTE, HOUR, DAY = 60, 3600, 86400
NEARBY_DAYS = range(-2, 3)

REACH = SAME_FLIGHT.total_seconds()
ONE_ARRIVAL = 30 * MINUTE
"""One number from two origins is one flight if its scheduled times are closer than this."""
LONGEST_RETIMING = 12 * HOUR
LONGEST_DOUBT = 18 * HOUR
"""Two flights of one number that are closer than this may be one."""
ONE_LOAD = 5 * MINUTE
"""Flights that are first heard of within this time come from one timetable."""


class _Slot(NamedTuple):
    """Where to look for a twin."""

    digits: int
    minute: int
    is_icao: bool


class FlightIndex:
    """The records by number and day, by AIDX leg, and by the codeshares that they name."""

    def __init__(self, zone: tzinfo, is_current: Callable[[FlightRecord], bool]) -> None:
        self.doubtful: set[str] = set()
        """The ids of the records that have another of their number within `LONGEST_DOUBT`."""
        self._zone, self._is_current = zone, is_current
        self._by_day: dict[tuple[str, int], list[FlightRecord]] = {}
        self._by_minute: dict[_Slot, list[FlightRecord]] = {}
        self._by_leg: dict[Leg, FlightRecord] = {}
        self._by_codeshare: dict[str, list[FlightRecord]] = {}

    def add(self, record: FlightRecord) -> None:
        """Enters the record, or what it has gained since."""
        self._by_leg.update(dict.fromkeys(map(Leg.parse, record.legs), record))
        for listed in self._lists(record):
            if record not in listed:
                listed.append(record)
        for other in self._nearby(record.number, record.first_scheduled) if record.first_scheduled else ():
            if other is not record and abs(other.scheduled - record.scheduled) < LONGEST_DOUBT:
                self.doubtful |= {record.id, other.id}

    def remove(self, record: FlightRecord) -> None:
        self.doubtful.discard(record.id)
        for leg in map(Leg.parse, record.legs):
            if self._by_leg.get(leg) is record:
                del self._by_leg[leg]
        for index, key in self._keys(record):
            if listed := [each for each in index.pop(key, ()) if each is not record]:
                index[key] = listed

    def of_leg(self, leg: Leg | None) -> FlightRecord | None:
        return self._by_leg.get(leg) if leg else None

    def same_day(self, number: str, scheduled: float) -> list[FlightRecord]:
        return self._by_day.get(self._day(number, scheduled), [])

    def find(self, event: Event) -> FlightRecord | None:
        by_leg = self.of_leg(leg := event.leg)
        if by_leg and by_leg.first_scheduled is not None and self._holds_for(by_leg, event):
            return by_leg
        for record in self._candidates(event):
            if not (leg and any(leg.differs_from(Leg.parse(key)) for key in record.legs)):
                return record
        return self._twin(event) or (None if event.best_scheduled or self.predecessor(event) else by_leg)

    def predecessor(self, event: Event) -> tuple[FlightRecord, Link] | None:
        """For an event that `find` has no listing for: a listing of the same arrival, and how the two are linked."""
        if record := next(iter(self._candidates(event)), None):
            return record, "leg"
        about, leg = _about(event), event.leg
        near = [each for each in self._nearby(event.flight, about) if abs(each.scheduled - about) < LONGEST_DOUBT]
        for record in near:
            is_attempt = leg and any(Leg.parse(key)[1:3] == leg[1:3] for key in record.legs)
            if not has_landed(record.facts) and (is_attempt or _flies_on(record, event)):
                return record, "leg"
        retimed = self.retimed_from(event.flight, event)
        return (retimed, "retimed") if retimed else None

    def retimed_from(self, number: str, event: Event) -> FlightRecord | None:
        """The only flight of that number that the event's scheduled time can move, unless it looks like a second."""
        about = _about(event)
        near = [
            each
            for each in self._nearby(number, about)
            if abs(each.scheduled - about) <= LONGEST_RETIMING
            and self._is_current(each)
            and not _comes_from_elsewhere(each, event.origin)
        ]
        return near[0] if event.scheduled and len(near) == 1 and self._is_retimed(near[0], event) else None

    def scheduled_near(self, number: str, scheduled: float, origin: str | None = None) -> list[FlightRecord]:
        """The listings of that number that can be meant, the best first."""
        near = [
            (distance, each)
            for each in self._nearby(number, scheduled)
            if (distance := _distance(each, scheduled)) is not None
            and (distance < ONE_ARRIVAL or not _comes_from_elsewhere(each, origin))
        ]
        if len(near) > 1:
            nearest = min(distance for distance, _ in near)
            near.sort(key=lambda each: (each[0] >= nearest + ONE_ARRIVAL, not self._is_current(each[1]), each[0]))
        return [record for _, record in near]

    def operator_of(self, record: FlightRecord) -> FlightRecord | None:
        """A flight that names this one among its codeshares."""
        key = number_key(record.number)
        naming = (each for each in self._by_codeshare.get(key, ()) if key in map(number_key, each.codeshares))
        return next((each for each in naming if abs(each.scheduled - record.scheduled) < ONE_ARRIVAL), None)

    def likely_successor(self, record: FlightRecord, *, is_overdue: bool) -> FlightRecord | None:
        """A flight of its own that may be this one retimed, as this one is overdue or has not been heard of since."""
        since = (record.first_sent or 0) if is_overdue else last_sent(record.facts)
        for other in self._nearby(record.number, record.scheduled):
            if (
                other is not record
                and other.part_of is None
                and abs(other.scheduled - record.scheduled) < LONGEST_DOUBT
                and (other.first_sent or 0) >= since
                and status_of(other.facts) == "expected"
                and not _comes_from_elsewhere(other, value_of(record.facts, "origin"))
            ):
                return other
        return None

    def _holds_for(self, record: FlightRecord, event: Event) -> bool:
        """A leg's key holds through any retiming, unless a feed gives it to two landings."""
        if not (event.scheduled and "scheduled" in record.facts):
            return True
        scheduled = event.scheduled.timestamp()
        if record.scheduled == scheduled:
            return True
        others = (each for each in self._nearby(event.flight, scheduled) if each is not record)
        if any(each.scheduled == scheduled and str(event.leg) in each.legs for each in others):
            return False
        return _distance(record, scheduled) is not None or not has_landed(record.facts)

    def _candidates(self, event: Event) -> list[FlightRecord]:
        if event.scheduled:
            return self.scheduled_near(event.flight, event.scheduled.timestamp(), event.origin)
        about = _about(event)
        fitting = [each for each in self._nearby(event.flight, about) if _fits(each, event)]
        return sorted(fitting, key=lambda each: (not self._is_current(each), abs(each.arrival - about)))

    def _twin(self, event: Event) -> FlightRecord | None:
        """The same flight under its IATA or ICAO number, for an airline that the table of codes lacks."""
        if event.scheduled is None or (key := _minute(event.flight, event.scheduled.timestamp())) is None:
            return None
        for record in self._by_minute.get(key._replace(is_icao=not key.is_icao), ()):
            stands = {event.stand, value_of(record.facts, "stand")} - {None}
            agrees = len(stands) < 2 and not _comes_from_elsewhere(record, event.origin)
            if agrees and record.twin is None and are_twins(record.number, event.flight):
                return record
        return None

    def _is_retimed(self, record: FlightRecord, event: Event) -> bool:
        """Whether the event moves the only flight of its number, and does not tell of a second one."""
        scheduled, sent_at = _about(event), event.sent_at.timestamp()
        first_sent = record.first_sent or last_sent(record.facts)
        if not _is_on_its_way(record):
            return False
        # A feed tells of its flights in one load, which leaves no time for a pin, or each a fixed time ahead.
        in_one_load = abs(sent_at - first_sent) < ONE_LOAD and not record.pin
        in_one_load |= first_sent < sent_at <= last_sent(record.facts)
        as_far_ahead = abs((scheduled - sent_at) - (record.scheduled - first_sent)) < ONE_LOAD
        others = (each for each in self._nearby(record.number, scheduled) if each is not record)
        is_daily = any(abs(abs(each.scheduled - scheduled) - DAY) < HOUR for each in others)
        return not (in_one_load or as_far_ahead or is_daily)

    def _nearby(self, number: str, seconds: float) -> Iterator[FlightRecord]:
        key, day = self._day(number, seconds)
        for offset in NEARBY_DAYS:
            yield from self._by_day.get((key, day + offset), ())

    def _day(self, number: str, seconds: float) -> tuple[str, int]:
        return number_key(number), datetime.fromtimestamp(seconds, self._zone).toordinal()

    def _lists(self, record: FlightRecord) -> list[list[FlightRecord]]:
        return [index.setdefault(key, []) for index, key in self._keys(record)]

    def _keys(self, record: FlightRecord) -> Iterator[tuple[dict[Any, list[FlightRecord]], object]]:
        if record.first_scheduled is None:
            return
        for number in filter(None, (record.number, record.twin)):
            yield self._by_day, self._day(number, record.first_scheduled)
        if key := _minute(record.number, record.first_scheduled):
            yield self._by_minute, key
        for number in record.codeshares:
            yield self._by_codeshare, number_key(number)


def _about(event: Event) -> float:
    return (event.best_scheduled or datetime.combine(event.origin_date or date.min, time(12), UTC)).timestamp()


def _minute(number: str, scheduled: float) -> _Slot | None:
    parts = designator_of(number)
    if parts is None or parts.airline in IATA_OF_ICAO:
        return None
    return _Slot(int(parts.digits), int(scheduled // MINUTE), len(parts.airline) == 3)


def _comes_from_elsewhere(record: FlightRecord, origin: str | None) -> bool:
    return origins_differ(origin, value_of(record.facts, "origin"))


def _is_on_its_way(record: FlightRecord) -> bool:
    facts = record.facts
    return status_of(facts) == "expected" and not has_landed(facts) and not value_of(facts, "touchdown")


def _flies_on(record: FlightRecord, event: Event) -> bool:
    """Whether the event is of the onward leg of a diverted flight."""
    return status_of(record.facts) == "diverted" and event.leg is not None and _about(event) > record.scheduled


def _fits(record: FlightRecord, event: Event) -> bool:
    """Whether an update without a scheduled time fits a flight that is known under another key, or none."""
    known_date = value_of(record.facts, "origin_date")
    if event.origin_date is None or known_date not in (None, event.origin_date.isoformat()):
        return False
    if not 0 <= (datetime.fromtimestamp(record.scheduled, UTC).date() - event.origin_date).days <= 1:
        return False
    distance = abs(_about(event) - record.arrival) if event.best_scheduled else None
    if _comes_from_elsewhere(record, event.origin):
        return distance is not None and distance < ONE_ARRIVAL
    return distance is None or distance < 12 * HOUR


def _distance(record: FlightRecord, scheduled: float) -> float | None:
    """How far a scheduled time lies from the flight's first or present one, or None if it is another flight's."""
    first, present = abs(scheduled - (record.first_scheduled or 0)), abs(scheduled - record.scheduled)
    # A flight that has landed is retimed no further. Else a number that lands every few hours would be one flight.
    if first <= REACH or present <= (0 if has_landed(record.facts) else REACH):
        return min(first, present)
    return None
