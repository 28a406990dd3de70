"""What each row says about its flight, before rows of one flight are brought together."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.loads import read_loads
from adapters.flights_file.columns.numbers import numbers_in, read_numbers
from adapters.flights_file.columns.statuses import read_statuses
from adapters.flights_file.columns.ways import ARRIVALS, Way
from adapters.flights_file.options import ReadingOptions, Site
from adapters.flights_file.times.timetable import Moments, read_timetable, with_taxi_time
from dispatcher.flights import Flight, Status

FACTS = (
    "estimated",
    "on_block",
    "status",
    "stand",
    "bags",
    "passengers",
    "aircraft",
    "international",
    "origin",
    "carousel",
    "first_bag",
    "last_bag",
    "terminal",
    "infeed",
    "not_before",
)


@dataclass(slots=True, eq=False)
class Listing:
    """None is what the row leaves blank. For a departure, `on_block` is off-block and `origin` the destination."""

    row: int
    number: str
    scheduled: datetime
    estimated: datetime | None
    on_block: datetime | None
    first_bag: datetime | None
    last_bag: datetime | None
    status: Status | None
    stand: str | None
    bags: int | None
    passengers: int | None
    aircraft: str | None
    international: bool | None
    origin: str | None
    carousel: str | None
    terminal: str | None
    infeed: str | None
    not_before: datetime | None
    registration: str
    operated_by: str
    codeshare: str
    on_time: datetime | None
    """An estimate that says no more than the schedule: that of a touch-down at the scheduled time."""

    def agrees_on(self, fact: str, other: "Listing") -> bool | None:
        """None if either row is silent about it."""
        ours, theirs = getattr(self, fact), getattr(other, fact)
        if ours is None or theirs is None or ours == "" or theirs == "":
            return None
        return bool(ours.casefold() == theirs.casefold() if isinstance(ours, str) else ours == theirs)

    def fill_from(self, other: "Listing") -> None:
        for fact in FACTS:
            if getattr(self, fact) is None:
                setattr(self, fact, getattr(other, fact))

    def as_flight(self, flight_id: str) -> Flight:
        return Flight(
            id=flight_id,
            number=self.number,
            scheduled=self.scheduled,
            estimated=self.estimated,
            on_block=self.on_block,
            status=self.status or "expected",
            stand=self.stand,
            bags=self.bags,
            passengers=self.passengers,
            aircraft=self.aircraft,
            international=bool(self.international),
            origin=self.origin,
            recorded_carousel=self.carousel,
            first_bag=self.first_bag,
            last_bag=self.last_bag,
            terminal=self.terminal,
            recorded_infeed=self.infeed,
            recorded_not_before=self.not_before,
        )


def read_listings(grid: Grid, way: Way, site: Site, options: ReadingOptions) -> list[Listing]:
    """One for each row without a mistake."""
    statuses = read_statuses(grid, way)
    times = read_timetable(grid, way, site.zone, options)
    nothing = [None] * len(grid.rows)
    columns: list[list[Any]] = [
        [row.number for row in grid.rows],
        read_numbers(grid),
        times["scheduled"],
        with_taxi_time(times, site.taxi) if way is ARRIVALS else times["estimated"],
        times[way.actual],
        times.get("first_bag", nothing),
        times.get("last_bag", nothing),
        statuses,
        grid.values("stand", cells.code),
        *read_loads(grid, way, options),
        grid.values("aircraft", cells.code),
        _international(grid) if way is ARRIVALS else nothing,
        grid.values(_far_end(grid, way), cells.label),
        grid.values("carousel", cells.code),
        grid.values("terminal", cells.code),
        grid.values("infeed", cells.code),
        times.get("not_before", nothing),
        grid.texts("registration"),
        grid.texts("operated_by"),
        _codeshares(grid),
        _on_time(times, site) if way is ARRIVALS else nothing,
    ]
    bad_rows = grid.findings.bad_rows
    return [each for each in map(Listing, *columns) if each.scheduled and each.row not in bad_rows]


def _far_end(grid: Grid, way: Way) -> str:
    """A board of both directions may have one column for the other airport, and head it `Destination`."""
    serves_both = way.there not in grid and "direction" in grid and len(set(grid.texts(way.here)) - {""}) > 1
    return way.here if serves_both else way.there


def _codeshares(grid: Grid) -> list[str]:
    """The numbers that follow the first in a flight's own cell are its codeshares too."""
    flights = grid.texts("flight")
    listed = {text: " ".join(numbers_in(text)[1:]) for text in set(flights) if len(text) > 9}
    marks = grid.texts("codeshare")
    return [mark or listed.get(text, "") for mark, text in zip(marks, flights, strict=True)] if listed else marks


def _on_time(times: dict[str, Moments], site: Site) -> Moments:
    if not any(times["estimated_touchdown"]):
        return times["estimated_touchdown"]
    rows = zip(times["scheduled"], times["estimated_touchdown"], times["estimated"], strict=True)
    return [estimate or due + site.taxi if due and landing == due else None for due, landing, estimate in rows]


def _international(grid: Grid) -> list[bool | None]:
    if "international" not in grid and "domestic" not in grid:
        grid.findings.notice("no column says which flights are international, so none is")
    if "international" in grid or "domestic" not in grid:
        return grid.values("international", cells.crosses_border)
    marked = grid.values("domestic", partial(cells.crosses_border, yes_means=False))
    only_domestic_is_marked = True not in marked and False in marked
    return [only_domestic_is_marked or None if crosses is None else crosses for crosses in marked]
