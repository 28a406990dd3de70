"""What passengers may read, in the hall and above each belt."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Literal

from pydantic import BaseModel, Field

from adapters.web.screens.screen import Screen
from dispatcher.flights import Flight
from dispatcher.planning import Board
from dispatcher.planning.advice.board import BoardFlight

Progress = Literal["expected", "waiting", "due", "delayed", "resuming", "on_belt", "delivered"]

AHEAD = timedelta(minutes=10)
"""A flight without a final belt is listed from so long before its on-block."""
AFTER = timedelta(minutes=5)
"""A flight is listed for so long after it has come off its belt."""
UNCONFIRMED = timedelta(minutes=5)
"""Where the feed reports first bags, one that is only predicted is not claimed for so long."""


class PublicFlight(BaseModel):
    flight: str
    origin: str | None
    carousel: str | None = Field(None, description="Only once it is committed.")
    moved_from: str | None = Field(None, description="The carousel that it has left, until the move is announced.")
    progress: Progress
    minutes: int | None = Field(None, description="Until its first bag, or after a move until its next.")


class HallScreen(Screen):
    carousels: list[str]
    flights: list[PublicFlight]


def public_flights(board: Board, now: datetime, flight_of: Callable[[str], Flight | None]) -> list[PublicFlight]:
    """Those with bags to come, in order of arrival, and then those that are done."""
    listed = [*_in_plan(board, now), *_unassigned(board, now, flight_of)]
    finished = (
        PublicFlight(flight=each.flight, origin=each.origin, carousel=each.carousel, progress="delivered")
        for each in reversed(board.finished)
        if not each.do_not_display and now < each.finished_at + AFTER
    )
    return [*sorted(listed, key=lambda each: (each.progress == "delivered", each.carousel is None)), *finished]


def _in_plan(board: Board, now: datetime) -> Iterator[PublicFlight]:
    hears_bags = board.learnt is not None and board.learnt.first_bag_error_minutes is not None
    for each in board.flights:
        if each.do_not_display:
            continue
        if each.state == "committed":
            progress, until = _progress(each, now, hears_bags=hears_bags)
            before = each.moved_from.carousel if each.moved_from else each.carousel
            yield PublicFlight(
                flight=each.flight,
                origin=each.origin,
                carousel=each.carousel,
                moved_from=None if before == each.carousel else before,
                progress=progress,
                minutes=math.ceil((until - now) / timedelta(minutes=1)) if until else None,
            )
        elif each.on_block <= now + AHEAD and not each.overdue:
            yield PublicFlight(flight=each.flight, origin=each.origin, progress="expected")


def _unassigned(board: Board, now: datetime, flight_of: Callable[[str], Flight | None]) -> Iterator[PublicFlight]:
    for each in board.unassigned:
        if each.on_block <= now + AHEAD and (flight := flight_of(each.id)) and not flight.do_not_display:
            yield PublicFlight(flight=each.flight, origin=flight.origin, progress="expected")


def _progress(flight: BoardFlight, now: datetime, *, hears_bags: bool) -> tuple[Progress, datetime | None]:
    """A last bag that is only predicted does not make a flight `delivered`: its owner would give up on it."""
    if flight.last_bag_basis == "actual" and flight.last_bag <= now:
        return "on_belt" if flight.kept_until and now < flight.kept_until else "delivered", None
    if flight.resumes_at and now < flight.resumes_at:
        return "resuming", flight.resumes_at
    if flight.late == "first_bag":
        return "delayed", None
    if now < flight.first_bag:
        return "waiting", flight.first_bag
    is_awaited = hears_bags and now < flight.first_bag + UNCONFIRMED
    if flight.first_bag_basis != "actual" and (is_awaited or flight.basis != "actual"):
        return "due", None
    return "on_belt", None
