"""One flight takes another station, another carousel, or both."""

from hggls.engine.edits import begin, delta, place, remove, undo
from hggls.engine.state import State
from hggls.moves.insertion import ANY, MAX_PRICE, Candidates, insert_cheapest
from hggls.native.jit import compiled, inlined


@inlined
def allowed(state: State, flight: int, station: int, carousel: int) -> bool:
    tables = state.tables
    route = tables.station_cost[flight, station] + tables.carousel_cost[flight, carousel]
    return tables.transfer[station, carousel] >= 0 and route < MAX_PRICE


@compiled
def apply(state: State, flight: int, station: int, carousel: int, priority: int) -> float:
    """Make the move and return its cost. `edits.undo` takes it back."""
    begin(state)
    state.moves += 1
    remove(state, flight)
    place(state, flight, station, carousel, priority)
    return delta(state)


@compiled
def evaluate(state: State, flight: int, station: int, carousel: int, priority: int) -> float:
    cost = apply(state, flight, station, carousel, priority)
    undo(state)
    return cost


@compiled
def attempt(state: State, candidates: Candidates, flight: int, limit: float) -> bool:
    """Move the flight to its cheapest route, if that costs less than `limit`."""
    begin(state)
    remove(state, flight)
    if insert_cheapest(state, candidates, flight, ANY, ANY, limit - delta(state)) and delta(state) < limit:
        return True
    undo(state)
    return False
