"""What the search reads and never changes, filled once for each problem and shared by its threads.

Here flights are numbered in order of arrival, trips are numbered through all flights, and minutes count from zero.
"""

from typing import Any

import numpy as np

from hggls import problem as public
from hggls.engine.offsets import earliest_offset, offset_rows
from hggls.native.structs import Floats, Ints, Struct
from hggls.problem import UNREACHABLE, Problem

NEVER = 1 << 30
FORBIDDEN = 1e30
"""The cost of a station or a carousel that a flight may not take."""


class Tables(Struct):
    flights: int
    trips: int
    stations: int
    carousels: int
    origin: int
    """The problem's minute that is 0 here."""
    last_passenger: int
    last_minute: int
    bags_per_minute: int
    max_queue: int
    weight: float
    peak_cost: float

    # By flight.
    number: Ints
    """The flight's index in the problem."""
    on_block: Ints
    first_trip: Ints
    first_open_trip: Ints
    """Its first trip that has not started."""
    arrival_minutes: Ints
    arrival_rate: Floats
    """The share of its passengers that arrives each minute."""
    earliest_offset: Ints
    first_conflict: Ints
    movable: Ints
    """The flights that have more than one route."""

    # By trip.
    flight_of: Ints
    bags: Floats
    minutes: Ints
    started_at: Ints
    zero_offset: Ints
    """Where the trip's offset 0 stands in `wait` and `square`."""
    wait: Floats
    """Weighted already, as `square` is."""
    square: Floats

    # By flight and station, or flight and carousel.
    ready: Ints
    turnaround: Ints
    queue_position: Ints
    station_cost: Floats
    first_passenger: Ints
    carousel_cost: Floats

    # By station.
    queue_order: Ints
    """[station, place]: all flights, in the order in which their first open trip would be ready there."""
    queue_ready: Ints
    free_from: Ints
    transfer: Ints
    reach: Ints
    """[station, :reach_count]: the carousels that it reaches."""
    reach_count: Ints

    # By carousel.
    feeders: Ints
    feeder_count: Ints
    per_bag: Floats
    """1 / capacity."""
    display: Ints
    peak_threshold: Floats

    # By conflict, each listed for both of its flights.
    conflict_with: Ints
    conflict_station: Floats
    conflict_carousel: Floats

    # Filled by `bounds.fill_bounds`.
    bound: Floats
    """[flight, station]: the least that the flight costs there, with any delay of its first trip."""
    stations_by_bound: Ints


def build_tables(problem: Problem) -> Tables:
    order = np.argsort(problem.on_block, kind="stable")
    handling, bags = problem.handling, problem.bags[order].tolist()
    history = [start for starts in problem.started.values() for start in starts]
    origin = int(min(problem.on_block.min(), problem.ready.min(), problem.first_passenger.min(), *history))
    arrival_minutes = np.array([handling.arrival_minutes(count) for count in bags])
    reaches = problem.transfer != UNREACHABLE
    route_counts = ((problem.station_allowed @ reaches.astype(float)) * problem.carousel_allowed).sum(axis=1)
    trips = _trip_tables(problem, order)
    return Tables(
        flights=problem.num_flights,
        stations=problem.num_stations,
        carousels=problem.num_carousels,
        origin=origin,
        last_passenger=(problem.first_passenger[order].max(axis=1) + arrival_minutes).max() - origin,
        bags_per_minute=handling.bags_per_minute,
        max_queue=min(handling.max_queue_minutes, NEVER),
        weight=problem.weight,
        peak_cost=problem.peak.cost if problem.peak else 0,
        number=order,
        on_block=problem.on_block[order] - origin,
        arrival_minutes=arrival_minutes,
        arrival_rate=[handling.passengers_per_minute / handling.claimants(count) for count in bags],
        earliest_offset=[earliest_offset(handling, count) for count in bags],
        movable=np.flatnonzero(route_counts[order] > 1),
        turnaround=problem.turnaround[order],
        station_cost=np.where(problem.station_allowed, problem.station_cost, FORBIDDEN)[order],
        first_passenger=problem.first_passenger[order] - origin,
        carousel_cost=np.where(problem.carousel_allowed, problem.carousel_cost, FORBIDDEN)[order],
        transfer=problem.transfer,
        reach=np.argsort(~reaches, axis=1, kind="stable"),
        reach_count=reaches.sum(axis=1),
        feeders=np.argsort(~reaches.T, axis=1, kind="stable"),
        feeder_count=reaches.sum(axis=0),
        per_bag=1 / problem.capacity,
        display=np.minimum(problem.display, np.iinfo(np.int16).max),
        peak_threshold=np.maximum(0, problem.peak.threshold) if problem.peak else np.zeros(problem.num_carousels),
        bound=np.zeros(problem.ready.shape),
        stations_by_bound=np.zeros(problem.ready.shape),
        **trips,
        **_queue_tables(problem, order, origin, trips["first_trip"], trips["minutes"]),
        **_conflict_tables(problem, order),
    )


def _trip_tables(problem: Problem, order: public.Ints) -> dict[str, Any]:
    handling, counts = problem.handling, problem.bags[order].tolist()
    trip_bags = np.array([trip for bags in counts for trip in handling.trip_bags(bags)])
    blocks, zero_offsets, length = [], {}, 0
    for bags in sorted(set(counts)):
        rows = offset_rows(handling, bags)
        first = length - earliest_offset(handling, bags)
        zero_offsets[bags] = range(first, first + rows.shape[0] * rows.shape[1], rows.shape[1])
        blocks.append(rows.reshape(-1, 2))
        length += len(blocks[-1])
    wait, square = np.concatenate(blocks).T
    return {
        "trips": len(trip_bags),
        "first_trip": np.concatenate([[0], np.cumsum(problem.num_trips[order])]),
        "flight_of": np.repeat(np.arange(len(order)), problem.num_trips[order]),
        "bags": trip_bags,
        "minutes": -(-trip_bags // handling.bags_per_minute),
        "zero_offset": [position for bags in counts for position in zero_offsets[bags]],
        "wait": (1 - problem.weight) * wait,
        "square": problem.weight * square,
    }


def _queue_tables(
    problem: Problem, order: public.Ints, origin: int, first_trip: public.Ints, minutes: public.Ints
) -> dict[str, Any]:
    ready, turnaround = problem.ready[order] - origin, problem.turnaround[order]
    open_ready, first_open = ready.copy(), first_trip[:-1].copy()
    started_at, free_from = np.zeros(len(minutes), dtype=np.int64), np.zeros(problem.num_stations, dtype=np.int64)
    for flight, number in enumerate(order.tolist()):
        for start in problem.started.get(number, ()):
            station, trip = problem.station_allowed[number].argmax(), first_open[flight]
            started_at[trip] = start - origin
            end = started_at[trip] + minutes[trip]
            free_from[station] = max(free_from[station], end)
            open_ready[flight] = end + turnaround[flight]
            first_open[flight] += 1
    queue_order = np.argsort(open_ready.T, axis=1, kind="stable")
    queue_ready = np.take_along_axis(open_ready.T, queue_order, axis=1)
    # A station is never idle for longer than one flight's tug is away, and at worst it takes every trip.
    longest_queue = minutes.sum() + (turnaround.max(axis=1) * problem.num_trips[order]).max()
    return {
        "last_minute": max(open_ready.max(), free_from.max()) + longest_queue + problem.transfer.max(),
        "first_open_trip": first_open,
        "started_at": started_at,
        "ready": ready,
        "queue_position": np.argsort(queue_order, axis=1).T,
        "queue_order": queue_order,
        "queue_ready": np.pad(queue_ready, ((0, 0), (0, 1)), constant_values=NEVER),
        "free_from": free_from,
    }


def _conflict_tables(problem: Problem, order: public.Ints) -> dict[str, Any]:
    conflicts = np.array(problem.conflicts, dtype=float).reshape(-1, 4)
    both = np.concatenate([conflicts, conflicts[:, [1, 0, 2, 3]]])
    flight, other = np.argsort(order)[both[:, :2].astype(np.int64)].T
    by_flight = np.argsort(flight, kind="stable")
    return {
        "first_conflict": np.searchsorted(flight[by_flight], np.arange(len(order) + 1)),
        "conflict_with": other[by_flight],
        "conflict_station": both[by_flight, 2],
        "conflict_carousel": both[by_flight, 3],
    }
