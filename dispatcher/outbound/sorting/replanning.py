"""Planning again on the day: what has opened stays, and every other change has a cost."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.problem import UNASSIGNED, Ints, Plan, Problem, pairs, sequences

MOVES_TO_KEEP_A_STATION = 10
"""Leaving out a flight that had a station, or a new one, costs as much as so many moves, beside its own weight."""


class Placement(NamedTuple):
    """Of a flight in the plan in use."""

    station: str
    opens: int | None = None
    """If the plan does not say, it is worked out from the flights' times as they are now."""


class Change(NamedTuple):
    id: str
    kind: Literal["moved", "assigned", "unassigned", "added", "removed"]
    before: str | None
    after: str | None
    had_opened: bool = False
    """Bags may be lying at the station that it leaves."""


class Replan:
    """`previous` has each flight of the plan in use, with None for one that was unassigned.

    A flight that has opened keeps its station, and holds it until it closes. The one exception is a flight that still
    needs its station when an earlier one, delayed, still has it.
    """

    def __init__(self, problem: Problem, previous: Mapping[str, Placement | None], now: int) -> None:
        self._previous, self.now = previous, now
        index = {station: number for number, station in enumerate(problem.table.stations)}
        placements = [previous.get(flight.id) for flight in problem.flights]
        self._before = np.array(
            [index.get(each.station, UNASSIGNED) if each else UNASSIGNED for each in placements], dtype=np.int64
        )
        self._opened_at = self._openings(problem, placements)
        self._opened = (self._before != UNASSIGNED) & (self._opened_at <= now)
        self.kept = self._opened & ~self._displaced(problem)
        self.problem = replace(problem, close=self._closes_without_overlap(problem))
        self.handed_over = np.flatnonzero(self.problem.close != problem.close)
        """Flights whose new times overlap another's in the past. They count as closed when that one started."""
        self._surcharge = self._surcharges()
        plain = Costs.of(self.problem)
        self.costs = replace(plain, place=plain.place + self._surcharge)
        self.begun = self._still_valid()

    def change_cost(self, plan: Plan) -> float:
        return float(self._surcharge[np.arange(len(plan)), plan].sum())

    def openings(self, plan: Plan, by_model: Ints) -> Ints:
        """What has opened keeps its time, unless the flight before it stays longer. Nothing else opens in the past."""
        problem = self.problem
        opens = np.where(self.kept, self._opened_at, np.maximum(by_model, self.now))
        earlier, later = pairs(plan, problem.start)
        waits = self._opened_at[earlier] <= self._opened_at[later]
        opens[later[waits]] = np.maximum(opens[later[waits]], problem.close[earlier[waits]])
        return np.minimum(opens, problem.close)

    def changes(self, plan: Plan) -> Iterator[Change]:
        stations, planned = self.problem.table.stations, {flight.id for flight in self.problem.flights}
        for flight in np.argsort(self.problem.start, kind="stable"):
            id_, after = self.problem.flights[flight].id, None if plan[flight] == UNASSIGNED else stations[plan[flight]]
            if id_ not in self._previous:
                yield Change(id_, "added", None, after)
            elif (before := self._previous[id_]) and before.station != after:
                had_opened = bool(self._opened_at[flight] <= self.now)
                yield Change(id_, "moved" if after else "unassigned", before.station, after, had_opened)
            elif not before and after:
                yield Change(id_, "assigned", None, after)
        for id_, before in self._previous.items():
            if id_ not in planned:
                opened = bool(before and before.opens is not None and before.opens <= self.now)
                yield Change(id_, "removed", before.station if before else None, None, opened)

    def _openings(self, problem: Problem, placements: list[Placement | None]) -> Ints:
        opens = problem.target.copy()
        earlier, later = pairs(self._before, problem.start)
        opens[later] = np.clip(problem.close[earlier], problem.target[later], problem.start[later])
        for flight, placement in enumerate(placements):
            if placement and placement.opens is not None:
                opens[flight] = placement.opens
        return opens

    def _displaced(self, problem: Problem) -> np.ndarray:
        live = np.where(self._opened & (problem.close > self.now), self._before, UNASSIGNED)
        return _clashing(problem, live, self._opened_at)

    def _closes_without_overlap(self, problem: Problem) -> Ints:
        """The past cannot change, so of two kept flights that now overlap, the first to close is taken as earlier."""
        close, service = problem.close.copy(), problem.close - problem.start
        for flights in sequences(np.where(self.kept, self._before, UNASSIGNED), problem.close, len(problem.positions)):
            for earlier, later in zip(flights[-2::-1], flights[:0:-1], strict=True):
                close[earlier] = min(close[earlier], close[later] - service[later])
        return close

    def _surcharges(self) -> np.ndarray:
        """Shaped as `Costs.place`."""
        problem, before, weight = self.problem, self._before, self.problem.table.change_weight
        flights, stations = np.arange(len(before)), len(problem.positions)
        was_left_out = np.array([self._previous.get(each.id, ...) is None for each in problem.flights], dtype=bool)
        over = (problem.close <= self.now) & ~self.kept
        surcharge = np.zeros((len(before), stations + 1))
        surcharge[before != UNASSIGNED] = weight
        surcharge[flights, before] = 0
        surcharge[:, UNASSIGNED] = np.where(was_left_out | over, 0, MOVES_TO_KEEP_A_STATION * weight)
        held_until = np.full(stations, -np.inf)
        np.maximum.at(held_until, before[self.kept], problem.close[self.kept].astype(np.float64))
        surcharge[:, :-1][(problem.start[:, None] < held_until) | over[:, None]] = np.inf
        surcharge[self.kept] = np.inf
        surcharge[self.kept, before[self.kept]] = 0
        return surcharge

    def _still_valid(self) -> Plan:
        """The plan in use, less the flights that no longer fit."""
        problem = self.problem
        plan = np.where(
            np.isfinite(self._surcharge[np.arange(len(self._before)), self._before]), self._before, UNASSIGNED
        )
        return np.where(_clashing(problem, plan, problem.close), UNASSIGNED, plan)


def _clashing(problem: Problem, plan: Plan, order: Ints) -> np.ndarray:
    """[flight]: whether it finds its station taken, when each station serves its flights in this order."""
    clashing = np.zeros(len(plan), dtype=bool)
    for flights in sequences(plan, order, len(problem.positions)):
        held_until = -np.inf
        for flight in flights:
            if problem.start[flight] < held_until:
                clashing[flight] = True
            else:
                held_until = problem.close[flight]
    return clashing
