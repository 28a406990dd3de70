"""A trial is one day under one policy. Trials share nothing, so they can run in any order and in any process."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.replay.best_infeeds import best_infeeds
from dispatcher.replay.changes import Changes
from dispatcher.replay.days import Day
from dispatcher.replay.dispatching import Shift, dispatch
from dispatcher.replay.setup import Setup
from dispatcher.simulation import Figures, Hall, Policy, draw_arrivals, measure, policies, simulate

DISPATCHER = "dispatcher"
ONE_AT_A_TIME = "one-at-a-time"
LEAST_LOADED = "least-loaded"
RECORDED = "recorded"
RECORDED_BEST_INFEEDS = "recorded-best-infeeds"

_RULES: dict[str, Policy] = {
    LEAST_LOADED: policies.least_loaded,
    "first-free": policies.first_free,
    "closest": policies.closest,
    RECORDED: policies.recorded,
}
POLICIES = (DISPATCHER, ONE_AT_A_TIME, *_RULES, RECORDED_BEST_INFEEDS)


class Trial(NamedTuple):
    day: Day
    airport: Airport
    policy: str
    setup: Setup


class Decision(NamedTuple):
    id: str
    infeed: str
    carousel: str
    not_before: float | None
    """The time that the flight's first tug obeyed, in seconds since the epoch."""


class TrialResult(NamedTuple):
    by_seed: tuple[Figures, ...]
    changes: Changes
    decisions: tuple[Decision, ...]
    """Of the first seed, in order of on-block."""


def plan_trials(
    days: Sequence[Day], airport: Airport, setup: Setup, other_weights: Iterable[float] = ()
) -> list[Trial]:
    """The trials to run, slowest first. `recorded` takes part if each day has recorded carousels, and is as it was."""
    has_recorded = all(
        day.traffic <= 1 and any(flight.recorded_carousel in airport.carousel_ids for flight in day.handled)
        for day in days
    )
    entries = [(DISPATCHER, setup.with_weight(weight)) for weight in sorted(set(other_weights) - {setup.weight})]
    entries += [(name, setup) for name in POLICIES if has_recorded or not name.startswith(RECORDED)]
    return [Trial(day, airport, name, its_setup) for name, its_setup in entries for day in days]


def run_trial(trial: Trial) -> TrialResult:
    day, airport, _, setup = trial
    actual, by_seed, changes = setup.actual or airport, [], []
    decisions: list[Decision] = []
    for seed, (policy, changes_so_far) in zip(setup.simulation_seeds, _policies(trial), strict=False):
        hall = simulate(draw_arrivals(day.handled, actual, seed, randomness=setup.randomness), actual, policy)
        by_seed.append(measure(hall))
        changes.append(changes_so_far())
        decisions = decisions or _decisions(hall)
    return TrialResult(tuple(by_seed), Changes.pool(changes), tuple(decisions))


def _policies(trial: Trial) -> Iterator[tuple[Policy, Callable[[], Changes]]]:
    """One for each simulation, with the changes that it will have made. Only a hall that reports needs a new one."""
    day, airport, name, setup = trial
    if name in _RULES:
        yield from repeat((_RULES[name], Changes))
    elif name == RECORDED_BEST_INFEEDS:
        yield from repeat((policies.following(best_infeeds(day, airport, setup)), Changes))
    elif setup.actual is None:
        routes, changes = dispatch(day, airport, setup, plans_ahead=name == DISPATCHER)
        yield from repeat((policies.following(routes), lambda: changes))
    else:
        for _ in setup.simulation_seeds:
            shift = Shift(day, airport, setup, plans_ahead=name == DISPATCHER)
            yield shift.policy, shift.changes


def _decisions(hall: Hall) -> list[Decision]:
    claims = sorted(hall.claims, key=lambda claim: (claim.arrival.on_block, claim.arrival.flight.id))
    return [
        Decision(each.arrival.flight.id, each.route.infeed, each.route.carousel, each.not_before) for each in claims
    ]
