"""Runs a day: tugs queue at infeeds, bags travel to carousels, and full carousels hold them back."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from heapq import heappop, heappush, heappushpop
from itertools import accumulate, count
from typing import NamedTuple

from dispatcher.airport import Airport, Infeed
from dispatcher.simulation.draws import Arrival
from dispatcher.simulation.hall import Claim, Hall, Policy

Process = Iterator[float]
"""Something that happens over time. It yields each moment until which it sleeps."""
_Feeding = Generator[float, None, float]
"""A process that returns the moment at which its infeed is free again."""


class _Trip(NamedTuple):
    claim: Claim
    number: int
    ready: float


def simulate(arrivals: Iterable[Arrival], airport: Airport, policy: Policy) -> Hall:
    """The hall after its last bag was collected."""
    day = _Day(airport, policy)
    for arrival in arrivals:
        day.start(day.land(arrival), arrival.on_block)
    day.run()
    return day.hall


class _Day:
    def __init__(self, airport: Airport, policy: Policy) -> None:
        self.hall = Hall(airport)
        self._policy = policy
        self._infeeds = {infeed.id: infeed for infeed in airport.infeeds}
        self._queues: dict[str, deque[_Trip]] = {infeed.id: deque() for infeed in airport.infeeds}
        self._scheduled: list[tuple[float, float, int, Process]] = []
        self._sequence = count()

    def start(self, process: Process, moment: float, precedence: float = 0) -> None:
        heappush(self._scheduled, (moment, precedence, next(self._sequence), process))

    def run(self) -> None:
        while self._scheduled:
            *_, sequence, process = heappop(self._scheduled)
            while (moment := next(process, None)) is not None:
                _, _, sequence, process = heappushpop(self._scheduled, (moment, 0, sequence, process))

    def land(self, arrival: Arrival) -> Process:
        route = self._policy(arrival, self.hall)
        claim = Claim(arrival, route, arrival.passengers_arrive(route.carousel))
        self.hall.carousels[route.carousel].assign(claim)
        self._send_tug(claim, 0, arrival.on_block + arrival.unloading)
        yield from ()

    def _send_tug(self, claim: Claim, number: int, moment: float) -> None:
        trip = _Trip(claim, number, ready=moment + claim.arrival.drive(claim.route.infeed, number))
        self._when_ready(trip, self._queue_up(trip) if number else self._await_turn(trip))

    def _when_ready(self, trip: _Trip, process: Process) -> None:
        starts = trip.claim.route.planned_starts
        self.start(process, trip.ready, precedence=starts[trip.number] if trip.number < len(starts) else 0)

    def _await_turn(self, trip: _Trip) -> Process:
        """A first tug that is told to wait stands aside, and asks again every minute."""
        claim, now = trip.claim, trip.ready
        told = claim.route.not_before(now)
        if told is None or told <= now:
            claim.not_before = claim.not_before or told
            yield from self._queue_up(trip)
            return
        claim.not_before = min(told, 60 * (now // 60 + 1))
        later = trip._replace(ready=claim.not_before)
        self._when_ready(later, self._await_turn(later))

    def _queue_up(self, trip: _Trip) -> Process:
        """Joins the queue. If the infeed is idle, this process serves the queue until it is empty."""
        infeed = self._infeeds[trip.claim.route.infeed]
        queue = self._queues[infeed.id]
        queue.append(trip)
        if len(queue) > 1:
            return
        free = trip.ready
        while queue:
            claim, number, ready = queue[0]
            feed = self._feed_directly if infeed.kind == "direct" else self._feed_remotely
            free = yield from feed(claim, claim.arrival.loading_of(number), infeed, max(free, ready))
            if number + 1 < len(claim.arrival.tug_pace):
                self._send_tug(claim, number + 1, free)
            yield free
            queue.popleft()

    def _feed_directly(self, claim: Claim, gaps: list[float], infeed: Infeed, start: float) -> _Feeding:
        """A full carousel stops the infeed."""
        carousel = self.hall.carousels[claim.route.carousel]
        transfer = 60 * infeed.transfer_minutes[carousel.id]
        moment = start + transfer
        for gap in gaps:
            yield moment
            moment = carousel.receive(claim, moment) + gap
        return moment - transfer

    def _feed_remotely(self, claim: Claim, gaps: list[float], infeed: Infeed, start: float) -> _Feeding:
        """A full carousel does not stop the infeed: the conveyor system holds the bags that find no place."""
        *loaded, end = accumulate(gaps, initial=start)
        self.start(self._convey(claim, loaded, 60 * infeed.transfer_minutes[claim.route.carousel]), start)
        yield start
        return end

    def _convey(self, claim: Claim, loaded: list[float], transfer: float) -> Process:
        carousel = self.hall.carousels[claim.route.carousel]
        for moment in loaded:
            yield moment + transfer
            carousel.receive(claim, moment + transfer)
