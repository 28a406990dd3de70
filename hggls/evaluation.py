"""The model in plain code: checks and costs any solution. The compiled search is tested against it."""

import heapq
from dataclasses import dataclass
from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np

from hggls.problem import NO_TARGET, UNREACHABLE, Floats, Handling, Ints, Problem
from hggls.service import PASSENGER_SCALE
from hggls.solution import Solution

OVERFLOW_COST = 10.0
WAIT_SCALE = 10_000.0
OVERLOADED = 0.8
"""A carousel with a higher utilization counts towards `Cost.overloaded_minutes`."""


class ServiceCost(NamedTuple):
    """The service objective and the two sides that its weight trades.

    Attributes:
        weighted: The objective.
        passengers: Passenger-minutes in thousands, with standing at its price, and missed targets.
        carousels: `load` and overload, each at its price.
    """

    weighted: float
    passengers: float
    carousels: float


@dataclass(frozen=True)
class Cost:
    """What a solution costs. docs/model.md has the formulas.

    Attributes:
        total: `weight · load + (1 − weight) · wait`.
        load: Squared utilization, with a surcharge above 100%, summed over carousels and minutes.
        wait: The claimants' squared minutes of waiting, summed and divided by 10,000.
        display_excess: Flights that do not fit on a display, summed over carousels and minutes.
        late_minutes: Minutes that trips queue beyond `max_queue_minutes`.
        mean_wait_minutes: The wait of the average claimant.
        peak_utilization: The highest utilization of any carousel, where 1 is full.
        further: The sum of the terms beside the objective: station, carousel, conflict, peak and deferral costs.
        mean_minutes_to_bags: From on-block until the average claimant is at the carousel with all their bags on it.
        overloaded_minutes: The minutes in which a carousel is over 80% full, summed over carousels.
        flights_with_targets: How many flights have a first-bag or a last-bag target.
        flights_within_targets: How many of those miss none.
        service: The service cost, if the problem has that objective.
    """

    total: float
    load: float
    wait: float
    display_excess: int
    late_minutes: int
    mean_wait_minutes: float
    peak_utilization: float
    further: float = 0.0
    mean_minutes_to_bags: float = 0.0
    overloaded_minutes: int = 0
    flights_with_targets: int = 0
    flights_within_targets: int = 0
    service: ServiceCost | None = None

    @property
    def objective(self) -> float:
        """What the search minimises beside `further`: the service cost if there is one, else `total`."""
        return self.total if self.service is None else self.service.weighted

    @property
    def violations(self) -> int:
        """`display_excess` plus `late_minutes`."""
        return self.display_excess + self.late_minutes

    @property
    def rank(self) -> tuple[int, float]:
        """Of two solutions, the one with the smaller rank is better."""
        return self.violations, self.objective + self.further


@dataclass(frozen=True)
class FlightOutcome:
    """What a solution means for one flight. Times are minutes from the problem's origin.

    Attributes:
        ready: [trip]: when it joins the station's queue.
        starts: [trip]: when the station starts to unload it.
        first_bag: When the first bag reaches the carousel.
        last_bag: When the last bag does.
        first_passenger: When the first claimant reaches the carousel.
        last_passenger: When the last claimant does.
        late_minutes: The flight's part of `Cost.late_minutes`.
        wait: The flight's part of `Cost.wait`.
        mean_wait_minutes: The wait of its average claimant.
        minutes_to_bags: From on-block until its average claimant is at the carousel with all their bags on it.
        not_before: Until when its first trip is deferred, or None.
        within_targets: Whether it misses no first-bag or last-bag target; None if it has none.
    """

    ready: tuple[int, ...]
    starts: tuple[int, ...]
    first_bag: int
    last_bag: int
    first_passenger: int
    last_passenger: int
    late_minutes: int
    wait: float
    mean_wait_minutes: float
    minutes_to_bags: float = 0.0
    not_before: int | None = None
    within_targets: bool | None = None

    @property
    def shown_until(self) -> int:
        """The flight's last minute on the carousel's display."""
        return max(self.last_bag, self.last_passenger)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A solution's cost, with the details for each flight and carousel.

    Attributes:
        cost: The figures for the whole solution.
        flights: [flight]: its outcome.
        origin: The minute of column 0 in `utilization` and `shown`.
        utilization: [carousel, minute − origin]: the bags on it, as a share of its capacity.
        shown: [carousel, minute − origin]: how many flights belong on its display.
        conflict_cost: The part of `cost.further` that comes from `Problem.conflicts`.
        peak_cost: The part that comes from `Problem.peak`.
        deferral_cost: The part that comes from `Problem.deferral`.
    """

    cost: Cost
    flights: tuple[FlightOutcome, ...]
    origin: int
    utilization: Floats
    shown: Ints
    conflict_cost: float
    peak_cost: float
    deferral_cost: float = 0.0


def evaluate(problem: Problem, solution: Solution) -> Evaluation:
    """Simulate the stations' queues under `solution`, and cost the outcome for `problem`. It needs no compiled code.

    Raises ValueError for a flight that is not placed, whose route does not exist, or whose route or deferral is not
    allowed.
    """
    check_routes(problem, solution)
    ready, starts = queue_trips(problem, solution)
    outcomes = [
        _flight_outcome(problem, solution, each, ready[each], starts[each]) for each in range(problem.num_flights)
    ]
    flights = tuple(outcome for outcome, _ in outcomes)
    origin = min((min(int(o), f.first_bag) for o, f in zip(problem.on_block, flights, strict=True)), default=0)
    minutes = max((flight.shown_until + 1 for flight in flights), default=origin) - origin

    utilization = np.zeros((problem.num_carousels, minutes))
    shown = np.zeros((problem.num_carousels, minutes), dtype=np.int64)
    for carousel, on_block, (outcome, on_carousel) in zip(solution.carousel, problem.on_block, outcomes, strict=True):
        first = outcome.first_bag - origin
        utilization[carousel, first : first + len(on_carousel)] += on_carousel / problem.capacity[carousel]
        shown[carousel, on_block - origin : outcome.shown_until + 1 - origin] += 1

    load = float(load_of(utilization).sum())
    wait = sum((flight.wait for flight in flights), 0.0)
    waited = sum(flight.mean_wait_minutes * int(bags) for flight, bags in zip(flights, problem.bags, strict=True))
    to_bags = sum(flight.minutes_to_bags * int(bags) for flight, bags in zip(flights, problem.bags, strict=True))
    conflict_cost, peak_cost = _conflict_cost(problem, solution), _peak_cost(problem, utilization)
    deferral_cost = _deferral_cost(problem, solution)
    cost = Cost(
        total=problem.weight * load + (1 - problem.weight) * wait,
        load=load,
        wait=wait,
        display_excess=int(np.maximum(0, shown - problem.display[:, None]).sum()),
        late_minutes=sum(flight.late_minutes for flight in flights),
        mean_wait_minutes=waited / max(1, int(problem.bags.sum())),  # claimants are in proportion to bags
        peak_utilization=float(utilization.max(initial=0)),
        further=_route_cost(problem, solution) + conflict_cost + peak_cost + deferral_cost,
        mean_minutes_to_bags=to_bags / max(1, int(problem.bags.sum())),
        overloaded_minutes=int((utilization > OVERLOADED + 1e-9).sum()),
        flights_with_targets=sum(flight.within_targets is not None for flight in flights),
        flights_within_targets=sum(flight.within_targets is True for flight in flights),
        service=_service_cost(problem, flights, utilization, load),
    )
    return Evaluation(cost, flights, origin, utilization, shown, conflict_cost, peak_cost, deferral_cost)


def deferrals_of(problem: Problem, solution: Solution) -> list[int]:
    """[flight]: the solution's deferrals, or the published ones if it names none."""
    if len(solution.deferrals):
        return [int(minutes) for minutes in solution.deferrals]
    return problem.deferral.published.tolist() if problem.deferral else [0] * problem.num_flights


def queue_trips(problem: Problem, solution: Solution) -> tuple[list[list[int]], list[list[int]]]:
    """When each trip is ready and when it starts, as two [flight][trip] lists."""
    trips, deferrals = map(problem.handling.trip_bags, problem.bags), deferrals_of(problem, solution)
    minutes = [[problem.handling_of(flight).trip_minutes(bags) for bags in each] for flight, each in enumerate(trips)]
    ready = [[int(problem.ready[flight, at]) + deferrals[flight]] for flight, at in enumerate(solution.station)]
    starts: list[list[int]] = [[] for _ in ready]
    free: dict[int, int] = {}
    waiting: list[tuple[int, int, int]] = []

    def serve(flight: int, start: int) -> None:
        station, end = solution.station[flight], start + minutes[flight][len(starts[flight])]
        free[station] = max(end, free.get(station, end))
        starts[flight].append(start)
        if len(starts[flight]) < len(minutes[flight]):
            ready[flight].append(end + int(problem.turnaround[flight, station]))

    def join_queue(flight: int) -> None:
        trip, given = len(starts[flight]), solution.starts[flight]
        if trip < len(minutes[flight]):
            heapq.heappush(waiting, (ready[flight][trip], given[trip] if trip < len(given) else 1 << 62, flight))

    for flight in range(problem.num_flights):
        for start in problem.started.get(flight, ()):
            serve(flight, int(start))
        join_queue(flight)
    while waiting:
        minute, _, flight = heapq.heappop(waiting)
        serve(flight, max(minute, free.get(solution.station[flight], minute)))
        join_queue(flight)
    return ready, starts


def _flight_outcome(
    problem: Problem, solution: Solution, flight: int, ready: list[int], starts: list[int]
) -> tuple[FlightOutcome, Floats]:
    """A flight's outcome, and its bags on the carousel in each minute from its first bag on."""
    handling, carousel, bags = problem.handling_of(flight), solution.carousel[flight], int(problem.bags[flight])
    transfer = int(problem.transfer[solution.station[flight], carousel])
    first_passenger = int(problem.first_passenger[flight, carousel])
    offsets = tuple(start + transfer - first_passenger for start in starts)
    on_carousel, wait, mean_wait = _claim_figures(handling, bags, offsets)
    on_block, (first_target, last_target) = int(problem.on_block[flight]), problem.targets[flight].tolist()
    first_bag = min(starts) + transfer
    last_bag = starts[-1] + transfer + handling.trip_minutes(handling.trip_bags(bags)[-1]) - 1
    within_targets = first_bag - on_block <= first_target and last_bag - on_block <= last_target
    outcome = FlightOutcome(
        ready=tuple(ready),
        starts=tuple(starts),
        first_bag=first_bag,
        last_bag=last_bag,
        first_passenger=first_passenger,
        last_passenger=first_passenger + handling.arrival_minutes(bags) - 1,
        late_minutes=sum(max(0, s - r - handling.max_queue_minutes) for s, r in zip(starts, ready, strict=True)),
        wait=wait,
        mean_wait_minutes=mean_wait,
        minutes_to_bags=first_passenger - on_block + handling.mean_arrival(bags) + mean_wait,
        not_before=ready[0] if ready[0] > problem.ready[flight, solution.station[flight]] else None,
        within_targets=None if first_target == last_target == NO_TARGET else within_targets,
    )
    return outcome, on_carousel


@lru_cache(maxsize=8192)
def _claim_figures(handling: Handling, bags: int, offsets: tuple[int, ...]) -> tuple[Floats, float, float]:
    """Bags on the carousel, `wait` and the mean wait, if the trips arrive so long after the first passenger."""
    drops = sorted(
        (offset + minute, min(handling.bags_per_minute, trip - minute * handling.bags_per_minute))
        for offset, trip in zip(offsets, handling.trip_bags(bags), strict=True)
        for minute in range(handling.trip_minutes(trip))
    )
    bag_minutes, dropped = np.array(drops).T
    delivered = np.cumsum(dropped)
    complete = [share_complete(handling, bags, int(count)) for count in delivered]

    claimants, passenger_minutes = handling.claimants(bags), np.arange(handling.arrival_minutes(bags))
    present = (passenger_minutes + 1) * handling.passengers_per_minute / claimants
    present[-1] = 1

    shares = np.outer(np.diff(present, prepend=0), np.diff(complete, prepend=0))
    waits = np.maximum(0, bag_minutes[None, :] - passenger_minutes[:, None])

    minutes = np.arange(bag_minutes[0], len(present))
    absent = np.where(minutes < 0, 1, 1 - present[np.maximum(0, minutes)])
    on_carousel = delivered[np.searchsorted(bag_minutes, minutes, side="right") - 1] * absent
    return on_carousel, claimants * float((shares * waits**2).sum()) / WAIT_SCALE, float((shares * waits).sum())


def load_of(utilization: Floats) -> Floats:
    return utilization**2 + OVERFLOW_COST * np.maximum(0, utilization - 1)


def share_complete(handling: Handling, bags: int, delivered: int) -> float:
    """The share of claimants whose bags are all among those delivered."""
    return sum(
        share * comb(delivered, min(count, bags)) / comb(bags, min(count, bags))
        for count, share in enumerate(handling.bag_shares, start=1)
    )


def check_routes(problem: Problem, solution: Solution) -> None:
    if not len(solution.station) == len(solution.carousel) == len(solution.starts) == problem.num_flights:
        raise ValueError(f"the solution does not have one entry for each of the {problem.num_flights} flights")
    for flight, (station, carousel) in enumerate(zip(solution.station, solution.carousel, strict=True)):
        if not (0 <= station < problem.num_stations and 0 <= carousel < problem.num_carousels):
            raise ValueError(f"flight {flight} is not placed")
        if problem.transfer[station, carousel] == UNREACHABLE:
            raise ValueError(f"flight {flight}: station {station} does not reach carousel {carousel}")
        if not (problem.station_allowed[flight, station] and problem.carousel_allowed[flight, carousel]):
            raise ValueError(f"flight {flight} may not take station {station} to carousel {carousel}")
    if len(solution.deferrals) not in (0, problem.num_flights):
        raise ValueError(f"the solution does not have one deferral for each of the {problem.num_flights} flights")
    for flight, minutes in enumerate(solution.deferrals):
        if minutes not in problem.deferral_options(flight, solution.station[flight]):
            raise ValueError(f"flight {flight} may not be deferred by {minutes} minutes")


def _service_cost(
    problem: Problem, flights: tuple[FlightOutcome, ...], utilization: Floats, load: float
) -> ServiceCost | None:
    if (service := problem.service) is None:
        return None
    passengers, bags_each = 0.0, 1 / problem.handling.claimants(1)
    due = (problem.on_block[:, None] + problem.targets).tolist()
    for flight, bags, (first_due, last_due) in zip(flights, problem.bags.tolist(), due, strict=True):
        minutes = flight.minutes_to_bags + (service.standing - 1) * flight.mean_wait_minutes
        passengers += bags / bags_each * minutes / PASSENGER_SCALE
        passengers += service.miss_cost(flight.first_bag - first_due) + service.miss_cost(flight.last_bag - last_due)
    overload = float((np.maximum(0, utilization - service.overload_from) ** 2).sum())
    carousels = service.load * load + service.overload * overload
    on_passengers, on_carousels = service.weights(problem.weight)
    return ServiceCost(on_passengers * passengers + on_carousels * carousels, passengers, carousels)


def _deferral_cost(problem: Problem, solution: Solution) -> float:
    if (deferral := problem.deferral) is None:
        return 0.0
    minutes = np.array(deferrals_of(problem, solution), dtype=np.int64)
    costs = deferral.minute_cost * minutes + deferral.change_cost * (minutes != deferral.published)
    return float(costs[~problem.has_started].sum())


def _route_cost(problem: Problem, solution: Solution) -> float:
    routes = enumerate(zip(solution.station, solution.carousel, strict=True))
    return float(sum(problem.station_cost[flight, e] + problem.carousel_cost[flight, c] for flight, (e, c) in routes))


def _conflict_cost(problem: Problem, solution: Solution) -> float:
    first, second, same_station, same_carousel = problem.conflict_columns
    station, carousel = np.array(solution.station), np.array(solution.carousel)
    at_stations = same_station[station[first] == station[second]].sum()
    return float(at_stations + same_carousel[carousel[first] == carousel[second]].sum())


def _peak_cost(problem: Problem, utilization: Floats) -> float:
    if problem.peak is None:
        return 0.0
    threshold = np.maximum(0, problem.peak.threshold)[:, None]
    return problem.peak.cost * float((np.maximum(0, utilization - threshold) ** 2).sum())
