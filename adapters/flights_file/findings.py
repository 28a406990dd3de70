"""Collects the errors and notices of one file, so that all are reported at once."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from dispatcher.errors import InputError
from dispatcher.validation import quote

_ERRORS_OF_A_KIND = 25
_ERROR_LINES = 500
_RANGES_IN_ERRORS = 200
_RANGES_IN_NOTICES = 6


class Unreadable(ValueError):
    """A cell that cannot be used. The message is the cause, worded to follow the cell's text: "is negative"."""


class Loud(str):
    """A notice about something that may well make the plan wrong. It is printed as a warning."""

    __slots__ = ()


class _Error(NamedTuple):
    row: int
    text: str | None


class Findings:
    """`unit` is what the numbers count: the rows of a table or the entries of a JSON list."""

    def __init__(self, name: str, unit: str = "row") -> None:
        self.name = name
        self.bad_rows: set[int] = set()
        self.left_out: Counter[str] = Counter()
        """How many rows are no flight of their own, by reason."""
        self._unit = unit
        self._errors: dict[tuple[str | None, str], list[_Error]] = defaultdict(list)
        self._notices: dict[str, list[int]] = defaultdict(list)
        self._warnings: dict[str, list[int]] = defaultdict(list)
        self._questions: list[str] = []

    def error(self, row: int, cause: str, column: str | None = None, text: str | None = None) -> None:
        self.bad_rows.add(row)
        self._errors[column, cause].append(_Error(row, text))

    def question(self, row: int, column: str, message: str) -> None:
        """An ambiguity of the whole file, shown by one cell. Skipping that row would not settle it."""
        self._questions.append(f"{self.place(row, column)}: {message}")

    def notice(self, message: str, *rows: int) -> None:
        self._notices[message].extend(rows)

    def warn(self, message: str, *rows: int) -> None:
        self._warnings[message].extend(rows)

    def forgive(self, rows: set[int]) -> None:
        """Drops the errors of rows that turn out not to matter."""
        for kind, errors in self._errors.items():
            self._errors[kind] = [error for error in errors if error.row not in rows]

    def place(self, row: int, column: str | None = None) -> str:
        return f"{self._unit} {row}" + (f", column {quote(column)}" if column else "")

    def conclude(self, skip_bad_rows: bool = False) -> list[str]:
        """The notices, then the warnings. Raises InputError with all errors, unless their rows may be left out."""
        errors = self._error_lines()
        if self._questions or (errors and not skip_bad_rows):
            lines = self._questions + errors
            count = len(self._questions) + sum(map(len, self._errors.values()))
            if count > 1:
                advice = [] if self._questions else ["--skip-bad-rows reads the file without them."]
                lines = [f"{count} mistakes", *(f"  {line}" for line in lines), *advice]
            raise InputError(f"{self.name}: " + "\n".join(lines))
        notices = [*self._lines(self._notices), *(f"{self.name}: skipped {error}" for error in errors)]
        return notices + list(map(Loud, self._lines(self._warnings)))

    def _lines(self, messages: dict[str, list[int]]) -> list[str]:
        return [
            f"{self.name}: {self._rows(rows, _RANGES_IN_NOTICES)}: {message}" if rows else f"{self.name}: {message}"
            for message, rows in messages.items()
        ]

    def _error_lines(self) -> list[str]:
        """In the order of the file. Once a mistake has been shown often, its other rows are only listed."""
        lines: list[tuple[int, str]] = []
        for (column, cause), errors in self._errors.items():
            for row, text in errors[:_ERRORS_OF_A_KIND]:
                subject = "" if text is None else f"{quote(text)} "
                lines.append((row, f"{self.place(row, column)}: {subject}{cause}"))
            if rest := [error.row for error in errors[_ERRORS_OF_A_KIND:]]:
                where = f", column {quote(column)}" if column else ""
                lines.append((rest[0], f"{self._rows(rest, _RANGES_IN_ERRORS)}{where}: likewise {cause}"))
        lines.sort(key=lambda line: line[0])
        if beyond := [row for row, _ in lines[_ERROR_LINES:]]:
            lines[_ERROR_LINES:] = [(beyond[0], f"{self._rows(beyond, _RANGES_IN_ERRORS)}: further mistakes")]
        return [line for _, line in lines]

    def _rows(self, rows: list[int], most: int) -> str:
        distinct = sorted(set(rows))
        if len(distinct) == 1:
            return self.place(distinct[0])
        ranges = _ranges(distinct)
        listed = ", ".join(ranges[:most]) + (", ..." if len(ranges) > most else "")
        return f"{len(distinct):,} {'entries' if self._unit == 'entry' else 'rows'} ({listed})"


def _ranges(numbers: Iterable[int]) -> list[str]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return [str(first) if first == last else f"{first}-{last}" for first, last in runs]


def listing(names: Iterable[str], most: int = 12) -> str:
    """Users' texts for a message: quoted, and not too many."""
    every = list(names)
    return ", ".join(map(quote, every[:most])) + (f" and {len(every) - most} more" if len(every) > most else "")
