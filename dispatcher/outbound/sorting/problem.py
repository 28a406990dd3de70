"""The flights to plan, in minutes since the epoch, and the stations. Both are known by their index."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dispatcher.errors import InputError
from dispatcher.minutes import to_minute
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.sorting.table import Side, SortingTable

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Plan = Ints
"""Each flight's station, or UNASSIGNED."""

UNASSIGNED = -1
MAX_FLIGHTS = 20_000
MAX_DAYS = 400


@dataclass(frozen=True, eq=False)
class Problem:
    table: SortingTable
    flights: tuple[Departure, ...]
    close: Ints

    @staticmethod
    def of(departures: Iterable[Departure], table: SortingTable) -> "Problem":
        """Leaves out cancelled flights and those with 0 bags."""
        flights = tuple(each for each in departures if not each.cancelled and each.bags != 0)
        if len(flights) > MAX_FLIGHTS:
            raise InputError(f"has {len(flights):,} flights to plan, and the limit is {MAX_FLIGHTS:,}")
        close = np.array([to_minute(each.expected) - table.close_minutes for each in flights], dtype=np.int64)
        if flights and np.ptp(close) > MAX_DAYS * 1440:
            first, last = flights[close.argmin()].id, flights[close.argmax()].id
            raise InputError(f"{first} and {last} are more than the limit of {MAX_DAYS} days apart")
        return Problem(table, flights, close)

    @cached_property
    def buffer(self) -> Ints:
        return np.array([getattr(self.table.buffer_minutes, each.haul) for each in self.flights], dtype=np.int64)

    @cached_property
    def start(self) -> Ints:
        """The base start: from here to its close, a flight must have its station."""
        service = [getattr(self.table.service_minutes, each.haul) for each in self.flights]
        return self.close - np.array(service, dtype=np.int64)

    @cached_property
    def target(self) -> Ints:
        """The start with the whole buffer."""
        return self.start - self.buffer

    @cached_property
    def homes(self) -> tuple[Side | None, ...]:
        """The side of each flight's stand."""
        return tuple(self.table.side_of(each.stand) for each in self.flights)

    @cached_property
    def positions(self) -> Floats:
        """Of the stations."""
        return np.array([side.position for side in self.table.station_sides], dtype=np.float64)

    @cached_property
    def distance(self) -> Floats:
        """By flight and station: the distance from the stand, times the flight's loads."""
        per_load = self.table.bags_per_load
        loads = np.array([-(-each.bags // per_load) if per_load and each.bags else 1 for each in self.flights])
        stands = np.array([side.position if side else np.nan for side in self.homes])
        return np.asarray(np.nan_to_num(np.abs(stands[:, None] - self.positions)) * loads[:, None])

    @cached_property
    def origin(self) -> int:
        """The first minute of `upper_demand` and `lower_demand`."""
        return int(self.target.min()) if self.flights else 0

    @cached_property
    def upper_demand(self) -> Ints:
        """The stations needed in each minute, with whole buffers."""
        return demand(self.target, self.close, self.origin)

    @cached_property
    def lower_demand(self) -> Ints:
        """The same without buffers."""
        return demand(self.start, self.close, self.origin)

    @property
    def umap(self) -> int:
        return int(self.upper_demand.max(initial=0))

    @property
    def lmap(self) -> int:
        return int(self.lower_demand.max(initial=0))

    @cached_property
    def delays(self) -> Ints | None:
        """How late each flight really left, or None if the file has no off-block time."""
        if not any(each.off_block for each in self.flights):
            return None
        late = [to_minute(each.off_block or each.expected) - to_minute(each.expected) for each in self.flights]
        return np.maximum(0, np.array(late, dtype=np.int64))


def demand(first: Ints, end: Ints, origin: int) -> Ints:
    """For each minute from `origin` to the last end, how many of the intervals hold it."""
    length = int(end.max(initial=origin)) - origin
    steps = np.bincount(first - origin, minlength=length + 1) - np.bincount(end - origin, minlength=length + 1)
    return np.cumsum(steps)[:length]


def sequences(plan: Plan, start: Ints, stations: int) -> list[Ints]:
    """Each station's flights, in order."""
    order = np.lexsort((start, plan))
    bounds = np.searchsorted(plan[order], np.arange(stations + 1))
    return [order[bounds[station] : bounds[station + 1]] for station in range(stations)]


def pairs(plan: Plan, start: Ints) -> tuple[Ints, Ints]:
    """Each flight that has a next one on its station, and that next one."""
    order = np.lexsort((start, plan))
    earlier, later = order[:-1], order[1:]
    paired = (plan[earlier] == plan[later]) & (plan[earlier] != UNASSIGNED)
    return earlier[paired], later[paired]
