"""The flights to plan, in periods, and what a plan says about each."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import cached_property
from typing import NamedTuple

from dispatcher.errors import InputError
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.makeup.table import MakeupTable
from dispatcher.outbound.periods import ArrivalCurve, period_of, period_start

MAX_FLIGHTS = 10_000
MAX_DAYS = 31

DEFAULT_MARGIN_MINUTES = 5
MARGIN_COST = 1_000.0
"""For each period of a flight's margin that is given up. It outweighs a belt that is 90% full."""
RISK_COST = 2.0
"""With a margin, for each bag that a flight may be expected to leave when bags come at random."""
MOVE_COST = 1.0
"""For a flight that gets another carousel than it had in the earlier plan."""
RETIME_COST = 0.1
"""For one that keeps its carousel, but not its stations, start and release."""


@dataclass(frozen=True, slots=True)
class Flight:
    """It may start from `earliest` to `latest`, and is handled until `close`, which is not included.

    `arrived` counts the bags that have come by the end of each period, up to the one before the close.
    """

    id: str
    number: str
    scheduled: datetime
    bags: int
    containers: int
    earliest: int
    latest: int
    close: int
    arrived: tuple[int, ...]

    @property
    def first_period(self) -> int:
        """The period of `arrived[0]`. It lies before `earliest`, and no bag comes in it."""
        return self.close - len(self.arrived)


class Handling(NamedTuple):
    """One flight's part of a plan. `carousel` is an index, and `start` and `release` are periods."""

    carousel: int
    stations: int
    start: int
    release: int


Plan = Sequence[Handling | None]
"""An entry for each of a problem's flights. None leaves the flight unassigned."""


@dataclass(frozen=True)
class Problem:
    """Flights are in order of close. `margin` is the number of periods before its close in which no bag should wait.

    When planning again, `earlier` is the plan in force and `now` the first period that may still change.
    """

    hall: MakeupTable
    zone: tzinfo
    flights: tuple[Flight, ...]
    margin: int = 0
    earlier: Plan | None = None
    now: int | None = None

    @cached_property
    def periods(self) -> range:
        """All in which anything can happen."""
        return range(self.flights[0].first_period, self.flights[-1].close) if self.flights else range(0)

    @cached_property
    def intervals(self) -> list[int]:
        """The number of the interval to which each of `periods` belongs, from 0."""
        numbers, openings = [], sorted(self.hall.intervals)
        for period in self.periods:
            local = period_start(period, self.hall.period_minutes, self.zone)
            numbers.append(local.toordinal() * len(openings) + bisect_right(openings, local.time()))
        for index in range(1, len(numbers)):  # an hour that the clocks repeat does not reopen an interval
            numbers[index] = max(numbers[index - 1], numbers[index])
        return [number - numbers[0] for number in numbers]

    @cached_property
    def opened(self) -> dict[int, Handling]:
        """The flights whose handling began before `now`, by index. They keep it."""
        if self.earlier is None or self.now is None:
            return {}
        return {index: was for index, was in enumerate(self.earlier) if was and was.start < self.now}

    def starts(self, flight: Flight) -> range:
        """The periods in which a flight that has not opened may start."""
        return range(flight.earliest if self.now is None else max(flight.earliest, self.now), flight.latest + 1)


def build_problem(departures: Iterable[Departure], hall: MakeupTable, zone: tzinfo, margin_minutes: int = 0) -> Problem:
    """Leaves out cancelled flights and those without bags. Raises InputError past a limit."""
    planned = sorted((d for d in departures if d.bags and not d.cancelled), key=lambda d: (d.scheduled, d.id))
    if len(planned) > MAX_FLIGHTS:
        raise InputError(f"{len(planned):,} flights have bags, and make-up plans at most {MAX_FLIGHTS:,} at once")
    if planned and planned[-1].scheduled - planned[0].scheduled > timedelta(days=MAX_DAYS):
        raise InputError(f"{planned[0].id} and {planned[-1].id} are over {MAX_DAYS} days apart, which is the limit")
    minutes = hall.period_minutes
    curve = ArrivalCurve(hall.profile, minutes, hall.close_minutes)
    padding = [0] * (1 + max(0, max(row[2] for row in hall.windows) // minutes - len(curve.shares)))
    flights = []
    for departure in planned:
        bags = departure.bags or 0
        close = period_of(departure.scheduled, minutes, hall.close_minutes)
        _, shortest, longest = [row for row in hall.windows if row[0] <= bags][-1]
        flights.append(
            Flight(
                departure.id,
                departure.number,
                departure.scheduled,
                bags,
                containers=departure.containers or -(-bags // hall.bags_per_container),
                earliest=close - longest // minutes,
                latest=close - max(1, shortest // minutes),
                close=close,
                arrived=(*padding, *curve.arrived(bags)),
            )
        )
    return Problem(hall, zone, tuple(flights), margin=-(-margin_minutes // minutes))
