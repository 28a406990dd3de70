"""Seeded random problems for the optimiser, and their optimum by brute force."""

from dataclasses import replace
from itertools import product

import numpy as np

from hggls import NO_TARGET, UNREACHABLE, Conflict, Deferral, Handling, Peak, Problem, Service, Solution, evaluate


def random_problem(seed, flights=12, stations=4, carousels=3, minutes=40):
    """Crowded enough for queues, ties, full belts, full displays and late trips, with every optional term at times."""
    random = np.random.default_rng(seed)
    on_block = 29_000_000 + random.integers(0, minutes, flights)
    transfer = random.integers(0, 6, (stations, carousels))
    for direct in range(stations // 2):
        transfer[direct, np.arange(carousels) != direct % carousels] = UNREACHABLE
    station_allowed, carousel_allowed = (random.random((flights, count)) < 0.85 for count in (stations, carousels))
    station_allowed[:, -1] = carousel_allowed[np.arange(flights), random.integers(carousels, size=flights)] = True
    pairs = [random.choice(flights, 2, replace=False).tolist() for _ in range(flights if seed % 3 == 0 else 0)]
    return Problem(
        handling=Handling(
            bags_per_trip=int(random.integers(15, 40)),
            bags_per_minute=int(random.integers(4, 12)),
            max_queue_minutes=int(random.integers(1, 12)),
            passengers_per_minute=float(random.uniform(2, 9)),
            bag_shares=(0.7, 0.2, 0.1),
        ),
        transfer=transfer,
        capacity=random.integers(10, 60, carousels),
        display=random.integers(2, 6, carousels),
        on_block=on_block,
        bags=random.integers(1, 80, flights),
        ready=on_block[:, None] + random.integers(1, 4, (flights, stations)),
        turnaround=random.integers(0, 5, (flights, stations)),
        first_passenger=on_block[:, None] + random.integers(0, 60 if seed % 7 == 6 else 10, (flights, carousels)),
        weight=float(random.choice([0, 0.02, 0.2, 0.5, 1])),
        station_allowed=station_allowed,
        carousel_allowed=carousel_allowed,
        station_cost=random.uniform(0, 0.2, (flights, stations)) * (seed % 2),
        carousel_cost=random.uniform(-0.1, 0.3, (flights, carousels)) * (seed % 2),
        conflicts=[Conflict(*pair, *random.uniform(0, 0.3, 2)) for pair in pairs],
        peak=Peak(2.0, random.uniform(0, 1, carousels)) if seed % 4 == 0 else None,
    )


def with_service(problem, seed, most=6):
    """The problem under the service objective, at times with targets, own feeding rates and deferrals up to `most`."""
    random, flights = np.random.default_rng([seed, 1]), problem.num_flights
    targets = np.where(
        random.random((2, flights)) < 0.6 * (seed % 3 > 0), random.integers(0, 20, (2, flights)), NO_TARGET
    )
    deferral = Deferral(
        most=random.integers(0, most + 1, flights),
        minute_cost=float(random.choice([0, 0.002, 0.02])),
        published=random.integers(0, most + 2, flights) * (random.random(flights) < 0.3),
        change_cost=random.uniform(0, 0.05, flights) * (seed % 2),
        earliest=int(problem.ready.min()) + 4 if seed % 5 == 1 else None,
    )
    return replace(
        problem,
        service=Service(*random.uniform((1, 0.2, 20, 0, 0, 0), (2, 0.7, 150, 0.5, 0.1, 1))),
        first_bag_target=targets[0],
        last_bag_target=targets[1],
        bags_per_minute=random.integers(2, 14, flights) if seed % 2 else (),
        deferral=deferral if seed % 4 != 3 else None,
    )


def random_solution(problem, seed):
    random = np.random.default_rng(seed)
    routes = [random.choice(np.argwhere(problem.routes(flight))).tolist() for flight in range(problem.num_flights)]
    stations, carousels = zip(*routes, strict=True)
    starts = [random.integers(0, 4, trips).tolist() for trips in problem.num_trips]
    if problem.deferral is None:
        return Solution(stations, carousels, starts)
    deferrals = [int(random.choice(problem.deferral_options(*each))) for each in enumerate(stations)]
    return Solution(stations, carousels, starts, deferrals)


def under_way(problem, solution, now):
    """The problem as it stands at `now`: trips that began before then are history, and their flights are fixed."""
    outcomes = evaluate(problem, solution).flights
    started = {flight: [start for start in outcome.starts if start < now] for flight, outcome in enumerate(outcomes)}
    stations, carousels = problem.station_allowed.copy(), problem.carousel_allowed.copy()
    for flight in [flight for flight, starts in started.items() if starts]:
        stations[flight] = np.arange(problem.num_stations) == solution.station[flight]
        carousels[flight] = np.arange(problem.num_carousels) == solution.carousel[flight]
    deferral = problem.deferral and replace(problem.deferral, published=solution.deferrals, earliest=now)
    return replace(problem, started=started, station_allowed=stations, carousel_allowed=carousels, deferral=deferral)


def schedules(problem, station, waiting, free=-1000):
    """Every way to serve `waiting`, a map of flight to (next trip, its ready minute), first come first served."""
    if not waiting:
        yield ()
        return
    first = min(ready for _, ready in waiting.values())
    for flight, (trip, ready) in waiting.items():
        if ready == first:
            trips, start = problem.handling.trip_bags(problem.bags[flight]), max(ready, free)
            end = start + problem.handling_of(flight).trip_minutes(trips[trip])
            rest = {other: value for other, value in waiting.items() if other != flight}
            if trip + 1 < len(trips):
                rest[flight] = trip + 1, end + problem.turnaround[flight, station]
            yield from (((flight, start), *later) for later in schedules(problem, station, rest, end))


def all_solutions(problem):
    flights = range(problem.num_flights)
    for routes in product(*(np.argwhere(problem.routes(flight)).tolist() for flight in flights)):
        stations, carousels = zip(*routes, strict=True)
        for deferrals in product(*map(problem.deferral_options, flights, stations)):
            ready = problem.ready + np.array(deferrals)[:, None]
            queues = {e: {f: (0, ready[f, e]) for f in flights if stations[f] == e} for e in set(stations)}
            for served in product(*(schedules(problem, station, queue) for station, queue in queues.items())):
                trips = [trip for queue in served for trip in queue]
                starts = [[start for each, start in trips if each == f] for f in flights]
                yield Solution(stations, carousels, starts, deferrals if problem.deferral else ())
