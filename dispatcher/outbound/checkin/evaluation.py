"""The check-in model in plain code: checks and costs any plan."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dispatcher.outbound.checkin.problem import Flight, Lines, Plan, Problem
from dispatcher.outbound.checkin.table import CheckinTable


class Cost(NamedTuple):
    total: float
    waiting: int
    line_periods: int
    openings: int
    line_excess: int
    unserved: int
    unassigned_flights: int
    unassigned_passengers: int

    @property
    def rank(self) -> tuple[int, int, float]:
        """Of two plans, the one with the smaller rank is better."""
        return self.line_excess + self.unserved, self.unassigned_passengers, self.total


def evaluate(problem: Problem, plan: Plan) -> Cost:
    table = problem.table
    assigned = [(flight, lines) for flight, lines in zip(problem.flights, plan, strict=True) if lines]
    unassigned = [flight for flight, lines in zip(problem.flights, plan, strict=True) if not lines]
    queues = [queue_of(flight, lines, table) for flight, lines in assigned]
    rows = [row for _, lines in assigned for row in lines.values()]
    waiting, line_periods = sum(map(sum, queues)), sum(map(sum, rows))
    openings = sum(max(0, after - before) for row in rows for before, after in pairwise([0, *row]))
    in_use = lines_in_use(problem, plan)
    return Cost(
        total=float(table.wait_cost * waiting + table.line_cost * line_periods + table.opening_cost * openings),
        waiting=waiting,
        line_periods=line_periods,
        openings=openings,
        line_excess=sum(max(0, count - table.aisles[aisle].lines) for (aisle, _), count in in_use.items()),
        unserved=sum(queue[-1] for queue in queues),
        unassigned_flights=len(unassigned),
        unassigned_passengers=sum(flight.passengers for flight in unassigned),
    )


def totals(lines: Lines) -> list[int]:
    """A flight's lines in each period, over all its aisles."""
    return [sum(counts) for counts in zip(*lines.values(), strict=True)]


def queue_of(flight: Flight, lines: Lines, table: CheckinTable) -> list[int]:
    """The passengers who still wait at the end of each period for which `lines` are given."""
    queue = [0]
    for arrivals, count in zip(flight.arrivals, totals(lines), strict=False):
        queue.append(max(0, queue[-1] + arrivals - table.line_passengers * count))
    return queue[1:]


def lines_in_use(problem: Problem, plan: Plan) -> Counter[tuple[int, int]]:
    """By aisle and period."""
    in_use: Counter[tuple[int, int]] = Counter()
    for flight, lines in zip(problem.flights, plan, strict=True):
        for aisle, row in (lines or {}).items():
            in_use.update({(aisle, period): count for period, count in enumerate(row, start=flight.opens)})
    return in_use


def mistakes(flight: Flight, lines: Lines, table: CheckinTable) -> Iterator[str]:
    """Where one flight's lines are outside the model's bounds."""
    block, names = tuple(sorted(lines)), " and ".join(table.aisles[aisle].id for aisle in sorted(lines))
    if block not in table.all_blocks:
        yield f"the aisles {names} are not a block"
    elif block not in flight.blocks:
        yield f"its airline may not use {names}"
    if wrong := [len(row) for row in lines.values() if len(row) != len(flight.arrivals)]:
        yield f"it is open for {len(flight.arrivals)} periods, but lines are given for {wrong[0]}"
        return
    for index, count in enumerate(totals(lines)):
        least = table.min_lines if flight.opens + index >= flight.staffed_from else 0
        if not least <= count <= table.max_lines:
            yield f"it has {count} lines in its period {index + 1}, and needs {least} to {table.max_lines}"
