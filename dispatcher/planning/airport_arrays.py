"""An airport as arrays, and what it makes of each flight."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from operator import attrgetter
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np

import hggls
from dispatcher.airport import Airport
from dispatcher.airport.rules import Ruling
from dispatcher.flights import Flight
from dispatcher.minutes import from_minute

Kind = Literal["carousel", "infeed"]

_all_but_times = attrgetter("number", "stand", "bags", "passengers", "aircraft", "international", "origin")


@dataclass(frozen=True, slots=True)
class Profile:
    """A flight with all that follows from the airport file. Durations count from on-block."""

    flight: Flight
    bags: int
    bags_estimated: bool
    trips: tuple[int, ...]
    last_trip_minutes: int
    zone: int
    border_minutes: int
    rulings: tuple[Ruling, ...]
    allowed: frozenset[int]
    """The carousels that no rule forbids."""
    preference_costs: tuple[float, ...]
    walking_costs: tuple[float, ...]
    infeed_minutes: int
    """Until the last trip leaves the farthest infeed, if none has to queue."""
    carousel_minutes: int
    """Until the last bag and passenger have reached the farthest carousel, if no trip has to queue."""
    extra_unload_minutes: int
    """To add to its zone's row of `AirportArrays.ready`. It may be negative."""
    bags_per_minute: int
    first_bag_target_minutes: int | None
    last_bag_target_minutes: int | None


class AirportArrays:
    """Carousels, infeeds and zones are indices, in the order of the airport file."""

    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self.carousels = {name: index for index, name in enumerate(airport.carousel_ids)}
        self.infeeds = {name: index for index, name in enumerate(airport.infeed_ids)}
        self.all_infeeds = frozenset(self.infeeds.values())
        self.reaches = [frozenset(self.carousels[name] for name in each.transfer_minutes) for each in airport.infeeds]
        self.capacity = np.array([carousel.capacity for carousel in airport.carousels], dtype=np.float64)
        self.display = np.array([carousel.display for carousel in airport.carousels])
        self.transfer = np.array(
            [
                [each.transfer_minutes.get(name, hggls.UNREACHABLE) for name in self.carousels]
                for each in airport.infeeds
            ]
        )

        handling, passengers = airport.handling, airport.passengers
        drive = np.array([[zone.drive_minutes[name] for name in self.infeeds] for zone in airport.zones])
        walk = np.array([[zone.walk_minutes[name] for name in self.carousels] for zone in airport.zones])
        self.ready = handling.unload_minutes + handling.hitch_minutes + drive
        self.turnaround = 2 * drive + handling.hitch_minutes
        self.first_passenger = passengers.disembark_minutes + walk
        self.handling = hggls.Handling(
            bags_per_trip=handling.bags_per_trip,
            bags_per_minute=handling.bags_per_minute,
            max_queue_minutes=handling.max_queue_minutes,
            passengers_per_minute=passengers.per_minute,
            bag_shares=passengers.bag_shares,
        )
        self._zones = {zone.id: index for index, zone in enumerate(airport.zones)}
        self._farthest = np.column_stack(
            [each.max(axis=1) for each in (self.ready, self.turnaround, self.first_passenger)]
        )
        self._longest_transfer = int(self.transfer.max())
        self._tz = airport.tz

    def profile(self, flight: Flight, earlier: Profile | None = None) -> Profile:
        """Most news is of times alone, and leaves the flight's `earlier` profile true."""
        if earlier and _all_but_times(earlier.flight) == _all_but_times(flight):
            return replace(earlier, flight=flight)
        airport = self.airport
        count, rulings = airport.bags_of(flight), airport.rulings(flight)
        zone = self._zones[airport.zone_of(flight.stand).id]
        border = airport.passengers.border_minutes if flight.international else 0
        trips = tuple(self.handling.trip_bags(count.bags))
        own = airport.handling_of(flight)
        extra = own.unload_minutes - airport.handling.unload_minutes
        feeding = [-(-bags // own.bags_per_minute) for bags in trips]
        ready, turnaround, first_passenger = self._farthest[zone].tolist()
        at_infeed = ready + extra + (len(trips) - 1) * turnaround + sum(feeding)
        last_passenger = first_passenger + border + self.handling.arrival_minutes(count.bags)
        return Profile(
            flight=flight,
            bags=count.bags,
            bags_estimated=count.estimated,
            trips=trips,
            last_trip_minutes=feeding[-1] if trips else 0,
            zone=zone,
            border_minutes=border,
            rulings=rulings,
            allowed=frozenset(index for index, ruling in enumerate(rulings) if ruling.forbidden_by is None),
            preference_costs=tuple(ruling.cost for ruling in rulings),
            walking_costs=airport.walking_costs(flight),
            infeed_minutes=at_infeed,
            carousel_minutes=max(at_infeed + self._longest_transfer, last_passenger),
            extra_unload_minutes=extra,
            bags_per_minute=own.bags_per_minute,
            first_bag_target_minutes=own.first_bag_target_minutes,
            last_bag_target_minutes=own.last_bag_target_minutes,
        )

    def names(self, kind: Kind) -> dict[str, int]:
        return self.carousels if kind == "carousel" else self.infeeds

    def connects(self, infeeds: frozenset[int], carousels: frozenset[int]) -> bool:
        return any(not self.reaches[infeed].isdisjoint(carousels) for infeed in infeeds)

    def local(self, minute: int) -> datetime:
        return _local(minute, self._tz)

    def clock(self, minute: int) -> str:
        return f"{self.local(minute):%H:%M}"


@lru_cache(maxsize=4096)
def _local(minute: int, zone: ZoneInfo) -> datetime:
    # Times that share a ZoneInfo compare by the wall clock, which is wrong in the hour that autumn repeats.
    moment = from_minute(minute, zone)
    return moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()), fold=0)
