"""Checks a plan from anywhere against the model, and costs it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, tzinfo
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from dispatcher.airport import Airport
from dispatcher.airport.section import Name
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.minutes import to_minute
from dispatcher.planning.plan import Objective
from dispatcher.planning.snapshot import Snapshot
from dispatcher.planning.whole_file import whole_file
from dispatcher.planning.window import Window
from dispatcher.planning.window_flight import Pin, Placement, WindowFlight
from dispatcher.times import read_time
from dispatcher.validation import NUMERIC

MISTAKES_SHOWN = 20


def _read_local_or_aware(value: object) -> datetime:
    """A time without an offset stays so, to be read in the airport's zone."""
    moment = read_time(value, UTC)
    try:
        return read_time(value, None)
    except ValueError:
        return moment.replace(tzinfo=None)


GivenTime = Annotated[datetime, BeforeValidator(_read_local_or_aware)]


class GivenTrip(BaseModel):
    start: GivenTime
    bags: Annotated[int, NUMERIC] | None = None


class GivenAssignment(BaseModel):
    """Without `trips`, those that tie at an infeed are served in order of arrival."""

    id: Name
    carousel: Name
    infeed: Name
    trips: list[GivenTrip] | None = None
    not_before: GivenTime | None = None


class GivenPlan(BaseModel):
    """The decisions of a plan. Whatever follows from them is ignored."""

    model_config = ConfigDict(allow_inf_nan=False)

    weight: Annotated[float, Field(ge=0, le=1), NUMERIC] | None = None
    assignments: list[GivenAssignment]


def score(
    given: GivenPlan,
    flights: Sequence[Flight],
    airport: Airport,
    weight: float | None = None,
    objective: Objective = "thesis",
) -> Snapshot:
    """`weight` goes before the plan's own. Raises InputError with the plan's mistakes."""
    window = whole_file(flights, airport, given.weight if weight is None else weight, objective)
    window = replace(window, takes_deferrals=True)
    _refuse(_mistakes_in_decisions(given, flights, window))
    placements = {
        each.id: Placement(
            each.carousel,
            each.infeed,
            tuple(_minute(trip.start, airport.tz) for trip in each.trips or ()),
            _minute(each.not_before, airport.tz) if each.not_before else None,
        )
        for each in given.assignments
    }
    _refuse(_mistakes_in_deferrals(placements, window))
    snapshot = Snapshot(window, window.solution(placements))
    _refuse(_mistakes_in_starts(placements, snapshot))
    return snapshot


def _mistakes_in_decisions(given: GivenPlan, flights: Sequence[Flight], window: Window) -> Iterator[str]:
    entries, statuses = {entry.id: entry for entry in window.arrivals}, {flight.id: flight.status for flight in flights}
    counts = Counter(assignment.id for assignment in given.assignments)
    yield from (f"{id_}: is assigned {count} times" for id_, count in counts.items() if count > 1)
    for assignment in given.assignments:
        if assignment.id in entries:
            yield from (f"{assignment.id}: {each}" for each in _mistakes_in(assignment, entries[assignment.id], window))
        elif assignment.id not in statuses:
            yield f"{assignment.id}: is not in the flights file"
        elif statuses[assignment.id] == "expected":
            yield f"{assignment.id}: has no bags, so it gets no carousel"
        else:
            yield f"{assignment.id}: is {statuses[assignment.id]}, so it gets no carousel"
    yield from (f"{entry.id}: is missing from the plan" for entry in window.entries if entry.id not in counts)


def _mistakes_in(assignment: GivenAssignment, entry: WindowFlight, window: Window) -> Iterator[str]:
    if assignment.carousel not in window.arrays.carousels:
        yield f"the airport has no carousel {assignment.carousel}"
    elif assignment.infeed not in window.arrays.infeeds:
        yield f"the airport has no infeed {assignment.infeed}"
    elif objection := window.eligibility.objection(entry, Pin(assignment.carousel, assignment.infeed)):
        yield objection
    if assignment.trips is not None:
        due, given = entry.profile.trips, [trip.bags for trip in assignment.trips]
        if len(given) != len(due) or any(bags not in (None, right) for bags, right in zip(given, due, strict=True)):
            yield f"its {entry.profile.bags} bags make trips of {list(due)}, not of {given}"


def _mistakes_in_deferrals(placements: dict[str, Placement], window: Window) -> Iterator[str]:
    arrays, most = window.arrays, window.arrays.airport.handling.max_defer_minutes
    for flight, entry in enumerate(window.entries):
        if (not_before := placements[entry.id].not_before) is not None:
            minutes = not_before - int(window.problem.ready[flight, arrays.infeeds[placements[entry.id].infeed]])
            if minutes > most:
                yield f"{entry.id}: not_before defers it by {minutes:,} min, but max_defer_minutes is {most}"


def _mistakes_in_starts(placements: dict[str, Placement], snapshot: Snapshot) -> Iterator[str]:
    local = snapshot.window.arrays.local
    for id_, queued in snapshot.placements.items():
        for trip, (given, due) in enumerate(zip(placements[id_].starts, queued.starts, strict=False), start=1):
            if given != due:
                yield (
                    f"{id_}: trip {trip} starts at {local(given):%Y-%m-%d %H:%M}, "
                    f"but the queue at infeed {queued.infeed} gives {local(due):%Y-%m-%d %H:%M}"
                )


def _minute(moment: datetime, zone: tzinfo) -> int:
    return to_minute(moment if moment.tzinfo else moment.replace(tzinfo=zone))


def _refuse(found: Iterator[str]) -> None:
    if mistakes := list(found):
        more = [f"and {len(mistakes) - MISTAKES_SHOWN} more"] if len(mistakes) > MISTAKES_SHOWN else []
        raise InputError("\n".join(mistakes[:MISTAKES_SHOWN] + more))
