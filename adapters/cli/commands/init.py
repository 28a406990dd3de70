"""`dispatcher init`: writes a commented airport file to start from."""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from adapters.airport_file import parse_airport
from adapters.airport_file.summary import summarise
from adapters.airport_file.template import Outline, write_template
from adapters.cli.commands.check import DEFAULT_PATH
from adapters.cli.options import notice, printable, with_reading_options
from adapters.flights_file import ReadingOptions, read_stands
from adapters.flights_file.reading import holds_messages
from adapters.messages.files import read_messages
from adapters.text_file import write_bytes
from dispatcher.airport.model import check_code, check_timezone
from dispatcher.airport.stands import as_name, check_stands, expand
from dispatcher.errors import InputError
from dispatcher.limits import MAX_CAROUSELS, MAX_INFEEDS
from dispatcher.validation import quote

Answer = TypeVar("Answer")


@with_reading_options
def command(
    path: Annotated[Path, typer.Argument(metavar="AIRPORT", help="The file to write.")] = DEFAULT_PATH,
    code: Annotated[str | None, typer.Option(help="The IATA code, such as HKG.")] = None,
    name: Annotated[str | None, typer.Option(help="The airport's name; by default its code.")] = None,
    timezone: Annotated[str | None, typer.Option(help="An IANA time zone, such as Europe/London.")] = None,
    carousels: Annotated[str | None, typer.Option("--belts", help="How many (6), or their names (1-4,7,A1).")] = None,
    infeeds: Annotated[str | None, typer.Option(metavar="N", help="How many remote infeeds to every belt.")] = None,
    stations: Annotated[str | None, typer.Option(metavar="N", help="The same as --infeeds.")] = None,
    direct: Annotated[bool, typer.Option(help="Give each belt a direct infeed of its own.")] = True,
    stands: Annotated[str, typer.Option(help="Names, ranges or patterns, such as 'N1-N12,S*'.")] = "",
    flights: Annotated[Path | None, typer.Option(help="Take the stands from this flights file.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    *,
    reading: ReadingOptions,
) -> None:
    """Write a commented, working airport file. On a terminal it asks for what the flags leave open."""
    if path.exists() and not force:
        raise InputError(f"{path}: the file exists; name another, or replace it with --force")
    code = _flag_or_prompt("--code", code, "IATA code of the airport", "XXX", lambda text: check_code(text.upper()))
    infeeds_flag, infeeds = ("--infeeds", infeeds) if infeeds or stations is None else ("--stations", stations)
    outline = Outline(
        name=name or code,
        code=code,
        timezone=_flag_or_prompt("--timezone", timezone, "Time zone", "UTC", check_timezone),
        carousels=_flag_or_prompt("--belts", carousels, "Reclaim belts (how many, or their names)", "4", _carousels),
        remote_infeeds=_flag_or_prompt(infeeds_flag, infeeds, "Remote infeeds", "0" if direct else "2", _infeeds),
        direct_infeeds=direct,
        stands=_read("--stands", stands, _stands),
    )
    if not direct and not outline.remote_infeeds:
        raise InputError(f"{infeeds_flag}: with --no-direct the belts need at least one remote infeed")
    if flights:
        outline = replace(outline, stands=[*outline.stands, *_stands_in(flights, reading, outline)])
    text = write_template(replace(outline, terminals=reading.terminals))
    airport = parse_airport(text, f"{path} (not written)")
    write_bytes(path, text.encode())
    print(printable(f"Wrote {path}. {summarise(airport)}."))
    print("Its durations and capacities are typical values. Put in your own, then run `dispatcher check`.")


def _flag_or_prompt(flag: str, given: str | None, question: str, default: str, read: Callable[[str], Answer]) -> Answer:
    if given is not None:
        return _read(flag, given, read)
    if not sys.stdin.isatty():
        notice(f"no {flag} was given, so it is {default}")
        return read(default)
    while True:
        try:
            return read(typer.prompt(question, default, err=True).strip())
        except ValueError as error:
            print(printable(f"  {error}"), file=sys.stderr)


def _read(flag: str, text: str, read: Callable[[str], Answer]) -> Answer:
    try:
        return read(text.strip())
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def _carousels(text: str) -> list[str]:
    if text.removeprefix("-").isdecimal():
        return [str(number + 1) for number in range(_count(text, 1, MAX_CAROUSELS))]
    names = [name for entry in _entries(text) for name in expand(entry) or [entry]]
    if not 1 <= len(names) <= MAX_CAROUSELS:
        raise ValueError(f"must name 1 to {MAX_CAROUSELS} belts, not {len(names)}")
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise ValueError(f"names belt {quote(twice[0])} twice")
    return names


def _infeeds(text: str) -> int:
    return _count(text, 0, MAX_INFEEDS - MAX_CAROUSELS)


def _count(text: str, least: int, most: int) -> int:
    if not (text.isdecimal() and len(text) < 10 and least <= int(text) <= most):
        raise ValueError(f"must be a number from {least} to {most}, not {quote(text)}")
    return int(text)


def _stands(text: str) -> list[str]:
    return [check_stands(entry) for entry in _entries(text)]


def _stands_in(flights: Path, reading: ReadingOptions, outline: Outline) -> list[str]:
    if holds_messages(flights):  # it takes an airport to tell which legs are its arrivals
        events = read_messages(flights, parse_airport(write_template(outline), "the new airport")).events
        stands = sorted({event.stand for event in events if event.stand})
    else:
        stands = read_stands(flights, reading)
    if not stands:
        notice(f"{flights} names no stands, so the airport gets one zone for all")
    return [as_name(stand) for stand in stands]


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.split(",") if entry.strip()]
