"""The rows under a header, read a column at a time. Mistakes are noted, so that one pass finds them all."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import compress
from typing import TypeVar

from adapters.flights_file.columns.cells import refuse_spreadsheet_error, tidied, without_decimals
from adapters.flights_file.columns.column_map import MARKED, ColumnMap
from adapters.flights_file.columns.hints import suggestion
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.formats.table import columns_of
from dispatcher.validation import quote

T = TypeVar("T")


class Grid:
    """Columns go by our names. One that the file lacks reads as blank."""

    def __init__(self, column_map: ColumnMap, columns: list[list[str]] | None = None) -> None:
        self.column_map = column_map
        self.findings = column_map.table.findings
        self.rows = column_map.body
        if columns is None:
            columns = [each.raw for each in column_map.choice.columns] if column_map.choice else columns_of(self.rows)
        self.columns = columns
        """All of the file's, as they are written."""
        self._names = {ours: column_map.name_of(place) for ours, place in column_map.places.items()}
        self._texts: dict[str, list[str]] = {}

    def __contains__(self, ours: str) -> bool:
        return ours in self._names

    def name(self, ours: str) -> str:
        """The file's own header for it."""
        return self._names[ours]

    def texts(self, ours: str) -> list[str]:
        """Where its column is blank, a spare column fills in."""
        if ours not in self:
            return [""] * len(self.rows)
        if ours not in self._texts:
            texts = self._tidied(self.column_map.places[ours])
            for place in self.column_map.spares.get(ours, ()):
                if "" in texts:
                    texts = [text or spare for text, spare in zip(texts, self._tidied(place), strict=True)]
            self._texts[ours] = self._by_mark(ours, texts) if ours in self.column_map.marks else texts
        return self._texts[ours]

    def each(self, ours: str) -> list[tuple[str, list[str]]]:
        """The header and the texts of its column, and of each spare one."""
        if not (spares := self.column_map.spares.get(ours)):
            return [(self.name(ours), self.texts(ours))] if ours in self else []
        places = (self.column_map.places[ours], *spares)
        return [(self.column_map.name_of(place), self._tidied(place)) for place in places]

    def passed_over(self, ours: str) -> list[tuple[str, list[str]]]:
        """Likewise for the columns of its meaning that lost to a better one, as an airline's name does to its code."""
        twins = self.column_map.choice.twins if self.column_map.choice else {}
        return [(self.column_map.name_of(place), self._tidied(place)) for place in twins if twins[place] == ours]

    def put(self, ours: str, name: str, texts: list[str]) -> None:
        """Adds a column that was worked out from others, or replaces one."""
        self._names[ours], self._texts[ours] = name, texts

    def values(self, ours: str, read: Callable[[str], T]) -> list[T | None]:
        """What `read` makes of each cell; None where the cell is blank or unreadable."""
        if ours not in self:
            return [None] * len(self.rows)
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

    def flag_for(self, ours: str) -> str:
        """The flag that names a column that is missing, with the likeliest header if there is one."""
        choice = self.column_map.choice
        return (choice and suggestion(choice, ours, only_unused=True)) or f"--column {ours}=HEADER"

    def error(self, index: int, ours: str, cause: str) -> None:
        self.findings.error(self.rows[index].number, cause, self.name(ours), self.texts(ours)[index] or None)

    def notice(self, message: str, indices: Iterable[int]) -> None:
        """Says nothing if it concerns no row."""
        if numbers := [self.rows[index].number for index in indices]:
            self.findings.notice(message, *numbers)

    def warn(self, message: str, indices: Iterable[int]) -> None:
        if numbers := [self.rows[index].number for index in indices]:
            self.findings.warn(message, *numbers)

    def without(self, unwanted: list[bool], reason: str | None = None, notice: str | None = None) -> Grid:
        """`reason` is what the rows are counted as, among those left out."""
        if not any(unwanted):
            return self
        if reason:
            self.findings.left_out[reason] += sum(unwanted)
            self.notice(notice or f"skipped as {reason}", compress(range(len(self.rows)), unwanted))
        wanted = [not each for each in unwanted]
        columns = [list(compress(column, wanted)) for column in self.columns]
        grid = Grid(replace(self.column_map, body=list(compress(self.rows, wanted))), columns)
        for ours, texts in self._texts.items():
            grid.put(ours, self._names[ours], list(compress(texts, wanted)))
        return grid

    def _by_mark(self, ours: str, texts: list[str]) -> list[str]:
        mark, (yes, no) = self.column_map.marks[ours], MARKED[ours]
        wanted = without_decimals(mark).casefold()
        meant = {text: yes if without_decimals(text).casefold() == wanted else text and no for text in set(texts)}
        if yes not in meant.values():
            self.findings.warn(f"no cell of {quote(self.name(ours))} is {quote(mark)}")
        return list(map(meant.__getitem__, texts))

    def _tidied(self, place: int) -> list[str]:
        return tidied(self.columns[place]) if place < len(self.columns) else [""] * len(self.rows)
