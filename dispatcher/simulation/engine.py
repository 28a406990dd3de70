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
        self._handling = airport.handling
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
        walks = 60 * arrival.zone.walk_minutes[route.carousel] * arrival.walking_pace
        claim = Claim(arrival, route, passengers_arrive=arrival.arrival_without_walk + walks)
        self.hall.carousels[route.carousel].assign(claim)
        self._send_tug(claim, 0, arrival.on_block + arrival.unloading)
        yield from ()

    def _send_tug(self, claim: Claim, number: int, moment: float) -> None:
        """For each trip but the first, the tug has to drive back to the aircraft too."""
        arrival, route = claim.arrival, claim.route
        drive = arrival.zone.drive_minutes[route.infeed] * arrival.tug_pace[number] * (2 if number else 1)
        trip = _Trip(claim, number, ready=moment + 60 * (self._handling.hitch_minutes + drive))
        precedence = route.planned_starts[number] if number < len(route.planned_starts) else 0
        self.start(self._queue_up(trip), trip.ready, precedence)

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
            first = number * self._handling.bags_per_trip
            gaps = claim.arrival.loading[first : first + self._handling.bags_per_trip]
            feed = self._feed_directly if infeed.kind == "direct" else self._feed_remotely
            free = yield from feed(claim, gaps, infeed, max(free, ready))
            if first + len(gaps) < claim.arrival.bags:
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
