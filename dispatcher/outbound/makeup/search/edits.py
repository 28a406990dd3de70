"""Putting a flight on a carousel and taking it off. Each edit returns what it adds to the cost, and can be undone."""

from dispatcher.outbound.makeup.options import (
    CURVE_AT,
    CURVE_LEAD,
    CURVE_LENGTH,
    LENGTH,
    NONE,
    RELEASE,
    STATIONS,
    STORED,
    STORING,
)
from dispatcher.outbound.makeup.problem import MOVE_COST, RETIME_COST
from dispatcher.outbound.makeup.search.state import State, Tables
from hggls.native.bits import highest_bit
from hggls.native.jit import compiled, inlined
from hggls.native.simd import COUNT_WIDTH, add_to


@inlined
def put(state: State, flight: int, carousel: int, option: int) -> float:
    state.carousel[flight], state.option[flight] = carousel, option
    return shift(state, flight, carousel, option, 1)


@compiled
def take(state: State, flight: int) -> float:
    """Also notes where the flight was, for `undo`."""
    carousel, option = state.carousel[flight], state.option[flight]
    if not state.is_touched[flight]:
        entry = state.touched_count
        state.touched[entry, 0], state.touched[entry, 1], state.touched[entry, 2] = flight, carousel, option
        state.is_touched[flight], state.touched_count = 1, entry + 1
    if carousel == NONE:
        return 0.0
    state.carousel[flight] = NONE
    return shift(state, flight, carousel, option, -1)


@compiled
def finish(state: State, keep: bool) -> None:
    """Ends a move, and undoes it unless it is to be kept."""
    for entry in range(state.touched_count):
        if not keep:
            take(state, state.touched[entry, 0])
        state.is_touched[state.touched[entry, 0]] = 0
    for entry in range(0 if keep else state.touched_count):
        if state.touched[entry, 1] != NONE:
            put(state, state.touched[entry, 0], state.touched[entry, 1], state.touched[entry, 2])
    state.touched_count = state.ejected_count = 0


@compiled
def shift(state: State, flight: int, carousel: int, option: int, sign: int) -> float:
    """Adds an option's use of everything, or with a sign of -1 removes it."""
    tables = state.tables
    close, length, stations = tables.close[flight], tables.options[option, LENGTH], tables.options[option, STATIONS]
    state.members[carousel, flight >> 6] ^= 1 << (flight & 63)
    period = close - length
    while period < close:
        add_to(state.parking, carousel, period, close - period, -sign * tables.containers[flight])
        add_to(state.stations, carousel, period, close - period, -sign * stations)
        period += COUNT_WIDTH
    if state.watch_storage:
        for lead in range(1, tables.history):
            state.storage[close - lead] -= sign * stored(tables, flight, option, lead)

    first, at = close - tables.options[option, CURVE_LEAD], tables.options[option, CURVE_AT]
    squares, steps, target = 0, 0.0, tables.step_bags[carousel, 0]
    for offset in range(tables.options[option, CURVE_LENGTH]):
        old = state.belt[carousel, first + offset]
        new = old + sign * tables.curves[at + offset]
        state.belt[carousel, first + offset] = new
        squares += new * new - old * old
        if max(old, new) > target:
            steps += change_level(state, carousel, first + offset, old, new)
    fee = room_cost(state, flight, carousel, stations) * length + own_cost(tables, flight, carousel, option)
    fee += state.storage_price * tables.options[option, STORING]
    return squares * tables.square_cost[carousel] + steps + sign * fee


@inlined
def stored(tables: Tables, flight: int, option: int, lead: int) -> int:
    """The flight's bags in storage, so many periods before its close."""
    if lead > tables.options[option, LENGTH]:
        return tables.arrived[flight, tables.history - lead]
    released = tables.release_bags * max(0, tables.options[option, RELEASE] - lead + 1)
    return max(0, tables.options[option, STORED] - released)


@inlined
def room_share(tables: Tables, flight: int, carousel: int, stations: int) -> float:
    return tables.containers[flight] * tables.parking_share[carousel] + stations * tables.station_share[carousel]


@inlined
def room_cost(state: State, flight: int, carousel: int, stations: int) -> float:
    """For each period of handling."""
    return state.room_price * room_share(state.tables, flight, carousel, stations)


@inlined
def own_cost(tables: Tables, flight: int, carousel: int, option: int) -> float:
    """The margin's costs, and the change from the earlier plan."""
    cost = tables.fees[option]
    earlier = tables.earlier_carousel[flight]
    if earlier == NONE or (earlier == carousel and option == tables.earlier_option[flight]):
        return cost
    return cost + (RETIME_COST if earlier == carousel else MOVE_COST)


@inlined
def level_of(tables: Tables, carousel: int, bags: int) -> int:
    level = 0
    while bags > tables.step_bags[carousel, level]:
        level += 1
    return level


@compiled
def change_level(state: State, carousel: int, period: int, old_bags: int, new_bags: int) -> float:
    tables = state.tables
    old, new = level_of(tables, carousel, old_bags), level_of(tables, carousel, new_bags)
    if old == new:
        return 0.0
    row = carousel * tables.interval_count + tables.interval[period]
    before = state.levels[row]
    state.level_periods[row, old] -= 1
    state.level_periods[row, new] += 1
    after = (before if state.level_periods[row, old] else before & ~(1 << old)) | 1 << new | 1
    state.levels[row] = after
    peak = tables.penalties[highest_bit(after)] - tables.penalties[highest_bit(before)]
    return peak + state.smoothing * (tables.penalties[new] - tables.penalties[old])
