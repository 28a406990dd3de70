"""Leaves out the rows that are no arrivals here: headers, totals, remarks, departures."""

import re
from collections.abc import Collection
from itertools import compress, count

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.column_map import ColumnMap
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.findings import listing
from adapters.flights_file.formats.table import Row
from dispatcher.flight_numbers import designator_of

_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|[0-9]+$|#*$)|//")
_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum|summe|gesamt)\b", re.IGNORECASE)
_CLOCK = re.compile(r"[0-9]:[0-9]{2}")


def keep_arrivals(grid: Grid, our_codes: Collection[str]) -> Grid:
    grid = _without_remarks(grid)
    grid = grid.without([not _fits_header(grid, row) for row in grid.rows])
    _notice_unused_columns(grid)
    return grid.without(_departures(grid, our_codes), "skipped as departures, or as arrivals at another airport")


def _without_remarks(grid: Grid) -> Grid:
    flights = grid.texts("flight")
    is_number = {text: _is_flight_number(text) for text in set(flights)}
    remarks = [
        bool(_COMMENT.match(row.cells[0])) or (not is_number[flight] and _is_remark(row, flight, time, grid.column_map))
        for row, flight, time in zip(grid.rows, flights, grid.texts("scheduled"), strict=True)
    ]
    texts = (" ".join(filter(None, row.cells)) for row in compress(grid.rows, remarks))
    return grid.without(remarks, f"skipped as remarks: {listing(dict.fromkeys(texts), most=3)}")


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
    if delimiter is None or len(row.cells) == width:
        return True
    if any(row.cells[width:]):
        cause = f"has more cells than the header's {width}; a cell that holds {delimiter!r} needs quotes around it"
        grid.findings.error(row.number, cause)
        return False
    if len(row.cells) <= max(grid.column_map.places.values()):
        grid.findings.notice("fewer cells than the header; the last columns are taken as blank", row.number)
    return True


def _notice_unused_columns(grid: Grid) -> None:
    column_map = grid.column_map
    filled: set[int] = set()
    for row in grid.rows:
        filled.update(compress(count(), row.cells))
    if names := [column_map.name_of(place) for place in sorted(filled.difference(column_map.places.values()))]:
        grid.findings.notice(f"columns not used: {listing(names, most=40)}; --column OURS=THEIRS brings one in")


def _departures(grid: Grid, our_codes: Collection[str]) -> list[bool]:
    stated = grid.values("direction", cells.direction)
    origins, destinations = ([text.upper() for text in grid.texts(ours)] for ours in ("origin", "destination"))
    here = _this_airport(origins, destinations, our_codes) if "destination" in grid else set()
    leaving = here - {""}

    def departs(direction: str | None, origin: str, destination: str, arrives_at: str, departs_at: str) -> bool:
        if direction:
            return direction == "departure"
        if departs_at and not arrives_at:
            return True
        if destination:
            return bool(here) and destination not in here
        return origin in leaving

    return list(map(departs, stated, origins, destinations, grid.texts("scheduled"), grid.texts("departure")))


def _this_airport(origins: list[str], destinations: list[str], our_codes: Collection[str]) -> set[str]:
    """How the file names this airport: by our code, else as what stands at one end of every leg, be it a blank."""
    if ours := {code.upper() for code in our_codes}.intersection(destinations):
        return ours
    legs = set(zip(origins, destinations, strict=True))
    return {end for end in next(iter(legs), ()) if end in destinations and all(end in leg for leg in legs)}
