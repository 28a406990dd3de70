"""The flight records, and how an event changes them."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Protocol

from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flight_numbers import flight_id, number_key
from dispatcher.flights import Flight
from dispatcher.limits import MAX_FLIGHTS_KNOWN
from dispatcher.rolling.facts import Effect, Facts, facts_of, flight_from, has_landed, merge, status_of, value_of
from dispatcher.rolling.identity import ONE_ARRIVAL, FlightIndex
from dispatcher.rolling.listings import combine, current, is_due_with
from dispatcher.rolling.record import FlightRecord, Link

MOST_LEGS = 8
MOST_LISTINGS = 64
MOST_A_DAY = 48


class Watcher(Protocol):
    """Follows what one event does."""

    def before_change(self, record: FlightRecord) -> None:
        """The flight of this record is about to change."""

    def hand_over(self, giver: FlightRecord, taker: FlightRecord) -> None:
        """The arrival that was planned as `giver` goes on as `taker`."""


class FlightStore:
    """A record for each listing. A flight goes by the id of its first listing, or by its operator's."""

    def __init__(self, airport: Airport, records: Iterable[FlightRecord] = (), limit: int = MAX_FLIGHTS_KNOWN) -> None:
        self.records: dict[str, FlightRecord] = {}
        self.changed: set[str] = set()
        """The ids of the records that were added, changed or removed. Whoever stores them empties it."""
        self.index = FlightIndex(airport.tz, self._is_current)
        self._zone, self._taxi_minutes, self._limit = airport.tz, airport.handling.taxi_minutes, limit
        self._parts: dict[str, list[FlightRecord]] = {}
        self._flights: dict[str, Flight] = {}
        self._watcher: Watcher | None = None
        for record in sorted(records, key=lambda record: (record.first_sent or 0, record.ordinal)):
            self._add(record)
            if record.part_of:
                self._parts.setdefault(record.part_of, []).append(record)

    def principal(self, record: FlightRecord) -> FlightRecord:
        """The record under which this listing is planned."""
        return self.records[record.part_of] if record.part_of else record

    def listings(self, record: FlightRecord) -> list[FlightRecord]:
        return [record, *self._parts.get(record.id, ())]

    def facts(self, record: FlightRecord) -> Facts:
        is_plain = record.id not in self._parts and "leg_replaced" not in record.facts
        return record.facts if is_plain else combine(self.listings(record))

    def flight(self, record: FlightRecord) -> Flight | None:
        """The same object until the next event for it. None while no time is known."""
        if record.id not in self._flights and record.first_scheduled is not None and (facts := self.facts(record)):
            self._flights[record.id] = flight_from(
                facts, record.id, record.number, record.first_scheduled, self._taxi_minutes
            )
        return self._flights.get(record.id)

    def find(self, event: Event) -> FlightRecord | None:
        return self.index.find(event)

    def apply_event(self, event: Event, record: FlightRecord | None, watcher: Watcher | None = None) -> Effect:
        """Merges the event into the record that `find` gave, or into a new one."""
        self._watcher, is_new = watcher, record is None
        if is_new and len(self.records) >= self._limit:
            raise InputError(f"{event.flight}: at most {self._limit:,} flights can be known at once")
        record = record or self._create(event)
        principal = self.principal(record)
        known = self._flights.get(principal.id)
        self._touch(principal)
        self._name(record, event)
        news = facts_of(event, value_of(record.facts, "scheduled"))
        effect = merge(record.facts, news)
        record.first_sent = min(record.first_sent or float("inf"), *(sent_at for sent_at, _ in record.facts.values()))
        self._forget_flight(record)
        if is_new or "operated_as" in news or event.codeshares:
            self._link_codeshares(record, event)
        if principal.id in self._parts:
            self._undo_retiming(record, event.sent_at.timestamp())
        # Even a repeat can change the flight, by making an estimate newer than a touch-down.
        return "applied" if effect != "applied" and known and known != self.flight(principal) else effect

    def update(self, record: FlightRecord, **values: object) -> None:
        for name, value in values.items():
            if getattr(record, name) != value:
                setattr(record, name, value)
                self.changed.add(record.id)

    def remove(self, record: FlightRecord) -> None:
        """Removes a flight with all its listings."""
        for listing in self.listings(record):
            self._forget_flight(listing)
            self.index.remove(listing)
            del self.records[listing.id]
        self._parts.pop(record.id, None)

    def _is_current(self, record: FlightRecord) -> bool:
        principal = self.principal(record)
        return principal.id not in self._parts or record in current(self.listings(principal))

    def _touch(self, principal: FlightRecord) -> None:
        if self._watcher:
            self._watcher.before_change(principal)

    def _forget_flight(self, record: FlightRecord) -> None:
        self.changed.add(record.id)
        self._flights.pop(record.id, None)
        self._flights.pop(record.part_of or "", None)

    def _create(self, event: Event) -> FlightRecord:
        predecessor = self.index.predecessor(event)
        if event.best_scheduled:
            record = self._add_timed(event.flight, event.best_scheduled.timestamp())
        elif predecessor:
            record = self._add_timed(event.flight, predecessor[0].scheduled)
        else:
            return self._add(FlightRecord(f"leg {event.leg}", event.flight, None))
        if predecessor:
            self._link(record, *predecessor)
        return record

    def _add_timed(self, number: str, scheduled: float) -> FlightRecord:
        same_day = self.index.same_day(number, scheduled)
        if len(same_day) >= MOST_A_DAY:
            raise InputError(f"{number}: at most {MOST_A_DAY} flights or legs of one number can be known for one day")
        ordinal = 1 + max((record.ordinal for record in same_day), default=0)
        while (id_ := flight_id(number, datetime.fromtimestamp(scheduled, UTC), self._zone, ordinal)) in self.records:
            ordinal += 1
        self.changed.add(id_)
        return self._add(FlightRecord(id_, number, scheduled, ordinal))

    def _add(self, record: FlightRecord) -> FlightRecord:
        self.records[record.id] = record
        self.index.add(record)
        return record

    def _name(self, record: FlightRecord, event: Event) -> None:
        """Notes the event's number and leg as the record's, with what was known of that leg without a time."""
        if record.twin is None and number_key(event.flight) != number_key(record.number):
            record.twin = event.flight
            self.index.add(record)
        if event.leg is None or (before := self.index.of_leg(event.leg)) is record:
            return
        if before and before.first_scheduled is None:
            merge(record.facts, before.facts)
            self.remove(before)
        if (key := str(event.leg)) in record.legs or len(record.legs) < MOST_LEGS:
            record.legs = [*dict.fromkeys([*record.legs, key])]
            self.index.add(record)

    def _link_codeshares(self, record: FlightRecord, event: Event | None = None) -> None:
        if record.first_scheduled is None:
            return
        operator, number = self.index.operator_of(record), value_of(record.facts, "operated_as")
        if number and number_key(number) != number_key(record.number):
            found = self.index.scheduled_near(number, record.scheduled, value_of(record.facts, "origin"))
            if found:
                operator = found[0]
            elif event and len(self.records) < self._limit:
                operator = self._add_operator(number, record.scheduled, event)
        if record.link == "codeshare" and (operator is None or self.principal(operator).id != record.part_of):
            self._unlink(record)
        if operator and record.link != "codeshare":
            self._link(self.principal(record), operator, "codeshare")
        if record.codeshares:
            self.index.add(record)
        for number in record.codeshares:
            for other in self.index.scheduled_near(number, record.scheduled)[:1]:
                if other.part_of is None and abs(other.scheduled - record.scheduled) < ONE_ARRIVAL:
                    self._link(other, record, "codeshare")

    def _add_operator(self, number: str, scheduled: float, event: Event) -> FlightRecord:
        """A listing that only its codeshare has told of. That may be the first word of a retiming."""
        retimed, operator = self.index.retimed_from(number, event), self._add_timed(number, scheduled)
        if retimed:
            operator.first_sent = event.sent_at.timestamp()
            self._link(operator, retimed, "retimed")
        return operator

    def _undo_retiming(self, record: FlightRecord, sent_at: float) -> None:
        """News of a flight at its old time shows that the one at the new time is a second flight."""
        if record.link == "codeshare" or status_of(record.facts) != "expected":
            return
        listings = self.listings(self.principal(record))
        codeshares = [each for each in listings if each.link == "codeshare"]
        for listing in (each for each in listings if each not in codeshares):
            is_successor = (since := listing.first_sent or 0) > (record.first_sent or 0)
            is_guess = "retimed" in (listing.link, record.link) and not is_due_with(record, listing)
            if is_guess and is_successor and (sent_at > since or has_landed(record.facts)):
                self._unlink(listing if listing.link == "retimed" else record)
                for codeshare in codeshares:
                    self._link_codeshares(codeshare)

    def _link(self, record: FlightRecord, other: FlightRecord, link: Link) -> None:
        """Makes a flight, with all its listings, part of the flight of `other`."""
        principal, listings = self.principal(other), self.listings(record)
        if principal is record or len(self.listings(principal)) + len(listings) > MOST_LISTINGS:
            return
        self._touch(record)
        self._touch(principal)
        self._parts.pop(record.id, None)
        for listing in listings:
            listing.part_of, listing.link = principal.id, "codeshare" if other.link == "codeshare" else link
            self._parts.setdefault(principal.id, []).append(listing)
            self._forget_flight(listing)
        if self._watcher:
            self._watcher.hand_over(record, principal)

    def _unlink(self, record: FlightRecord) -> None:
        principal = self.principal(record)
        self._touch(principal)
        self._touch(record)
        self._forget_flight(record)
        if parts := [each for each in self._parts.pop(principal.id) if each is not record]:
            self._parts[principal.id] = parts
        record.part_of = record.link = None
        is_the_arrival = has_landed(record.facts) and not has_landed(self.facts(principal))
        if self._watcher and (is_the_arrival or self.flight(principal) is None):
            self._watcher.hand_over(principal, record)


def flights_of(events: Iterable[Event], airport: Airport) -> list[Flight]:
    """The flights that the events tell of, in the order in which they are first heard of."""
    events = [event for event in events if event.type != "border"]
    store = FlightStore(airport, limit=2 * len(events))
    for event in events:
        store.apply_event(event, store.find(event))
    return [flight for each in store.records.values() if each.part_of is None and (flight := store.flight(each))]
