"""The service objective: passengers leave with their bags soon, and carousels are not overloaded."""

import math
from dataclasses import astuple, dataclass

PASSENGER_SCALE = 1_000.0
"""So many passenger-minutes cost 1."""
LEAST_PASSENGER_WEIGHT = 0.02
LEAST_CAROUSEL_WEIGHT = 0.002
"""Neither side drops out at an end of the weight's range, so it still decides between plans that tie on the other."""


@dataclass(frozen=True)
class Service:
    """The prices of the service objective, which takes the place of `total`. docs/model.md has the formulas.

    Attributes:
        standing: What a minute of standing at a carousel counts, where a minute on the way there counts 1.
        overload_from: The utilization above which a carousel is charged for overload, where 1 is full.
        overload: The factor on the squared utilization above that, for each carousel and minute.
        missed_target: The cost of each first-bag or last-bag target that is missed.
        missed_minute: The cost of each minute by which it is missed.
        load: The factor on `load`. It is small, because bags on a carousel do no harm until they near overload.
    """

    standing: float = 1.7
    overload_from: float = 0.6
    overload: float = 160.0
    missed_target: float = 0.3
    missed_minute: float = 0.05
    load: float = 0.1

    def __post_init__(self) -> None:
        if not all(0 <= price < math.inf for price in astuple(self)):
            raise ValueError("the prices of service must be finite, and at least 0")

    @staticmethod
    def weights(weight: float) -> tuple[float, float]:
        """The factors on the passengers' and on the carousels' cost."""
        return max(1 - weight, LEAST_PASSENGER_WEIGHT), max(weight, LEAST_CAROUSEL_WEIGHT)

    def miss_cost(self, minutes_late: int) -> float:
        """The cost of a bag that comes so long after its target."""
        return self.missed_target + self.missed_minute * minutes_late if minutes_late > 0 else 0.0
