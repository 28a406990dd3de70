"""Simulated annealing, on all cores.

In each round the carousels are dealt out afresh, and each thread changes only its own, so all work on one plan. Threads
that would get too few carousels anneal another copy. The hours at which flights cost most get more heat and more moves.
"""

import numpy as np

from dispatcher.outbound.makeup.options import NONE, Numbers
from dispatcher.outbound.makeup.search.state import TICKETS, State
from dispatcher.outbound.makeup.search.team import Draft, Team

_HOT, _WARM, _COLD = 4.0, 0.5, 0.1
"""Temperatures, as multiples of a typical flight's cost. Planning again starts warm."""
_ROOM_RENT, _STORAGE_RENT, _SMOOTHING = 0.2, 0.005, 0.2
"""These fade to nothing, so that the last rounds see the true cost."""
_FEWEST_CAROUSELS = 5
_ROUND_SECONDS, _FEWEST_ROUNDS = 0.02, 200
_LEAST_SCALE = 0.01


def anneal(team: Team, draft: Draft) -> Draft:
    """Uses what is left of the search, and returns the best draft that any round ended with."""
    sharers = max(1, min(len(team.states), team.tables.carousel_count // _FEWEST_CAROUSELS))
    sharers = len(team.states) // -(-len(team.states) // sharers)
    crews = [team.states[first : first + sharers] for first in range(0, len(team.states) - sharers + 1, sharers)]
    seconds = min(_ROUND_SECONDS * max(1, team.tables.flight_count / 500), team.budget.remaining / 50)
    best, drafts, began = draft, [draft] * len(crews), team.progress
    local, hot = _local_costs(team, draft), _WARM if team.replanning else _HOT
    while team.progress < 1 and best.rank != (0, 0):
        phase = (team.progress - began) / (1 - began)
        local = np.minimum(_local_costs(team, drafts[0]), local * 1.05)  # slow to rise, or heat would feed on itself
        scale = local * np.minimum(1, np.median(local) / local) ** min(1, (phase / 0.9) ** 3)
        fade = max(0.0, 1 - phase / 0.9)
        for crew, own in zip(crews, drafts, strict=True):
            _deal(team, crew, own, local)
            for state in crew:
                state.scale.values[:] = scale
                state.storage_price = _STORAGE_RENT * np.median(local) * fade * team.storage_is_tight(own)
                state.temperature = hot * (_COLD / hot) ** phase if phase < 0.98 else 0.0
                state.room_rent, state.smoothing = _ROOM_RENT * fade, _SMOOTHING * fade
        team.run([state for crew in crews for state in crew], team.most_moves // _FEWEST_ROUNDS + 1, seconds)
        drafts = [team.collect(crew, own) for crew, own in zip(crews, drafts, strict=True)]
        best = min(best, *drafts, key=lambda each: each.rank)
        team.budget.report(f"cost {best.objective:.6g}")
    return best


def _deal(team: Team, crew: list[State], draft: Draft, local: Numbers) -> None:
    carousel_count = team.tables.carousel_count
    dealt = team.random.permutation(carousel_count) % len(crew)
    owner = np.where(draft.carousel == NONE, team.random.integers(len(crew)), dealt[draft.carousel])
    owner[~team.can_go.any(axis=1)] = NONE
    for index, state in enumerate(crew):
        flights = np.flatnonzero(owner == index)
        team.hand_out(state, draft, np.flatnonzero(dealt == index), flights, len(crew))
        if len(flights):
            shares = np.cumsum(local[flights])
            marks = (np.arange(TICKETS) + team.random.random()) * (shares[-1] / TICKETS)
            state.tickets.values[:] = flights[np.searchsorted(shares[:-1], marks)]


def _local_costs(team: Team, draft: Draft) -> Numbers:
    """For each flight, the load per flight in the hours around its handling."""
    close, third = team.tables.close.values, team.tables.reach // 3 + 1
    loads = np.r_[0, np.cumsum(draft.period_loads)]
    load = loads[close] - loads[np.maximum(0, close - 5 * third // 2)]
    flights = np.searchsorted(close, close + third) - np.searchsorted(close, close - 3 * third // 2)
    costs: Numbers = np.maximum(load / flights, max(_LEAST_SCALE, loads[-1] / len(close) / 3))
    return costs
