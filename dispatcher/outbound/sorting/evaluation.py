"""The plain model: every figure of a plan."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.pair_measures import PairMeasures
from dispatcher.outbound.sorting.problem import UNASSIGNED, Ints, Mask, Plan, Problem, pairs, sequences
from dispatcher.outbound.sorting.table import PAIR_MEASURES


class Cost(NamedTuple):
    total: float
    fitness: float
    unassigned: int
    distance: float
    robustness: float
    reduction_minutes: int


@dataclass(frozen=True)
class Evaluation:
    cost: Cost
    measures: dict[str, float]
    opens: Ints
    """Of an unassigned flight, its target start."""


def clashes(problem: Problem, plan: Plan) -> Iterator[tuple[int, int]]:
    """Each two flights that overlap on a station, the one that starts first in front."""
    for flights in sequences(plan, problem.start, len(problem.positions)):
        ends = np.searchsorted(problem.start[flights], problem.close[flights])
        for place, flight in enumerate(flights.tolist()):
            yield from ((flight, other) for other in flights[place + 1 : ends[place]].tolist())


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Of a plan without clashes."""
    table, assigned = problem.table, np.flatnonzero(plan != UNASSIGNED)
    earlier, later = pairs(plan, problem.start)
    times = problem.close[earlier], problem.start[later], problem.buffer[later]
    of_pairs = PairMeasures(problem)
    opens = problem.target.copy()
    opens[later] += of_pairs.trs(*times)
    gaps = problem.start[later] - problem.close[earlier]
    work = np.bincount(plan[assigned], (problem.close - opens)[assigned], minlength=len(table.stations))
    measures = {name: getattr(of_pairs, name)(*times).sum().item() for name in PAIR_MEASURES} | {
        "unfairness": float(np.abs(work - work.mean()).sum()) if len(work) else 0.0,
        "idle_range": int(np.ptp(gaps)) if len(gaps) else 0,
        "idle_spread": float(np.sqrt(((gaps - gaps.mean()) ** 2).sum())) if len(gaps) else 0.0,
        "reassignability": _reassignability(problem, plan),
    }
    unassigned = len(plan) - len(assigned)
    distance = float(problem.distance[assigned, plan[assigned]].sum())
    robustness = float(sum(weight * measures[name] for name, weight in table.weights.items()))
    total = table.unassigned_weight * unassigned + table.distance_weight * distance + robustness
    fitness = table.unassigned_weight * len(plan) - total
    return Evaluation(Cost(total, fitness, unassigned, distance, robustness, int(measures["trs"])), measures, opens)


def is_free(flights: Ints, start: Ints, close: Ints, asked: Ints) -> Mask:
    """For each of `asked`, whether it overlaps none of `flights`, which do not overlap each other."""
    flights = flights[np.argsort(start[flights])]
    closed_before = np.searchsorted(close[flights], start[asked], "right")
    return np.asarray(closed_before == np.searchsorted(start[flights], close[asked]))


def _reassignability(problem: Problem, plan: Plan) -> float:
    assigned, total = np.flatnonzero(plan != UNASSIGNED), 0.0
    for position, flights in zip(
        problem.positions, sequences(plan, problem.start, len(problem.positions)), strict=True
    ):
        movable = assigned[is_free(flights, problem.start, problem.close, assigned)]
        total += float((1 / (1 + np.abs(problem.positions[plan[movable]] - position))).sum())
    return total
