"""How long a year of a hub's flights takes to read in each format, and whether the time grows in line with size.

python benchmarks/reading.py [--rows 160000] [--formats clean,export,json,xml,xlsx]
"""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from openpyxl import Workbook

from adapters.airport_file import read_airport
from adapters.flights_file import flights_csv, read_flights
from dispatcher.airport import Airport
from dispatcher.flights import Flight
from dispatcher.traffic import generate_day

AIRPORT = Path(__file__).parent.parent / "config" / "airports" / "hub.toml"
HEADER = ("Flight No", "From", "STA", "AIBT", "Status", "Stand", "Bags", "Intl", "Belt")
SHARE = 4
"""The smaller file has one row in so many of the larger."""


def generate(airport: Airport, rows: int) -> list[Flight]:
    """A generated week, again and again."""
    week = [flight for day in range(7) for flight in generate_day(airport, date(2025, 1, 13 + day), seed=day)]
    return [shifted(week[row % len(week)], timedelta(weeks=row // len(week))) for row in range(rows)]


def shifted(flight: Flight, by: timedelta) -> Flight:
    on_block = flight.on_block and flight.on_block + by
    return replace(flight, scheduled=flight.scheduled + by, on_block=on_block, estimated=None)


def cells(flight: Flight, airport: Airport, spell: Callable[[datetime], object]) -> list[object]:
    times = [moment and spell(moment.astimezone(airport.tz)) for moment in (flight.scheduled, flight.on_block)]
    border = "I" if flight.international else "D"
    return [flight.number, flight.origin, *times, flight.status, flight.stand, flight.bags, border, 1]


def write_clean(path: Path, flights: list[Flight], airport: Airport) -> None:
    path.write_text(flights_csv(flights, airport.tz))


def write_export(path: Path, flights: list[Flight], airport: Airport) -> None:
    """UTF-16, a title, semicolons, the headers of the trade, and local times with the day first."""
    rows = [HEADER, *(cells(flight, airport, lambda moment: f"{moment:%d/%m/%Y %H:%M}") for flight in flights)]
    lines = (";".join("" if cell is None else str(cell) for cell in row) for row in rows)
    path.write_text("Arrivals\n\n" + "\n".join(lines), encoding="utf-16", newline="\r\n")


def write_json(path: Path, flights: list[Flight], airport: Airport) -> None:
    entries = [dict(zip(HEADER, cells(flight, airport, datetime.isoformat), strict=True)) for flight in flights]
    path.write_text(json.dumps(entries))


def write_xlsx(path: Path, flights: list[Flight], airport: Airport) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(HEADER)
    for flight in flights:
        sheet.append(cells(flight, airport, lambda moment: moment.replace(tzinfo=None)))
    book.save(path)


def write_xml(path: Path, flights: list[Flight], airport: Airport) -> None:
    tags = [name.replace(" ", "") for name in HEADER]
    rows = (zip(tags, cells(flight, airport, datetime.isoformat), strict=True) for flight in flights)
    elements = ("".join(f"<{tag}>{cell}</{tag}>" for tag, cell in row if cell is not None) for row in rows)
    path.write_text("<flights>" + "".join(f"<flight>{each}</flight>\n" for each in elements) + "</flights>")


WRITERS = {"clean": write_clean, "export": write_export, "json": write_json, "xml": write_xml, "xlsx": write_xlsx}


def processor_seconds() -> float:
    """With those of the process that opens a workbook."""
    return sum(os.times()[:4])


def seconds_to_read(form: str, flights: list[Flight], airport: Airport) -> tuple[float, float]:
    """By the clock and of the processor. The two differ on a busy machine."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flights")
        WRITERS[form](path, flights, airport)
        began = time.perf_counter(), processor_seconds()
        read = read_flights(path, airport).flights
        seconds = time.perf_counter() - began[0], processor_seconds() - began[1]
    if [flight.arrival for flight in read] != [flight.arrival for flight in flights]:
        raise SystemExit(f"{form}: the {len(read):,} flights read are not the {len(flights):,} written")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=160_000)
    parser.add_argument("--formats", default=",".join(WRITERS))
    arguments = parser.parse_args()
    airport = read_airport(AIRPORT)
    flights = generate(airport, arguments.rows)
    print(f"| Format | {len(flights):,} rows | Processor time | Time a row, against 1/{SHARE} of the rows |")
    print("| --- | --- | --- | --- |")
    for form in arguments.formats.split(","):
        _, part = seconds_to_read(form, flights[: len(flights) // SHARE], airport)
        clock, processor = seconds_to_read(form, flights, airport)
        print(f"| {form} | {clock:.1f} s | {processor:.1f} s | {processor / part / SHARE:.2f} |", flush=True)


if __name__ == "__main__":
    main()
