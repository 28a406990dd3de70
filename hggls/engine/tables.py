"""What the search reads and never changes, filled once for each problem and shared by its threads.

Here flights are numbered in order of arrival, trips are numbered through all flights, and minutes count from zero.
"""

from typing import Any

import numpy as np

from hggls import problem as public
from hggls.engine.offsets import earliest_offset, offset_rows
from hggls.evaluation import OVERFLOW_COST
from hggls.native.structs import Floats, Ints, Struct
from hggls.problem import NO_TARGET, UNREACHABLE, Deferral, Problem
from hggls.service import PASSENGER_SCALE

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
    max_queue: int
    weight: float
    """The factor on `load`."""
    overflow_cost: float
    peak_cost: float
    overload_cost: float
    """Weighted already, as the costs of a missed target are."""
    overload_from: float
    has_targets: bool
    missed_target: float
    missed_minute: float
    fixed_cost: float
    """The part of the objective that no plan avoids. `State.cost` leaves it out."""
    defers: bool
    """Whether any flight has a choice of deferrals."""
    defer_cost: float
    defer_from: int
    """`Deferral.earliest`."""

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
    bags_per_minute: Floats
    earliest_offset: Ints
    first_bag_due: Ints
    last_bag_due: Ints
    most_deferral: Ints
    """0 for a flight that has started, whose deferral is part of `ready`. So are its next two values."""
    published_deferral: Ints
    deferral_change_cost: Floats
    first_conflict: Ints
    movable: Ints
    """The flights that have more than one route or deferral."""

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
    """[station, place]: all flights, in the order in which their first open trip would be ready there undeferred."""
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
    handlings = [problem.handling_of(number) for number in order.tolist()]
    history = [start for starts in problem.started.values() for start in starts]
    origin = int(min(problem.on_block.min(), problem.ready.min(), problem.first_passenger.min(), *history))
    arrival_minutes = np.array([handling.arrival_minutes(count) for count in bags])
    reaches = problem.transfer != UNREACHABLE
    route_counts = ((problem.station_allowed @ reaches.astype(float)) * problem.carousel_allowed).sum(axis=1)
    trips, deferrals = _trip_tables(problem, order), _deferral_tables(problem, order, origin)
    walking, least_walking = _walking_costs(problem)
    return Tables(
        flights=problem.num_flights,
        stations=problem.num_stations,
        carousels=problem.num_carousels,
        origin=origin,
        last_passenger=(problem.first_passenger[order].max(axis=1) + arrival_minutes).max() - origin,
        bags_per_minute=[own.bags_per_minute for own in handlings],
        max_queue=min(handling.max_queue_minutes, NEVER),
        weight=_load_weight(problem),
        fixed_cost=least_walking,
        overflow_cost=OVERFLOW_COST,
        peak_cost=problem.peak.cost if problem.peak else 0,
        number=order,
        on_block=problem.on_block[order] - origin,
        arrival_minutes=arrival_minutes,
        arrival_rate=[handling.passengers_per_minute / handling.claimants(count) for count in bags],
        earliest_offset=list(map(earliest_offset, handlings, bags)),
        movable=np.flatnonzero((route_counts[order] > 1) | _may_change(deferrals)),
        turnaround=problem.turnaround[order],
        station_cost=np.where(problem.station_allowed, problem.station_cost, FORBIDDEN)[order],
        first_passenger=problem.first_passenger[order] - origin,
        carousel_cost=np.where(problem.carousel_allowed, problem.carousel_cost + walking, FORBIDDEN)[order],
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
        **deferrals,
        **_service_tables(problem, order, origin),
        **_queue_tables(problem, order, origin, trips["first_trip"], trips["minutes"]),
        **_conflict_tables(problem, order),
    )


def _weights(problem: Problem) -> tuple[float, float]:
    """The factors on the passengers' and on the carousels' cost."""
    return problem.service.weights(problem.weight) if problem.service else (1 - problem.weight, problem.weight)


def _load_weight(problem: Problem) -> float:
    return _weights(problem)[1] * (problem.service.load if problem.service else 1)


def _walking_costs(problem: Problem) -> tuple[public.Floats | float, float]:
    """What passengers cost until they reach a carousel: [flight, carousel] above each flight's least, and the rest."""
    if problem.service is None:
        return 0.0, 0.0
    handling, first = problem.handling, problem.first_passenger
    per_minute = _weights(problem)[0] * problem.bags * handling.claimants(1) / PASSENGER_SCALE
    nearest = np.where(problem.carousel_allowed, first, first.max()).min(axis=1)
    least = nearest - problem.on_block + [handling.mean_arrival(bags) for bags in problem.bags.tolist()]
    return per_minute[:, None] * (first - nearest[:, None]), float((per_minute * least).sum())


def _service_tables(problem: Problem, order: public.Ints, origin: int) -> dict[str, Any]:
    first_due, last_due = (problem.on_block[:, None] + problem.targets - origin)[order].T
    due = {"first_bag_due": first_due, "last_bag_due": last_due}
    if (service := problem.service) is None:
        return due
    on_passengers, on_carousels = _weights(problem)
    return due | {
        "overload_cost": on_carousels * service.overload,
        "overload_from": service.overload_from,
        "has_targets": (problem.targets != NO_TARGET).any(),
        "missed_target": on_passengers * service.missed_target,
        "missed_minute": on_passengers * service.missed_minute,
    }


def _deferral_tables(problem: Problem, order: public.Ints, origin: int) -> dict[str, Any]:
    deferral, is_open = problem.deferral or Deferral(most=np.zeros_like(order)), ~problem.has_started
    by_flight = {
        "most_deferral": (deferral.most * is_open)[order],
        "published_deferral": (deferral.published * is_open)[order],
        "deferral_change_cost": (deferral.change_cost * is_open)[order],
    }
    return by_flight | {
        "defers": _may_change(by_flight).any(),
        "defer_cost": deferral.minute_cost,
        "defer_from": 0 if deferral.earliest is None else max(0, min(deferral.earliest - origin, NEVER)),
    }


def _may_change(deferrals: dict[str, Any]) -> public.Bools:
    return np.asarray(deferrals["most_deferral"] + deferrals["published_deferral"] > 0)


def _trip_tables(problem: Problem, order: public.Ints) -> dict[str, Any]:
    kinds = [(problem.handling_of(number), int(problem.bags[number])) for number in order.tolist()]
    trips = [(trip, handling.trip_minutes(trip)) for handling, bags in kinds for trip in handling.trip_bags(bags)]
    on_passengers, service = _weights(problem)[0], problem.service
    blocks, zero_offsets, length = [], {}, 0
    for handling, bags in dict.fromkeys(kinds):
        rows = offset_rows(handling, bags, service is None)
        first = length - earliest_offset(handling, bags)
        zero_offsets[handling, bags] = range(first, first + rows.shape[0] * rows.shape[1], rows.shape[1])
        blocks.append(rows.reshape(-1, 2))
        length += len(blocks[-1])
    wait, square = np.concatenate(blocks).T
    trip_bags, minutes = np.array(trips).T
    return {
        "trips": len(trip_bags),
        "first_trip": np.concatenate([[0], np.cumsum(problem.num_trips[order])]),
        "flight_of": np.repeat(np.arange(len(order)), problem.num_trips[order]),
        "bags": trip_bags,
        "minutes": minutes,
        "zero_offset": [position for kind in kinds for position in zero_offsets[kind]],
        "wait": on_passengers * (service.standing if service else 1) * wait,
        "square": _load_weight(problem) * square,
    }


def _queue_tables(
    problem: Problem, order: public.Ints, origin: int, first_trip: public.Ints, minutes: public.Ints
) -> dict[str, Any]:
    ready, turnaround = problem.ready[order] - origin, problem.turnaround[order]
    longest_deferral = 0
    if deferral := problem.deferral:
        ready += (deferral.published * problem.has_started)[order, None]
        longest_deferral = max(deferral.most.max(), deferral.published.max())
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
        "last_minute": max(open_ready.max(), free_from.max())
        + longest_deferral
        + longest_queue
        + problem.transfer.max(),
        "first_open_trip": first_open,
        "started_at": started_at,
        "ready": ready,
        "queue_position": np.argsort(queue_order, axis=1).T,
        "queue_order": queue_order,
        "queue_ready": np.pad(queue_ready, ((0, 0), (0, 1)), constant_values=NEVER),
        "free_from": free_from,
    }


def _conflict_tables(problem: Problem, order: public.Ints) -> dict[str, Any]:
    first, second, same_station, same_carousel = problem.conflict_columns
    position = np.argsort(order)
    flight, other = position[np.concatenate([first, second])], position[np.concatenate([second, first])]
    by_flight = np.argsort(flight, kind="stable")
    return {
        "first_conflict": np.searchsorted(flight[by_flight], np.arange(len(order) + 1)),
        "conflict_with": other[by_flight],
        "conflict_station": np.tile(same_station, 2)[by_flight],
        "conflict_carousel": np.tile(same_carousel, 2)[by_flight],
    }
