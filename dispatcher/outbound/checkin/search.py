"""The default method: column generation gives a bound and a plan, and a large neighbourhood search improves on it."""

import math
from random import Random

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.checkin.arrays import UNASSIGNED, Assignment, Floats, Hall, Ints, empty_assignment
from dispatcher.outbound.checkin.columns import Master
from dispatcher.outbound.checkin.staffing import Scratch, copy_flight, new_scratch, occupy, staff
from dispatcher.outbound.jit import kernel
from hggls.native.jit import compiled

MOST_REMOVED = 6
MOVES_AT_ONCE = 100
IDLE_MOVES = 5_000
"""The search ends after so many moves without a better plan."""


def search(hall: Hall, budget: Budget, seed: int) -> tuple[Assignment, float]:
    """The best plan found, and a bound on the cost of its flights. It always completes a first plan."""
    scratch, state, saved = new_scratch(hall), empty_assignment(hall), empty_assignment(hall)
    _complete(hall, np.zeros(hall.capacity.shape), scratch, state)
    master = Master(hall, scratch, state, np.ones(len(hall.first), dtype=np.bool_))
    master.generate(budget.share(0.5))
    dived = master.dive(budget.share(0.6))
    _complete(hall, master.prices, scratch, dived)
    state = min(dived, state, key=lambda each: _cost(hall, each))

    servable = master.alone < hall.unassigned_cost
    moving = budget if (state.block != UNASSIGNED)[servable].all() else budget.share(0.8)
    random, noisy, idle, best = Random(seed), np.zeros(hall.capacity.shape), 0, math.inf
    removed = np.zeros(MOST_REMOVED, dtype=np.int64)
    while not moving.spent and idle < IDLE_MOVES:
        cost, bound = _cost(hall, state), master.bound(servable)
        if cost <= bound + hall.unassigned_cost[~servable].sum() + 1e-6 < math.inf:
            break
        idle, best = (0, cost) if cost < best else (idle + MOVES_AT_ONCE, best)
        budget.report(f"cost {state.cost[state.block != UNASSIGNED].sum():,.0f}")
        _improve(hall, random.getrandbits(31), master.alone, master.prices, noisy, removed, scratch, state, saved)

    assigned = state.block != UNASSIGNED
    if not assigned[servable].all():  # the prices so far were driven up by flights that do not fit
        master = Master(hall, scratch, state, assigned)
        master.generate(budget)
    return state, master.bound(assigned)


def _complete(hall: Hall, prices: Floats, scratch: Scratch, state: Assignment) -> None:
    """Staffs the unassigned flights: first those that have opened, then the largest."""
    order = np.argsort(-hall.unassigned_cost, kind="stable")
    _insert_each(hall, order[state.block[order] == UNASSIGNED], prices, scratch, state)


def _cost(hall: Hall, state: Assignment) -> float:
    return float(state.cost.sum() - hall.violation_cost * np.minimum(0, state.free).sum())


@kernel
def _insert_each(hall: Hall, flights: Ints, prices: Floats, scratch: Scratch, state: Assignment) -> None:
    _insert(hall, flights, prices, scratch, state)


@compiled
def _insert(hall: Hall, flights: Ints, prices: Floats, scratch: Scratch, state: Assignment) -> float:
    change = 0.0
    for flight in flights:
        staff(hall, flight, prices, state.free, scratch, state)
        change += occupy(hall, flight, 1, state)
    return change


@kernel
def _improve(
    hall: Hall,
    seed: int,
    alone: Floats,
    prices: Floats,
    noisy: Floats,
    removed: Ints,
    scratch: Scratch,
    state: Assignment,
    saved: Assignment,
) -> None:
    """Each move staffs a few rival flights anew, first at disturbed prices and then at none. A worse plan is undone."""
    np.random.seed(seed)
    for _ in range(MOVES_AT_ONCE):
        flights = removed[: _choose_rivals(hall, alone, state, removed)]
        change, begin, end = 0.0, noisy.shape[1], 0
        for flight in flights:
            copy_flight(hall, flight, state, saved)
            change += occupy(hall, flight, -1, state)
            begin, end = min(begin, hall.first[flight]), max(end, hall.first[flight] + hall.periods[flight])
        scale, noise = 1.5 * np.random.random(), (hall.line_cost + hall.wait_cost + 1) * 8 * np.random.random() ** 6
        for aisle in range(len(noisy)):
            for period in range(begin, end):
                noisy[aisle, period] = scale * prices[aisle, period] + noise * np.random.random()
        change += _insert(hall, flights, noisy, scratch, state)
        for aisle in range(len(noisy)):
            for period in range(begin, end):
                noisy[aisle, period] = 0
        for index in range(len(flights)):
            change += occupy(hall, flights[index], -1, state)
            change += _insert(hall, flights[index : index + 1], noisy, scratch, state)
        if change > 1e-7:
            for flight in flights:
                occupy(hall, flight, -1, state)
                copy_flight(hall, flight, saved, state)
                occupy(hall, flight, 1, state)


@compiled
def _choose_rivals(hall: Hall, alone: Floats, state: Assignment, chosen: Ints) -> int:
    """A flight that costs more than it would alone, and some that hold lines it could use, in random order."""
    flights, centre = len(alone), 0
    for _ in range(50):
        centre = np.random.randint(flights)
        if state.cost[centre] > alone[centre] + 1e-9:
            break
    low = high = centre
    while low > 0 and hall.first[low - 1] + hall.periods[low - 1] > hall.first[centre]:
        low -= 1
    while high < flights - 1 and hall.first[high + 1] < hall.first[centre] + hall.periods[centre]:
        high += 1
    wanted, count = 2 + np.random.randint(MOST_REMOVED - 1), 1
    chosen[0] = centre
    for _ in range(4 * (high - low)):
        other, anchor = low + np.random.randint(high - low + 1), chosen[np.random.randint(count)]
        is_new = True
        for index in range(count):
            is_new &= chosen[index] != other
        if is_new and count < wanted and _are_rivals(hall, anchor, other, state):
            place = np.random.randint(count + 1)
            chosen[count] = chosen[place]
            chosen[place] = other
            count += 1
    return count


@compiled
def _are_rivals(hall: Hall, flight: int, other: int, state: Assignment) -> bool:
    """Whether the other is on an aisle of a block, drawn at random, that the flight may use."""
    if not (hall.block_count[flight] and hall.block_count[other]):
        return False
    mine = hall.blocks[flight, np.random.randint(hall.block_count[flight])]
    theirs = state.block[other]
    if theirs == UNASSIGNED:
        theirs = hall.blocks[other, np.random.randint(hall.block_count[other])]
    for place in range(hall.block_size[mine]):
        for their_place in range(hall.block_size[theirs]):
            if hall.block_aisles[mine, place] == hall.block_aisles[theirs, their_place]:
                return True
    return False
