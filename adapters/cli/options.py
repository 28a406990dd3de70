"""The flags that several commands share, and the loading of a flights file that goes with them."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterable
from datetime import date, tzinfo
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo

import typer

from adapters.flights_file import ReadingOptions, assumptions, read_flights
from adapters.flights_file.findings import Loud
from adapters.flights_file.options import Codeshares, DatedBy, DateOrder, DecimalMark, Midnight, Which, ZeroPassengers
from dispatcher.airport import Airport
from dispatcher.airport.model import check_timezone
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.limits import FIRST_YEAR, LAST_YEAR
from dispatcher.validation import quote


def _check_weight(weight: float | None) -> float | None:
    if weight is not None and not 0 <= weight <= 1:
        raise InputError(f"--weight must be between 0 and 1, not {weight}")
    return weight


_FORMATS = "CSV, TSV, a workbook, JSON, XML or AIDX"

AirportFile = Annotated[Path, typer.Option("--airport", metavar="FILE", help="The airport file (TOML).")]
FlightsPath = Annotated[Path, typer.Argument(metavar="FLIGHTS", help=f"A flights file: {_FORMATS}.")]
FlightsPaths = Annotated[list[Path], typer.Argument(metavar="FLIGHTS...", help=f"Flights files: {_FORMATS}.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")]
Seed = Annotated[int, typer.Option("--seed", min=0, max=2**32 - 1, metavar="N", help="Seeds the random choices.")]
Weight = Annotated[
    float | None,
    typer.Option(
        "--weight",
        metavar="λ",
        callback=_check_weight,
        help="From 0 (short waits) to 1 (empty belts). The default is 0.2.",
    ),
]


def load_flights(path: Path, airport: Airport, reading: ReadingOptions) -> list[Flight]:
    flights, notices = read_flights(path, airport, reading)
    notice_all(path, notices, assumptions(flights, airport))
    return flights


def notice_all(path: Path, notices: Iterable[str], assumed: Iterable[str]) -> None:
    """The warnings come last, where they are seen."""
    texts = [*notices, *(type(each)(f"{path}: {each}") for each in assumed)]
    for text in sorted(texts, key=lambda text: isinstance(text, Loud)):
        notice(text)


def notice(text: str) -> None:
    print(f"{'warning' if isinstance(text, Loud) else 'note'}: {printable(text)}", file=sys.stderr)


def printable(text: str) -> str:
    """With control characters spelled out, so that a file's text cannot send escape sequences."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def _columns(pairs: list[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        name, equals, theirs = pair.partition("=")
        ours = name.strip().lower().replace("-", "_").replace(" ", "_")
        if not equals:
            raise InputError(f"--column {quote(pair)}: write OURS=THEIRS, as in --column bags=Koffer")
        if columns.setdefault(ours, theirs.strip()) != theirs.strip():
            raise InputError(f"--column names {ours} twice; a date in a column of its own is --column date=HEADER")
    return columns


def _terminals(texts: list[str]) -> tuple[str, ...]:
    names = tuple(name.strip() for text in texts for name in text.split(","))
    if not all(names):
        raise InputError("--terminal needs a name, as in --terminal 2")
    return names


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(f"--date must be a date such as 2025-12-19, not {quote(text)}") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError(f"--date must lie in the years {FIRST_YEAR} to {LAST_YEAR}, not in {day.year}")
    return day


def _zone(name: str) -> tzinfo:
    try:
        return ZoneInfo("UTC" if name.upper() in ("UTC", "Z") else check_timezone(name))
    except ValueError as error:
        raise InputError(f"--times-in: {error}") from None


def _delimiter(text: str) -> str:
    sign = "\t" if text.lower() in ("tab", "\\t") else text
    if len(sign) != 1 or sign in '"\r\n':
        raise InputError(f"--delimiter must be one character other than a quote, not {quote(text)}")
    return sign


_READING_FLAGS: dict[str, tuple[Any, str, str | None, str]] = {
    "columns": (list[str], "--column", "OURS=THEIRS", "Name a column, as in bags=Koffer or bags=#7. Repeatable."),
    "first_day": (str, "--date", "YYYY-MM-DD", "The day of times that have no date."),
    "date_order": (DateOrder, "--date-order", None, "How to read 01/02/25."),
    "times_in": (str, "--times-in", "ZONE", "The zone of times without an offset, if not the airport's."),
    "ignore_offsets": (bool, "--ignore-offsets", None, "Times are local, whatever offset they are written with."),
    "dated_by": (DatedBy, "--dated-by", None, "Whose date a row with a departure and an arrival time has."),
    "terminals": (list[str], "--terminal", "NAME", "Keep only this terminal's flights. Repeatable."),
    "zero_passengers": (ZeroPassengers, "--zero-passengers", None, "What 0 passengers means."),
    "midnight": (Midnight, "--midnight", None, "The day of a 00:10 that follows a 23:50."),
    "repeated_hour": (Which, "--repeated-hour", None, "Which 01:30 is meant when clocks go back."),
    "codeshares": (Codeshares, "--codeshares", None, "Which rows to merge as codeshares."),
    "duplicates": (Which, "--duplicates", None, "Which of one flight's differing rows counts."),
    "decimal_mark": (DecimalMark, "--decimal-mark", None, "How to read 1.000 and 1,000."),
    "encoding": (str, "--encoding", "NAME", "The code page, such as cp1251 or gbk."),
    "delimiter": (str, "--delimiter", "SIGN", "What separates cells; 'tab' for a tab."),
    "sheet": (str, "--sheet", "NAME", "A workbook's sheet, by name or number, or a JSON or XML list."),
    "skip_bad_rows": (bool, "--skip-bad-rows", None, "List rows with mistakes, and go on without."),
}
"""For each field of ReadingOptions: the type that typer reads, the flag, its metavar and its help."""
_PARSERS: dict[str, Any] = {
    "columns": _columns,
    "first_day": _date,
    "times_in": _zone,
    "delimiter": _delimiter,
    "terminals": _terminals,
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the flags of `_READING_FLAGS` in place of the command's parameter `reading`."""
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [each for each in own.values() if each.name != "reading"]
    for name, (kind, flag, metavar, explanation) in _READING_FLAGS.items():
        option = typer.Option(flag, help=explanation, metavar=metavar, rich_help_panel="Reading the flights file")
        annotation, default = Annotated[kind | None, option], getattr(ReadingOptions, name, None)
        parameters.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation))

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        given = {name: value for name in _READING_FLAGS if (value := arguments.pop(name)) is not None}
        parsed = {name: parse(given[name]) for name, parse in _PARSERS.items() if name in given}
        command(**arguments, reading=ReadingOptions(**given | parsed))

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded
