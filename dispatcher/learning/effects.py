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
MOST_GROUPS = 30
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

    def held_out_gain(effect: Effect) -> float:
        _, table = table_of(effect)
        fold = folds[effect.rows]
        by_fold = table @ np.eye(FOLDS)[fold]
        best = (by_fold.sum(axis=1, keepdims=True) - by_fold).round(6).argmin(axis=0)
        gains = table[0] - table[best[fold], np.arange(len(fold))]
        return float(gains.sum()) if gains.mean() >= LEAST_GAIN_MINUTES and evidence(gains) >= ENOUGH_EVIDENCE else 0

    while True:
        for effect in 2 * moved[::-1]:
            choices, table = table_of(effect)
            best = float(choices[table.sum(axis=1).round(6).argmin()])
            levels[effect.rows] += best - effect.value
            effect.value = best
        gains = [held_out_gain(effect) for effect in waiting]
        if len(moved) > MOST_GROUPS or not any(gains):
            return
        moved.append(waiting.pop(int(np.argmax(gains))))
