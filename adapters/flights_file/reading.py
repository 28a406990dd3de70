"""Reads a flights file in steps: bytes, table, columns, arrivals, flights."""

import gc
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from adapters.flights_file.codeshares import merge_codeshares
from adapters.flights_file.columns import cells
from adapters.flights_file.columns.arrivals import keep_arrivals
from adapters.flights_file.columns.column_map import ColumnMap, NoHeader, find_column_map
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.duplicates import identify
from adapters.flights_file.findings import listing
from adapters.flights_file.formats import read_tables
from adapters.flights_file.listings import read_listings
from adapters.flights_file.options import NO_OPTIONS, ReadingOptions
from adapters.messages.files import is_message_file, read_message_flights
from adapters.text_file import read_bytes
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.limits import MAX_FILE_BYTES

_ARRIVALS = re.compile(r"arr|inbound|ankunft", re.IGNORECASE)
_DEPARTURES = re.compile(r"dep|outbound|abflug", re.IGNORECASE)


class FlightsFile(NamedTuple):
    flights: list[Flight]
    """In the order of the file, with those that are cancelled or diverted."""
    notices: list[str]
    """Whatever was skipped, merged or assumed."""


def read_flights(path: Path, airport: Airport, options: ReadingOptions = NO_OPTIONS) -> FlightsFile:
    """Raises InputError with all of the file's mistakes."""
    if is_message_file(path):
        return FlightsFile(*read_message_flights(path, airport))
    with _gc_paused():
        return _read_table(path, airport, options)


def _read_table(path: Path, airport: Airport, options: ReadingOptions) -> FlightsFile:
    column_map = _read_column_map(path, options, needed=("flight", "scheduled"))
    findings = column_map.table.findings
    grid = keep_arrivals(Grid(column_map), our_codes=(airport.code, *airport.aidx.airport_codes))
    listings = merge_codeshares(read_listings(grid, airport, options), options.codeshares, findings)
    flights = identify(listings, airport.tz, options.duplicates, findings)
    if not flights:
        findings.notice("holds no arrivals")
    return FlightsFile(flights, findings.conclude(options.skip_bad_rows and bool(flights)))


def read_stands(path: Path, options: ReadingOptions = NO_OPTIONS) -> list[str]:
    """The stands that a file names, in order of first use. It takes no airport, so that one can be made from them."""
    column_map = _read_column_map(path, options, needed=("stand",))
    header = column_map.name_of(column_map.places["stand"])
    stands = Grid(column_map).values("stand", cells.code)
    column_map.table.findings.conclude(options.skip_bad_rows)
    return list(dict.fromkeys(stand for stand in stands if stand and stand != header and stand.strip("-=")))


def _read_column_map(path: Path, options: ReadingOptions, needed: Sequence[str]) -> ColumnMap:
    column_maps, refusals = [], []
    for table in read_tables(read_bytes(path, MAX_FILE_BYTES), str(path), options):
        try:
            column_maps.append(find_column_map(table, options.columns, needed))
        except NoHeader as refusal:
            refusals.append(str(refusal))
    if not column_maps:
        raise InputError("\n".join(refusals))
    return _choose_sheet(column_maps, path) if len(column_maps) > 1 else column_maps[0]


def _choose_sheet(column_maps: list[ColumnMap], path: Path) -> ColumnMap:
    """Of several sheets with flights, only one that is plainly the arrivals is taken unasked."""
    titles = {column_map.table.sheet or "": column_map for column_map in column_maps}
    filled = [title for title in titles if titles[title].body] or list(titles)[:1]
    left = [title for title in filled if not _DEPARTURES.search(title) or _ARRIVALS.search(title)]
    if len(left) != 1:
        raise InputError(f"{path}: the sheets {listing(filled)} all hold flights; choose one with --sheet")
    chosen = titles.pop(left[0])
    chosen.table.findings.notice(f"not read: {listing(titles)}; --sheet chooses another sheet")
    return chosen


@contextmanager
def _gc_paused() -> Iterator[None]:
    """Pauses garbage collection: rows form no cycles, and the collector takes a fifth of a large file's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
