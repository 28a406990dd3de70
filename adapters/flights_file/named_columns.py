"""A plain table that lists no flights, read by its headers in any format that flights files have."""

from collections.abc import Sequence
from pathlib import Path

from adapters.flights_file.columns.column_map import ROWS_ABOVE_HEADER, ColumnMap, find_named
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.findings import listing
from adapters.flights_file.formats import read_tables
from adapters.flights_file.options import NO_OPTIONS, ReadingOptions
from adapters.text_file import read_bytes
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES


def read_named_columns(
    path: Path, needed: Sequence[str], optional: Sequence[str] = (), options: ReadingOptions = NO_OPTIONS
) -> Grid:
    """The rows under the first header that has the needed names. End with `grid.findings.conclude()`."""
    tables = read_tables(read_bytes(path, MAX_FILE_BYTES), str(path), options)
    for table in tables:
        if len(table.rows) == 1 and table.rows[0].number == 0:  # an empty JSON list
            table.rows[0].cells[:] = needed
        for index, header in enumerate(table.rows[:ROWS_ABOVE_HEADER]):
            found = {ours: find_named(header, options.columns.get(ours, ours)) for ours in (*needed, *optional)}
            if all(found[ours] for ours in needed):
                if twice := [ours for ours, places in found.items() if len(places) > 1]:
                    raise InputError(f"{table.findings.name}: has more than one column {listing(twice)}")
                places = {ours: places[0] for ours, places in found.items() if places}
                return Grid(ColumnMap(table, table.rows[:index], header, table.rows[index + 1 :], places))
    first = next((table.rows[0].cells for table in tables if table.rows), [])
    raise InputError(f"{path}: needs the columns {listing(needed)}, and starts with {listing(first)}")
