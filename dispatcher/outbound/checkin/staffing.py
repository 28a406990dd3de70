"""The cheapest lines for one flight, given a price for each line of each aisle: a dynamic programme over its queue."""

from typing import NamedTuple

import numpy as np

from dispatcher.outbound.checkin.arrays import UNASSIGNED, Assignment, Floats, Hall, Ints
from dispatcher.outbound.jit import kernel
from hggls.native.jit import compiled

QUEUE, LINES, PARENT = range(3)


class Scratch(NamedTuple):
    """A label is one way to staff the periods so far. It is kept unless another is cheaper with no longer a queue."""

    labels: Ints
    """[label, QUEUE | LINES | PARENT]"""
    label_cost: Floats
    best_cost: Floats
    """[lines, queue]: the cheapest way into that state in this period. Lines count only if openings cost."""
    best_step: Ints
    """[lines, queue, (the parent label, the lines)]"""
    counts: Ints
    """[aisle of the block]"""
    line_prices: Floats
    """[lines]: of so many in one period."""
    totals: Ints
    """[(the block being tried, the best block), period]"""


def new_scratch(hall: Hall) -> Scratch:
    levels = hall.max_lines + 1 if hall.opening_cost else 1
    queues, periods = int(hall.arrivals.sum(axis=1).max()) + 1, hall.arrivals.shape[1]
    most = 1 + periods * levels * queues
    return Scratch(
        labels=np.zeros((most, 3), dtype=np.int64),
        label_cost=np.zeros(most),
        best_cost=np.full((levels, queues), np.inf),
        best_step=np.zeros((levels, queues, 2), dtype=np.int64),
        counts=np.zeros(hall.block_aisles.shape[1], dtype=np.int64),
        line_prices=np.zeros(hall.max_lines + 1),
        totals=np.zeros((2, periods), dtype=np.int64),
    )


@kernel
def staff_each(hall: Hall, price: Floats, free: Ints, scratch: Scratch, into: Assignment, values: Floats) -> None:
    """`staff` for each flight on its own."""
    for flight in range(len(values)):
        values[flight] = staff(hall, flight, price, free, scratch, into)


@compiled
def staff(hall: Hall, flight: int, price: Floats, free: Ints, scratch: Scratch, into: Assignment) -> float:
    """Writes the flight's cheapest block, lines and cost into `into`, and returns that cost plus the prices.

    `price` and `free` are [aisle, period of the hall]. Openings are priced as if the block were one aisle.
    """
    cheapest, block = float(hall.unassigned_cost[flight]), UNASSIGNED
    for choice in range(hall.block_count[flight]):
        tried = hall.blocks[flight, choice]
        cost = hall.change_cost[flight, tried] + _cheapest_totals(hall, flight, tried, price, free, scratch)
        if cost < cheapest - 1e-9:
            cheapest, block = cost, tried
            for period in range(hall.periods[flight]):
                scratch.totals[1, period] = scratch.totals[0, period]
    into.block[flight], into.cost[flight] = block, cheapest
    if block == UNASSIGNED:
        return cheapest

    cost, queue, lines = hall.change_cost[flight, block], 0, into.lines[flight]
    for period in range(hall.periods[flight]):
        total, column = scratch.totals[1, period], hall.first[flight] + period
        for place in range(len(lines)):
            lines[place, period] = 0
        for _ in range(total):
            least, chosen, opens = np.inf, 0, False
            for place in range(hall.block_size[block]):
                aisle, count = hall.block_aisles[block, place], lines[place, period]
                is_new = count >= (lines[place, period - 1] if period else hall.lines_before[flight, place])
                extra = price[aisle, column] + hall.violation_cost * (count >= free[aisle, column])
                if extra + hall.opening_cost * is_new < least:
                    least, chosen, opens = extra + hall.opening_cost * is_new, place, is_new
            lines[chosen, period] += 1
            cost += hall.line_cost + hall.opening_cost * opens
        queue = max(0, queue + hall.arrivals[flight, period] - hall.line_passengers * total)
        cost += hall.wait_cost * queue
    into.cost[flight] = cost + hall.violation_cost * queue
    return cheapest


@compiled
def _cheapest_totals(hall: Hall, flight: int, block: int, price: Floats, free: Ints, scratch: Scratch) -> float:
    """Leaves the lines of each period, over the whole block, in `scratch.totals[0]`."""
    labels, label_cost, best_cost, best_step, counts, line_prices, totals = scratch
    may_violate, begin, end = hall.unassigned_cost[flight] == np.inf, 0, 1
    labels[0, QUEUE], labels[0, LINES], label_cost[0] = 0, 0, 0.0
    for place in range(len(counts)):
        labels[0, LINES] += hall.lines_before[flight, place]
    for period in range(hall.periods[flight]):
        column, most, longest = hall.first[flight] + period, 0, 0
        for place in range(len(counts)):
            counts[place] = 0
        while most < hall.max_lines:
            least, chosen = np.inf, 0
            for place in range(hall.block_size[block]):
                aisle = hall.block_aisles[block, place]
                extra = price[aisle, column] + hall.violation_cost * (counts[place] >= free[aisle, column])
                if extra < least:
                    least, chosen = extra, place
            if least >= hall.violation_cost and not may_violate:
                break
            counts[chosen] += 1
            most += 1
            line_prices[most] = line_prices[most - 1] + hall.line_cost + least

        fewest = hall.min_lines if period >= hall.staffed_from[flight] else 0
        for label in range(begin, end):
            for total in range(fewest, most + 1):
                queue = max(0, labels[label, QUEUE] + hall.arrivals[flight, period] - hall.line_passengers * total)
                cost = label_cost[label] + line_prices[total] + hall.wait_cost * queue
                cost += hall.opening_cost * max(0, total - labels[label, LINES])
                level, longest = total if hall.opening_cost else 0, max(longest, queue)
                if cost < best_cost[level, queue]:
                    best_cost[level, queue], best_step[level, queue, 0], best_step[level, queue, 1] = cost, label, total
                if queue == 0 and not hall.opening_cost:
                    break

        begin = end
        for level in range(len(best_cost)):
            least = np.inf
            for queue in range(longest + 1):
                if best_cost[level, queue] < least:
                    least = label_cost[end] = best_cost[level, queue]
                    labels[end, QUEUE], labels[end, PARENT] = queue, best_step[level, queue, 0]
                    labels[end, LINES] = best_step[level, queue, 1]
                    end += 1
                best_cost[level, queue] = np.inf

    least, last = np.inf, 0
    for label in range(begin, end):
        cost = label_cost[label] + hall.violation_cost * labels[label, QUEUE]
        if cost < least:
            least, last = cost, label
    if least < np.inf:
        for period in range(hall.periods[flight] - 1, -1, -1):
            totals[0, period], last = labels[last, LINES], labels[last, PARENT]
    return least


@kernel
def take_if_it_fits(hall: Hall, flight: int, source: Assignment, plan: Assignment) -> bool:
    """Gives an unassigned flight the lines that it has in `source`."""
    copy_flight(hall, flight, source, plan)
    if occupy(hall, flight, 1, plan) < hall.violation_cost:
        return True
    occupy(hall, flight, -1, plan)
    plan.block[flight], plan.cost[flight] = UNASSIGNED, hall.unassigned_cost[flight]
    return False


@compiled
def occupy(hall: Hall, flight: int, sign: int, state: Assignment) -> float:
    """Takes the flight's lines, or gives them back. Returns the change in the plan's cost."""
    block, excess = state.block[flight], 0
    for place in range(0 if block == UNASSIGNED else hall.block_size[block]):
        free = state.free[hall.block_aisles[block, place], hall.first[flight] :]
        for period in range(hall.periods[flight]):
            excess += min(0, free[period])
            free[period] -= sign * state.lines[flight, place, period]
            excess -= min(0, free[period])
    return sign * float(state.cost[flight]) + hall.violation_cost * excess


@compiled
def copy_flight(hall: Hall, flight: int, source: Assignment, target: Assignment) -> None:
    target.block[flight], target.cost[flight] = source.block[flight], source.cost[flight]
    for place in range(source.lines.shape[1]):
        for period in range(hall.periods[flight]):
            target.lines[flight, place, period] = source.lines[flight, place, period]
