"""The baseline: each flight keeps one number of lines from the earliest opening to the close."""

from collections import Counter

from dispatcher.outbound.checkin.evaluation import queue_of
from dispatcher.outbound.checkin.problem import Flight, Lines, Plan, Problem
from dispatcher.outbound.checkin.table import Block, CheckinTable


def fixed_lines(problem: Problem) -> Plan:
    """The fewest lines that serve everyone, in the block with the most room. An aisle may be given too many."""
    table, plan = problem.table, []
    in_use: Counter[tuple[int, int]] = Counter()
    for flight in problem.flights:
        periods = range(flight.opens, flight.closes)
        room = [aisle.lines - max(in_use[g, t] for t in periods) for g, aisle in enumerate(table.aisles)]
        block = max(flight.blocks, key=lambda block: sum(room[aisle] for aisle in block))
        plan.append(_spread(_lines_needed(flight, table), block, room, len(periods)))
        in_use.update({(aisle, period): row[0] for aisle, row in plan[-1].items() for period in periods})
    return plan


def _lines_needed(flight: Flight, table: CheckinTable) -> int:
    counts = range(max(1, table.min_lines), table.max_lines)
    enough = (n for n in counts if not queue_of(flight, {0: [n] * len(flight.arrivals)}, table)[-1])
    return next(enough, table.max_lines)


def _spread(count: int, block: Block, room: list[int], periods: int) -> Lines:
    taken = dict.fromkeys(block, 0)
    for _ in range(count):
        taken[max(block, key=lambda aisle: room[aisle] - taken[aisle])] += 1
    return {aisle: [lines] * periods for aisle, lines in taken.items()}
