"""The problem and a plan as arrays, for the compiled search. Periods that are past are cut off."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatcher.outbound.checkin.evaluation import queue_of, totals
from dispatcher.outbound.checkin.problem import Flight, Lines, Plan, Problem
from dispatcher.outbound.checkin.table import Block, CheckinTable

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Used = Counter[tuple[int, int]]
"""Lines, by aisle and period."""

UNASSIGNED = -1


@dataclass(frozen=True)
class Previous:
    """The plan in use, by flight id: each aisle's lines by period. Periods before `now` cannot change."""

    lines: dict[str, dict[int, dict[int, int]]]
    now: int

    def has_opened(self, flight: Flight) -> bool:
        rows = self.lines.get(flight.id, {}).values()
        return any(count for row in rows for period, count in row.items() if period < self.now)

    def lines_used(self) -> Used:
        used: Used = Counter()
        for aisle, row in (each for rows in self.lines.values() for each in rows.items()):
            used.update({(aisle, period): count for period, count in row.items()})
        return used

    def past(self, flight: Flight, aisles: tuple[int, ...], table: CheckinTable) -> dict[int, list[int]]:
        """The flight's lines before `now`. One that is new or retimed is taken to have had `min_lines` when due."""
        periods, before = range(flight.opens, min(self.now, flight.closes)), self.lines.get(flight.id, {})
        past = {aisle: [before.get(aisle, {}).get(period, 0) for period in periods] for aisle in aisles}
        for index, count in enumerate(totals(past)):
            if periods[index] >= flight.staffed_from:
                past[aisles[0]][index] += max(0, table.min_lines - count)
        return past


class Hall(NamedTuple):
    """What the search never changes. A flight's period 0 is its first that is not past."""

    capacity: Ints
    """[aisle, period]"""
    block_aisles: Ints
    """[block, :block_size]"""
    block_size: Ints
    first: Ints
    """[flight]: the column of `capacity` for its period 0."""
    periods: Ints
    staffed_from: Ints
    arrivals: Ints
    """[flight, period]. Period 0 includes the queue that the past has left."""
    lines_before: Ints
    """[flight, aisle of its block]: the lines in the last period that is past."""
    blocks: Ints
    """[flight, :block_count]: those that it may use."""
    block_count: Ints
    change_cost: Floats
    """[flight, block]"""
    unassigned_cost: Floats
    """[flight]: infinite for one that has opened, which may break a limit instead."""
    violation_cost: float
    line_passengers: int
    min_lines: int
    max_lines: int
    wait_cost: float
    line_cost: float
    opening_cost: float


class Assignment(NamedTuple):
    block: Ints
    """[flight]"""
    lines: Ints
    """[flight, aisle of its block, period]"""
    cost: Floats
    """[flight]: without the lines that it takes beyond an aisle's."""
    free: Ints
    """[aisle, period]: the lines that are left."""

    def copy(self) -> "Assignment":
        return Assignment._make(array.copy() for array in self)


def build_hall(problem: Problem, previous: Previous) -> Hall:
    table, flights = problem.table, problem.flights
    blocks = {block: index for index, block in enumerate(table.all_blocks)}
    first = np.array([min(max(each.opens, previous.now), each.closes) for each in flights])
    periods = np.array([each.closes for each in flights]) - first
    widest, longest = max(map(len, blocks)), max(1, periods.max())
    # A passenger without a desk outweighs any cost, and a broken limit outweighs any flight.
    passenger_cost = 1e5 * max(1, table.wait_cost, table.line_cost, table.opening_cost, table.change_cost / 100)
    hall = Hall(
        capacity=np.tile([[aisle.lines] for aisle in table.aisles], (first + periods).max() - first.min() + 1),
        block_aisles=np.array([[*block, *[0] * (widest - len(block))] for block in blocks]),
        block_size=np.array([len(block) for block in blocks]),
        first=first - first.min(),
        periods=periods,
        staffed_from=np.array([each.staffed_from for each in flights]) - first,
        arrivals=np.zeros((len(flights), longest), dtype=np.int64),
        lines_before=np.zeros((len(flights), widest), dtype=np.int64),
        blocks=np.zeros((len(flights), len(blocks)), dtype=np.int64),
        block_count=np.zeros(len(flights), dtype=np.int64),
        change_cost=np.zeros((len(flights), len(blocks))),
        unassigned_cost=passenger_cost * np.array([each.passengers for each in flights], dtype=np.float64),
        violation_cost=1e4 * passenger_cost,
        line_passengers=table.line_passengers,
        min_lines=table.min_lines,
        max_lines=table.max_lines,
        wait_cost=float(table.wait_cost),
        line_cost=float(table.line_cost),
        opening_cost=float(table.opening_cost),
    )
    used = previous.lines_used()
    for index, flight in enumerate(flights):
        choices, held = flight.blocks, tuple(sorted(previous.lines.get(flight.id, ())))
        if held in blocks:
            hall.change_cost[index] = table.change_cost * (np.arange(len(blocks)) != blocks[held])
            if previous.has_opened(flight):
                choices, hall.unassigned_cost[index] = (held,), np.inf
        if not previous.has_opened(flight):
            due = range(max(flight.opens, flight.staffed_from), first[index])
            choices = _with_room(choices, due, used, table) if periods[index] else ()
        hall.block_count[index] = len(choices)
        hall.blocks[index, : len(choices)] = [blocks[block] for block in choices]
        hall.arrivals[index, : periods[index]] = flight.arrivals[first[index] - flight.opens :]
        if first[index] > flight.opens and periods[index] and choices:
            past = previous.past(flight, choices[0], table)
            hall.arrivals[index, 0] += queue_of(flight, past, table)[-1]
            hall.lines_before[index, : len(past)] = [row[-1] for row in past.values()]
    return hall


def _with_room(blocks: tuple[Block, ...], due: range, used: Used, table: CheckinTable) -> tuple[Block, ...]:
    """The blocks that had room for the lines that `Previous.past` assumes. The room is then counted as used."""
    free = {
        aisle
        for aisle in {block[0] for block in blocks}
        if all(used[aisle, period] + table.min_lines <= table.aisles[aisle].lines for period in due)
    }
    used.update({(aisle, period): table.min_lines for aisle in free for period in due})
    return tuple(block for block in blocks if block[0] in free)


def empty_assignment(hall: Hall) -> Assignment:
    flights, longest = hall.arrivals.shape
    lines = np.zeros((flights, hall.block_aisles.shape[1], longest), dtype=np.int64)
    return Assignment(np.full(flights, UNASSIGNED), lines, hall.unassigned_cost.copy(), hall.capacity.copy())


def plan_of(problem: Problem, previous: Previous, hall: Hall, assignment: Assignment) -> Plan:
    def lines_of(index: int, flight: Flight) -> Lines | None:
        if assignment.block[index] == UNASSIGNED:
            return None
        past = previous.past(flight, problem.table.all_blocks[assignment.block[index]], problem.table)
        coming = assignment.lines[index, :, : hall.periods[index]].tolist()
        return {aisle: row + later for (aisle, row), later in zip(past.items(), coming, strict=False)}

    return [lines_of(index, flight) for index, flight in enumerate(problem.flights)]
