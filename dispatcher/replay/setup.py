"""The parameters of a replay."""

from dataclasses import dataclass, field, replace
from typing import Self

from dispatcher.planning import Tuning
from dispatcher.rolling.timing import Timing


@dataclass(frozen=True)
class Setup:
    tuning: Tuning = field(default_factory=Tuning)
    timing: Timing = field(default_factory=Timing)
    seed: int = 0
    seeds: int = 5
    """How many times each day is simulated. The feed, and so the dispatcher's plan, is drawn once."""
    replan_minutes: int = 3
    iterations: int = 20
    """Search iterations for each new plan."""
    bag_error: float = 0.1
    randomness: bool = True

    @property
    def weight(self) -> float:
        return self.tuning.weight

    def with_weight(self, weight: float) -> Self:
        return replace(self, tuning=self.tuning.model_copy(update={"weight": weight}))

    @property
    def simulation_seeds(self) -> range:
        return range(self.seed * self.seeds, (self.seed + 1) * self.seeds)
