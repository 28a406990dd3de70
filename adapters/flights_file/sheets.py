"""Finds the one table of a file that is to be read."""

from collections.abc import Sequence
from pathlib import Path
from shlex import quote as for_shell

from adapters.flights_file.columns.column_map import ColumnMap, NoHeader, find_column_map
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.columns.ways import Way
from adapters.flights_file.findings import listing
from adapters.flights_file.formats import read_tables
from adapters.flights_file.options import ReadingOptions
from adapters.text_file import read_bytes
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES
from dispatcher.validation import quote


def read_column_map(
    path: Path, way: Way, options: ReadingOptions, needed: Sequence[str] = ("flight", "scheduled")
) -> ColumnMap:
    column_maps, refusals = [], []
    for table in read_tables(read_bytes(path, MAX_FILE_BYTES), str(path), options, way):
        try:
            column_maps.append(find_column_map(table, options.columns, needed, way))
        except NoHeader as refusal:
            refusals.append(str(refusal))
    if not column_maps:
        raise NoHeader("\n".join(refusals))
    chosen = column_maps[0] if options.sheet and len(column_maps) == 1 else _choose_sheet(column_maps, path, way)
    if "direction" not in chosen.places:
        for row in chosen.title:
            if way.names_opposite(" ".join(row.cells)) and way.direction not in _notions(chosen, "scheduled"):
                chosen.table.findings.warn(
                    f"speaks of {way.opposite}s, but the rows are read as {way.direction}s", row.number
                )
    return chosen


def _notions(column_map: ColumnMap, ours: str) -> frozenset[str]:
    return (
        read_header(column_map.name_of(column_map.places[ours])).notions if ours in column_map.places else frozenset()
    )


def _choose_sheet(column_maps: list[ColumnMap], path: Path, way: Way) -> ColumnMap:
    """Of several sheets with flights, only one that plainly has those of our direction is taken unasked."""
    titles = {column_map.table.sheet or "": column_map for column_map in column_maps}
    filled = [title for title in titles if titles[title].body] or list(titles)[:1]
    left = [title for title in filled if not way.names_opposite(title)]
    if len(filled) == 1 and (
        "direction" in titles[filled[0]].places or way.direction in _notions(titles[filled[0]], "scheduled")
    ):
        left = filled
    if not left:
        cause = f"{quote(filled[0])} seems to list {way.opposite}s"
        raise InputError(f"{path}: {cause}; if it has the {way.direction}s, give --sheet {for_shell(filled[0])}")
    if len(left) > 1:
        raise InputError(
            f"{path}: the sheets {listing(filled)} all hold flights; choose one with --sheet {for_shell(left[0])}"
        )
    chosen = titles.pop(left[0])
    if titles:
        chosen.table.findings.notice(f"not read: {listing(titles)}; --sheet chooses another sheet")
    return chosen
