"""The flags that several commands share, and the loading of a flights file that goes with them."""

import functools
import inspect
import sys
from collections.abc import Callable
from datetime import date, tzinfo
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo

import typer

from adapters.flights_file import ReadingOptions, assumptions, read_flights
from adapters.flights_file.options import Codeshares, DateOrder, DecimalMark, Midnight, Which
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


_FORMATS = "CSV, TSV, xlsx, JSON or AIDX"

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
    for text in [*notices, *(f"{path}: {each}" for each in assumptions(flights, airport))]:
        notice(text)
    return flights


def notice(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)


def printable(text: str) -> str:
    """With control characters spelled out, so that a file's text cannot send escape sequences."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the flags of `_reading_options` in place of the command's parameter `reading`."""
    flags = inspect.signature(_reading_options).parameters
    own = inspect.signature(command, eval_str=True).parameters
    parameters = [*(each for each in own.values() if each.name != "reading"), *flags.values()]

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        reading = _reading_options(**{name: arguments.pop(name) for name in flags})
        command(**arguments, reading=reading)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {each.name: each.annotation for each in parameters}
    return expanded


def _flag(name: str, explanation: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=explanation, metavar=metavar, rich_help_panel="Reading the flights file")


def _reading_options(
    *,
    column: Annotated[
        list[str] | None, _flag("--column", "Name a column, as in bags=Koffer or bags=#7. Repeatable.", "OURS=THEIRS")
    ] = None,
    first_day: Annotated[str | None, _flag("--date", "The day of times that have no date.", "YYYY-MM-DD")] = None,
    date_order: Annotated[DateOrder | None, _flag("--date-order", "How to read 01/02/25.")] = None,
    times_in: Annotated[
        str | None, _flag("--times-in", "The zone of times without an offset, if not the airport's.", "ZONE")
    ] = None,
    midnight: Annotated[Midnight | None, _flag("--midnight", "The day of a 00:10 that follows a 23:50.")] = None,
    repeated_hour: Annotated[
        Which | None, _flag("--repeated-hour", "Which 01:30 is meant when clocks go back.")
    ] = None,
    codeshares: Annotated[Codeshares, _flag("--codeshares", "Which rows to merge as codeshares.")] = "evident",
    duplicates: Annotated[Which | None, _flag("--duplicates", "Which of one flight's differing rows counts.")] = None,
    decimal_mark: Annotated[DecimalMark | None, _flag("--decimal-mark", "How to read 1.000 and 1,000.")] = None,
    encoding: Annotated[str | None, _flag("--encoding", "The code page, such as cp1251 or gbk.", "NAME")] = None,
    delimiter: Annotated[str | None, _flag("--delimiter", "What separates cells; 'tab' for a tab.", "SIGN")] = None,
    sheet: Annotated[str | None, _flag("--sheet", "The workbook's sheet, by name or number.", "NAME")] = None,
    skip_bad_rows: Annotated[bool, _flag("--skip-bad-rows", "List rows with mistakes, and go on without.")] = False,
) -> ReadingOptions:
    return ReadingOptions(
        columns=_columns(column or []),
        first_day=None if first_day is None else _date(first_day),
        date_order=date_order,
        times_in=None if times_in is None else _zone(times_in),
        midnight=midnight,
        repeated_hour=repeated_hour,
        codeshares=codeshares,
        duplicates=duplicates,
        decimal_mark=decimal_mark,
        encoding=encoding,
        delimiter=None if delimiter is None else _delimiter(delimiter),
        sheet=sheet,
        skip_bad_rows=skip_bad_rows,
    )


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
