"""Leaves out the rows that are not asked for: headers, totals, remarks, the other direction, trains and buses."""

import re
from collections.abc import Collection
from contextlib import suppress
from itertools import chain, compress

from adapters.flights_file.columns import cells, services
from adapters.flights_file.columns.column_map import ColumnMap
from adapters.flights_file.columns.directions import of_other_direction
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.columns.ways import Way
from adapters.flights_file.findings import Unreadable, listing
from adapters.flights_file.formats.table import Row
from dispatcher.flight_numbers import designator_of

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|[0-9]+$|#*$)|//")
_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum|summe|gesamt)\b", re.IGNORECASE)
_CLOCK = re.compile(r"[0-9]:[0-9]{2}")


def keep_flights(grid: Grid, way: Way, our_codes: Collection[str]) -> Grid:
    grid = _without_remarks(grid)
    if grid.column_map.table.delimiter:
        width = len(grid.column_map.header.cells)
        grid = grid.without([len(row.cells) != width and not _fits_header(grid, row) for row in grid.rows])
    _notice_unused_columns(grid)
    opposite, elsewhere = of_other_direction(grid, way, our_codes)
    notice = f"skipped as {way.opposite}s, or as {way.direction}s at another airport" if elsewhere else None
    grid = grid.without(opposite, f"{way.opposite}s" + " or at another airport" * elsewhere, notice)
    return grid.without([service == "surface" for service in services_of(grid, way)], "trains or buses")


def services_of(grid: Grid, way: Way) -> list[services.Service | None]:
    """None for a flight that may have passengers."""
    found: list[services.Service | None] = [None] * len(grid.rows)
    for ours in ("service", "cargo", "passenger_flight", "aircraft", "airline", "status", "terminal", way.there):
        for name, texts in (*grid.each(ours), *grid.passed_over(ours)):
            distinct = set(texts) - {""}
            known = {text: service for text in distinct if (service := _service(ours, text, distinct))}
            if "train" in read_header(name).notions:
                known = dict.fromkeys(known, "surface")
            if known:
                found = [
                    "surface" if service == "surface" else earlier or service
                    for earlier, service in zip(found, map(known.get, texts), strict=True)
                ]
    return found


def _service(ours: str, text: str, column: set[str]) -> services.Service | None:
    if ours in ("cargo", "passenger_flight"):
        with suppress(Unreadable):
            return "empty" if cells.yes_or_no(text) == (ours == "cargo") else None
        return services.by_words(text)
    if ours == "service":
        return services.by_service_type(text, column)
    if ours in ("status", "terminal"):
        return services.by_status(text)
    readers = {"aircraft": services.by_aircraft, "airline": services.by_airline}
    return readers.get(ours, services.by_place)(text)


def _without_remarks(grid: Grid) -> Grid:
    flights, firsts = grid.texts("flight"), grid.columns[0] if grid.rows else []
    comments = set(filter(_COMMENT.match, set(firsts)))
    odd = {text for text in set(flights) if not _is_flight_number(text)}
    if not comments and not odd:
        return grid
    remarks = [
        first in comments or (flight in odd and _is_remark(row, flight, time, grid.column_map))
        for row, first, flight, time in zip(grid.rows, firsts, flights, grid.texts("scheduled"), strict=True)
    ]
    texts = (" ".join(filter(None, row.cells)) for row in compress(grid.rows, remarks))
    return grid.without(remarks, "remarks", f"skipped as remarks: {listing(dict.fromkeys(texts), most=3)}")


def _is_remark(row: Row, flight: str, time: str, column_map: ColumnMap) -> bool:
    """For a row without a usual flight number. If it could be a flight with a mistake, it is no remark."""
    filled = [text for text in row.cells if text.strip("-=_*")]
    if not filled or _TOTAL.match(filled[0]) or any(row.cells == title.cells for title in column_map.title):
        return True
    if flight.isdigit():
        return False
    if all(
        spelling_of(text) == spelling_of(name) for text, name in zip(row.cells, column_map.header.cells, strict=False)
    ):
        return True
    if len(filled) == 1:
        return not _CLOCK.search(time)
    return len(filled) == 2 < len(column_map.header.cells) - 1 and bool(flight) and not re.search("[0-9]", flight)


def _is_flight_number(text: str) -> bool:
    return designator_of(text.replace(" ", "").upper()) is not None


def _fits_header(grid: Grid, row: Row) -> bool:
    """In delimited text, a cell too many means that those before it may stand in the wrong columns."""
    delimiter, width = grid.column_map.table.delimiter, len(grid.column_map.header.cells)
    if any(row.cells[width:]):
        cause = f"has more cells than the header's {width}; a cell that holds {delimiter!r} needs quotes around it"
        grid.findings.error(row.number, cause)
        return False
    if len(row.cells) <= max(grid.column_map.places.values()):
        grid.findings.notice("fewer cells than the header; the last columns are taken as blank", row.number)
    return True


def _notice_unused_columns(grid: Grid) -> None:
    column_map = grid.column_map
    used = {*column_map.places.values(), *chain(*column_map.spares.values())}
    unused = (place for place, column in enumerate(grid.columns) if place not in used and any(column))
    if names := list(map(column_map.name_of, unused)):
        grid.findings.notice(f"columns not used: {listing(names, most=40)}")
