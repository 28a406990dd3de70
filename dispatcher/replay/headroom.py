"""How much more traffic the dispatcher takes before its service falls to that of `least-loaded` today."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from dispatcher.replay.comparison import Comparison, pool
from dispatcher.replay.outcome import Outcome
from dispatcher.replay.trials import DISPATCHER, LEAST_LOADED, Trial, TrialResult

FACTORS = (1.25, 1.5, 1.75, 2.0)

Limit = Literal["mean_minutes_to_bags", "overloaded_belt_minutes"]
LIMITS: tuple[Limit, ...] = "mean_minutes_to_bags", "overloaded_belt_minutes"

Runner = Callable[[Sequence[Trial]], Iterable[tuple[Trial, TrialResult]]]


class Headroom(NamedTuple):
    extra_traffic: float
    """As a share of the traffic that was replayed."""
    limited_by: Limit | None
    """The figure that is the first to get worse. None if neither did, so that there is room for more."""
    steps: dict[float, Outcome]
    """The dispatcher under each factor on the traffic that was tried."""


def find_headroom(comparison: Comparison, run: Runner) -> Headroom:
    """Raises the traffic step by step until a figure is worse, and interpolates between the last two steps."""
    airport, setup, rival = comparison.airport, comparison.setup, comparison.policies[LEAST_LOADED]
    steps = {1.0: comparison.policies[DISPATCHER]}
    for factor in FACTORS:
        if crossing(steps, rival):
            break
        days = (day.with_traffic(factor, airport, setup.seed) for day in comparison.days)
        steps[factor] = pool([result for _, result in run([Trial(day, airport, DISPATCHER, setup) for day in days])])
    factor, limit = crossing(steps, rival) or (max(steps), None)
    return Headroom(factor - 1, limit, steps)


def crossing(steps: dict[float, Outcome], rival: Outcome) -> tuple[float, Limit] | None:
    """If the last step is worse than the rival: the factor at which it became so, and in which figure."""
    low, high = [*steps][-2:][0], [*steps][-1]
    crossings = []
    for name in LIMITS:
        before, after, limit = (getattr(each.figures, name) for each in (steps[low], steps[high], rival))
        if after > limit:
            crossings.append((low + (high - low) * (limit - before) / (after - before) if high > low else low, name))
    return min(crossings, default=None)
