"""Fits a level that is a sum of effects, one for all flights and one for each group, by least absolute error."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from dispatcher.airport.groups import Group
from dispatcher.learning.evidence import Floats, evidence

Rows = NDArray[np.intp]
Errors = Callable[[Rows, Floats], Floats]
"""Given some flights and their levels as [..., flight]: their absolute errors, in minutes and in the same shape."""

FOLDS = 5
LEAST_FLIGHTS_IN_GROUP = 8
MOST_GROUPS = 60
NEARBY_CHOICES = 31
"""The groups move the value for all flights only a little, so only these are tried again."""
ENOUGH_EVIDENCE = 2.5
LEAST_GAIN_MINUTES = 0.25
"""For the mean flight of a group."""


@dataclass(eq=False)
class Effect:
    """What a group adds to the level of its flights. `group` is None for all flights."""

    group: Group | None
    rows: Rows
    choices: Floats
    start: float
    value: float = field(init=False)

    def __post_init__(self) -> None:
        self.value = self.start


def folds_of(count: int) -> Rows:
    """Each flight's fold. A fold is a stretch of time, so that a bad hour is not both learnt from and tested on."""
    return np.arange(count) * FOLDS // count


def fit_effects(errors: Errors, base: Effect, groups: Iterable[Effect]) -> None:
    """Sets the effects' values. A group's value changes only if that predicts clearly better on held-out flights."""
    waiting, moved, folds = list(groups), [base], folds_of(len(base.rows))
    levels = np.full(len(base.rows), float(base.value))
    for effect in waiting:
        levels[effect.rows] += effect.value
    waiting = [effect for effect in waiting if len(effect.rows) >= LEAST_FLIGHTS_IN_GROUP]

    def table_of(effect: Effect) -> tuple[Floats, Floats]:
        """Its choices from the present value outwards, so that a tie changes least, and their errors."""
        choices = np.union1d(effect.choices, effect.value)
        distance = np.abs(choices - effect.value)
        if effect.group:  # a group that does not differ says so
            distance[choices == 0] *= 1e-6
        choices = choices[np.argsort(distance, kind="stable")]
        return choices, errors(effect.rows, levels[effect.rows] + (choices - effect.value)[:, None])

    def gain_of(effect: Effect) -> float:
        """In minutes, on held-out flights. It is 0 unless it is clear."""
        _, table = table_of(effect)
        fold = folds[effect.rows]
        by_fold = table @ np.eye(FOLDS)[fold]
        best = (by_fold.sum(axis=1, keepdims=True) - by_fold).round(6).argmin(axis=0)
        gains = table[0] - table[best[fold], np.arange(len(fold))]
        return float(gains.sum()) if gains.mean() >= LEAST_GAIN_MINUTES and evidence(gains) >= ENOUGH_EVIDENCE else 0

    def settle(effect: Effect) -> None:
        choices, table = table_of(effect)
        best = float(choices[table.sum(axis=1).round(6).argmin()])
        levels[effect.rows] += best - effect.value
        effect.value = best

    settle(base)
    base.choices = base.choices[np.argsort(np.abs(base.choices - base.value))[:NEARBY_CHOICES]]
    while promising := {effect: gain for effect in waiting if len(moved) <= MOST_GROUPS and (gain := gain_of(effect))}:
        for effect in sorted(promising, key=promising.__getitem__, reverse=True):
            # A better group may have explained the same flights meanwhile.
            if len(moved) <= MOST_GROUPS and gain_of(effect) >= promising[effect] / 2:
                for each in (effect, base, effect):
                    settle(each)
                waiting.remove(effect)
                moved.append(effect)
        for effect in (*moved, base):
            settle(effect)
