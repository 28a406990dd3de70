"""The measures that are sums over pairs, from Ascó's paper on robustness.

For a given later flight none is negative, and none grows as the gap widens. The flow model's bound relies on both.
"""

import math
from functools import cached_property

import numpy as np

from dispatcher.outbound.sorting.problem import Floats, Ints, Problem
from dispatcher.outbound.sorting.table import PAIR_MEASURES

HORIZON = 1440


class PairMeasures:
    """Each method takes arrays of the earlier flight's close, and of the later flight's base start and buffer."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._table = problem, problem.table

    def weighted(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        """What each pair adds to the total."""
        total = np.zeros(np.broadcast(close, start, buffer).shape)
        for name in PAIR_MEASURES:
            if weight := self._table.weights.get(name):
                total += weight * getattr(self, name)(close, start, buffer)
        return total

    def trs(self, close: Ints, start: Ints, buffer: Ints) -> Ints:
        return np.maximum(0, buffer - (start - close))

    def atrs(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        """Without a buffer this is 0, the limit for any gap above 0."""
        return np.asarray(np.arctan2(buffer, start - close), dtype=np.float64)

    def ars(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        upper = self._sums[0]
        return self._over(upper, start - buffer, close) / (upper[-1] / (len(upper) - 1) if upper[-1] else 1.0)

    def bsars(self, close: Ints, start: Ints, buffer: Ints) -> Ints:
        return self._over(self._sums[1], start - buffer, close)

    def sars(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        return self.bsars(close, start, buffer) / (self._problem.umap - self._problem.lmap or math.inf)

    def uesrs(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        least = -max(self._table.buffer_minutes.short, self._table.buffer_minutes.long)
        worst, best = self._estimate(np.array([least, HORIZON]), least)
        return np.asarray((self._estimate(np.minimum(start - close - buffer, HORIZON), least) - best) / (worst - best))

    def pcbg(self, close: Ints, start: Ints, buffer: Ints) -> Floats:
        return np.asarray(self._conflict_chances[np.minimum(start - close, len(self._conflict_chances) - 1)])

    @cached_property
    def _conflict_chances(self) -> Floats:
        """By gap, up to one at which the chance is below 1e-30."""
        sigma = self._table.sigma_minutes
        return np.array([*(math.erfc(gap / (2 * sigma)) ** 2 / 2 for gap in range(int(12 * sigma) + 1)), 0.0])

    @cached_property
    def _sums(self) -> tuple[Ints, Ints]:
        """Running sums of the demand with buffers, and of the buffers' share of it."""
        upper, lower = self._problem.upper_demand, self._problem.lower_demand
        return np.cumsum(np.append(0, upper)), np.cumsum(np.append(0, upper - lower))

    def _over(self, sums: Ints, first: Ints, end: Ints) -> Ints:
        origin = self._problem.origin
        return np.asarray(sums[np.maximum(first, end) - origin] - sums[first - origin])

    def _estimate(self, slack: Ints, least: int) -> Floats:
        beta, b, gamma = self._table.beta, self._table.b, self._table.gamma
        match self._table.estimator:
            case "exponential":
                return np.asarray(np.exp(-beta * slack))
            case "linear":
                return -slack.astype(np.float64)
            case "inverse":
                return b / (np.maximum(0, slack) + b)
            case "offset-inverse":
                return b / (slack - least + b)
            case "sublinear":
                return np.cos(math.pi * np.maximum(0, slack) / HORIZON)
            case "offset-sublinear":
                return np.cos(math.pi * (slack - least + gamma) / (HORIZON - least + gamma))
