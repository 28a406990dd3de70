"""Two flights swap carousels, and their stations are chosen anew."""

from hggls.engine.edits import begin, delta, keep_if_below, place, remove, undo
from hggls.engine.state import State
from hggls.moves.insertion import ANY, Candidates, insert_cheapest
from hggls.native.jit import compiled


@compiled
def apply(state: State, flights: tuple[int, int], stations: tuple[int, int], priorities: tuple[int, int]) -> float:
    """Swap through the given stations and return the cost. `edits.undo` takes it back."""
    first, second = flights
    carousels = state.carousel[second], state.carousel[first]
    begin(state)
    state.moves += 1
    remove(state, first)
    remove(state, second)
    place(state, first, stations[0], carousels[0], priorities[0])
    tied = state.queueing.tied
    place(state, second, stations[1], carousels[1], priorities[1])
    state.queueing.tied |= tied
    return delta(state)


@compiled
def attempt(state: State, candidates: Candidates, first: int, second: int, limit: float) -> bool:
    """Swap through the cheapest stations, if that costs less than `limit`."""
    carousels = state.carousel[second], state.carousel[first]
    begin(state)
    remove(state, first)
    remove(state, second)
    for flight, carousel in ((first, carousels[0]), (second, carousels[1])):
        if not insert_cheapest(state, candidates, flight, ANY, carousel, limit - delta(state)):
            undo(state)
            return False
    return keep_if_below(state, limit)
