"""Picks the few solutions that are worth offering: spread out, and none dominated by another."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import hggls

LEAST, MOST = 4, 6


class Found(NamedTuple):
    weight: float
    solution: hggls.Solution
    cost: hggls.Cost


def is_enough(found: Sequence[Found]) -> bool:
    return len(_undominated_as_shown(_front(found))) >= LEAST


def shortlist(found: Sequence[Found]) -> list[Found]:
    """By rising wait. One that is dominated in mean wait and peak utilization is taken only to reach LEAST."""
    front = _front(found)
    chosen = _undominated_as_shown(front)
    others = [each for each in front if each not in chosen]
    while len(chosen) < LEAST and others:
        chosen.append(max(others, key=lambda each: min(abs(each.cost.wait - kept.cost.wait) for kept in chosen)))
        others.remove(chosen[-1])
    chosen.sort(key=lambda each: each.cost.wait)
    if len(chosen) <= MOST:
        return chosen
    return list(max(combinations(chosen, MOST), key=_least_distance))


def _front(found: Sequence[Found]) -> list[Found]:
    """Those with the fewest violations that no other beats or equals in both wait and load, by rising wait."""
    fewest = min(each.cost.violations for each in found)
    front: list[Found] = []
    for each in sorted(found, key=lambda each: (round(each.cost.wait, 9), round(each.cost.load, 9))):
        if each.cost.violations == fewest and (not front or each.cost.load < front[-1].cost.load - 1e-9):
            front.append(each)
    return front


def _undominated_as_shown(front: Sequence[Found]) -> list[Found]:
    """The largest part of the front in which no plan beats another in both mean wait and peak utilization either."""
    chains: list[list[Found]] = []
    for each in sorted(front, key=lambda each: each.cost.mean_wait_minutes):
        longest = max((chain for chain in chains if _trades_off(chain[-1].cost, each.cost)), key=len, default=[])
        chains.append([*longest, each])
    return max(chains, key=len)


def _trades_off(quicker: hggls.Cost, emptier: hggls.Cost) -> bool:
    return (
        quicker.mean_wait_minutes < emptier.mean_wait_minutes - 1e-9
        and emptier.peak_utilization < quicker.peak_utilization - 1e-9
    )


def _least_distance(chosen: Sequence[Found]) -> float:
    return min(second.cost.wait - first.cost.wait for first, second in combinations(chosen, 2))
