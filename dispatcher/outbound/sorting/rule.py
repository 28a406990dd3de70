"""The constructive rules of Ascó, Atkin and Burke: an order of flights, a set of stations, and a choice among them."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.problem import UNASSIGNED, Ints, Mask, Plan, Problem

ORDERS = ("OST", "ODT", "ODTLI", "OBT")
STATION_SETS = ("A", "B", "C")
CHOICES = ("FIFO", "LIFO", "Closest")
_NEVER = -(2**40)


class Rule(NamedTuple):
    order: str
    stations: str
    choice: str

    def __str__(self) -> str:
        return "-".join(self)


RULES = tuple(Rule(*parts) for parts in product(ORDERS, STATION_SETS, CHOICES))
USUAL = Rule("OST", "C", "Closest")


def construct(problem: Problem, rule: Rule, begun: Plan | None = None, allowed: Mask | None = None) -> Plan:
    """Places the flights that `begun` leaves unassigned, each on a station that is `allowed` to it."""
    builder = _Builder(problem, rule, begun, allowed)
    piers = np.array([side.pier for side in problem.table.station_sides], dtype=object)
    on_pier = {side.pier: piers == side.pier for side in problem.table.sides}
    anywhere = np.ones(len(piers), dtype=bool)
    for reach in {"A": ((True,), (False,)), "B": ((True, False),), "C": ((False,),)}[rule.stations]:
        for position, flight in enumerate(builder.order):
            if builder.plan[flight] == UNASSIGNED:
                home = problem.homes[flight]
                builder.place(position, [on_pier[home.pier] if own and home else anywhere for own in reach])
    return builder.plan


class _Builder:
    def __init__(self, problem: Problem, rule: Rule, begun: Plan | None, allowed: Mask | None) -> None:
        self._problem, self._rule, self._allowed = problem, rule, allowed
        self._start, self._close, self._target = problem.start.tolist(), problem.close.tolist(), problem.target.tolist()
        first = {"OST": problem.target, "OBT": problem.target + problem.close}.get(rule.order, problem.close)
        self.order: list[int] = np.lexsort((problem.close, problem.target, first)).tolist()
        self.plan = np.full(len(self.order), UNASSIGNED)
        self._lines: list[list[int]] = [[] for _ in problem.positions]
        self._last_start, self._last_close = np.full((2, len(self._lines)), _NEVER)
        self._longest = int((problem.close - problem.target).max(initial=0))
        if begun is not None:
            for flight in np.flatnonzero(begun != UNASSIGNED).tolist():
                self._put(flight, begun[flight])

    def place(self, position: int, station_sets: Sequence[Mask]) -> None:
        """In the first set that has room; within it, with whole buffers if that can be done."""
        flight = self.order[position]
        freed, fits, whole = self._room(flight)
        for stations, room in product(station_sets, (whole, fits)):
            if len(candidates := np.flatnonzero(stations & room)):
                if self._rule.order == "ODTLI":
                    candidates = self._sparing(position, candidates, freed)
                self._put(flight, self._choose(flight, candidates, freed[candidates]))
                return

    def _room(self, flight: int) -> tuple[Ints, Mask, Mask]:
        """For each station: since when it is free, whether the flight fits, and whether no buffer shrinks."""
        start, close = self._start[flight], self._close[flight]
        freed = self._last_close.copy()
        fits = freed <= start
        spares_next = fits.copy()
        for station in np.flatnonzero(self._last_start >= close).tolist():  # there may be room between two flights
            line = self._lines[station]
            place = bisect_right(line, start, key=self._close.__getitem__)
            freed[station] = self._close[line[place - 1]] if place else _NEVER
            fits[station], spares_next[station] = self._start[line[place]] >= close, self._target[line[place]] >= close
        if self._allowed is not None:
            fits &= self._allowed[flight]
        return freed, fits, fits & spares_next & (freed <= self._target[flight])

    def _sparing(self, position: int, candidates: Ints, freed: Ints) -> Ints:
        """The lookahead: leaves out the stations that coming flights cannot do without, unless none would be left."""
        flight = self.order[position]
        free = sorted(self._last_close.tolist())
        for start in self._rivals(position):
            if place := bisect_right(free, start):
                free.pop(place - 1)
        # What the rivals left over can be spared, and so can any station that came free later than that.
        spare = candidates[freed[candidates] >= min(free, default=self._close[flight])]
        return spare if len(spare) else candidates

    def _rivals(self, position: int) -> Iterator[int]:
        """The starts of the coming flights that overlap this one."""
        close = self._close[self.order[position]]
        for later in range(position + 1, len(self.order)):
            flight = self.order[later]
            if self._close[flight] - self._longest >= close:
                return
            if self._start[flight] < close and self.plan[flight] == UNASSIGNED:
                yield self._start[flight]

    def _choose(self, flight: int, candidates: Ints, freed: Ints) -> int:
        if self._rule.choice == "Closest":
            distance = self._problem.distance[flight, candidates]
            freed = np.where(distance == distance.min(), freed, _NEVER - 1)
        return int(candidates[freed.argmin() if self._rule.choice == "FIFO" else freed.argmax()])

    def _put(self, flight: int, station: int) -> None:
        self.plan[flight] = station
        insort(self._lines[station], flight, key=self._close.__getitem__)
        last = self._lines[station][-1]
        self._last_start[station], self._last_close[station] = self._start[last], self._close[last]
