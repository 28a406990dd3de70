"""A check-in plan as a document, and back."""

from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from adapters.outbound.plan_reading import Entry, GivenPlan, Time, read_plan, refuse
from dispatcher.airport.section import Name
from dispatcher.minutes import to_minute
from dispatcher.outbound.checkin.arrays import Previous
from dispatcher.outbound.checkin.evaluation import evaluate, mistakes, queue_of
from dispatcher.outbound.checkin.problem import Flight, Lines, Plan, Problem
from dispatcher.outbound.checkin.table import MAX_FLIGHT_LINES, MAX_OPEN_PERIODS, CheckinTable
from dispatcher.outbound.periods import period_of, period_start
from dispatcher.validation import NUMERIC, quote

COLUMNS = ("id", "flight", "passengers", "aisles", "from", "close", "lines", "longest_queue", "reason")

_Count = Annotated[int, Field(ge=0, le=MAX_FLIGHT_LINES), NUMERIC]


class Decision(Entry):
    opens: Time = Field(alias="from")
    lines: Annotated[dict[Name, Annotated[list[_Count], Field(max_length=MAX_OPEN_PERIODS + 1)]], Field(min_length=1)]


def document(problem: Problem, plan: Plan, zone: tzinfo) -> dict[str, Any]:
    pairs = list(zip(problem.flights, plan, strict=True))
    return {
        "schema": 1,
        "cost": evaluate(problem, plan)._asdict(),
        "assignments": [_assignment(flight, lines, problem.table, zone) for flight, lines in pairs if lines],
        "unassigned": [_unassigned(flight, problem.table) for flight, lines in pairs if not lines],
    }


def changes(problem: Problem, plan: Plan, previous: Previous) -> list[dict[str, Any]]:
    """The flights whose aisles differ from the previous plan's. An empty list of aisles means none."""
    names = [aisle.id for aisle in problem.table.aisles]
    now = {flight.id: sorted(lines or ()) for flight, lines in zip(problem.flights, plan, strict=True)}
    pairs = ((id_, sorted(previous.lines.get(id_, ())), now.get(id_, [])) for id_ in {**now, **previous.lines})
    return [
        {"id": id_, "from_aisles": [names[each] for each in before], "to_aisles": [names[each] for each in after]}
        for id_, before, after in pairs
        if before != after
    ]


def read_to_score(path: Path, problem: Problem, zone: tzinfo) -> Plan:
    given, table = _read(path, problem.table, zone), problem.table
    found = list(given.listing_mistakes([flight.id for flight in problem.flights]))
    decisions = {each.id: each for each in given.assignments}
    plan = [_lines(decisions[each.id], table) if each.id in decisions else None for each in problem.flights]
    for flight, lines in zip(problem.flights, plan, strict=True):
        opens = period_start(flight.opens, table.period_minutes, zone)
        if lines and to_minute(decisions[flight.id].opens) != to_minute(opens):
            found.append(f"{flight.id}: from: must be its earliest opening, {opens.isoformat()}")
        elif lines:
            found += [f"{flight.id}: {each}" for each in mistakes(flight, lines, table)]
    refuse(path, found)
    return plan


def read_previous(path: Path, problem: Problem, now: datetime, zone: tzinfo) -> Previous:
    """The period that is running at `now` counts as past."""
    given, table = _read(path, problem.table, zone), problem.table
    given.check_day([flight.id for flight in problem.flights])
    lines = {
        each.id: {
            aisle: dict(enumerate(row, start=period_of(each.opens, table.period_minutes)))
            for aisle, row in _lines(each, table).items()
        }
        for each in given.assignments
    }
    return Previous(lines, now=period_of(now, table.period_minutes, minutes_before=1) + 1)


def _read(path: Path, table: CheckinTable, zone: tzinfo) -> GivenPlan[Decision]:
    given = read_plan(path, Decision, "lines", zone)
    names = ((each.id, name) for each in given.assignments for name in each.lines if name not in table.aisle_index)
    refuse(path, [f"{quote(id_)}: the airport has no aisle {quote(name)}" for id_, name in names])
    return given


def _lines(decision: Decision, table: CheckinTable) -> Lines:
    return dict(sorted((table.aisle_index[name], row) for name, row in decision.lines.items()))


def _assignment(flight: Flight, lines: Lines, table: CheckinTable, zone: tzinfo) -> dict[str, Any]:
    return {
        "id": flight.id,
        "flight": flight.number,
        "passengers": flight.passengers,
        "aisles": " ".join(table.aisles[aisle].id for aisle in lines),
        "from": period_start(flight.opens, table.period_minutes, zone),
        "close": period_start(flight.closes, table.period_minutes, zone),
        "lines": {table.aisles[aisle].id: list(row) for aisle, row in lines.items()},
        "longest_queue": max(queue_of(flight, lines, table)),
    }


def _unassigned(flight: Flight, table: CheckinTable) -> dict[str, Any]:
    most = min(table.max_lines, max(sum(table.aisles[aisle].lines for aisle in block) for block in flight.blocks))
    reason = "too few lines are left in its aisles before it closes"
    if left := queue_of(flight, {0: [most] * len(flight.arrivals)}, table)[-1]:
        reason = f"{left} of its passengers are still waiting at the close, even with {most} lines throughout"
    return {"id": flight.id, "flight": flight.number, "passengers": flight.passengers, "reason": reason}
