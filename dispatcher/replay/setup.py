"""The parameters of a replay."""

from dataclasses import dataclass, field, replace
from typing import Self

from dispatcher.airport import Airport
from dispatcher.planning import Tuning
from dispatcher.rolling.timing import Timing
from dispatcher.traffic import Etas


@dataclass(frozen=True)
class Setup:
    tuning: Tuning = field(default_factory=Tuning)
    timing: Timing = field(default_factory=Timing)
    seed: int = 0
    seeds: int = 5
    """How many times each day is simulated. The feed is drawn once."""
    replan_minutes: int = 3
    iterations: int = 20
    """Search iterations for each new plan."""
    bag_error: float = 0.1
    randomness: bool = True
    etas: Etas = "accurate"
    actual: Airport | None = None
    """The airport on which the hall runs. With one, the hall also reports to the dispatcher."""

    @property
    def weight(self) -> float:
        return self.tuning.weight

    def with_weight(self, weight: float) -> Self:
        return replace(self, tuning=self.tuning.model_copy(update={"weight": weight}))

    @property
    def simulation_seeds(self) -> range:
        return range(self.seed * self.seeds, (self.seed + 1) * self.seeds)
