"""What each row says about its flight, before rows of one flight are brought together."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.loads import read_loads
from adapters.flights_file.columns.numbers import read_numbers
from adapters.flights_file.findings import listing
from adapters.flights_file.options import ReadingOptions
from adapters.flights_file.times.timetable import read_timetable
from dispatcher.airport import Airport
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
)


@dataclass(slots=True, eq=False)
class Listing:
    """None is what the row leaves blank."""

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
    registration: str
    operated_by: str
    codeshare: str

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
        )


def read_listings(grid: Grid, airport: Airport, options: ReadingOptions) -> list[Listing]:
    """One for each row without a mistake."""
    columns: list[list[Any]] = [
        [row.number for row in grid.rows],
        read_numbers(grid),
        *read_timetable(grid, airport, options),
        _statuses(grid),
        grid.values("stand", cells.code),
        *read_loads(grid, options.decimal_mark),
        grid.values("aircraft", cells.code),
        _international(grid),
        grid.values("origin", cells.label),
        grid.values("carousel", cells.code),
        grid.values("terminal", cells.code),
        grid.texts("registration"),
        grid.texts("operated_by"),
        grid.texts("codeshare"),
    ]
    bad_rows = grid.findings.bad_rows
    return [each for each in map(Listing, *columns) if each.scheduled and each.row not in bad_rows]


def _statuses(grid: Grid) -> list[Status | None]:
    statuses, texts = grid.values("status", cells.status), grid.texts("status")
    unknown = [index for index, text in enumerate(texts) if text and statuses[index] is None]
    words = listing(dict.fromkeys(texts[index] for index in unknown))
    grid.notice(f"taken to operate, since the status is not one that we know: {words}", unknown)
    flags: tuple[Status, ...] = ("diverted", "cancelled")
    for flag in flags:
        for index, raised in enumerate(grid.values(flag, partial(_is_raised, flag))):
            if raised:
                statuses[index] = flag
    return statuses


def _is_raised(flag: Status, text: str) -> bool:
    return cells.status(text) == flag or cells.yes_or_no(text)


def _international(grid: Grid) -> list[bool | None]:
    if "international" not in grid and "domestic" not in grid:
        grid.findings.notice("no column says which flights are international, so none is; see --column international=")
    if "international" in grid or "domestic" not in grid:
        return grid.values("international", cells.crosses_border)
    marked = grid.values("domestic", partial(cells.crosses_border, yes_means=False))
    only_domestic_is_marked = True not in marked and False in marked
    return [only_domestic_is_marked or None if crosses is None else crosses for crosses in marked]
