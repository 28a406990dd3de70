"""Removing and placing flights. Every move is made of these, between `begin` and, if it is rejected, `undo`."""

from hggls.engine.costs import deferral_cost, update_cost
from hggls.engine.queues import has_open_trips, requeue, simulate_joining, toggle_queued
from hggls.engine.state import REMOVED, State
from hggls.native.jit import compiled, inlined

KEEP_PRIORITY, GO_FIRST, GO_LAST = 0, -1, 1
_BEYOND_ALL_STARTS = 1 << 40


@inlined
def begin(state: State) -> None:
    """Start a move, with an empty undo log."""
    log = state.undo_log
    log.change += 1
    log.count, log.cost, log.violations, log.penalty = (0, state.cost, state.violations, state.penalty)


@inlined
def delta(state: State) -> float:
    """The change in cost since `begin`, with violations and penalties at their current weights."""
    log = state.undo_log
    violations = state.violation_cost * (state.violations - log.violations)
    return state.cost - log.cost + violations + (state.penalty - log.penalty)


@inlined
def keep_if_below(state: State, limit: float) -> bool:
    """End a move: keep it if it costs less than `limit`, else undo it. Returns whether it was kept."""
    if delta(state) < limit:
        return True
    undo(state)
    return False


@compiled
def undo(state: State) -> None:
    """Take back all edits since `begin`."""
    tables, log = state.tables, state.undo_log
    for index in range(log.count):
        flight = log.flights[index]
        changed = differs(state, flight)
        if changed and state.station[flight] != REMOVED:
            update_cost(state, flight, state.start, -1)
            _update_route(state, flight, -1)
        state.station[flight], state.carousel[flight] = log.station[flight], log.carousel[flight]
        state.busy_until[flight], state.deferral[flight] = log.busy_until[flight], log.deferral[flight]
        for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
            state.start[trip], state.priority[trip] = log.start[trip], log.priority[trip]
        if changed and state.station[flight] != REMOVED:
            _update_route(state, flight, 1)
            update_cost(state, flight, state.start, 1)
    log.count, state.cost, state.violations, state.penalty = (0, log.cost, log.violations, log.penalty)
    log.change += 1


@inlined
def differs(state: State, flight: int) -> bool:
    """Whether a flight in the undo log has another route, deferral or start than at `begin`."""
    tables, log = state.tables, state.undo_log
    changed = state.station[flight] != log.station[flight] or state.carousel[flight] != log.carousel[flight]
    changed |= state.deferral[flight] != log.deferral[flight]
    for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
        changed |= state.start[trip] != log.start[trip]
    return changed


@compiled
def remove(state: State, flight: int) -> None:
    """Take a flight out of the plan. The trips that queued behind it move up."""
    station = state.station[flight]
    log_flight(state, flight)
    update_cost(state, flight, state.start, -1)
    _update_route(state, flight, -1)
    state.station[flight] = state.carousel[flight] = REMOVED
    if has_open_trips(state, flight):
        requeue(state, flight, station, state.busy_until[flight])
        _commit(state)


@compiled
def place(state: State, flight: int, station: int, carousel: int, priority: int) -> None:
    """Put a removed flight on a route. `priority` is GO_FIRST, GO_LAST or KEEP_PRIORITY, for its trips that tie.

    It keeps its `state.deferral` if that is allowed at the station, and otherwise gets the published one.
    """
    tables = state.tables
    log_flight(state, flight)
    if tables.defers and not may_defer(state, flight, station, state.deferral[flight]):
        state.deferral[flight] = tables.published_deferral[flight]
    if has_open_trips(state, flight):
        set_priority(state, flight, priority)
        simulate_joining(state, flight, station)
        _commit(state)
        for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
            state.start[trip] = state.queueing.start[trip]
    state.station[flight], state.carousel[flight] = station, carousel
    _update_route(state, flight, 1)
    update_cost(state, flight, state.start, 1)


@inlined
def may_defer(state: State, flight: int, station: int, minutes: int) -> bool:
    tables = state.tables
    least = max(0, tables.defer_from - tables.ready[flight, station])
    return minutes == tables.published_deferral[flight] or least <= minutes <= tables.most_deferral[flight]


@inlined
def set_priority(state: State, flight: int, priority: int) -> None:
    """Make a removed flight's trips go first, or last, wherever they tie. The flight must be in the undo log."""
    if priority != KEEP_PRIORITY:
        for trip in range(state.tables.first_open_trip[flight], state.tables.first_trip[flight + 1]):
            state.priority[trip] = new_priority(state, priority)


@inlined
def new_priority(state: State, priority: int) -> int:
    """A value below (GO_FIRST) or above (GO_LAST) all that were given out before."""
    state.priorities_issued += 1
    return priority * (_BEYOND_ALL_STARTS + state.priorities_issued)


@inlined
def log_flight(state: State, flight: int) -> None:
    """Save the flight in the undo log, unless this move has saved it already."""
    tables, log = state.tables, state.undo_log
    if log.logged_in[flight] != log.change:
        log.logged_in[flight], log.flights[log.count] = log.change, flight
        log.count += 1
        log.station[flight], log.carousel[flight] = state.station[flight], state.carousel[flight]
        log.busy_until[flight], log.deferral[flight] = state.busy_until[flight], state.deferral[flight]
        for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
            log.start[trip], log.priority[trip] = state.start[trip], state.priority[trip]


@compiled
def _commit(state: State) -> None:
    """Copy `state.queueing` into the plan, and cost the shifted flights again."""
    tables, queueing = state.tables, state.queueing
    for index in range(queueing.count):
        flight = queueing.flights[index]
        if state.busy_until[flight] != queueing.busy_until[flight]:
            log_flight(state, flight)
            state.busy_until[flight] = queueing.busy_until[flight]
    for index in range(queueing.shifted_count):
        flight = queueing.shifted[index]
        log_flight(state, flight)
        update_cost(state, flight, state.start, -1)
        for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
            state.start[trip] = queueing.start[trip]
        update_cost(state, flight, state.start, 1)


@inlined
def _update_route(state: State, flight: int, sign: int) -> None:
    """Add, or with sign -1 subtract, all that depends on the flight's route and deferral, and not on its starts."""
    tables, station, carousel = state.tables, state.station[flight], state.carousel[flight]
    toggle_queued(state, flight, station)
    state.cost += sign * (state.station_cost[flight, station] + state.carousel_cost[flight, carousel])
    if tables.defers:
        state.cost += sign * deferral_cost(state, flight)
    if state.guided:
        state.penalty += sign * (state.penalties.station[flight, station] + state.penalties.carousel[flight, carousel])
    for conflict in range(tables.first_conflict[flight], tables.first_conflict[flight + 1]):
        other = tables.conflict_with[conflict]
        state.station_cost[other, station] += sign * tables.conflict_station[conflict]
        state.carousel_cost[other, carousel] += sign * tables.conflict_carousel[conflict]
