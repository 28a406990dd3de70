"""The parts of one flight's cost, for given starts of its trips."""

from typing import Any

from hggls.engine.state import State
from hggls.engine.tables import Tables
from hggls.native import simd
from hggls.native.jit import compiled, inlined
from hggls.native.simd import COUNT_WIDTH, WIDTH, maximum, minimum, minus, plus, times
from hggls.native.structs import Ints


@inlined
def cost_alone(tables: Tables, flight: int, station: int, carousel: int, start: Ints) -> tuple[float, float]:
    """The flight's wait and missed targets, and a lower bound of the `load` that it adds. Both are weighted."""
    lead = tables.transfer[station, carousel] - tables.first_passenger[flight, carousel]
    earliest, latest = tables.earliest_offset[flight], tables.arrival_minutes[flight]
    wait = square = 0.0
    for trip in range(tables.first_trip[flight], tables.first_trip[flight + 1]):
        offset = start[trip] + lead
        entry = tables.zero_offset[trip] + max(earliest, min(offset, latest))
        wait += tables.wait[entry]
        square += tables.square[entry]
        if offset > latest:
            beyond, slope = offset - latest, tables.wait[entry + 1] - tables.wait[entry]
            bend = tables.wait[entry + 2] - tables.wait[entry + 1] - slope
            wait += beyond * (slope + 0.5 * (beyond - 1) * bend)
    if tables.has_targets:
        first_trip, last_trip = tables.first_trip[flight], tables.first_trip[flight + 1] - 1
        transfer = tables.transfer[station, carousel]
        wait += _miss_cost(tables, start[first_trip] + transfer - tables.first_bag_due[flight])
        wait += _miss_cost(
            tables, start[last_trip] + tables.minutes[last_trip] - 1 + transfer - tables.last_bag_due[flight]
        )
    return wait, square * tables.per_bag[carousel] * tables.per_bag[carousel]


@inlined
def _miss_cost(tables: Tables, late: int) -> float:
    return tables.missed_target + tables.missed_minute * late if late > 0 else 0.0


@inlined
def deferral_cost(state: State, flight: int) -> float:
    tables, minutes = state.tables, state.deferral[flight]
    changed = minutes != tables.published_deferral[flight]
    return tables.defer_cost * minutes + (tables.deferral_change_cost[flight] if changed else 0.0)


@inlined
def cost_unqueued(state: State, flight: int, station: int, carousel: int, delay: int) -> tuple[float, float]:
    """As `cost_alone`, if the first open trip queues for `delay` minutes and no later one does."""
    tables, start = state.tables, state.queueing.start
    minute = tables.queue_ready[station, tables.queue_position[flight, station]] + delay
    for trip in range(tables.first_open_trip[flight], tables.first_trip[flight + 1]):
        start[trip] = minute
        minute += tables.minutes[trip] + tables.turnaround[flight, station]
    return cost_alone(tables, flight, station, carousel, start)


@inlined
def minutes_late(state: State, trip: int, station: int, start: Ints) -> int:
    tables, flight = state.tables, state.tables.flight_of[trip]
    ready = tables.ready[flight, station] + state.deferral[flight]
    if trip > tables.first_trip[flight]:
        ready = start[trip - 1] + tables.minutes[trip - 1] + tables.turnaround[flight, station]
    return max(0, start[trip] - ready - tables.max_queue)


@inlined
def flight_minutes_late(state: State, flight: int, station: int, start: Ints) -> int:
    tables = state.tables
    late, ready = 0, tables.ready[flight, station] + state.deferral[flight]
    for trip in range(tables.first_trip[flight], tables.first_trip[flight + 1]):
        late += max(0, start[trip] - ready - tables.max_queue)
        ready = start[trip] + tables.minutes[trip] + tables.turnaround[flight, station]
    return late


@inlined
def load_delta(state: State, flight: int, station: int, carousel: int, start: Ints, sign: int, commit: bool) -> float:
    """The cost of adding the flight's bags to the carousel, or with sign -1 of removing them.

    It is the change in weighted `load`, overload and peak cost. With `commit`, `state.utilization` is updated too.
    """
    tables = state.tables
    transfer, first_passenger = tables.transfer[station, carousel], tables.first_passenger[flight, carousel]
    first_trip, last_passenger = tables.first_trip[flight], first_passenger + tables.arrival_minutes[flight] - 1
    load, peak, rate = simd.zeros(), simd.zeros(), tables.bags_per_minute[flight]
    minute = start[first_trip] + transfer
    while minute < last_passenger:
        delivered = simd.zeros()
        for trip in range(first_trip, tables.first_trip[flight + 1]):
            flowed = times(simd.counting_from(minute + 1 - start[trip] - transfer), rate)
            delivered = plus(delivered, minimum(maximum(flowed, 0), tables.bags[trip]))
        present = times(simd.counting_from(minute + 1 - first_passenger), tables.arrival_rate[flight])
        absent = minimum(maximum(minus(1, present), 0), 1)
        before = simd.load(state.utilization, carousel, minute)
        added = times(times(delivered, sign * tables.per_bag[carousel]), absent)
        after = plus(before, added)
        overflow = minus(maximum(after, 1), maximum(before, 1))
        load = plus(load, plus(times(added, plus(before, after)), times(overflow, tables.overflow_cost)))
        if tables.overload_cost > 0:
            peak = plus(peak, times(_squares_above(before, after, tables.overload_from), tables.overload_cost))
        if tables.peak_cost > 0:
            peak = plus(peak, times(_squares_above(before, after, tables.peak_threshold[carousel]), tables.peak_cost))
        if commit:
            simd.store(state.utilization, carousel, minute, after)
        minute += WIDTH
    return float(simd.total(plus(times(load, tables.weight), peak)))


@inlined
def _squares_above(before: Any, after: Any, threshold: float) -> Any:
    """For each minute of two vectors, the change in the square of what exceeds the threshold."""
    above, was_above = maximum(minus(after, threshold), 0), maximum(minus(before, threshold), 0)
    return times(minus(above, was_above), plus(above, was_above))


@inlined
def display_delta(state: State, flight: int, station: int, carousel: int, start: Ints, sign: int, commit: bool) -> int:
    """As `load_delta`, for the carousel's display: the change in `display_excess`."""
    tables = state.tables
    last_trip = tables.first_trip[flight + 1] - 1
    end = max(
        start[last_trip] + tables.minutes[last_trip] + tables.transfer[station, carousel],
        tables.first_passenger[flight, carousel] + tables.arrival_minutes[flight],
    )
    room, excess, minute = tables.display[carousel] - (sign > 0), 0, tables.on_block[flight]
    while minute < end:
        count = min(end - minute, COUNT_WIDTH)
        excess += simd.count_above(state.shown, carousel, minute, count, room)
        if commit:
            simd.add_to(state.shown, carousel, minute, count, sign)
        minute += COUNT_WIDTH
    return sign * excess


@compiled
def update_cost(state: State, flight: int, start: Ints, sign: int) -> None:
    """Add a placed flight to the utilization, the displays and the plan's cost, or with sign -1 subtract it."""
    tables, station, carousel = state.tables, state.station[flight], state.carousel[flight]
    wait, _ = cost_alone(tables, flight, station, carousel, start)
    state.cost += sign * wait + load_delta(state, flight, station, carousel, start, sign, True)
    excess = display_delta(state, flight, station, carousel, start, sign, True)
    late = flight_minutes_late(state, flight, station, start)
    if excess != 0 or late != 0:
        state.violations += excess + sign * late
        state.excess[carousel] += excess
        if state.guided:
            _update_penalties(state, flight, start, sign, excess)


@compiled
def _update_penalties(state: State, flight: int, start: Ints, sign: int, excess: int) -> None:
    tables, carousel = state.tables, state.carousel[flight]
    became_full = int(state.excess[carousel] > 0) - int(state.excess[carousel] - excess > 0)
    state.penalty += became_full * state.penalties.full_display[carousel]
    for trip in range(tables.first_trip[flight], tables.first_trip[flight + 1]):
        if minutes_late(state, trip, state.station[flight], start) > 0:
            state.penalty += sign * state.penalties.late_trip[trip]
