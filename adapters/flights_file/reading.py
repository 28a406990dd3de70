"""Reads a flights file in steps: bytes, table, columns, rows of one direction, flights."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta, tzinfo
from pathlib import Path
from typing import NamedTuple

from adapters.flights_file.codeshares import merge_codeshares
from adapters.flights_file.columns import cells
from adapters.flights_file.columns.column_map import ColumnMap, NoHeader
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.rows import keep_flights
from adapters.flights_file.columns.statuses import says_not_coming
from adapters.flights_file.columns.ways import ARRIVALS, Way
from adapters.flights_file.duplicates import identify, numbered
from adapters.flights_file.findings import Loud
from adapters.flights_file.formats.markup import is_plain_xml
from adapters.flights_file.listings import Listing, read_listings
from adapters.flights_file.options import NO_OPTIONS, ReadingOptions, Site
from adapters.flights_file.sheets import read_column_map
from adapters.flights_file.terminals import TerminalFilter, several_terminals
from adapters.flights_file.times.zones import zone_as_written
from adapters.messages.files import is_message_file, read_message_flights
from dispatcher.airport import Airport
from dispatcher.airport.terminals import is_among
from dispatcher.flights import Flight
from dispatcher.limits import MAX_TEXT_LENGTH


class FlightsFile(NamedTuple):
    flights: list[Flight]
    """In the order of the file, with those that are cancelled or diverted."""
    notices: list[str]
    """Whatever was skipped, merged or assumed."""


class Movements(NamedTuple):
    """The flights of one direction, before the file's mistakes are reported."""

    by_id: dict[str, Listing]
    grid: Grid
    zone: tzinfo

    def conclude(self, way: Way, options: ReadingOptions) -> list[str]:
        """The notices. Raises InputError with all of the file's mistakes."""
        findings = self.grid.findings
        if not self.by_id:
            (findings.warn if findings.left_out else findings.notice)(f"holds no {way.direction}s")
        return findings.conclude(options.skip_bad_rows and bool(self.by_id))


def read_flights(path: Path, airport: Airport, options: ReadingOptions = NO_OPTIONS) -> FlightsFile:
    """Raises InputError with all of the file's mistakes."""
    if holds_messages(path):
        return _read_messages(path, airport, options)
    with gc_paused():
        return _read_table(path, airport, options)


def _read_table(path: Path, airport: Airport, options: ReadingOptions) -> FlightsFile:
    found = read_movements(read_column_map(path, ARRIVALS, options), ARRIVALS, site_of(airport), options)
    notices = found.conclude(ARRIVALS, options)
    return FlightsFile([listing.as_flight(id_) for id_, listing in found.by_id.items()], notices)


def holds_messages(path: Path) -> bool:
    return is_message_file(path) and not is_plain_xml(path)


def site_of(airport: Airport) -> Site:
    codes = (airport.code, *airport.aidx.airport_codes)
    return Site(airport.tz, codes, airport.terminals, timedelta(minutes=airport.handling.taxi_minutes))


def read_movements(column_map: ColumnMap, way: Way, site: Site, options: ReadingOptions) -> Movements:
    grid = keep_flights(Grid(column_map), way, site.codes)
    zone = site.zone or zone_as_written(grid, options)
    listings = read_listings(grid, way, site, options)
    terminals = TerminalFilter(grid, options.terminals or site.terminals)
    terminals.forgive_the_others()
    listings = merge_codeshares(listings, options.codeshares, grid.findings)
    if way is ARRIVALS:
        by_id = identify(listings, zone, options.duplicates, grid.findings, terminals.passes)
    else:
        by_id = dict(numbered(listings, zone))
    return Movements(terminals.keep(by_id, by_flag=bool(options.terminals)), grid, zone)


def _read_messages(path: Path, airport: Airport, options: ReadingOptions) -> FlightsFile:
    every, notices = read_message_flights(path, airport)
    wanted = options.terminals or airport.terminals
    flights = [flight for flight in every if is_among(flight.terminal, wanted)]
    if len(flights) < len(every):
        notices.append(f"{path}: skipped flights at other terminals: {len(every) - len(flights)}")
    if wanted and (unnamed := sum(not flight.terminal for flight in flights)):
        notices.append(f"{path}: kept flights that name no terminal: {unnamed}")
    if not wanted and (advice := several_terminals(Counter(each.terminal for each in flights if each.terminal))):
        notices.append(f"{path}: {advice}")
    if options.ignore_offsets or options.times_in:
        notices.append(Loud(f"{path}: holds messages, whose times are read as they are written"))
    return FlightsFile(flights, notices)


def read_stands(path: Path, options: ReadingOptions = NO_OPTIONS) -> list[str]:
    """The stands that a file names, in order of first use. It takes no airport, so that one can be made from them."""
    try:
        column_map = read_column_map(path, ARRIVALS, options)
    except NoHeader as refusal:
        try:
            column_map = read_column_map(path, ARRIVALS, options, needed=("stand",))
        except NoHeader:
            raise refusal from None
    grid = Grid(column_map)
    named = dict.fromkeys(zip(grid.texts("stand"), grid.texts("terminal"), strict=True))
    stands = (stand for stand, terminal in named if stand.strip("-=") and is_among(terminal, options.terminals))
    sound = (stand for stand in stands if stand.isprintable() and len(stand) <= MAX_TEXT_LENGTH and stand[0] != "#")
    real = (stand for stand in sound if stand != grid.name("stand") and not says_not_coming(stand))
    return list(dict.fromkeys(map(cells.code, real)))


@contextmanager
def gc_paused() -> Iterator[None]:
    """Pauses garbage collection: rows form no cycles, and the collector takes a fifth of a large file's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
