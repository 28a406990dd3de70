"""How a flights file was read, as `check --flights` prints it."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from pathlib import Path

from adapters.cli.options import printable
from adapters.cli.text_table import aligned
from adapters.flights_file import FlightsFile, ReadingOptions
from adapters.flights_file.columns.column_map import ColumnMap
from adapters.flights_file.columns.ways import ARRIVALS, Way
from adapters.flights_file.options import Site
from adapters.flights_file.reading import gc_paused, read_movements
from adapters.flights_file.sheets import read_column_map
from dispatcher.flights import Flight

_FLIGHTS_SHOWN = 5
_WIDEST = 40


def report_table(path: Path, way: Way, site: Site, options: ReadingOptions) -> FlightsFile:
    """The columns are printed before a mistake in the rows can stop the reading, since they often explain it."""
    with gc_paused():
        column_map = read_column_map(path, way, options)
        _print(_columns(column_map), "")
        found = read_movements(column_map, way, site, options)
        if way is not ARRIVALS:
            from adapters.flights_file.departures import departures_of  # an inbound check loads nothing outbound

            departures_of(found, options)
        notices = found.conclude(way, options)
        flights = [listing.as_flight(id_) for id_, listing in found.by_id.items()]
    left_out = column_map.table.findings.left_out
    left_out["with mistakes"] = len(column_map.body) - len(flights) - left_out.total()
    report_flights(flights, left_out, way, found.zone)
    return FlightsFile(flights, notices)


def report_flights(flights: Sequence[Flight], left_out: Counter[str], way: Way, zone: tzinfo = UTC) -> None:
    rows = len(flights) + left_out.total()
    reasons = left_out + Counter(filter(None, map(_why_unplanned, flights)))
    kept = [flight for flight in flights if not _why_unplanned(flight)]
    _print([f"Of {rows:,} rows, {len(kept):,} are kept as {way.direction}s."])
    _print([f"  left out: {count:,} {reason}" for reason, count in reasons.most_common()], "")
    if kept:
        times = ["Scheduled", "Estimated", "On-block" if way is ARRIVALS else "Off-block"]
        header = ["Id", way.there.capitalize(), *times, "Stand", "Terminal", "Bags", "Passengers", "Aircraft"]
        table = aligned([header, *(_flight(flight, zone) for flight in kept[:_FLIGHTS_SHOWN])], to_the_right={7, 8})
        _print([f"The first flights, with times in {zone}:", *table], "")


def _columns(column_map: ColumnMap) -> list[str]:
    meanings = {place: f"{ours}, as well" for ours, places in column_map.spares.items() for place in places}
    meanings |= {place: ours for ours, place in column_map.places.items()}
    twins = column_map.choice.twins if column_map.choice else {}
    rows = [["Column", "Taken for", "Example"]]
    for place in range(len(column_map.header.cells)):
        example = next(filter(None, (row.cell(place) for row in column_map.body)), "")
        unused = f"not used: another is {twins[place]}" if place in twins else "not used"
        if example or column_map.header.cell(place):
            rows.append([_short(column_map.name_of(place)), meanings.get(place, unused), _short(example)])
    return aligned(rows, to_the_right=set())


def _why_unplanned(flight: Flight) -> str | None:
    if flight.status != "expected":
        return flight.status
    return (
        "with no bags, such as freighters" if (flight.passengers if flight.bags is None else flight.bags) == 0 else None
    )


def _flight(flight: Flight, zone: tzinfo) -> list[str]:
    times = (_time(moment, zone) for moment in (flight.scheduled, flight.estimated, flight.on_block))
    values = (flight.id, flight.origin, *times, flight.stand, flight.terminal, flight.bags, flight.passengers)
    return ["-" if value is None else _short(str(value)) for value in (*values, flight.aircraft)]


def _time(moment: datetime | None, zone: tzinfo) -> str | None:
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M}" if moment else None


def _short(text: str) -> str:
    return printable(text if len(text) <= _WIDEST else text[: _WIDEST - 3] + "...")


def _print(lines: list[str], *more: str) -> None:
    for line in (*lines, *more):
        print(line)
