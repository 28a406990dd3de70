"""The compiled search's one entry point."""

import math

from dispatcher.outbound.makeup.options import LENGTH, NONE, STATIONS
from dispatcher.outbound.makeup.search.chain import try_chain
from dispatcher.outbound.makeup.search.edits import change_level, own_cost, shift
from dispatcher.outbound.makeup.search.insertion import free_length, try_option
from dispatcher.outbound.makeup.search.native import kernel
from dispatcher.outbound.makeup.search.state import LEVELS, TICKETS, State
from hggls.native.bits import highest_bit
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange, uniform

RESUME, TAKE_UP, SCREEN = range(3)
"""How a round begins: where the last one ended; from the plan in `carousel` and `option`, which it measures; or from
that plan without the flights that do not fit or break their ceilings."""


@kernel
def run_round(state: State, beginning: int, moves: int) -> None:
    if beginning != RESUME:
        _take_up(state, beginning == SCREEN)
    for _ in range(moves if state.movable_count else 0):
        flight = _near_unassigned(state) if state.packing else state.tickets[randrange(state, TICKETS)]
        if flight == NONE:
            return
        try_chain(state, flight)


@inlined
def _near_unassigned(state: State) -> int:
    """A flight that is left out, which so grows more urgent, or one that closes about when it does; or NONE."""
    index = randrange(state, state.movable_count)
    for _ in range(state.movable_count):
        flight = state.movable[index]
        if state.carousel[flight] == NONE:
            if uniform(state) < 0.5:
                state.weight[flight] += 1
                return flight
            near = index + randrange(state, 8 * state.own_count) - 4 * state.own_count
            return state.movable[near] if 0 <= near < state.movable_count else flight
        index = index + 1 if index + 1 < state.movable_count else 0
    return NONE


@compiled
def _take_up(state: State, screen: bool) -> None:
    tables, watch = state.tables, state.watch_storage
    _clear(state)
    state.watch_storage, state.objective, state.unassigned_bags = True, 0.0, 0
    for flight in range(tables.flight_count):
        carousel, option = state.carousel[flight], state.option[flight]
        if carousel != NONE and (not screen or _fits(state, flight, carousel, option)):
            shift(state, flight, carousel, option, 1)
            state.objective += own_cost(tables, flight, carousel, option)
        else:
            state.carousel[flight] = NONE
            state.unassigned_bags += tables.bags[flight]
    state.watch_storage, state.free_storage = watch, tables.storage_size
    for period in range(tables.period_count):
        state.free_storage = min(state.free_storage, state.storage[period])
        state.storage[period] //= state.sharers
        for carousel in range(tables.carousel_count):
            bags = state.belt[carousel, period]
            state.objective += bags * bags * tables.square_cost[carousel]
    for row in range(len(state.levels)):
        state.objective += tables.penalties[highest_bit(state.levels[row])]


@inlined
def _fits(state: State, flight: int, carousel: int, option: int) -> bool:
    options = state.tables.options
    if free_length(state, flight, carousel, options[option, STATIONS]) < options[option, LENGTH]:
        return False
    return try_option(state, flight, carousel, option, 0.0, math.inf) < math.inf


@inlined
def _clear(state: State) -> None:
    """Leaves only the flights that have opened."""
    tables = state.tables
    for row in range(len(state.levels)):
        state.levels[row] = 1
        for level in range(LEVELS):
            state.level_periods[row, level] = 0
    for period in range(tables.period_count):
        state.storage[period] = tables.storage[period]
    for carousel in range(tables.carousel_count):
        for word in range(tables.flight_count // 64 + 1):
            state.members[carousel, word] = 0
        for period in range(tables.period_count):
            state.parking[carousel, period] = tables.parking[carousel, period]
            state.stations[carousel, period] = tables.stations[carousel, period]
            state.belt[carousel, period] = tables.belt[carousel, period]
            if tables.belt[carousel, period]:
                change_level(state, carousel, period, 0, tables.belt[carousel, period])
