"""The simple rule's estimate under the `service` objective: a few promising routes are followed minute by minute."""

import numpy as np

import hggls
from hggls.evaluation import load_of
from hggls.problem import Floats, Ints
from hggls.service import PASSENGER_SCALE

VIOLATION_COST = 10_000.0
ROUTES_FOLLOWED = 28
ROUTES_BY_CAROUSEL = 2
DEFERRALS_TRIED = 6
MINUTES_FOLLOWED = 240


class ServiceRule:
    """Each flight placed so far holds its infeed for one unbroken period, and keeps the start that it was given."""

    def __init__(self, problem: hggls.Problem, service: hggls.Service) -> None:
        self._problem, self._service = problem, service
        self._on_passengers, self._on_belts = service.weights(problem.weight)
        self._infeeds, self._carousels = np.nonzero(problem.transfer != hggls.UNREACHABLE)
        self._rate = np.array([problem.handling_of(each).bags_per_minute for each in range(problem.num_flights)])
        self._claimants = problem.bags * problem.handling.claimants(1)
        self._arrival_minutes = np.ceil(self._claimants / problem.handling.passengers_per_minute).astype(np.int64)
        self._trip_minutes = -(-np.minimum(problem.bags, problem.handling.bags_per_trip) // self._rate)
        last_trip = problem.bags - (problem.num_trips - 1) * problem.handling.bags_per_trip
        self._last_trip_minutes = -(-last_trip // self._rate)
        self._placed = np.zeros(problem.num_flights, dtype=np.bool_)
        self._infeed, self._carousel, self._ready, self._start = np.zeros((4, problem.num_flights), dtype=np.int64)

    def add(self, flight: int, infeed: int, carousel: int, deferral: int) -> None:
        started = self._problem.started.get(flight)
        ready = started[0] if started else self._problem.ready[flight, infeed] + deferral
        self._infeed[flight], self._carousel[flight], self._placed[flight] = infeed, carousel, True
        self._ready[flight] = self._start[flight] = ready

    def place(self, flight: int) -> tuple[int, int, int]:
        """Adds the flight on the infeed, carousel and deferral that are cheapest by the estimate, and returns them."""
        problem = self._problem
        others = self._others_near(flight)
        infeed, carousel, route_cost = self._promising_routes(flight, others)
        deferral, deferral_cost = self._deferrals(flight, infeed)
        infeed, carousel = infeed.repeat(deferral.shape[1]), carousel.repeat(deferral.shape[1])
        ready = problem.ready[flight, infeed] + deferral.ravel()
        start, queue_cost = self._queue(flight, others, infeed, ready)
        cost = (route_cost[:, None] + deferral_cost).ravel() + queue_cost
        cost += self._claim_cost(flight, others, infeed, carousel, ready, start)
        best = cost.argmin()
        chosen = int(infeed[best]), int(carousel[best]), int(deferral.flat[best])
        self.add(flight, *chosen)
        self._start[flight] = start[best]
        return chosen

    def _others_near(self, flight: int) -> Ints:
        problem, others = self._problem, np.flatnonzero(self._placed)
        own_end = problem.ready[flight].max() + self._busy_minutes(flight, problem.turnaround[flight].argmax())
        own_end = max(own_end, problem.first_passenger[flight].max() + self._arrival_minutes[flight])
        near = (problem.on_block[others] <= own_end) & (self._shown_until(others) >= problem.on_block[flight])
        return np.asarray(others[near])

    def _promising_routes(self, flight: int, others: Ints) -> tuple[Ints, Ints, Floats]:
        """The routes that bring the bags soonest, a few for each carousel, with their fixed costs."""
        problem, infeed, carousel = self._problem, self._infeeds, self._carousels
        allowed = problem.station_allowed[flight, infeed] & problem.carousel_allowed[flight, carousel]
        infeed, carousel = infeed[allowed], carousel[allowed]
        arrival, per_minute = problem.first_passenger[flight, carousel], self._per_minute(flight)
        is_full = np.bincount(self._carousel[others], minlength=problem.num_carousels) >= problem.display
        cost = problem.station_cost[flight, infeed] + problem.carousel_cost[flight, carousel]
        cost = cost + per_minute * (arrival - arrival.min()) + VIOLATION_COST * is_full[carousel]
        start, queue_cost = self._queue(flight, others, np.arange(problem.num_stations), problem.ready[flight])
        lag = start[infeed] + problem.transfer[infeed, carousel] - arrival
        guess = cost + queue_cost[infeed] + per_minute * np.maximum(0, lag)
        order = np.lexsort((guess, carousel))
        best = order[np.arange(len(order)) - np.searchsorted(carousel[order], carousel[order]) < ROUTES_BY_CAROUSEL]
        soonest = best[np.argsort(guess[best], kind="stable")[:ROUTES_FOLLOWED]]
        return infeed[soonest], carousel[soonest], cost[soonest]

    def _deferrals(self, flight: int, infeed: Ints) -> tuple[Ints, Floats]:
        """[route, deferral]: the published one and an even choice of others, and their costs."""
        problem, deferral = self._problem, self._problem.deferral
        if deferral is None:
            return np.zeros((len(infeed), 1), dtype=np.int64), np.zeros((len(infeed), 1))
        published, most = deferral.published[flight], 0 if problem.has_started[flight] else deferral.most[flight]
        minutes = np.tile([published, *np.linspace(0, most, DEFERRALS_TRIED).astype(np.int64)], (len(infeed), 1))
        cost = deferral.minute_cost * minutes + deferral.change_cost[flight] * (minutes != published)
        ready = problem.ready[flight, infeed][:, None] + minutes
        is_past = problem.has_started[flight] or (deferral.earliest is not None and ready < deferral.earliest)
        return minutes, np.where(is_past & (minutes != published), np.inf, cost)

    def _queue(self, flight: int, others: Ints, infeed: Ints, ready: Ints) -> tuple[Ints, Floats]:
        """When the flight would start at each of these infeeds, and the cost of the trips that it would delay."""
        problem = self._problem
        route, other = np.nonzero(infeed[:, None] == self._infeed[others])
        other = others[other]
        is_ahead = (self._ready[other] <= ready[route]) | problem.has_started[other]
        start, ends = ready.copy(), self._start[other] + self._busy_minutes(other, self._infeed[other])
        np.maximum.at(start, route[is_ahead], ends[is_ahead])
        delay = np.maximum(0, (start + self._busy_minutes(flight, infeed))[route] - self._start[other]) * ~is_ahead
        late = np.maximum(0, start - ready - problem.handling.max_queue_minutes)
        return start, np.bincount(route, delay * self._per_minute(other), len(infeed)) + VIOLATION_COST * late

    def _claim_cost(self, flight: int, others: Ints, infeed: Ints, carousel: Ints, ready: Ints, start: Ints) -> Floats:
        """What each route costs in standing, in missed targets and on its carousel.

        A queue is only a guess, so it counts against the passengers, but is not trusted to keep bags off the carousel.
        """
        problem, service = self._problem, self._service
        first_bag = start + problem.transfer[infeed, carousel]
        last_bag = first_bag + self._busy_minutes(flight, infeed) - 1
        arrival = problem.first_passenger[flight, carousel]
        begin, end = (
            min(ready.min(), arrival.min()),
            max(last_bag.max(), arrival.max() + self._arrival_minutes[flight]),
        )
        minutes = np.arange(begin, min(end, begin + MINUTES_FOLLOWED))

        delivered, present = self._progress(np.full_like(infeed, flight), infeed, carousel, start, minutes)
        share = delivered / problem.bags[flight]
        served = sum(part * share**count for count, part in enumerate(problem.handling.bag_shares, start=1))
        wait = (present * (1 - served)).sum(axis=1) + np.maximum(0, last_bag - np.maximum(minutes[-1] + 1, arrival))
        late = np.array([first_bag, last_bag]).T - problem.on_block[flight] - problem.targets[flight]
        missed = ((late > 0) * (service.missed_target + service.missed_minute * late)).sum(axis=1)

        before = self._fill(others[np.isin(self._carousel[others], carousel)], minutes)[carousel]
        delivered, _ = self._progress(np.full_like(infeed, flight), infeed, carousel, ready, minutes)
        after = before + delivered * (1 - present) / problem.capacity[carousel, None]
        belts = (self._belt_cost(after) - self._belt_cost(before)).sum(axis=1)
        passengers = service.standing * self._per_minute(flight) * wait + self._on_passengers * missed
        return np.asarray(passengers + self._on_belts * belts)

    def _fill(self, flights: Ints, minutes: Ints) -> Floats:
        """[carousel, minute]: the utilization that these placed flights cause."""
        carousel, fill = self._carousel[flights], np.zeros((self._problem.num_carousels, len(minutes)))
        delivered, present = self._progress(flights, self._infeed[flights], carousel, self._ready[flights], minutes)
        np.add.at(fill, carousel, delivered * (1 - present) / self._problem.capacity[carousel, None])
        return fill

    def _progress(
        self, flight: Ints, infeed: Ints, carousel: Ints, start: Ints, minutes: Ints
    ) -> tuple[Floats, Floats]:
        """[entry, minute]: the bags delivered if no later trip queues, and the share of the passengers present."""
        problem, handling = self._problem, self._problem.handling
        since = np.maximum(0, minutes + 1 - (start + problem.transfer[infeed, carousel])[:, None])
        trips, within = np.divmod(since, (self._trip_minutes[flight] + problem.turnaround[flight, infeed])[:, None])
        bags = trips * handling.bags_per_trip + np.minimum(within * self._rate[flight, None], handling.bags_per_trip)
        come = (minutes + 1 - problem.first_passenger[flight, carousel][:, None]) * handling.passengers_per_minute
        return np.minimum(bags, problem.bags[flight, None]), np.clip(come / self._claimants[flight, None], 0, 1)

    def _belt_cost(self, fill: Floats) -> Floats:
        overload: Floats = np.maximum(0, fill - self._service.overload_from) ** 2
        return self._service.load * load_of(fill) + self._service.overload * overload

    def _per_minute(self, flight: int | Ints) -> Floats:
        """The cost of a minute for all passengers of the flight."""
        return np.asarray(self._on_passengers * self._claimants[flight] / PASSENGER_SCALE)

    def _busy_minutes(self, flight: int | Ints, infeed: np.intp | Ints) -> Ints:
        """From the start of the flight's first trip to the end of its last."""
        period = self._trip_minutes[flight] + self._problem.turnaround[flight, infeed]
        return np.asarray((self._problem.num_trips[flight] - 1) * period + self._last_trip_minutes[flight])

    def _shown_until(self, flights: Ints) -> Ints:
        problem, infeed, carousel = self._problem, self._infeed[flights], self._carousel[flights]
        last_bag = self._start[flights] + self._busy_minutes(flights, infeed) + problem.transfer[infeed, carousel]
        last_passenger = problem.first_passenger[flights, carousel] + self._arrival_minutes[flights]
        return np.asarray(np.maximum(last_bag, last_passenger))
