"""The departures of a flights file."""

import re
from collections import Counter
from datetime import tzinfo
from functools import partial
from pathlib import Path
from typing import NamedTuple

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.numbers import read_numbers
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.named_columns import read_named_columns
from adapters.flights_file.options import NO_OPTIONS, ReadingOptions
from adapters.flights_file.times.timetable import read_times
from dispatcher.flight_numbers import flight_id, number_key
from dispatcher.limits import MAX_BAGS, MAX_PASSENGERS
from dispatcher.outbound.departure import Departure, Haul

MAX_CONTAINERS = 200
_TIMES = ("scheduled", "estimated", "off_block")
_OTHERS = ("status", "stand", "bags", "haul", "destination", "terminal", "aisle", "containers", "counter_passengers")


class DeparturesFile(NamedTuple):
    departures: list[Departure]
    """In the order of the file, with those that are cancelled."""
    notices: list[str]


def read_departures(path: Path, zone: tzinfo, options: ReadingOptions = NO_OPTIONS) -> DeparturesFile:
    """Raises InputError with all of the file's mistakes."""
    grid = read_named_columns(path, ("flight", "scheduled"), (*_TIMES[1:], *_OTHERS), options)
    rows = zip(
        grid.rows,
        read_numbers(grid),
        *read_times(grid, _TIMES, zone, options).values(),
        [status == "cancelled" for status in grid.values("status", cells.status)],
        grid.values("stand", cells.code),
        grid.values("bags", partial(cells.count, most=MAX_BAGS)),
        [haul or "short" for haul in grid.values("haul", _haul)],
        grid.values("destination", cells.label),
        grid.values("terminal", cells.code),
        [aisles or () for aisles in grid.values("aisle", _aisles)],
        grid.values("containers", partial(cells.count, most=MAX_CONTAINERS)),
        grid.values("counter_passengers", partial(cells.count, most=MAX_PASSENGERS)),
        strict=True,
    )
    departures = []
    seen: Counter[tuple[str, int]] = Counter()
    for row, number, scheduled, *rest in rows:
        if row.number not in grid.findings.bad_rows and scheduled:
            day = number_key(number), scheduled.astimezone(zone).toordinal()
            seen[day] += 1
            departures.append(Departure(flight_id(number, scheduled, zone, seen[day]), number, scheduled, *rest))
    return DeparturesFile(departures, grid.findings.conclude(options.skip_bad_rows and bool(departures)))


def _haul(text: str) -> Haul:
    if text.lower() not in ("short", "long"):
        raise Unreadable("is neither short nor long")
    return "long" if text.lower() == "long" else "short"


def _aisles(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, re.split(r"[\s,;/+&]+", cells.code(text)))))
