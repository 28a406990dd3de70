"""What handlers need at an infeed: which flight comes next, for which belt, and not before when."""

from datetime import datetime, timedelta

from pydantic import BaseModel, Field

from adapters.web.screens.screen import Screen
from dispatcher.airport import Airport
from dispatcher.planning import Board
from dispatcher.planning.advice.board import BoardFlight, BoardTrip

AHEAD = timedelta(minutes=45)


class Job(BaseModel):
    """One flight, at its present or next trip."""

    flight: str
    stand: str | None
    carousel: str
    final: bool = Field(description="Whether it is committed. Until then its infeed and carousel may change.")
    moved: bool = Field(description="Its route has changed since its commitment, and that is not yet announced.")
    not_before: datetime | None = Field(description="While it is told to wait.")
    start: datetime
    feeding: bool
    late: bool = Field(description="A bag time is overdue.")
    trip: int
    trips: int
    bags: int = Field(description="Of this trip.")
    bags_estimated: bool


class InfeedJobs(BaseModel):
    infeed: str
    closed: bool
    jobs: list[Job]


class HandlersScreen(Screen):
    infeeds: list[InfeedJobs]


def jobs_by_infeed(airport: Airport, board: Board, now: datetime) -> list[InfeedJobs]:
    """Each infeed's flights, in the order in which they are to be fed in."""
    jobs: dict[str, list[Job]] = {infeed: [] for infeed in airport.infeed_ids}
    for flight in board.flights:
        if job := _job(flight, now):
            jobs[flight.infeed].append(job)
    closed = {closure.infeed for closure in board.closures if closure.start is None}
    return [
        InfeedJobs(infeed=infeed, closed=infeed in closed, jobs=sorted(own, key=lambda job: job.start))
        for infeed, own in jobs.items()
    ]


def _job(flight: BoardFlight, now: datetime) -> Job | None:
    """A flight stays until its last bag is reported or it leaves its belt, since a tug may run behind the plan."""
    if flight.last_bag_basis == "actual" and flight.last_bag <= now:
        return None
    trip = next((each for each in flight.trips if now < _end(each)), flight.trips[-1])
    if flight.state != "committed" and trip.start > now + AHEAD:
        return None
    has_begun = flight.first_bag_basis == "actual"
    return Job(
        flight=flight.flight,
        stand=flight.stand,
        carousel=flight.carousel,
        final=flight.state == "committed",
        moved=flight.needs_announcement,
        not_before=flight.not_before if flight.not_before and now < flight.not_before and not has_begun else None,
        start=trip.start,
        feeding=flight.basis == "actual" and trip.start <= now < _end(trip) and flight.late != "first_bag",
        late=flight.late is not None,
        trip=flight.trips.index(trip) + 1,
        trips=len(flight.trips),
        bags=trip.bags,
        bags_estimated=flight.bags_estimated,
    )


def _end(trip: BoardTrip) -> datetime:
    return trip.start + timedelta(minutes=trip.minutes)
