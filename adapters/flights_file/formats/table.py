"""The table of text cells that every format is read into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from adapters.flights_file.findings import Findings
from adapters.flights_file.limits import MAX_CELLS, MAX_COLUMNS, past_limit
from dispatcher.errors import InputError
from dispatcher.limits import MAX_ROWS

_BATCH = 500


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def put(self, column: int, text: str) -> None:
        self.cells.extend([""] * (column + 1 - len(self.cells)))
        self.cells[column] = text


@dataclass
class Table:
    """The rows that hold anything, with their cells trimmed."""

    findings: Findings
    sheet: str | None = None
    delimiter: str | None = None
    """Set where only a row's count of cells keeps each in its column."""
    code_page: str | None = None
    """The one that was guessed."""
    drops_midnight: bool = False
    """In a workbook, a date and a time of 00:00 come as the date alone."""
    rows: list[Row] = field(default_factory=list)
    _cells: int = 0

    def add(self, number: int, cells: list[str]) -> None:
        self._cells += len(cells)
        if self._cells > MAX_CELLS:
            raise self.past_limit(MAX_CELLS, "cells")
        trimmed = list(map(str.strip, cells))
        if not any(trimmed):
            return
        if len(trimmed) > MAX_COLUMNS:
            if any(trimmed[MAX_COLUMNS:]):
                raise self.past_limit(MAX_COLUMNS, "columns")
            del trimmed[MAX_COLUMNS:]
        if len(self.rows) > MAX_ROWS:  # the header is not counted
            raise self.past_limit(MAX_ROWS, "rows")
        self.rows.append(Row(number, trimmed))

    def past_limit(self, limit: int, what: str) -> InputError:
        return past_limit(self.findings.name, limit, what)


def columns_of(rows: Sequence[Row]) -> list[list[str]]:
    """Equal cells become one object, and rows are turned a batch at a time. Both keep a large file within the cache."""
    columns: list[list[str]] = [[] for _ in range(max((len(cells) for _, cells in rows), default=0))]
    shared: list[dict[str, str]] = [{} for _ in columns]
    for start in range(0, len(rows), _BATCH):
        batch = [cells for _, cells in rows[start : start + _BATCH]]
        parts = zip_longest(*batch, fillvalue="")
        for column, texts in zip(columns, shared, strict=True):
            part = next(parts, ("",) * len(batch))
            column += map(texts.setdefault, part, part)
    return columns
