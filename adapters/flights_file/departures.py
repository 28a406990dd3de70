"""The departures of a flights file."""

import re
from collections.abc import Sequence
from datetime import tzinfo
from functools import partial
from pathlib import Path
from typing import NamedTuple

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.columns.ways import DEPARTURES
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.options import NO_OPTIONS, ReadingOptions, Site
from adapters.flights_file.reading import Movements, gc_paused, read_movements
from adapters.flights_file.sheets import read_column_map
from dispatcher.limits import MAX_PASSENGERS
from dispatcher.outbound.departure import Departure, Haul

MAX_CONTAINERS = 200
_HAULS: dict[str, Haul] = dict.fromkeys(("short", "s", "sh", "medium", "m", "mh"), "short")
_HAULS |= dict.fromkeys(("long", "l", "lh"), "long")


class DeparturesFile(NamedTuple):
    departures: list[Departure]
    """In the order of the file, with those that are cancelled."""
    notices: list[str]


def read_departures(
    path: Path,
    zone: tzinfo,
    options: ReadingOptions = NO_OPTIONS,
    *,
    codes: Sequence[str] = (),
    terminals: Sequence[str] = (),
) -> DeparturesFile:
    """`codes` and `terminals` are the airport's. Raises InputError with all of the file's mistakes."""
    site = Site(zone, tuple(codes), tuple(terminals))
    with gc_paused():
        found = read_movements(read_column_map(path, DEPARTURES, options), DEPARTURES, site, options)
        return DeparturesFile(departures_of(found, options), found.conclude(DEPARTURES, options))


def departures_of(found: Movements, options: ReadingOptions) -> list[Departure]:
    grid, count = found.grid, partial(cells.count, decimal_mark=options.decimal_mark)
    index_of = {row.number: index for index, row in enumerate(grid.rows)}
    hauls, aisles = grid.values("haul", _haul), grid.values("aisle", _aisles)
    containers = grid.values("containers", partial(count, most=MAX_CONTAINERS))
    at_counter = grid.values("counter_passengers", partial(count, most=MAX_PASSENGERS))
    return [
        Departure(
            id=id_,
            number=each.number,
            scheduled=each.scheduled,
            estimated=each.estimated,
            off_block=each.on_block,
            cancelled=each.status == "cancelled",
            stand=each.stand,
            bags=0 if each.bags is None and each.passengers == 0 else each.bags,
            haul=hauls[index] or "short",
            destination=each.origin,
            terminal=each.terminal,
            aisles=aisles[index] or (),
            containers=containers[index],
            counter_passengers=at_counter[index],
        )
        for id_, each in found.by_id.items()
        if each.row not in grid.findings.bad_rows
        for index in [index_of[each.row]]
    ]


def _haul(text: str) -> Haul:
    if haul := _HAULS.get(spelling_of(text).removesuffix("haul")):
        return haul
    raise Unreadable("is neither short nor long")


def _aisles(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, re.split(r"[\s,;/+&]+", cells.code(text)))))
