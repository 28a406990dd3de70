"""The search's one move, an ejection chain.

A flight is forced onto a carousel, and ejects those in its way. Each of them takes the best free place that the move
can afford, or is forced onto the other carousel in turn. Last, neighbours spread into the room that was freed. Short
chains are relocations and swaps; long ones exchange a stretch of two carousels' days.
"""

import math

from dispatcher.outbound.makeup.options import LENGTH, NONE, STATIONS, STORING
from dispatcher.outbound.makeup.search.edits import finish, put, room_share, stored, take
from dispatcher.outbound.makeup.search.insertion import (
    best_anywhere,
    best_in_group,
    best_on,
    cost_alone,
    free_length,
    storage_overflow,
    under_ceiling,
)
from dispatcher.outbound.makeup.search.state import MOST_TOUCHED, State
from hggls.native.bits import lowest_bit
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange, uniform

_ANY_COST = 1e30
_MOST_FORCED, _MOST_EJECTED = 4, 3
_SHADOW_PRICE = 0.2
"""Of room, as a multiple of a flight's scale. A forced flight chooses by a random price within a factor of 12 of it."""

# The chances of each choice.
_UNFORCED, _SAME_CAROUSEL, _EARLIER_CAROUSEL, _THIRD_CAROUSEL = 0.05, 0.1, 0.3, 0.2
_SAME_OPTION, _ANY_OPTION, _ANY_RELEASE = 0.5, 0.02, 0.05


@compiled
def try_chain(state: State, flight: int) -> None:
    """Starts a chain with this flight, and keeps it by the Metropolis rule.

    The rise in cost that the rule would accept is drawn first, as `budget`, so that a hopeless chain ends early.
    `credit` is the weight that the chain has placed, less that which it has left out.
    """
    home, scale = state.carousel[flight], state.scale[flight]
    away = _choose_carousel(state, flight)
    state.room_price = state.room_rent * scale
    budget = _ANY_COST if state.packing else -state.temperature * scale * math.log(1 - uniform(state))
    credit = state.weight[flight] if home == NONE else 0.0
    budget += (state.reward[flight] if home == NONE else 0.0) - take(state, flight)
    if home == NONE or uniform(state) < _UNFORCED:
        _note_ejected(state, flight, home)
    else:
        budget -= _force(state, flight, away, away != home)

    forcings, hope = _MOST_FORCED, _ANY_COST if credit > 0 else scale  # of what neighbours may win back
    while state.ejected_count and budget + hope > 0:
        state.ejected_count -= 1
        flight, came_from = state.ejected[state.ejected_count, 0], state.ejected[state.ejected_count, 1]
        limit = min(budget + hope, state.reward[flight]) if state.pricing else budget + hope
        state.found_option = NONE
        if state.stay and came_from != NONE:
            best_on(state, flight, came_from, limit)
        else:
            best_anywhere(state, flight, limit, randrange(state, state.own_count))
        if state.found_option != NONE:
            budget -= put(state, flight, state.found_carousel, state.found_option)
        elif came_from != NONE and state.pricing:
            budget -= state.reward[flight]
        elif came_from != NONE and state.weight[flight] <= credit and (not forcings or uniform(state) < 0.5):
            credit -= state.weight[flight]
        elif forcings:
            forcings -= 1
            target = home if came_from == away else away
            if target == NONE or (not state.stay and uniform(state) < _THIRD_CAROUSEL):
                target = state.own[randrange(state, state.own_count)]
            budget -= _force(state, flight, target, came_from != NONE)
        else:
            budget = -math.inf

    complete = state.ejected_count == 0 and budget > -math.inf
    if complete and credit == 0 and -scale < budget < 0:
        budget -= _spread_neighbours(state)
    finish(state, complete and (credit > 0 or budget >= 0))


@inlined
def _choose_carousel(state: State, flight: int) -> int:
    home, earlier = state.carousel[flight], state.tables.earlier_carousel[flight]
    if home != NONE and (state.stay or uniform(state) < _SAME_CAROUSEL):
        return home
    if earlier != NONE and earlier != home and uniform(state) < _EARLIER_CAROUSEL:
        for index in range(state.own_count):
            if state.own[index] == earlier:
                return earlier
    return state.own[randrange(state, state.own_count)]


@inlined
def _note_ejected(state: State, flight: int, carousel: int) -> None:
    state.ejected[state.ejected_count, 0], state.ejected[state.ejected_count, 1] = flight, carousel
    state.ejected_count += 1


@compiled
def _force(state: State, flight: int, carousel: int, may_keep: bool) -> float:
    """Puts the flight on the carousel, whatever must give way. The cost is infinite if it cannot be done."""
    tables = state.tables
    option = _choose_option(state, flight, carousel, may_keep)
    if option == NONE:
        return math.inf
    stations, length = tables.options[option, STATIONS], tables.options[option, LENGTH]
    cost, ejections = 0.0, _MOST_EJECTED if uniform(state) > _ANY_OPTION else MOST_TOUCHED
    while True:
        free = free_length(state, flight, carousel, stations)
        if free < length:
            other = _handled_in(state, carousel, tables.close[flight] - free - 1)
        else:
            period = storage_overflow(state, flight, option) if state.watch_storage else NONE
            if period == NONE:
                break
            other = _stored_in(state, period)
        if other == NONE or ejections == 0 or state.touched_count == MOST_TOUCHED:
            return math.inf
        ejections -= 1
        _note_ejected(state, other, state.carousel[other])
        cost += take(state, other)
    if state.packing or uniform(state) > _ANY_RELEASE:
        state.found_option = NONE
        best_in_group(state, flight, carousel, option)
        option = state.found_option
    return math.inf if option == NONE else cost + put(state, flight, carousel, option)


@compiled
def _choose_option(state: State, flight: int, carousel: int, may_keep: bool) -> int:
    """The option that the flight had, or the best alone at a random price of room, or now and then any."""
    tables = state.tables
    least, most = tables.least[flight, carousel], tables.most[flight, carousel]
    if most == 0:
        return NONE
    draw, usual = uniform(state), state.option[flight] if may_keep else NONE
    if carousel == tables.earlier_carousel[flight]:
        usual = tables.earlier_option[flight]
    if usual != NONE and draw < _SAME_OPTION and least <= tables.options[usual, STATIONS] <= most:
        return usual
    if draw > 1 - _ANY_OPTION:
        row = tables.row[flight] + least + randrange(state, most - least + 1)
        first, end = tables.begin[row, 0], tables.begin[row, tables.longest[flight] + 1]
        return first + randrange(state, end - first) if end > first else NONE
    price = state.room_price + _SHADOW_PRICE * state.scale[flight] * math.exp(5 * (uniform(state) - 0.5))
    chosen, lowest = NONE, math.inf
    for stations in range(least, most + 1):
        row, each_period = tables.row[flight] + stations, price * room_share(tables, flight, carousel, stations)
        for length in range(tables.shortest[flight], tables.longest[flight] + 1):
            option = tables.begin[row, length]
            if option < tables.begin[row, length + 1] and under_ceiling(state, flight, carousel, option):
                cost = cost_alone(tables, carousel, option) + each_period * length
                cost += state.storage_price * tables.options[option, STORING]
                if cost < lowest:
                    chosen, lowest = option, cost
    return chosen


@inlined
def _next_member(state: State, carousel: int, flight: int, end: int) -> int:
    """The first flight on the carousel from this one on. It is `end` or later if there is none before."""
    while flight < end:
        bits = state.members[carousel, flight >> 6] >> (flight & 63)
        if bits:
            return flight + int(lowest_bit(bits))
        flight = (flight | 63) + 1
    return end


@inlined
def _handled_in(state: State, carousel: int, period: int) -> int:
    """A random flight that the carousel handles in the period, and that this move has left alone; or NONE."""
    tables = state.tables
    end = tables.closing_after[period + tables.reach]
    flight, count = _next_member(state, carousel, tables.closing_after[period], end), 0
    while flight < end:
        if (
            tables.close[flight] - tables.options[state.option[flight], LENGTH] <= period
            and not state.is_touched[flight]
        ):
            state.candidates[count] = flight
            count += 1
        flight = _next_member(state, carousel, flight + 1, end)
    return state.candidates[randrange(state, count)] if count else NONE


@inlined
def _stored_in(state: State, period: int) -> int:
    """A random flight of this thread that has bags in storage in the period; or NONE."""
    tables, count = state.tables, 0
    for index in range(state.movable_count):
        flight = state.movable[index]
        lead = tables.close[flight] - period
        if 0 < lead < tables.history and state.carousel[flight] != NONE and not state.is_touched[flight]:
            state.candidates[count] = flight
            count += stored(tables, flight, state.option[flight], lead) > 0
    return state.candidates[randrange(state, count)] if count else NONE


@compiled
def _spread_neighbours(state: State) -> float:
    """Lets each flight that overlapped a moved one start sooner or take another station, where it now can."""
    tables, cost = state.tables, 0.0
    for entry in range(state.touched_count):
        moved, carousel = state.touched[entry, 0], state.touched[entry, 1]
        if carousel == NONE:
            continue
        start = tables.close[moved] - tables.options[state.touched[entry, 2], LENGTH]
        end = tables.closing_after[tables.close[moved] + tables.reach]
        flight = _next_member(state, carousel, tables.closing_after[start], end)
        while flight < end and state.touched_count < MOST_TOUCHED:
            if state.is_touched[flight] < 2 and _can_spread(state, flight, carousel, tables.close[moved]):
                option = state.option[flight]
                gain = take(state, flight)
                state.is_touched[flight], state.found_option = 2, option
                best_on(state, flight, carousel, -gain)
                cost += gain + put(state, flight, carousel, state.found_option)
            flight = _next_member(state, carousel, flight + 1, end)
    return cost


@inlined
def _can_spread(state: State, flight: int, carousel: int, freed_until: int) -> bool:
    tables, option = state.tables, state.option[flight]
    stations, length = tables.options[option, STATIONS], tables.options[option, LENGTH]
    before = tables.close[flight] - length - 1
    if before >= freed_until or tables.squares[option] == 0:
        return False
    if stations < tables.most[flight, carousel] and state.stations[carousel, tables.close[flight] - 1] > 0:
        return state.stations[carousel, tables.close[flight] - tables.shortest[flight]] > 0
    return (
        length < tables.longest[flight]
        and state.parking[carousel, before] >= tables.containers[flight]
        and state.stations[carousel, before] >= stations
    )
