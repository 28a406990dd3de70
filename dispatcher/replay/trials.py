"""A trial is one day under one policy. Trials share nothing, so they can run in any order and in any process."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.replay.best_infeeds import best_infeeds
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.dispatching import dispatch
from dispatcher.replay.setup import Setup
from dispatcher.simulation import Figures, Policy, draw_arrivals, measure, policies, simulate

DISPATCHER = "dispatcher"
LEAST_LOADED = "least-loaded"
RECORDED = "recorded"
RECORDED_BEST_INFEEDS = "recorded-best-infeeds"

_RULES: dict[str, Policy] = {
    LEAST_LOADED: policies.least_loaded,
    "first-free": policies.first_free,
    "closest": policies.closest,
    RECORDED: policies.recorded,
}
POLICIES = (DISPATCHER, *_RULES, RECORDED_BEST_INFEEDS)


class Trial(NamedTuple):
    day: Day
    airport: Airport
    policy: str
    setup: Setup


class TrialResult(NamedTuple):
    by_seed: tuple[Figures, ...]
    changes: Changes


def plan_trials(
    days: Sequence[Day], airport: Airport, setup: Setup, other_weights: Iterable[float] = ()
) -> list[Trial]:
    """The trials to run, slowest first. `recorded` takes part if each day has recorded carousels."""
    has_recorded = all(any(flight.recorded_carousel in airport.carousel_ids for flight in day.handled) for day in days)
    entries = [(DISPATCHER, setup.with_weight(weight)) for weight in sorted(set(other_weights) - {setup.weight})]
    entries += [(name, setup) for name in POLICIES if has_recorded or not name.startswith(RECORDED)]
    return [Trial(day, airport, name, its_setup) for name, its_setup in entries for day in days]


def run_trial(trial: Trial) -> TrialResult:
    day, airport, _, setup = trial
    policy, changes = _prepare(trial)
    draws = (draw_arrivals(day.handled, airport, seed, randomness=setup.randomness) for seed in setup.simulation_seeds)
    return TrialResult(tuple(measure(simulate(arrivals, airport, policy)) for arrivals in draws), changes)


def _prepare(trial: Trial) -> tuple[Policy, Changes]:
    if trial.policy == DISPATCHER:
        routes, changes = dispatch(trial.day, trial.airport, trial.setup)
        return policies.following(routes), changes
    if trial.policy == RECORDED_BEST_INFEEDS:
        return policies.following(best_infeeds(trial.day, trial.airport, trial.setup)), Changes()
    return _RULES[trial.policy], Changes()
