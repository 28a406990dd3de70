"""What the large moves share: they remove several flights, and reinsert each on its cheapest route."""

import numpy as np

from hggls.engine.bounds import least_cost
from hggls.engine.edits import begin, delta, differs, keep_if_below, remove, undo
from hggls.engine.state import REMOVED, State
from hggls.engine.tables import Tables
from hggls.moves.insertion import ANY, Candidates, insert_cheapest
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange
from hggls.native.structs import Ints, Struct

_PARTIAL_SLACK = 0.2
"""The share of `Candidates.slack` by which a half-finished move may exceed its limit."""


class Reinsertion(Struct):
    candidates: Candidates
    flights: Ints
    """Removed, and waiting to be reinserted."""
    count: int
    station: Ints
    """[flight]: scratch space for a route, as is `carousel`."""
    carousel: Ints


def new_reinsertion(tables: Tables, candidates: Candidates) -> Reinsertion:
    flights, station, carousel = np.zeros((3, tables.flights))
    return Reinsertion(candidates=candidates, flights=flights, station=station, carousel=carousel)


@inlined
def begin_reinsertion(state: State, reinsertion: Reinsertion) -> None:
    begin(state)
    reinsertion.count = 0


@inlined
def remove_pending(state: State, reinsertion: Reinsertion, flight: int) -> None:
    """Remove a flight, if it is placed, and list it for `reinsert_all`."""
    if state.station[flight] != REMOVED:
        remove(state, flight)
        reinsertion.flights[reinsertion.count] = flight
        reinsertion.count += 1


@compiled
def remove_shifted(state: State, reinsertion: Reinsertion, most: int) -> None:
    """Remove the flights whose trips this move has shifted, until `most` are pending. Their routes may not fit now."""
    for index in range(1, state.undo_log.count):
        if reinsertion.count < most and differs(state, state.undo_log.flights[index]):
            remove_pending(state, reinsertion, state.undo_log.flights[index])


@compiled
def reinsert_all(state: State, reinsertion: Reinsertion, limit: float) -> bool:
    """Reinsert the pending flights in random order. Undoes the move once it is unlikely to cost less than `limit`."""
    flights, remaining_bound = reinsertion.flights, 0.0
    for index in range(reinsertion.count):
        remaining_bound += least_cost(state, flights[index])
    for left in range(reinsertion.count, 0, -1):
        index = randrange(state, left)
        flight, flights[index] = flights[index], flights[left - 1]
        remaining_bound -= least_cost(state, flight)
        slack = _PARTIAL_SLACK * reinsertion.candidates.slack if left > 1 else 0.0
        most = limit + slack - delta(state) - remaining_bound
        if not insert_cheapest(state, reinsertion.candidates, flight, ANY, ANY, most):
            undo(state)
            return False
    return keep_if_below(state, limit)
