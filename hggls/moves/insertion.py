"""Prices all routes of a removed flight at once: one pass through a station's queue serves all its carousels."""

import numpy as np

from hggls.engine.costs import cost_alone, deferral_cost, display_delta, flight_minutes_late, load_delta, update_cost
from hggls.engine.edits import GO_FIRST, GO_LAST, log_flight, may_defer, place, set_priority
from hggls.engine.queues import simulate_joining
from hggls.engine.state import State
from hggls.engine.tables import FORBIDDEN, Tables
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange
from hggls.native.structs import Floats, Ints, Struct

ANY = -1
MAX_PRICE = FORBIDDEN / 2


class Candidates(Struct):
    """The routes that `price_routes` found, and how it looks for them."""

    limit: float
    """Routes that cost more are skipped. It falls as cheaper ones are found."""
    margin: float
    """The limit stays above the cheapest price by this share of `base` plus that price."""
    base: float
    slack: float
    """A station is skipped if its lower bound is this far above the limit."""
    vacated: int = ANY
    """A station that is priced whatever its lower bound."""
    count: int
    station: Ints
    carousel: Ints
    priority: Ints
    deferral: Ints
    price: Floats


def new_candidates(tables: Tables) -> Candidates:
    routes = 2 * int(tables.reach_count.values.sum()) * (int(tables.most_deferral.values.max()) + 1 + tables.defers)
    return Candidates(**{name: np.zeros(routes) for name in ("station", "carousel", "priority", "deferral", "price")})


@compiled
def insert_cheapest(
    state: State, candidates: Candidates, flight: int, station: int, carousel: int, limit: float
) -> bool:
    """Place the flight on its cheapest route, if one costs less than `limit`. Station and carousel may be ANY."""
    candidates.margin = 0.0
    price_routes(state, candidates, flight, station, carousel, limit)
    if candidates.count > 0:
        _place_candidate(state, candidates, flight, candidates.count - 1)
    return candidates.count > 0


@compiled
def insert_among_cheapest(state: State, candidates: Candidates, flight: int, margin: float, base: float) -> None:
    """Place the flight on a random route of GRASP's restricted candidate list."""
    candidates.margin, candidates.base = margin, base
    price_routes(state, candidates, flight, ANY, ANY, MAX_PRICE)
    chosen = listed = 0
    for candidate in range(candidates.count):
        if candidates.price[candidate] <= candidates.limit:
            listed += 1
            if randrange(state, listed) == 0:
                chosen = candidate
    _place_candidate(state, candidates, flight, chosen)


@compiled
def price_routes(state: State, candidates: Candidates, flight: int, only: int, carousel: int, limit: float) -> None:
    tables = state.tables
    candidates.limit, candidates.count = limit, 0
    log_flight(state, flight)
    set_priority(state, flight, GO_LAST)
    for rank in range(tables.stations if only == ANY else 1):
        station = tables.stations_by_bound[flight, rank] if only == ANY else only
        if tables.bound[flight, station] >= candidates.limit + candidates.slack and station != candidates.vacated:
            continue
        if carousel != ANY and tables.transfer[station, carousel] < 0:
            continue
        published = tables.published_deferral[flight]
        for step in range(-1, tables.most_deferral[flight] + 1 if tables.defers else 0):
            if step < 0 or (step != published and may_defer(state, flight, station, step)):
                state.deferral[flight] = published if step < 0 else step
                least = _price_deferral(state, candidates, flight, station, carousel)
                if least >= candidates.limit and step >= 0:
                    break


@inlined
def _price_deferral(state: State, candidates: Candidates, flight: int, station: int, carousel: int) -> float:
    """Price the station at the flight's deferral. Returns the least that a longer one costs the flight itself."""
    least = FORBIDDEN
    for priority in (GO_LAST, GO_FIRST):
        simulate_joining(state, flight, station)
        least = min(least, _price_station(state, candidates, flight, station, carousel, priority))
        if not state.queueing.tied:
            break
        set_priority(state, flight, -priority)
    return least


@inlined
def _place_candidate(state: State, candidates: Candidates, flight: int, candidate: int) -> None:
    state.deferral[flight] = candidates.deferral[candidate]
    place(state, flight, candidates.station[candidate], candidates.carousel[candidate], candidates.priority[candidate])


@inlined
def _price_station(state: State, candidates: Candidates, flight: int, station: int, only: int, priority: int) -> float:
    """Returns the least price of any carousel for its route, deferral and wait alone."""
    tables, start, least = state.tables, state.queueing.start, FORBIDDEN
    at_station = state.station_cost[flight, station] + (deferral_cost(state, flight) if tables.defers else 0.0)
    if state.guided:
        at_station += state.penalties.station[flight, station]
    others, pending = _estimate_shifts(state, station), state.queueing.shifted_count > 0
    late = state.violation_cost * flight_minutes_late(state, flight, station, start)
    choices = tables.reach_count[station] if only == ANY else 1
    state.moves += choices
    for index in range(choices):
        carousel = tables.reach[station, index] if only == ANY else only
        wait, least_load = cost_alone(tables, flight, station, carousel, start)
        price = at_station + state.carousel_cost[flight, carousel] + wait
        if state.guided:
            price += state.penalties.carousel[flight, carousel]
        least = min(least, price)
        price += late
        if price + others + least_load >= candidates.limit:
            continue
        if pending:
            others, pending = _shift(state, state.start, start), False
        price += others + load_delta(state, flight, station, carousel, start, 1, False)
        if price < candidates.limit:
            price += state.violation_cost * display_delta(state, flight, station, carousel, start, 1, False)
            if price < candidates.limit:
                _add_candidate(candidates, station, carousel, priority, state.deferral[flight], price)
    if state.queueing.shifted_count > 0 and not pending:
        _shift(state, start, state.start)
    return least


@inlined
def _add_candidate(
    candidates: Candidates, station: int, carousel: int, priority: int, deferral: int, price: float
) -> None:
    index = candidates.count
    candidates.station[index], candidates.carousel[index] = station, carousel
    candidates.priority[index], candidates.deferral[index], candidates.price[index] = priority, deferral, price
    candidates.count += 1
    candidates.limit = min(candidates.limit, price + candidates.margin * abs(candidates.base + price))


@inlined
def _estimate_shifts(state: State, station: int) -> float:
    """The added cost of the flights that are delayed, if each had its carousel to itself.

    `cost_alone` knows no overload, which a delay may remove. So where that is charged, the present load counts in full.
    """
    tables, queueing, change = state.tables, state.queueing, 0.0
    for index in range(queueing.shifted_count):
        other = queueing.shifted[index]
        old_wait, old_load = cost_alone(tables, other, station, state.carousel[other], state.start)
        new_wait, new_load = cost_alone(tables, other, station, state.carousel[other], queueing.start)
        if tables.overload_cost > 0:
            old_load = -load_delta(state, other, station, state.carousel[other], state.start, -1, False)
        change += new_wait + new_load - old_wait - old_load
    return change


@compiled
def _shift(state: State, old: Ints, new: Ints) -> float:
    cost, violations = state.cost, state.violations
    for index in range(state.queueing.shifted_count):
        update_cost(state, state.queueing.shifted[index], old, -1)
        update_cost(state, state.queueing.shifted[index], new, 1)
    return state.cost - cost + state.violation_cost * (state.violations - violations)
