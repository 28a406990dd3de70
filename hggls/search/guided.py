"""Guided local search: at each local minimum the feature of highest utility is penalised, and the descent goes on."""

from hggls.engine import solution_store
from hggls.engine.bounds import least_cost
from hggls.engine.costs import minutes_late
from hggls.engine.edits import begin, remove, undo
from hggls.engine.state import VIOLATION_COST, State
from hggls.native.jit import compiled
from hggls.search.local import PAIR, SINGLE, descend
from hggls.search.worker import ROUND_BEST, Worker, must_stop

_VIOLATION_ROUNDS = 100
_MOST_GUIDED_FLIGHTS = 100
"""Each penalty costs a pass over all flights, so the number of penalties is capped for long files."""


@compiled
def guided_search(worker: Worker, neighbourhoods: int, as_in_thesis: bool) -> None:
    """Descend and penalise in turn, and end on the round's best plan.

    With `as_in_thesis`, only violations are penalised, and a violation costs nothing but its penalty.
    """
    state = worker.state
    _reset_penalties(state)
    state.guided, state.penalty, state.violation_cost = True, 0.0, 0.0 if as_in_thesis else VIOLATION_COST
    for flight in range(state.tables.flights):
        worker.active[flight] = neighbourhoods
    descend(worker, neighbourhoods, as_in_thesis)
    rounds = int(worker.settings.guided_effort * min(len(state.tables.movable), _MOST_GUIDED_FLIGHTS))
    for _ in range(_VIOLATION_ROUNDS if as_in_thesis else rounds):
        if must_stop(worker) or (as_in_thesis and state.violations == 0):
            break
        if as_in_thesis:
            _penalise_violation(worker)
        else:
            _penalise_costly_route(worker)
        descend(worker, neighbourhoods, as_in_thesis)
    state.guided, state.violation_cost = False, VIOLATION_COST
    solution_store.restore(state, worker.own, ROUND_BEST)


@compiled
def _reset_penalties(state: State) -> None:
    tables, penalties = state.tables, state.penalties
    for flight in range(tables.flights):
        for station in range(tables.stations):
            penalties.station[flight, station] = 0.0
        for carousel in range(tables.carousels):
            penalties.carousel[flight, carousel] = 0.0
    for carousel in range(tables.carousels):
        penalties.full_display[carousel] = 0.0
    for trip in range(tables.trips):
        penalties.late_trip[trip] = 0.0


@compiled
def _penalise_violation(worker: Worker) -> None:
    state, tables, penalties = worker.state, worker.state.tables, worker.state.penalties
    highest, worst_carousel, worst_trip = 0.0, -1, -1
    for carousel in range(tables.carousels):
        utility = state.excess[carousel] / (1 + penalties.full_display[carousel])
        if utility > highest:
            highest, worst_carousel = utility, carousel
    for trip in range(tables.trips):
        late = minutes_late(state, trip, state.station[tables.flight_of[trip]], state.start)
        if late / (1 + penalties.late_trip[trip]) > highest:
            highest, worst_trip = late / (1 + penalties.late_trip[trip]), trip
    if worst_trip >= 0:
        penalties.late_trip[worst_trip] += 1
        used, worst = state.station, state.station[tables.flight_of[worst_trip]]
    else:
        penalties.full_display[worst_carousel] += 1
        used, worst = state.carousel, worst_carousel
    for flight in range(tables.flights):
        if used[flight] == worst:
            worker.active[flight] = SINGLE | PAIR


@compiled
def _penalise_costly_route(worker: Worker) -> None:
    """Penalise the route of highest utility. Its cost is what removing the flight saves, less its lower bound."""
    state, penalties, step = worker.state, worker.state.penalties, worker.settings.penalty * worker.scale
    highest, worst = -1.0, 0
    for index in range(len(state.tables.movable)):
        flight, cost = state.tables.movable[index], state.cost
        begin(state)
        remove(state, flight)
        avoidable = cost - state.cost - least_cost(state, flight)
        undo(state)
        penalty = penalties.station[flight, state.station[flight]] + penalties.carousel[flight, state.carousel[flight]]
        if avoidable / (step + penalty) > highest:
            highest, worst = avoidable / (step + penalty), flight
    penalties.station[worst, state.station[worst]] += step / 2
    penalties.carousel[worst, state.carousel[worst]] += step / 2
    worker.active[worst] = SINGLE
