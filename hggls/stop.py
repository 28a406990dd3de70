"""Stopping rules. A rule holds no state of a search, so one can serve many."""

import math
import threading
from dataclasses import dataclass


class StoppingRule:
    """The base of all rules. A rule of your own overrides `is_met`, which is asked every few milliseconds."""

    def is_met(self, seconds: float, seconds_since_improvement: float) -> bool:
        """Whether to stop, given the time since the search began and since its last new best solution."""
        return False

    @property
    def max_seconds(self) -> float:
        """The time limit, if the rule has one. The methods "anneal" and "mip" pace themselves by it."""
        return math.inf

    @property
    def max_iterations(self) -> float:
        """The limit on each thread's iterations, if the rule has one."""
        return math.inf


@dataclass(frozen=True)
class MaxSeconds(StoppingRule):
    """Stops so many `seconds` after the search began."""

    seconds: float

    def __post_init__(self) -> None:
        _check("seconds", self.seconds)

    def is_met(self, seconds: float, seconds_since_improvement: float) -> bool:
        return seconds >= self.seconds

    @property
    def max_seconds(self) -> float:
        return self.seconds


@dataclass(frozen=True)
class MaxIterations(StoppingRule):
    """Stops when each thread has done so many `iterations`, of 10,000 evaluated moves each, whatever the clock says.

    With 0, the starting plan is only completed.
    """

    iterations: int

    def __post_init__(self) -> None:
        _check("iterations", self.iterations)

    @property
    def max_iterations(self) -> float:
        return self.iterations


@dataclass(frozen=True)
class Stalled(StoppingRule):
    """Stops after so many `seconds` without an improvement."""

    seconds: float

    def __post_init__(self) -> None:
        _check("seconds", self.seconds)

    def is_met(self, seconds: float, seconds_since_improvement: float) -> bool:
        return seconds_since_improvement >= self.seconds


@dataclass(frozen=True)
class Signal(StoppingRule):
    """Stops when `event` is set, by another thread or by `on_improvement`."""

    event: threading.Event

    def is_met(self, seconds: float, seconds_since_improvement: float) -> bool:
        return self.event.is_set()


class FirstOf(StoppingRule):
    """Stops as soon as any of `rules` is met. It needs at least one."""

    def __init__(self, *rules: StoppingRule) -> None:
        if not rules:
            raise ValueError("FirstOf needs at least one rule")
        self.rules = rules

    def is_met(self, seconds: float, seconds_since_improvement: float) -> bool:
        return any(rule.is_met(seconds, seconds_since_improvement) for rule in self.rules)

    @property
    def max_seconds(self) -> float:
        return min(rule.max_seconds for rule in self.rules)

    @property
    def max_iterations(self) -> float:
        return min(rule.max_iterations for rule in self.rules)


def _check(name: str, value: float) -> None:
    if not value >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
