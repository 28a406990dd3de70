"""Large neighbourhood search (LNS): random large moves, accepted as in simulated annealing."""

from hggls.engine import solution_store
from hggls.engine.bounds import least_cost
from hggls.engine.costs import cost_alone
from hggls.engine.rng import tolerance
from hggls.engine.state import State
from hggls.moves import defer, ejection, pairing, reorder, segment_swap, takeover
from hggls.native.jit import compiled, inlined
from hggls.native.random import randrange, uniform
from hggls.search.worker import ROUND_BEST, Worker, begin_round, keep_if_best, must_stop

_TRACK_BEST_FROM = 0.7
"""The round's best plan is tracked from this share of the steps on. Before that it is mostly the starting plan."""
_STEP_MOVES = 10
"""Each step counts as so many moves besides the routes that it prices, so that an iteration always ends."""


@compiled
def run_lns(worker: Worker, effort: float, start_temperature: float, first: int, last: int) -> None:
    """Move the flights `movable[first:last]`, and those that they disturb. Ends on the round's best plan."""
    state, settings = worker.state, worker.settings
    steps = int(effort * (last - first))
    temperature, cooling = start_temperature * worker.scale, (settings.cold / start_temperature) ** (1 / max(1, steps))
    for step in range(steps):
        if must_stop(worker):
            break
        if step == int(_TRACK_BEST_FROM * steps):
            begin_round(worker)
        temperature *= cooling
        state.moves += _STEP_MOVES
        if _attempt(worker, _pick_flight(worker, first, last), tolerance(state, temperature)):
            keep_if_best(worker)
    solution_store.restore(state, worker.own, ROUND_BEST)


@inlined
def _attempt(worker: Worker, flight: int, limit: float) -> bool:
    state, settings = worker.state, worker.settings
    ejections = settings.ejection_share
    takeovers = ejections + settings.takeover_share
    swaps = takeovers + settings.segment_swap_share
    pairings = swaps + (settings.pairing_share if state.tables.overload_cost > 0 else 0.0)
    deferrals = pairings + (settings.defer_share if state.tables.defers else 0.0)
    kind = uniform(state) * (deferrals + settings.reorder_share)
    if kind < ejections:
        return ejection.attempt(state, worker.reinsertion, flight, limit)
    if kind < takeovers:
        return takeover.attempt(state, worker.reinsertion, flight, limit)
    if kind < swaps:
        return segment_swap.attempt(state, worker.reinsertion, flight, limit)
    if kind < pairings:
        return pairing.attempt(state, worker.reinsertion, flight, limit)
    if kind < deferrals:
        return defer.attempt(state, worker.reinsertion, flight, limit)
    return reorder.attempt_any(state, flight, limit)


@inlined
def _pick_flight(worker: Worker, first: int, last: int) -> int:
    state, movable = worker.state, worker.state.tables.movable
    flight, rival = movable[first + randrange(state, last - first)], movable[first + randrange(state, last - first)]
    if uniform(state) < worker.settings.focus and _excess_cost(state, rival) > _excess_cost(state, flight):
        return rival
    return flight


@inlined
def _excess_cost(state: State, flight: int) -> float:
    station, carousel = state.station[flight], state.carousel[flight]
    wait, load = cost_alone(state.tables, flight, station, carousel, state.start)
    route = state.station_cost[flight, station] + state.carousel_cost[flight, carousel]
    return wait + load + route - least_cost(state, flight)
