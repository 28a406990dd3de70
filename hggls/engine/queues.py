"""The stations' queues. A change is simulated only from the last idle moment before it to the first one after.

Flights keep the positions that they have undeferred. A deferred one waits there as a tug does between two trips.
"""

from hggls.engine.state import State
from hggls.engine.tables import NEVER
from hggls.native.bits import highest_bit, lowest_bit
from hggls.native.jit import compiled, inlined


@inlined
def has_open_trips(state: State, flight: int) -> bool:
    return state.tables.first_open_trip[flight] < state.tables.first_trip[flight + 1]


@inlined
def toggle_queued(state: State, flight: int, station: int) -> None:
    """Put the flight in the station's queue, or take it out. A flight whose trips have all started is in none."""
    if has_open_trips(state, flight):
        position = state.tables.queue_position[flight, station]
        state.queued[station, position >> 6] ^= 1 << (position & 63)


@inlined
def next_queued(state: State, station: int, position: int) -> int:
    """The first occupied position from `position` on. The one after the last flight's counts as occupied."""
    word = position >> 6
    bits = state.queued[station, word] & (-1 << (position & 63))
    while bits == 0:
        word += 1
        bits = state.queued[station, word]
    return (word << 6) + int(lowest_bit(bits))


@inlined
def previous_queued(state: State, station: int, position: int) -> int:
    """The last occupied position before `position`, or -1."""
    word = position >> 6
    bits = state.queued[station, word] & ~(-1 << (position & 63))
    while bits == 0:
        if word == 0:
            return -1
        word -= 1
        bits = state.queued[station, word]
    return (word << 6) + int(highest_bit(bits))


@inlined
def fits_without_queueing(state: State, flight: int, station: int) -> bool:
    """Whether a removed flight would neither wait nor delay another there. If so, `state.queueing` is filled."""
    tables, queueing = state.tables, state.queueing
    position = tables.queue_position[flight, station]
    ready = tables.queue_ready[station, position] + state.deferral[flight]
    before = previous_queued(state, station, position)
    if tables.free_from[station] > ready or (
        before >= 0 and state.busy_until[tables.queue_order[station, before]] > ready
    ):
        return False
    turnaround = tables.turnaround[flight, station]
    for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
        queueing.start[trip] = ready
        ready += tables.minutes[trip] + turnaround
    queueing.busy_until[flight], queueing.flights[0] = ready - turnaround, flight
    queueing.count, queueing.shifted_count, queueing.tied = 1, 0, False
    return tables.queue_ready[station, next_queued(state, station, position)] >= ready - turnaround


@compiled
def requeue(state: State, flight: int, station: int, was_busy_until: int) -> None:
    """Fill `state.queueing` after the flight has joined the queue, left it, or changed its priority."""
    tables, queueing = state.tables, state.queueing
    changed = tables.queue_position[flight, station]
    upcoming = next_queued(state, station, _start_of_busy_period(state, station, changed))
    free, count, waiting, queueing.tied = tables.free_from[station], 0, 0, False
    while True:
        ready = tables.queue_ready[station, upcoming]
        if waiting == 0 and (ready == NEVER or (upcoming > changed and ready >= max(free, was_busy_until))):
            break
        first = _first_waiting(state, waiting)
        if waiting == 0 or ready <= queueing.waiting_since[first]:
            joining = tables.queue_order[station, upcoming]
            queueing.flights[count], count = joining, count + 1
            queueing.waiting[waiting] = tables.first_open_trip[joining]
            queueing.waiting_since[waiting] = ready + state.deferral[joining]
            waiting += 1
            if joining != flight:
                was_busy_until = max(was_busy_until, state.busy_until[joining])
            upcoming = next_queued(state, station, upcoming + 1)
            continue
        trip = queueing.waiting[first]
        served = tables.flight_of[trip]
        if waiting > 1:
            _note_ties(state, flight, first, waiting)
        queueing.start[trip] = max(free, queueing.waiting_since[first])
        free = queueing.start[trip] + tables.minutes[trip]
        if trip + 1 < tables.first_trip[served + 1]:
            queueing.waiting[first], queueing.waiting_since[first] = trip + 1, free + tables.turnaround[served, station]
        else:
            queueing.busy_until[served], waiting = free, waiting - 1
            queueing.waiting[first] = queueing.waiting[waiting]
            queueing.waiting_since[first] = queueing.waiting_since[waiting]
    queueing.count = count
    _find_shifted(state, flight)


@inlined
def simulate_joining(state: State, flight: int, station: int) -> None:
    """Fill `state.queueing` as if a removed flight joined the station's queue."""
    if not fits_without_queueing(state, flight, station):
        toggle_queued(state, flight, station)
        requeue(state, flight, station, 0)
        toggle_queued(state, flight, station)


@inlined
def _start_of_busy_period(state: State, station: int, position: int) -> int:
    tables = state.tables
    before = previous_queued(state, station, position)
    while before >= 0 and state.busy_until[tables.queue_order[station, before]] > tables.queue_ready[station, position]:
        position, before = before, previous_queued(state, station, before)
    return position


@inlined
def _first_waiting(state: State, waiting: int) -> int:
    queueing, first = state.queueing, 0
    for other in range(1, waiting):
        lead = queueing.waiting_since[first] - queueing.waiting_since[other]
        if lead == 0:
            trip, rival = queueing.waiting[first], queueing.waiting[other]
            lead = (state.priority[trip] - state.priority[rival]) or trip - rival
        if lead > 0:
            first = other
    return first


@inlined
def _note_ties(state: State, flight: int, first: int, waiting: int) -> None:
    flight_of, queueing, trips = state.tables.flight_of, state.queueing, state.queueing.waiting
    for other in range(waiting):
        if other != first and queueing.waiting_since[other] == queueing.waiting_since[first]:
            queueing.tied |= flight_of[trips[first]] == flight or flight_of[trips[other]] == flight


@inlined
def _find_shifted(state: State, flight: int) -> None:
    tables, queueing = state.tables, state.queueing
    busy_until, shifted = 0, 0
    for index in range(queueing.count):
        other = queueing.flights[index]
        busy_until = queueing.busy_until[other] = max(busy_until, queueing.busy_until[other])
        moved = False
        for trip in range(tables.first_open_trip[other], tables.first_trip[other + 1]):
            moved |= queueing.start[trip] != state.start[trip]
        if moved and other != flight:
            queueing.shifted[shifted], shifted = other, shifted + 1
    queueing.shifted_count = shifted
