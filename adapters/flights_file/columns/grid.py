"""The rows under a header, read a column at a time. Mistakes are noted, so that one pass finds them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import compress
from typing import TypeVar

from adapters.flights_file.columns.cells import refuse_spreadsheet_error, tidy
from adapters.flights_file.columns.column_map import ColumnMap
from adapters.flights_file.findings import Unreadable

T = TypeVar("T")


class Grid:
    """Columns go by our names. One that the file lacks reads as blank."""

    def __init__(self, column_map: ColumnMap) -> None:
        self.column_map = column_map
        self.findings = column_map.table.findings
        self.rows = column_map.body
        self._texts: dict[str, list[str]] = {}

    def __contains__(self, ours: str) -> bool:
        return ours in self.column_map.places

    def name(self, ours: str) -> str:
        """The file's own header for it."""
        return self.column_map.name_of(self.column_map.places[ours])

    def texts(self, ours: str) -> list[str]:
        if ours not in self:
            return [""] * len(self.rows)
        if ours not in self._texts:
            place = self.column_map.places[ours]
            raw = [cells[place] if place < len(cells) else "" for _, cells in self.rows]
            tidied = {text: tidy(text) for text in set(raw)}
            self._texts[ours] = list(map(tidied.__getitem__, raw))
        return self._texts[ours]

    def values(self, ours: str, read: Callable[[str], T]) -> list[T | None]:
        """What `read` makes of each cell; None where the cell is blank or unreadable."""
        texts = self.texts(ours)
        known: dict[str, T] = {}
        causes: dict[str, str] = {}
        for text in filter(None, dict.fromkeys(texts)):
            try:
                if text[0] == "#":
                    refuse_spreadsheet_error(text)
                known[text] = read(text)
            except Unreadable as cause:
                causes[text] = str(cause)
        if causes:
            for index, text in enumerate(texts):
                if text in causes:
                    self.error(index, ours, causes[text])
        return list(map(known.get, texts))

    def error(self, index: int, ours: str, cause: str) -> None:
        self.findings.error(self.rows[index].number, cause, self.name(ours), self.texts(ours)[index] or None)

    def notice(self, message: str, indices: Iterable[int]) -> None:
        """Says nothing if it concerns no row."""
        if numbers := [self.rows[index].number for index in indices]:
            self.findings.notice(message, *numbers)

    def without(self, unwanted: list[bool], why: str | None = None) -> Grid:
        if not any(unwanted):
            return self
        if why:
            self.notice(why, compress(range(len(self.rows)), unwanted))
        kept = [row for row, dropped in zip(self.rows, unwanted, strict=True) if not dropped]
        return Grid(replace(self.column_map, body=kept))
