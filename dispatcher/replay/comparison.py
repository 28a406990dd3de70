"""The trials of a replay, pooled by policy."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dispatcher.airport import Airport
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.outcome import Outcome
from dispatcher.replay.setup import Setup
from dispatcher.replay.trials import DISPATCHER, POLICIES, Trial, TrialResult
from dispatcher.simulation import Figures
from dispatcher.simulation.carousels_needed import CarouselsNeeded, carousels_needed


@dataclass(frozen=True)
class Comparison:
    airport: Airport
    setup: Setup
    days: Sequence[Day]
    carousels_needed: Sequence[CarouselsNeeded]
    """[day]"""
    policies: dict[str, Outcome]
    curve: dict[float, Outcome]
    """The dispatcher under each weight that was tried, in rising order."""


def compare(
    days: Sequence[Day], airport: Airport, setup: Setup, results: Iterable[tuple[Trial, TrialResult]]
) -> Comparison:
    grouped: dict[tuple[str, float], list[TrialResult]] = defaultdict(list)
    for trial, result in results:
        grouped[trial.policy, trial.setup.weight].append(result)
    outcomes = {key: _pool(group) for key, group in sorted(grouped.items())}
    return Comparison(
        airport=airport,
        setup=setup,
        days=days,
        carousels_needed=[carousels_needed(day.handled, airport) for day in days],
        policies={name: outcomes[name, setup.weight] for name in POLICIES if (name, setup.weight) in outcomes},
        curve={weight: outcome for (name, weight), outcome in outcomes.items() if name == DISPATCHER},
    )


def _pool(days: Sequence[TrialResult]) -> Outcome:
    seeds = zip(*(day.by_seed for day in days), strict=True)
    return Outcome(tuple(map(Figures.pool, seeds)), Changes.pool(day.changes for day in days))
