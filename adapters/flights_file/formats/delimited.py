"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from adapters.flights_file.columns.headers import is_known
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.findings import Findings
from adapters.flights_file.formats.table import Table
from adapters.flights_file.limits import MAX_CELLS
from adapters.flights_file.options import ReadingOptions
from dispatcher.errors import InputError
from dispatcher.limits import MAX_ROWS

_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS = 32_768
_SAMPLE_LINES = 60
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
_END = "\x00"
"""A last line that no text holds. It comes back as a row of its own unless a quote was left open."""


def read_delimited(text: str, name: str, options: ReadingOptions) -> Table:
    hint = _EXCEL_HINT.match(text)
    body = text[hint.end() :] if hint else text
    delimiter = options.delimiter or (hint[1] if hint else _detect_delimiter(body, options.columns.values()))
    if delimiter == '"':
        raise InputError(f"{name}: a quote cannot be the delimiter")
    table = Table(Findings(name), delimiter=delimiter)
    if body.count("\n") - body.count("\n\n") > MAX_ROWS + 1:  # some programs follow each row with an empty line
        raise table.past_limit(MAX_ROWS, "rows")
    if body.count(delimiter) > MAX_CELLS:
        raise table.past_limit(MAX_CELLS, "cells")
    for number, cells in _records(body, delimiter, table.findings):
        table.add(number, cells)
    return table


def _records(text: str, delimiter: str, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(chain(io.StringIO(text), [_END]), delimiter=delimiter, skipinitialspace=True)
    line, width = 1, 0
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if reader.line_num > line and _holds_rows(cells, delimiter, width):
                raise InputError(f"{findings.name}: row {line}: a quote opens and is not closed in that row")
            yield line, cells
            line, width = reader.line_num + 1, max(width, len(cells))
    except csv.Error as error:
        raise InputError(f"{findings.name}: row {line}: a cell is too long, or its quote is not closed") from error


def _holds_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a record of several lines has swallowed other rows, rather than holding a note with a line break."""
    spanned = [cell for cell in cells if "\n" in cell]
    return cells[-1].endswith(_END) or any(cell.count(delimiter) >= width - 1 > 0 for cell in spanned)


def _detect_delimiter(text: str, their_headers: Iterable[str]) -> str:
    """The one that brings out the most headers that we know, and failing that the most rows of one width."""
    lines = text.lstrip()[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    named = {spelling_of(header) for header in their_headers} - {""}

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if len(row) > 1]
        known = (sum(is_known(cell) or spelling_of(cell) in named for cell in row) for row in rows)
        return max(known, default=0), max(Counter(map(len, rows)).values(), default=0)

    return max(_DELIMITERS, key=merit)
