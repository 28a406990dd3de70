"""The rule that stands for today's practice: section 3.5.1 and algorithm 3 of the thesis. It knows no margin."""

from fractions import Fraction

import numpy as np

from dispatcher.outbound.makeup.evaluation import column, follow_bags
from dispatcher.outbound.makeup.problem import Flight, Handling, Plan, Problem


def greedy(problem: Problem) -> Plan:
    """Each flight starts in the middle of its window, or as soon after as it can, on the least busy carousel."""
    flights, hall = problem.flights, _Hall(problem)
    plan: list[Handling | None] = [None] * len(flights)
    for index, handling in problem.opened.items():
        plan[index] = handling
        hall.add(flights[index], handling)
    order = sorted(set(range(len(flights))) - problem.opened.keys(), key=lambda index: (flights[index].latest, index))
    for index in order:
        flight = flights[index]
        starts = range(max(problem.starts(flight).start, (flight.earliest + flight.latest) // 2), flight.latest + 1)
        found = next(filter(None, (hall.least_busy(flight, start) for start in starts)), None)
        if found and hall.can_store(flight, found):
            plan[index] = found
            hall.add(flight, found)

    def peak(index: int) -> int:
        handling = plan[index]
        return max(follow_bags(problem.hall, flights[index], handling)[1]) if handling else 0

    peaks = {index: peak(index) for index in order}  # max() takes the first of equals
    while peaks and peaks[index := max(peaks, key=peaks.__getitem__)]:
        if (current := plan[index]) and hall.add_station(flights[index], current):
            plan[index] = current._replace(stations=current.stations + 1)
            peaks[index] = peak(index)
        else:
            del peaks[index]
    return plan


class _Hall:
    """What the flights placed so far leave free, and the bags that come for them."""

    def __init__(self, problem: Problem) -> None:
        self.table, self.origin = problem.hall, problem.periods.start
        every_period = np.ones(len(problem.periods), dtype=np.int64)
        self.parking = column(self.table, "parking") * every_period
        self.stations = column(self.table, "stations") * every_period
        self.storage = self.table.storage * every_period
        self.arrivals = np.zeros_like(self.parking)

    def least_busy(self, flight: Flight, start: int) -> Handling | None:
        span = self._span(flight, start)
        parking, stations = self.parking[:, span].min(axis=1), self.stations[:, span].min(axis=1)
        busy = ((self.arrivals[:, span] + _arrivals(flight, start)) ** 2).sum(axis=1).tolist()
        enough: dict[int, bool] = {}
        candidates = []
        for index in np.flatnonzero(parking >= flight.containers).tolist():
            carousel = self.table.carousels[index]
            for count in carousel.station_range(flight.containers):
                handling = Handling(index, count, start, start)
                if count not in enough:
                    enough[count] = not any(curve[-1] for curve in follow_bags(self.table, flight, handling))
                if enough[count] and count <= stations[index]:
                    candidates.append((Fraction(busy[index], carousel.capacity**2), handling))
                    break
        return min(candidates)[1] if candidates else None

    def can_store(self, flight: Flight, handling: Handling) -> bool:
        free = np.maximum(0, self.storage[self._span(flight, flight.first_period)])
        return bool((free >= follow_bags(self.table, flight, handling)[0]).all())

    def add(self, flight: Flight, handling: Handling) -> None:
        start = max(handling.start, flight.first_period + 1)
        where = handling.carousel, self._span(flight, start)
        self.parking[where] -= flight.containers
        self.stations[where] -= handling.stations
        self.arrivals[where] += _arrivals(flight, start)
        self.storage[self._span(flight, flight.first_period)] -= follow_bags(self.table, flight, handling)[0]

    def add_station(self, flight: Flight, handling: Handling) -> bool:
        free = self.stations[handling.carousel, self._span(flight, handling.start)]
        allowed = self.table.carousels[handling.carousel].station_range(flight.containers)
        if handling.stations + 1 not in allowed or free.min() < 1:
            return False
        free -= 1
        return True

    def _span(self, flight: Flight, start: int) -> slice:
        return slice(start - self.origin, flight.close - self.origin)


def _arrivals(flight: Flight, start: int) -> list[int]:
    counts: list[int] = np.diff(flight.arrived[start - flight.first_period - 1 :]).tolist()
    return counts
