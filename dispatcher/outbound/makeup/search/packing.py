"""Places every flight, and then lowers a ceiling on the peaks for as long as they all still fit.

This is guided ejection search (Nagata and Bräysy): a flight that is left out grows in weight until it may push others
out. It crosses the high steps of the penalty, at which annealing sticks when parking is tight.
"""

import math
from collections.abc import Callable

import numpy as np

from dispatcher.outbound.makeup.options import NONE, PEAK, SHORT, Numbers
from dispatcher.outbound.makeup.search.state import LEVELS, NO_CEILING
from dispatcher.outbound.makeup.search.team import Draft, Team

_ROUND_MOVES = 800
_ROOM_RENT = 30.0
"""So high that flights take the least room that they can."""
_STORAGE_RENT = 0.01
"""The share of it that a stored bag pays, while the storage is tight."""

# Shares of the whole search.
_TO_PLACE, _FOR_A_HIGH_STEP, _FOR_A_LOW_STEP, _UNTIL = 0.6, 0.15, 0.05, 0.45

_LEAST_FOR_A_STEP, _LEAST_IN_ALL, _AT_THE_LATEST = 40, 100, 0.8
"""Moves for each flight, which may take up to that share. Annealing cannot make up for a ceiling that is left high."""

_MARGIN_LEVEL = 4
"""The highest step of the penalty that costs less than a period of margin."""


def place_all(team: Team, draft: Draft, share: float = _TO_PLACE) -> Draft:
    """The draft with as many bags placed as could be. Even with no time left, it makes a few rounds."""
    flights = np.flatnonzero(team.can_go.any(axis=1))
    ceilings = np.full(team.tables.flight_count, LEVELS - 1), np.full(team.tables.flight_count, NO_CEILING)
    return _pack(team, draft, flights, *ceilings, share, least_rounds=3 + len(flights) // 100)


def lower_peaks(team: Team, draft: Draft, until: float = _UNTIL) -> Draft:
    """One step at a time. Where a step fails, the flights of those hours keep their ceiling, and the others go on."""
    tables, flights = team.tables, np.flatnonzero(draft.carousel != NONE)
    least_level, least_short = _floors(team)
    levels, shorts = np.full_like(least_level, LEVELS - 1), np.full_like(least_short, NO_CEILING)
    going = draft.carousel != NONE
    level, lowest = max(_MARGIN_LEVEL, draft.top_level - 1), _MARGIN_LEVEL if team.replanning else 2
    has_time = _allowance(team, until, _LEAST_IN_ALL * tables.flight_count)
    while level >= lowest and going.any() and has_time():
        lower = np.where(going, np.maximum(level, least_level), levels)
        fewer = np.where(going & (level <= _MARGIN_LEVEL), least_short, shorts)
        share = _FOR_A_HIGH_STEP if level > 2 else _FOR_A_LOW_STEP
        packed = _pack(team, draft, flights, lower, fewer, share)
        left_out = flights[packed.carousel[flights] == NONE]
        for close in tables.close.values[left_out]:
            going &= abs(tables.close.values - close) > tables.reach
        if not len(left_out):
            draft, levels, shorts, level = packed, lower, fewer, level - 1
            team.budget.report(f"cost {draft.objective:.6g}")
    return draft


def _pack(
    team: Team, draft: Draft, flights: Numbers, levels: Numbers, shorts: Numbers, share: float, least_rounds: int = 1
) -> Draft:
    """Each thread tries on its own. Returns the draft with the fewest unassigned bags."""
    has_time = _allowance(team, team.progress + share, team.moves + _LEAST_FOR_A_STEP * team.tables.flight_count)
    carousels = np.arange(team.tables.carousel_count)
    for state in team.states:
        state.packing, state.smoothing, state.sharers = True, 0.0, 1
        state.highest_level.values[:], state.most_short.values[:] = levels, shorts
        state.weight.values[:], state.scale.values[:] = team.tables.bags.values, 1.0
    best = team.measure(draft.carousel, draft.option, screen_by=team.states[0])
    drafts, rounds = [best] * len(team.states), 0
    while (best.carousel[flights] == NONE).any() and (rounds < least_rounds or has_time()):
        for state, own in zip(team.states, drafts, strict=True):
            team.hand_out(state, own, carousels, flights)
            tight = team.storage_is_tight(own)
            state.room_rent = 0.0 if team.repairing and rounds < 5 else _ROOM_RENT
            state.storage_price = state.room_rent * _STORAGE_RENT * tight
        team.run(team.states, min(_ROUND_MOVES, team.most_moves // 500 + 1), math.inf)
        drafts = [team.collect([state], own) for state, own in zip(team.states, drafts, strict=True)]
        best, rounds = min(best, *drafts, key=lambda each: each.rank), rounds + 1
    for state in team.states:
        state.packing, state.storage_price, state.weight.values[:] = False, 0.0, team.tables.bags.values
        state.highest_level.values[:], state.most_short.values[:] = LEVELS - 1, NO_CEILING
    return best


def _allowance(team: Team, until: float, enough: int) -> Callable[[], bool]:
    """Tells whether a phase may go on. It gets a larger share until the search has made `enough` moves."""
    return lambda: team.progress < min(1, until if team.moves >= enough else max(until, _AT_THE_LATEST))


def _floors(team: Team) -> tuple[Numbers, Numbers]:
    """Each flight's lowest step of the penalty, and fewest periods short of the margin, with the hall to itself."""
    tables = team.tables
    begin, rows = tables.begin.values, team.fastest_rows
    ends = np.pad(tables.options.values[:, [PEAK, SHORT]], ((0, 1), (0, 0)), constant_values=NO_CEILING)
    peak, short = np.minimum.reduceat(ends, begin[:, 0])[rows].transpose(2, 0, 1)
    level = (peak[:, :, None] > tables.step_bags.values).sum(axis=2)
    return level.min(axis=1, where=team.can_go, initial=LEVELS - 1), short.min(
        axis=1, where=team.can_go, initial=NO_CEILING
    )
