"""One policy's results over all days and seeds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from statistics import stdev

from dispatcher.replay.changes import Changes
from dispatcher.simulation import Figures

_STUDENT_95 = (12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26)
"""[degrees of freedom − 1]"""


@dataclass(frozen=True)
class Outcome:
    by_seed: tuple[Figures, ...]
    """Each pools all days."""
    changes: Changes

    @cached_property
    def figures(self) -> Figures:
        return Figures.pool(self.by_seed)

    @property
    def to_bags_margin(self) -> float | None:
        return self._margin(lambda figures: figures.mean_minutes_to_bags)

    @property
    def overload_margin(self) -> float | None:
        return self._margin(lambda figures: figures.overloaded_belt_minutes)

    @property
    def wait_margin(self) -> float | None:
        return self._margin(lambda figures: figures.mean_wait_minutes)

    @property
    def peak_margin(self) -> float | None:
        return self._margin(lambda figures: figures.mean_peak_utilization)

    def _margin(self, figure: Callable[[Figures], float]) -> float | None:
        """Half the width of the 95% confidence interval over seeds; one seed gives none."""
        freedom = len(self.by_seed) - 1
        if not freedom:
            return None
        quantile = _STUDENT_95[freedom - 1] if freedom <= len(_STUDENT_95) else 1.96 + 2.6 / freedom
        return quantile * stdev(map(figure, self.by_seed)) / sqrt(len(self.by_seed))
