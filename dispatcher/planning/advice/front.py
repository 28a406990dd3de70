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

    @property
    def passengers(self) -> float:
        """The side of the objective that a low weight favours."""
        return self.cost.service.passengers if self.cost.service else self.cost.wait

    @property
    def belts(self) -> float:
        return self.cost.service.carousels if self.cost.service else self.cost.load

    @property
    def shown_minutes(self) -> float:
        """The figure by which a person judges the passengers' side."""
        return self.cost.mean_minutes_to_bags if self.cost.service else self.cost.mean_wait_minutes

    @property
    def shown_fill(self) -> tuple[int, float]:
        """The same for the belts. Under `service`, the peak decides only between plans with the same overload."""
        return self.cost.overloaded_minutes if self.cost.service else 0, round(self.cost.peak_utilization, 9)


def is_enough(found: Sequence[Found]) -> bool:
    return len(_undominated_as_shown(_front(found))) >= LEAST


def shortlist(found: Sequence[Found]) -> list[Found]:
    """The best for passengers first. One that is dominated in the figures shown is taken only to reach LEAST."""
    front = _front(found)
    chosen = _undominated_as_shown(front)
    others = [each for each in front if each not in chosen]
    while len(chosen) < LEAST and others:
        chosen.append(max(others, key=lambda each: min(abs(each.passengers - kept.passengers) for kept in chosen)))
        others.remove(chosen[-1])
    chosen.sort(key=lambda each: each.passengers)
    if len(chosen) <= MOST:
        return chosen
    return list(max(combinations(chosen, MOST), key=_least_distance))


def _front(found: Sequence[Found]) -> list[Found]:
    """Those with the fewest violations that no other beats or equals for both passengers and belts."""
    fewest = min(each.cost.violations for each in found)
    front: list[Found] = []
    for each in sorted(found, key=lambda each: (round(each.passengers, 9), round(each.belts, 9))):
        if each.cost.violations == fewest and (not front or each.belts < front[-1].belts - 1e-9):
            front.append(each)
    return front


def _undominated_as_shown(front: Sequence[Found]) -> list[Found]:
    """The largest part of the front in which no plan beats another in both figures shown either."""
    chains: list[list[Found]] = []
    for each in sorted(front, key=lambda each: each.shown_minutes):
        longest = max((chain for chain in chains if _trades_off(chain[-1], each)), key=len, default=[])
        chains.append([*longest, each])
    return max(chains, key=len)


def _trades_off(quicker: Found, emptier: Found) -> bool:
    return quicker.shown_minutes < emptier.shown_minutes - 1e-9 and emptier.shown_fill < quicker.shown_fill


def _least_distance(chosen: Sequence[Found]) -> float:
    return min(second.passengers - first.passengers for first, second in combinations(chosen, 2))
