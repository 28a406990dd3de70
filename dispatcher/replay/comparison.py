"""The trials of a replay, pooled by policy."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dispatcher.airport import Airport
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.outcome import Outcome
from dispatcher.replay.setup import Setup
from dispatcher.replay.trials import DISPATCHER, POLICIES, Decision, Trial, TrialResult
from dispatcher.simulation import Figures, draw_arrivals
from dispatcher.simulation.carousels_needed import CarouselsNeeded, carousels_needed
from dispatcher.simulation.floor import floor_minutes_to_bags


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
    decisions: dict[str, list[Decision]]
    """By policy."""
    floor_minutes_to_bags: float


def compare(
    days: Sequence[Day], airport: Airport, setup: Setup, results: Iterable[tuple[Trial, TrialResult]]
) -> Comparison:
    grouped: dict[tuple[str, float], list[TrialResult]] = defaultdict(list)
    for trial, result in results:
        grouped[trial.policy, trial.setup.weight].append(result)
    outcomes = {key: pool(group) for key, group in sorted(grouped.items())}
    actual, names = setup.actual or airport, [name for name in POLICIES if (name, setup.weight) in outcomes]
    arrivals = (
        arrival
        for seed in setup.simulation_seeds
        for day in days
        for arrival in draw_arrivals(day.handled, actual, seed, randomness=setup.randomness)
    )
    return Comparison(
        airport=airport,
        setup=setup,
        days=days,
        carousels_needed=[carousels_needed(day.handled, actual) for day in days],
        policies={name: outcomes[name, setup.weight] for name in names},
        curve={weight: outcome for (name, weight), outcome in outcomes.items() if name == DISPATCHER},
        decisions={name: [each for day in grouped[name, setup.weight] for each in day.decisions] for name in names},
        floor_minutes_to_bags=floor_minutes_to_bags(arrivals, actual),
    )


def pool(days: Sequence[TrialResult]) -> Outcome:
    seeds = zip(*(day.by_seed for day in days), strict=True)
    return Outcome(tuple(map(Figures.pool, seeds)), Changes.pool(day.changes for day in days))
