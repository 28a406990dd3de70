"""A plan with all that the console and the metrics show beside it."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from dispatcher.learning.learnt import Learnt
from dispatcher.planning.advice.warnings import PlanWarning, find_warnings
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.closure import Closure
from dispatcher.planning.plan import Assignment, PlanCost, Published, Trip, Unassigned
from dispatcher.planning.remarks import Finished
from dispatcher.planning.snapshot import Placed, Snapshot
from dispatcher.planning.window_flight import Bag, BagTime, WindowFlight

Basis = Literal["actual", "touchdown", "estimated", "scheduled"]
BagBasis = Literal["actual", "estimated", "modelled"]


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
    terminal: str | None
    first_bag_basis: BagBasis
    last_bag_basis: BagBasis
    late: Bag | None = Field(description="The bag time that the feed usually sends, and that is overdue.")
    kept_until: datetime | None = Field(description="Until when a person keeps it on its carousel.")
    leaves_at: datetime = Field(description="When it comes off its carousel, if nothing more is heard.")
    resumes_at: datetime | None = Field(
        description="After a move in mid-flight: when its remaining bags begin to come."
    )


class FinishedFlight(Published):
    id: str
    flight: str
    origin: str | None
    carousel: str
    finished_at: datetime
    do_not_display: bool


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
    finished: list[FinishedFlight] = Field([], description="Those of the last half hour, which `keep` brings back.")
    learnt: Learnt | None = None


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
        finished=[_finished(arrays, each) for each in snapshot.remarks.finished],
        learnt=snapshot.remarks.learnt,
    )


def _flight(arrays: AirportArrays, placed: Placed, assignment: Assignment) -> BoardFlight:
    entry, _, outcome = placed
    flight, local, rate = entry.profile.flight, arrays.local, entry.profile.bags_per_minute
    ready = (*(start for start, _ in (entry.fed.trips if entry.fed else ())), *outcome.ready)
    trips = [
        BoardTrip(start=trip.start, bags=trip.bags, ready=min(trip.start, local(at)), minutes=-(-trip.bags // rate))
        for trip, at in zip(assignment.trips, ready, strict=True)
    ]
    return BoardFlight(
        **dict(assignment, trips=trips),
        origin=flight.origin,
        stand=flight.stand,
        aircraft=flight.aircraft,
        international=flight.international,
        terminal=flight.terminal,
        scheduled=flight.scheduled.astimezone(arrays.airport.tz),
        basis=_basis(entry),
        overdue=entry.overdue_since is not None,
        first_passenger=local(outcome.first_passenger),
        shown_until=local(placed.shown_until),
        mean_wait_minutes=outcome.mean_wait_minutes,
        first_bag_basis="actual" if entry.fed and flight.first_bag else _bag_basis(entry.first_bag),
        last_bag_basis=_bag_basis(entry.last_bag),
        late=entry.late.missing if entry.late else None,
        kept_until=local(entry.kept_until) if entry.kept_until else None,
        leaves_at=local(entry.stay.end(placed.shown_until + 1)),
        resumes_at=local(outcome.first_bag) if entry.fed else None,
    )


def _bag_basis(time: BagTime | None) -> BagBasis:
    return "modelled" if time is None or time.basis == "late" else time.basis


def _finished(arrays: AirportArrays, finished: Finished) -> FinishedFlight:
    flight = finished.flight
    return FinishedFlight(
        id=flight.id,
        flight=flight.number,
        origin=flight.origin,
        carousel=finished.carousel,
        finished_at=arrays.local(finished.at),
        do_not_display=flight.do_not_display,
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
