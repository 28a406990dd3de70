"""What each route of one flight would cost, all other flights staying where they are."""

from hggls.engine import solution_store
from hggls.engine.edits import GO_FIRST, GO_LAST, begin, may_defer, place, remove, undo
from hggls.engine.solution_store import SolutionStore
from hggls.engine.state import EPSILON, State, objective
from hggls.moves import relocate
from hggls.native.jit import inlined, kernel
from hggls.native.structs import Floats, Ints, Struct


class RouteCosts(Struct):
    flight: int
    objective: Floats
    """[station, carousel]"""
    deferral: Ints


@kernel
def cost_routes(state: State, plans: SolutionStore, costs: RouteCosts) -> None:
    solution_store.restore(state, plans, 0)
    longest = max(state.tables.most_deferral[costs.flight], state.tables.published_deferral[costs.flight])
    for station in range(state.tables.stations):
        for carousel in range(state.tables.carousels):
            if relocate.allowed(state, costs.flight, station, carousel):
                for minutes in range(longest + 1):
                    if may_defer(state, costs.flight, station, minutes):
                        _cost_route(state, costs, station, carousel, minutes)


@inlined
def _cost_route(state: State, costs: RouteCosts, station: int, carousel: int, minutes: int) -> None:
    for priority in (GO_FIRST, GO_LAST):
        begin(state)
        state.moves += 1
        remove(state, costs.flight)
        state.deferral[costs.flight] = minutes
        place(state, costs.flight, station, carousel, priority)
        cost = objective(state) + state.tables.fixed_cost
        undo(state)
        if cost < costs.objective[station, carousel] - EPSILON:
            costs.objective[station, carousel], costs.deferral[station, carousel] = cost, minutes
