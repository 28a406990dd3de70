"""The cheapest option that fits a flight into the room that is free.

Sharing a belt never lowers an option's cost, so its cost alone is a bound. Options are sorted by it, and few are tried.
"""

import math

from dispatcher.outbound.makeup.options import (
    CURVE_AT,
    CURVE_LEAD,
    CURVE_LENGTH,
    LENGTH,
    NONE,
    PEAK,
    SHORT,
    STATIONS,
    STORING,
)
from dispatcher.outbound.makeup.search.edits import level_of, own_cost, room_cost, stored
from dispatcher.outbound.makeup.search.native import mask_below
from dispatcher.outbound.makeup.search.state import State, Tables
from hggls.native.bits import highest_bit
from hggls.native.jit import compiled, inlined
from hggls.native.simd import COUNT_WIDTH


@inlined
def free_length(state: State, flight: int, carousel: int, stations: int) -> int:
    """For how many periods before its close the flight finds parking and stations, up to its longest handling."""
    tables = state.tables
    length, longest = 0, tables.longest[flight]
    while length < longest:
        first = tables.close[flight] - length - COUNT_WIDTH
        full = mask_below(state.parking, carousel, first, tables.containers[flight])
        full |= mask_below(state.stations, carousel, first, stations)
        if full:
            return min(longest, length + COUNT_WIDTH - 1 - highest_bit(full))
        length += COUNT_WIDTH
    return longest


@inlined
def cost_alone(tables: Tables, carousel: int, option: int) -> float:
    return tables.squares[option] * tables.square_cost[carousel] + tables.fees[option]


@inlined
def under_ceiling(state: State, flight: int, carousel: int, option: int) -> bool:
    options, most_bags = state.tables.options, state.tables.step_bags[carousel, state.highest_level[flight]]
    return options[option, PEAK] <= most_bags and options[option, SHORT] <= state.most_short[flight]


@compiled
def storage_overflow(state: State, flight: int, option: int) -> int:
    """A period in which the option would overfill the storage, or NONE."""
    tables = state.tables
    for lead in range(1, tables.history):
        if stored(tables, flight, option, lead) > state.storage[tables.close[flight] - lead]:
            return tables.close[flight] - lead
    return NONE


@compiled
def best_anywhere(state: State, flight: int, limit: float, first: int) -> None:
    """Looks on all of the thread's carousels for a cost under `limit`. Of equals, the nearest after `first` wins."""
    tables = state.tables
    for turn in range(first, first + state.own_count):
        carousel = state.own[turn - state.own_count if turn >= state.own_count else turn]
        if free_length(state, flight, carousel, tables.least[flight, carousel]) >= tables.shortest[flight]:
            limit = best_on(state, flight, carousel, limit)


@compiled
def best_on(state: State, flight: int, carousel: int, limit: float) -> float:
    """Returns the least cost under `limit`, and sets `found_option` and `found_carousel`; else returns `limit`."""
    tables = state.tables
    for stations in range(tables.most[flight, carousel], tables.least[flight, carousel] - 1, -1):
        free = free_length(state, flight, carousel, stations)
        price = room_cost(state, flight, carousel, stations)
        if tables.earlier_carousel[flight] == carousel:
            kept = tables.earlier_option[flight]
            if kept != NONE and tables.options[kept, STATIONS] == stations and tables.options[kept, LENGTH] <= free:
                limit = try_option(state, flight, carousel, kept, price * tables.options[kept, LENGTH], limit)
        row = tables.row[flight] + stations
        for length in range(free, tables.shortest[flight] - 1, -1):
            for option in range(tables.begin[row, length], tables.begin[row, length + 1]):
                if cost_alone(tables, carousel, option) + price * length >= limit:
                    break
                limit = try_option(state, flight, carousel, option, price * length, limit)
    return limit


@compiled
def try_option(state: State, flight: int, carousel: int, option: int, fee: float, limit: float) -> float:
    """As `best_on`, for one option whose parking and stations are known to be free."""
    tables = state.tables
    fee += state.storage_price * tables.options[option, STORING]
    if fee >= limit or not under_ceiling(state, flight, carousel, option):
        return limit
    first, at = tables.close[flight] - tables.options[option, CURVE_LEAD], tables.options[option, CURVE_AT]
    shared, highest = 0, 0
    for offset in range(tables.options[option, CURVE_LENGTH]):
        others, own = state.belt[carousel, first + offset], tables.curves[at + offset]
        shared += others * own
        highest = max(highest, others + own)
    if highest > tables.step_bags[carousel, state.highest_level[flight]]:
        return limit
    cost = (tables.squares[option] + 2 * shared) * tables.square_cost[carousel]
    cost += fee + own_cost(tables, flight, carousel, option)
    if cost < limit and highest > tables.step_bags[carousel, 0] and not state.packing:
        cost += _added_penalty(state, carousel, first, at, tables.options[option, CURVE_LENGTH])
    if cost >= limit or (state.watch_storage and storage_overflow(state, flight, option) != NONE):
        return limit
    state.found_option, state.found_carousel = option, carousel
    return cost


@inlined
def _added_penalty(state: State, carousel: int, first: int, at: int, length: int) -> float:
    tables = state.tables
    cost, interval, peak = 0.0, NONE, 0
    for offset in range(length):
        others = state.belt[carousel, first + offset]
        level = level_of(tables, carousel, others + tables.curves[at + offset])
        if level:
            cost += state.smoothing * (tables.penalties[level] - tables.penalties[level_of(tables, carousel, others)])
            if interval != tables.interval[first + offset]:
                interval = tables.interval[first + offset]
                peak = highest_bit(state.levels[carousel * tables.interval_count + interval])
            if level > peak:
                cost += tables.penalties[level] - tables.penalties[peak]
                peak = level
    return cost


@inlined
def best_in_group(state: State, flight: int, carousel: int, like: int) -> None:
    """Sets `found_option` to the best of those that differ from `like` in their release only."""
    tables, limit = state.tables, math.inf
    row, length = tables.row[flight] + tables.options[like, STATIONS], tables.options[like, LENGTH]
    if like == tables.earlier_option[flight]:
        limit = try_option(state, flight, carousel, like, 0.0, limit)
    for option in range(tables.begin[row, length], tables.begin[row, length + 1]):
        if cost_alone(tables, carousel, option) >= limit:
            break
        limit = try_option(state, flight, carousel, option, 0.0, limit)
