"""The problem as arrays. Times are whole minutes from any origin; flights, stations and carousels are indices."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hggls.service import Service

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

UNREACHABLE = -1
"""In `Problem.transfer`: the station does not reach the carousel."""
NO_TARGET = 1 << 29
"""In `Problem.first_bag_target` and `last_bag_target`: the flight has none."""
MAX_SPAN_MINUTES = 2_000_000
"""Nearly four years. The search keeps each carousel minute by minute."""


@dataclass(frozen=True)
class Handling:
    """The rates that all flights share.

    Attributes:
        bags_per_trip: The most that a tug carries at once. A flight's last trip takes the remainder.
        bags_per_minute: How fast a station unloads a trip.
        max_queue_minutes: How long a trip may queue at a station. Each further minute is a violation.
        passengers_per_minute: How fast a flight's claimants reach the carousel, once the first has.
        bag_shares: The shares of claimants who have one bag, two bags, and so on.
    """

    bags_per_trip: int
    bags_per_minute: int
    max_queue_minutes: int
    passengers_per_minute: float
    bag_shares: tuple[float, ...]

    def trip_bags(self, bags: int) -> list[int]:
        """The bags of each trip of a flight with so many."""
        full, rest = divmod(int(bags), self.bags_per_trip)
        return [self.bags_per_trip] * full + ([rest] if rest else [])

    def trip_minutes(self, bags: int) -> int:
        """How long a station takes to unload a trip of so many bags."""
        return -(-int(bags) // self.bags_per_minute)

    def claimants(self, bags: int) -> float:
        """How many passengers collect so many bags. It need not be a whole number."""
        return bags / sum(count * share for count, share in enumerate(self.bag_shares, start=1))

    def arrival_minutes(self, bags: int) -> int:
        """How many minutes a flight's passengers take to reach the carousel, from the first to the last."""
        return max(1, math.ceil((1 - 1e-9) * self.claimants(bags) / self.passengers_per_minute))

    def mean_arrival(self, bags: int) -> float:
        """How many minutes after the first passenger's minute the average one reaches the carousel."""
        last = self.arrival_minutes(bags) - 1
        return last - last * (last + 1) / 2 * self.passengers_per_minute / self.claimants(bags)


class Conflict(NamedTuple):
    """A cost for two flights that share a station or a carousel, whenever they use it.

    Attributes:
        first: The index of one flight.
        second: The index of the other.
        same_station: The cost if they share a station, at least 0.
        same_carousel: The cost if they share a carousel, at least 0.
    """

    first: int
    second: int
    same_station: float
    same_carousel: float


class Peak(NamedTuple):
    """A cost on high utilization u: `cost · max(0, u − threshold[carousel])²` for each carousel and minute.

    Attributes:
        cost: The factor, at least 0.
        threshold: [carousel]: the utilization above which it is charged, where 1 is a full carousel.
    """

    cost: float
    threshold: Floats


def _no_array() -> NDArray[Any]:
    return np.empty((0, 0))


def _frozen(name: str, values: Any, dtype: type, shape: tuple[int, ...], default: float | None = None) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=dtype, order="C")
    if array.size == 0 and (default is not None or 0 in shape):
        array = np.full(shape, default or 0, dtype=dtype)
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}, expected {shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds a value that is not finite")
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False, kw_only=True)
class Deferral:
    """How long each flight's first trip may be told to wait. It joins its station's queue only after that.

    Attributes:
        most: [flight]: the longest deferral, in minutes.
        minute_cost: The cost of each minute of a deferral.
        published: [flight]: the deferral that stands, by default 0. It is always allowed. A flight with a started
            trip keeps it, at no cost.
        change_cost: [flight]: the cost of any other deferral. By default 0.
        earliest: No other deferral may leave the trip ready before this minute. None sets no such limit.
    """

    most: Ints
    minute_cost: float = 0.0
    published: Ints = field(default_factory=_no_array)
    change_cost: Floats = field(default_factory=_no_array)
    earliest: int | None = None

    def __post_init__(self) -> None:
        for name, dtype in ("most", np.int64), ("published", np.int64), ("change_cost", np.float64):
            array = _frozen(name, getattr(self, name), dtype, (len(self.most),), default=0)
            if (array < 0).any():
                raise ValueError(f"a deferral's {name} must not be negative")
            object.__setattr__(self, name, array)
        if not 0 <= self.minute_cost < math.inf:
            raise ValueError("a deferral's minute_cost must be finite, and at least 0")


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The flights, stations and carousels of one window. It is immutable; `dataclasses.replace` makes a variant.

    The search minimises the violations first, then `total`, or the `service` cost, plus the further terms:
    `carousel_cost`, `station_cost`, `conflicts`, `peak` and `deferral`. A flight is fixed by allowing it one station
    and one carousel. Arrays may be given as lists. Raises ValueError for a wrong shape, a value out of range, or a
    flight with no route.

    Attributes:
        handling: The rates that all flights share.
        transfer: [station, carousel]: minutes on the conveyor, or UNREACHABLE.
        capacity: [carousel]: how many bags it holds.
        display: [carousel]: how many flights its display shows at once.
        on_block: [flight]: the minute in which it reaches its stand.
        bags: [flight]: how many it brings, at least 1.
        ready: [flight, station]: the minute in which the first trip is ready there.
        turnaround: [flight, station]: minutes from the end of one trip until the next is ready.
        first_passenger: [flight, carousel]: the minute in which the first passenger arrives there.
        weight: λ, from 0 (only the passengers' wait counts) to 1 (only the carousels' load).
        carousel_allowed: [flight, carousel]: whether the flight may use it. By default all are allowed.
        station_allowed: [flight, station]: the same for stations.
        carousel_cost: [flight, carousel]: a cost for using it, such as walking or a change of plan. By default 0.
        station_cost: [flight, station]: the same for stations.
        started: Maps a flight to the start minutes of its trips that have begun. Such a flight must be allowed one
            station only. That station serves its other trips after all of those that have begun.
        conflicts: Costs for pairs of flights that share a station or a carousel. Many are quicker as an array with a
            row for each, in the order of Conflict's fields.
        peak: A cost on high utilization, or None.
        service: The prices of the service objective, or None to minimise `total`.
        deferral: How long flights may be deferred, or None if none may.
        bags_per_minute: [flight]: how fast a station unloads its trips. By default as in `handling`.
        first_bag_target: [flight]: the minutes after on-block by which its first bag is due, by default NO_TARGET.
        last_bag_target: [flight]: the same for its last bag. Only `service` charges for a missed target.
    """

    handling: Handling
    transfer: Ints
    capacity: Floats
    display: Ints
    on_block: Ints
    bags: Ints
    ready: Ints
    turnaround: Ints
    first_passenger: Ints
    weight: float = 0.2
    carousel_allowed: Bools = field(default_factory=_no_array)
    station_allowed: Bools = field(default_factory=_no_array)
    carousel_cost: Floats = field(default_factory=_no_array)
    station_cost: Floats = field(default_factory=_no_array)
    started: Mapping[int, Sequence[int]] = field(default_factory=dict)
    conflicts: Sequence[Conflict] | Floats = ()
    peak: Peak | None = None
    service: Service | None = None
    deferral: Deferral | None = None
    bags_per_minute: Ints = field(default_factory=_no_array)
    first_bag_target: Ints = field(default_factory=_no_array)
    last_bag_target: Ints = field(default_factory=_no_array)

    def __post_init__(self) -> None:
        flights, (stations, carousels) = len(self.bags), np.shape(self.transfer)
        self._freeze("transfer", np.int64, (stations, carousels))
        self._freeze("capacity", np.float64, (carousels,))
        self._freeze("display", np.int64, (carousels,))
        self._freeze("on_block", np.int64, (flights,))
        self._freeze("bags", np.int64, (flights,))
        self._freeze("ready", np.int64, (flights, stations))
        self._freeze("turnaround", np.int64, (flights, stations))
        self._freeze("first_passenger", np.int64, (flights, carousels))
        self._freeze("carousel_allowed", np.bool_, (flights, carousels), default=True)
        self._freeze("station_allowed", np.bool_, (flights, stations), default=True)
        self._freeze("carousel_cost", np.float64, (flights, carousels), default=0.0)
        self._freeze("station_cost", np.float64, (flights, stations), default=0.0)
        for name in ("bags_per_minute", "first_bag_target", "last_bag_target"):
            # These stay empty unless given, so that a variant with other flights or another `handling` is right.
            self._freeze(name, np.int64, (flights if np.size(getattr(self, name)) else 0,))
        self._check_values()
        self._check_flights()
        self._check_span()

    @property
    def num_flights(self) -> int:
        return len(self.bags)

    @property
    def num_stations(self) -> int:
        return int(self.transfer.shape[0])

    @property
    def num_carousels(self) -> int:
        return int(self.transfer.shape[1])

    @cached_property
    def num_trips(self) -> Ints:
        """[flight]: how many trips its bags make."""
        return -(-self.bags // self.handling.bags_per_trip)

    @cached_property
    def has_started(self) -> Bools:
        """[flight]: whether its first trip has begun."""
        begun = np.zeros(self.num_flights, dtype=np.bool_)
        begun[[flight for flight, starts in self.started.items() if len(starts)]] = True
        return begun

    @cached_property
    def targets(self) -> Ints:
        """[flight, first or last bag]: the minutes after on-block by which it is due, or NO_TARGET."""
        none = np.full(self.num_flights, NO_TARGET)
        given = self.first_bag_target, self.last_bag_target
        return np.column_stack([np.minimum(each, NO_TARGET) if each.size else none for each in given])

    @cached_property
    def conflict_columns(self) -> tuple[Ints, Ints, Floats, Floats]:
        """`conflicts` as an array for each of Conflict's fields."""
        first, second, same_station, same_carousel = np.asarray(self.conflicts, dtype=np.float64).reshape(-1, 4).T
        return first.astype(np.int64), second.astype(np.int64), same_station, same_carousel

    def handling_of(self, flight: int) -> Handling:
        """`handling`, with the flight's own `bags_per_minute`."""
        return self._handlings[flight]

    def deferral_options(self, flight: int, station: int) -> list[int]:
        """The deferrals that the flight may have at the station, with the published one first."""
        if (deferral := self.deferral) is None:
            return [0]
        published = int(deferral.published[flight])
        if self.has_started[flight]:
            return [published]
        least = 0 if deferral.earliest is None else max(0, deferral.earliest - int(self.ready[flight, station]))
        return [published, *(each for each in range(least, deferral.most[flight] + 1) if each != published)]

    def routes(self, flight: int) -> Bools:
        """[station, carousel]: the pairs that the flight may take."""
        allowed = np.outer(self.station_allowed[flight], self.carousel_allowed[flight])
        routes: Bools = allowed & (self.transfer != UNREACHABLE)
        return routes

    def with_weight(self, weight: float) -> Problem:
        """A copy with another weight."""
        return replace(self, weight=weight)

    @cached_property
    def _handlings(self) -> list[Handling]:
        rates = self.bags_per_minute.tolist()
        by_rate = {rate: replace(self.handling, bags_per_minute=rate) for rate in set(rates)}
        return [by_rate[rate] for rate in rates] or [self.handling] * self.num_flights

    def _freeze(self, name: str, dtype: type, shape: tuple[int, ...], default: float | None = None) -> None:
        object.__setattr__(self, name, _frozen(name, getattr(self, name), dtype, shape, default))

    def _check_values(self) -> None:
        handling = self.handling
        if not 0 <= self.weight <= 1:
            raise ValueError(f"weight must be between 0 and 1, not {self.weight}")
        if min(handling.bags_per_trip, handling.bags_per_minute, handling.passengers_per_minute) <= 0:
            raise ValueError("bags_per_trip, bags_per_minute and passengers_per_minute must be positive")
        if min(handling.bag_shares, default=-1) < 0 or sum(handling.bag_shares) <= 0:
            raise ValueError("bag_shares must be shares, none negative")
        if (self.bags <= 0).any() or (self.capacity <= 0).any():
            raise ValueError("bags and capacity must be positive")
        if (self.bags_per_minute <= 0).any() or (self.targets < 0).any():
            raise ValueError("each flight's bags_per_minute must be positive, and its targets must not be negative")
        if self.deferral is not None and len(self.deferral.most) != self.num_flights:
            raise ValueError(f"deferral does not have one entry for each of the {self.num_flights} flights")
        if (self.transfer < UNREACHABLE).any() or (self.turnaround < 0).any() or (self.display < 0).any():
            raise ValueError("transfer, turnaround and display must not be negative")
        if self.peak is not None and (self.peak.cost < 0 or np.shape(self.peak.threshold) != self.capacity.shape):
            raise ValueError("peak needs a cost of at least 0 and one threshold for each carousel")

    def _check_flights(self) -> None:
        reached = self.station_allowed @ (self.transfer != UNREACHABLE)
        for stranded in np.flatnonzero(~(reached & self.carousel_allowed).any(axis=1)):
            raise ValueError(f"flight {stranded} has no allowed station that reaches an allowed carousel")
        for flight, starts in self.started.items():
            if not 0 <= flight < self.num_flights or len(starts) > self.num_trips[flight]:
                raise ValueError(f"flight {flight} has more started trips than trips")
            if len(starts) and self.station_allowed[flight].sum() != 1:
                raise ValueError(f"flight {flight} has started trips, so it must be allowed exactly one station")
        first, second, *costs = self.conflict_columns
        for each in np.flatnonzero(~((np.minimum(*costs) >= 0) & (np.maximum(*costs) < math.inf))):
            raise ValueError(f"the conflict of flights {first[each]} and {second[each]} must cost at least 0")
        low, high = np.minimum(first, second), np.maximum(first, second)
        for each in np.flatnonzero((low == high) | (low < 0) | (high >= self.num_flights)):
            raise ValueError(f"a conflict needs two different flights, not {first[each]} and {second[each]}")

    def _check_span(self) -> None:
        history = [start for starts in self.started.values() for start in starts]
        minutes = np.concatenate([self.on_block, self.ready.ravel(), self.first_passenger.ravel(), history])
        longest_trip = max(self.turnaround.max(initial=0), self.transfer.max(initial=0))
        deferred = np.maximum(self.deferral.most, self.deferral.published).max(initial=0) if self.deferral else 0
        if self.num_flights and np.ptp(minutes) + deferred + longest_trip * self.num_trips.max() > MAX_SPAN_MINUTES:
            raise ValueError(f"the flights are spread over more than {MAX_SPAN_MINUTES:,} minutes")
