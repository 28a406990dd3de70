"""A lower bound on a flight's cost at each station, which rules out most routes before they are costed."""

from hggls.engine.costs import cost_unqueued, load_delta
from hggls.engine.state import State
from hggls.engine.tables import FORBIDDEN
from hggls.native.jit import compiled, inlined, kernel


@kernel
def fill_bounds(state: State) -> None:
    """The state must be empty."""
    tables = state.tables
    for flight in range(tables.flights):
        for station in range(tables.stations):
            bound = tables.bound[flight, station] = _lower_bound(state, flight, station)
            rank = station
            while rank > 0 and tables.bound[flight, tables.stations_by_bound[flight, rank - 1]] > bound:
                tables.stations_by_bound[flight, rank] = tables.stations_by_bound[flight, rank - 1]
                rank -= 1
            tables.stations_by_bound[flight, rank] = station


@inlined
def least_cost(state: State, flight: int) -> float:
    """A lower bound on the flight's cost on any route."""
    return state.tables.bound[flight, state.tables.stations_by_bound[flight, 0]]


@compiled
def _lower_bound(state: State, flight: int, station: int) -> float:
    """The least over all carousels and all delays of the first trip. Waiting only grows with the delay."""
    tables, bound = state.tables, FORBIDDEN
    ready = tables.queue_ready[station, tables.queue_position[flight, station]]
    for index in range(tables.reach_count[station]):
        carousel = tables.reach[station, index]
        route = tables.station_cost[flight, station] + tables.carousel_cost[flight, carousel]
        all_present = tables.first_passenger[flight, carousel] + tables.arrival_minutes[flight]
        for delay in range(max(0, all_present - ready) + 1):
            wait, load = cost_unqueued(state, flight, station, carousel, delay)
            if tables.overload_cost > 0 and route + wait + load < bound:
                load = load_delta(state, flight, station, carousel, state.queueing.start, 1, False)
            bound = min(bound, route + wait + load)
            if route + wait >= bound:
                break
    return bound
