"""What delays do to a plan."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.evaluation import is_free
from dispatcher.outbound.sorting.problem import Ints, Plan, Problem, sequences


class Replay(NamedTuple):
    conflicts: dict[int, int]
    """Each flight that found its station in use, and the flight that was using it."""
    stuck: list[int]
    """Those of them for which no station was free."""


def replay(problem: Problem, plan: Plan, delays: Ints) -> Replay:
    start, close = problem.start + delays, problem.close + delays
    conflicts, kept_by_station = {}, []
    for flights in sequences(plan, problem.start, len(problem.positions)):
        kept = np.zeros(len(flights), dtype=bool)
        starts, closes = start[flights], close[flights]
        for place, flight in enumerate(flights.tolist()):
            if len(in_the_way := flights[kept & (starts < closes[place]) & (closes > starts[place])]):
                conflicts[flight] = int(in_the_way[0])
            else:
                kept[place] = True
        kept_by_station.append(flights[kept])
    stuck = np.array(list(conflicts), dtype=np.int64)
    for flights in kept_by_station:
        stuck = stuck[~is_free(flights, start, close, stuck)]
    return Replay(conflicts, stuck.tolist())


def rnc(problem: Problem, plan: Plan, scenarios: Iterable[Ints]) -> float:
    """The mean, over delay scenarios, of the conflicts plus `alpha` times the stuck flights."""
    replays = (replay(problem, plan, delays) for delays in scenarios)
    return float(np.mean([len(each.conflicts) + problem.table.alpha * len(each.stuck) for each in replays]))


def half_normal_scenarios(problem: Problem, count: int, seed: int) -> Iterator[Ints]:
    random = np.random.default_rng(seed)
    for _ in range(count):
        yield np.abs(random.normal(0, problem.table.sigma_minutes, len(problem.flights))).astype(np.int64)
