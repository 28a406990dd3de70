"""The measures of a whole plan, compiled, and kept up to date one station at a time."""

from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.mutation import BUFFER, CLOSE, START
from dispatcher.outbound.sorting.problem import UNASSIGNED, Floats, Ints, Problem
from dispatcher.outbound.sorting.table import PLAN_MEASURES
from hggls.native.jit import compiled

UNFAIRNESS, IDLE_RANGE, IDLE_SPREAD, REASSIGNABILITY = range(4)
_WORK, _GAPS, _SUM, _SQUARES, _NARROWEST, _WIDEST = range(6)


class Tally(NamedTuple):
    weights: Floats
    stations: Floats
    """Each station's minutes of work and the figures of its gaps."""
    by_start: Ints
    """The flights in order of start."""
    nearness: Floats
    """Of two stations, 1 / (1 + distance)."""
    free: Floats
    """By station and flight, 1 if the flight would fit there."""
    counted_at: Ints
    """The station at which each flight counts in `reassignability`."""
    reassignability: Floats

    @staticmethod
    def empty(problem: Problem) -> "Tally":
        weights = np.array([float(problem.table.weights.get(name, 0)) for name in PLAN_MEASURES])
        stations, flights = len(problem.positions), len(problem.flights)
        nearness = np.zeros((stations + 1, stations))  # the last row is for UNASSIGNED
        nearness[:-1] = 1 / (1 + np.abs(problem.positions[:, None] - problem.positions))
        free = np.zeros((stations, flights if weights[REASSIGNABILITY] else 0))
        by_start, nowhere = np.argsort(problem.start), np.full(flights, UNASSIGNED)
        return Tally(weights, np.zeros((stations, 6)), by_start, nearness, free, nowhere, np.zeros(1))


@compiled
def recount(tally: Tally, times: Ints, plan: Ints, lines: Ints, lengths: Ints, station: int) -> None:
    """Takes in a change to the station's line."""
    work, total, squares, narrowest, widest = 0.0, 0.0, 0.0, np.inf, -np.inf
    for place in range(1, lengths[station] - 1):
        flight = lines[station, place]
        gap = times[flight, START] - times[lines[station, place - 1], CLOSE]
        work += times[flight, CLOSE] - times[flight, START] + min(gap, times[flight, BUFFER])
        if place > 1:
            total, squares, narrowest, widest = total + gap, squares + gap * gap, min(narrowest, gap), max(widest, gap)
    figures = tally.stations[station]
    figures[_WORK], figures[_GAPS], figures[_SUM] = work, max(0, lengths[station] - 3), total
    figures[_SQUARES], figures[_NARROWEST], figures[_WIDEST] = squares, narrowest, widest
    if tally.weights[REASSIGNABILITY] == 0:
        return
    free, nearness, counted_at, place, change = tally.free, tally.nearness, tally.counted_at, 1, 0.0
    for flight in tally.by_start:
        now, before = plan[flight], counted_at[flight]
        if now != before:
            for other in range(len(lengths)):
                change += free[other, flight] * (nearness[now, other] - nearness[before, other])
            counted_at[flight] = now
        while times[lines[station, place], CLOSE] <= times[flight, START]:
            place += 1
        fits = 1.0 if times[lines[station, place], START] >= times[flight, CLOSE] else 0.0
        change += (fits - free[station, flight]) * nearness[now, station]
        free[station, flight] = fits
    tally.reassignability[0] += change


@compiled
def weighted(tally: Tally) -> float:
    figures, weights = tally.stations, tally.weights
    work, gaps, total, squares, narrowest, widest = 0.0, 0.0, 0.0, 0.0, np.inf, -np.inf
    for each in range(len(figures)):
        work, gaps = work + figures[each, _WORK], gaps + figures[each, _GAPS]
        total, squares = total + figures[each, _SUM], squares + figures[each, _SQUARES]
        narrowest, widest = min(narrowest, figures[each, _NARROWEST]), max(widest, figures[each, _WIDEST])
    cost: float = weights[REASSIGNABILITY] * tally.reassignability[0]
    for each in range(len(figures)):
        cost += weights[UNFAIRNESS] * abs(figures[each, _WORK] - work / len(figures))
    if gaps:
        cost += weights[IDLE_RANGE] * (widest - narrowest)
        cost += weights[IDLE_SPREAD] * np.sqrt(max(0.0, squares - total * total / gaps))
    return cost
