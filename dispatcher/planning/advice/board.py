"""A plan with all that the console and the metrics show beside it."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from dispatcher.planning.advice.warnings import PlanWarning, find_warnings
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.closure import Closure
from dispatcher.planning.plan import Assignment, PlanCost, Published, Trip, Unassigned
from dispatcher.planning.snapshot import Placed, Snapshot
from dispatcher.planning.window_flight import WindowFlight

Basis = Literal["actual", "touchdown", "estimated", "scheduled"]


class BoardTrip(Trip):
    ready: datetime
    minutes: int


class BoardFlight(Assignment):
    trips: list[BoardTrip]  # type: ignore[assignment]
    origin: str | None
    stand: str | None
    aircraft: str | None
    international: bool
    scheduled: datetime
    basis: Basis = Field(description="What `on_block` rests on.")
    overdue: bool
    first_passenger: datetime
    shown_until: datetime
    mean_wait_minutes: float


class BeltFill(Published):
    carousel: str
    utilization: list[float] = Field(description="For each minute from the board's `fill_origin`.")
    current: float
    peak: float = Field(description="From now on.")


class BoardClosure(Published):
    carousel: str | None = None
    infeed: str | None = None
    start: datetime | None = Field(default=None, alias="from", description="None if it is in force.")
    until: datetime | None = None


class Board(Published):
    revision: int
    now: datetime
    weight: float
    cost: PlanCost
    flights: list[BoardFlight]
    unassigned: list[Unassigned]
    fill_origin: datetime
    fill: list[BeltFill]
    closures: list[BoardClosure]
    warnings: list[PlanWarning]


def draw_board(snapshot: Snapshot) -> Board:
    window, arrays = snapshot.window, snapshot.window.arrays
    now = snapshot.evaluation.origin if window.now is None else window.now
    return Board(
        revision=snapshot.revision,
        now=arrays.local(now),
        weight=window.weight,
        cost=snapshot.cost,
        flights=[_flight(arrays, *each) for each in zip(snapshot.placed(), snapshot.plan.assignments, strict=True)],
        unassigned=window.unassigned,
        fill_origin=arrays.local(snapshot.evaluation.origin if window.entries else now),
        fill=[_fill(snapshot, carousel, now) for carousel in arrays.carousels],
        closures=[_closure(arrays, closure) for closure in window.closures if closure.overlaps(now, 1 << 62)],
        warnings=find_warnings(snapshot),
    )


def _flight(arrays: AirportArrays, placed: Placed, assignment: Assignment) -> BoardFlight:
    entry, _, outcome = placed
    flight, minutes = entry.profile.flight, arrays.handling.trip_minutes
    trips = [
        BoardTrip(start=trip.start, bags=trip.bags, ready=arrays.local(ready), minutes=minutes(trip.bags))
        for trip, ready in zip(assignment.trips, outcome.ready, strict=True)
    ]
    return BoardFlight(
        **dict(assignment, trips=trips),
        origin=flight.origin,
        stand=flight.stand,
        aircraft=flight.aircraft,
        international=flight.international,
        scheduled=flight.scheduled.astimezone(arrays.airport.tz),
        basis=_basis(entry),
        overdue=entry.overdue_since is not None,
        first_passenger=arrays.local(outcome.first_passenger),
        shown_until=arrays.local(outcome.shown_until),
        mean_wait_minutes=outcome.mean_wait_minutes,
    )


def _basis(entry: WindowFlight) -> Basis:
    if entry.landed:
        return "actual"
    if entry.touched_down:
        return "touchdown"
    return "estimated" if entry.profile.flight.estimated else "scheduled"


def _fill(snapshot: Snapshot, carousel: str, now: int) -> BeltFill:
    evaluation = snapshot.evaluation
    fill, past = evaluation.utilization[snapshot.window.arrays.carousels[carousel]], now - evaluation.origin
    return BeltFill(
        carousel=carousel,
        utilization=fill.round(5).tolist(),  # coarser, and its whole percents would differ from the peak's
        current=float(fill[past]) if 0 <= past < len(fill) else 0.0,
        peak=float(fill[max(0, past) :].max(initial=0)),
    )


def _closure(arrays: AirportArrays, closure: Closure) -> BoardClosure:
    start, until = (None if minute is None else arrays.local(minute) for minute in (closure.start, closure.until))
    return BoardClosure.model_validate({closure.kind: closure.name, "from": start, "until": until})
