"""What each route of one flight would cost, all other flights staying where they are."""

from hggls.engine import solution_store
from hggls.engine.edits import GO_FIRST, GO_LAST
from hggls.engine.solution_store import SolutionStore
from hggls.engine.state import State, objective
from hggls.moves import relocate
from hggls.native.jit import kernel
from hggls.native.structs import Floats, Struct


class RouteCosts(Struct):
    flight: int
    objective: Floats
    """[station, carousel]"""


@kernel
def cost_routes(state: State, plans: SolutionStore, costs: RouteCosts) -> None:
    solution_store.restore(state, plans, 0)
    for station in range(state.tables.stations):
        for carousel in range(state.tables.carousels):
            if relocate.allowed(state, costs.flight, station, carousel):
                first = relocate.evaluate(state, costs.flight, station, carousel, GO_FIRST)
                last = relocate.evaluate(state, costs.flight, station, carousel, GO_LAST)
                costs.objective[station, carousel] = objective(state) + min(first, last)
