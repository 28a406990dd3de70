"""What a transfer plan is made from: the airport's zones, the connections, and an inbound plan's committed trips."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel, Field, ValidationError

from adapters.airport_file.reading import has_inbound, mistakes_in_values, parse_airport, parse_toml, refusal
from adapters.flights_file.columns import cells
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.named_columns import read_named_columns
from adapters.flights_file.options import ReadingOptions
from adapters.outbound.airport_file import parse_tables
from adapters.outbound.plan_reading import Entry, Time, read_plan
from dispatcher.airport import Airport
from dispatcher.airport.consistency import Mistake, find_mistakes
from dispatcher.airport.section import Name
from dispatcher.errors import InputError
from dispatcher.flight_numbers import number_key
from dispatcher.flights import Flight
from dispatcher.limits import MAX_BAGS
from dispatcher.minutes import to_minute
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.table import Site
from dispatcher.outbound.transfer.problem import Arrival, Span
from dispatcher.outbound.transfer.table import TransferTable
from dispatcher.validation import NUMERIC, quote, suggest

_Known = TypeVar("_Known", Flight, Departure)


class TransferAirport(NamedTuple):
    site: Site
    table: TransferTable
    arrivals: Airport
    """What arrivals are read with. Of a file without carousels, only its zones are real."""
    has_inbound: bool


def parse_transfer_airport(text: str, name: str) -> TransferAirport:
    site, document = parse_tables(text, name, [TransferTable]), parse_toml(text, name)
    table, is_whole = getattr(site, TransferTable.key), has_inbound(document)
    airport = parse_airport(text, name) if is_whole else _with_zones_only(document, table, text, name)
    if mistakes := list(_mistakes(table, airport, is_whole)):
        raise refusal(text, name, mistakes)
    return TransferAirport(site, table, airport, is_whole)


def _with_zones_only(document: dict[str, Any], table: TransferTable, text: str, name: str) -> Airport:
    zones = document.get("zones") or [{"id": zone} for zone in table.stations[0].drive_minutes]
    unused = {"drive_minutes": {"-": 0}, "walk_minutes": {"-": 0}}
    fields = {key: document[key] for key in (*Site.model_fields, "default_zone") if key in document} | {
        "handling": dict.fromkeys(
            ("unload_minutes", "hitch_minutes", "bags_per_trip", "bags_per_minute", "max_queue_minutes"), 100
        ),
        "passengers": {"disembark_minutes": 0, "border_minutes": 0, "per_minute": 1, "bag_shares": [1]},
        "carousels": [{"id": "-", "capacity": 1, "display": 1}],
        "infeeds": [{"id": "-", "kind": "direct", "transfer_minutes": {"-": 0}}],
        "zones": [z | unused if isinstance(z, dict) else z for z in zones] if isinstance(zones, list) else zones,
    }
    try:
        return Airport.model_validate(fields)
    except ValidationError as error:
        raise refusal(text, name, [*mistakes_in_values(error, Airport), *find_mistakes(fields)]) from None


def _mistakes(table: TransferTable, airport: Airport, is_whole: bool) -> Iterator[Mistake]:
    zones, place = [zone.id for zone in airport.zones], (table.key, "stations", 0, "drive_minutes")
    named = table.stations[0].drive_minutes  # the table has seen to it that all stations name the same zones
    yield from (Mistake(place, f"there is no zone {quote(z)}{suggest(z, zones)}") for z in named if z not in zones)
    yield from (Mistake(place, f"has no time from zone {zone}") for zone in zones if zone not in named)
    for index, station in enumerate(table.stations):
        if is_whole and station.infeed and station.infeed not in airport.infeed_ids:
            hint = suggest(station.infeed, airport.infeed_ids)
            yield Mistake((table.key, "stations", index, "infeed"), f"there is no infeed {quote(station.infeed)}{hint}")


def read_connections(
    path: Path, flights: Sequence[Flight], departures: Sequence[Departure], airport: Airport, reading: ReadingOptions
) -> tuple[list[tuple[Arrival, Departure, int]], list[str]]:
    """The bags from each arrival that comes to each departure, and notices."""
    grid = read_named_columns(path, ("arrival", "departure", "bags"), options=reading)
    names = zip(grid.texts("arrival"), grid.texts("departure"), strict=True)
    remarks = [
        not any(map(str.isdigit, arrival + departure)) and not (arrival and departure) for arrival, departure in names
    ]
    grid = grid.without(remarks, "left out, because it names no flight")
    columns = (
        grid.values("arrival", _Finder(flights, "arrivals")),
        grid.values("departure", _Finder(departures, "departures")),
        grid.values("bags", partial(cells.count, most=MAX_BAGS)),
    )
    for name in ("arrival", "departure", "bags"):
        for index in (index for index, text in enumerate(grid.texts(name)) if not text):
            grid.error(index, name, "is empty")
    rows, idle, bags_of = [], [], defaultdict[str, int](int)
    for index, (flight, departure, bags) in enumerate(zip(*columns, strict=True)):
        if flight and departure and (flight.status != "expected" or departure.cancelled):
            idle.append(index)
        elif flight and departure and bags:
            bags_of[flight.id] += bags
            if bags_of[flight.id] - bags <= MAX_BAGS < bags_of[flight.id]:
                grid.error(index, "bags", f"brings {flight.id} above the limit of {MAX_BAGS:,} bags")
            zone = airport.zone_of(flight.stand).id
            rows.append((Arrival(flight.id, flight.number, to_minute(flight.arrival), zone), departure, bags))
    grid.notice("left out, because one of the two flights is cancelled or diverted", idle)
    return rows, grid.findings.conclude(reading.skip_bad_rows)


class _Finder(Generic[_Known]):
    """Finds a flight by its id, or by its number alone if only one flight has that."""

    def __init__(self, flights: Sequence[_Known], file: str) -> None:
        self._file = file
        self._by_key: dict[tuple[str, str], list[_Known]] = defaultdict(list)
        for flight in flights:
            self._by_key[number_key(flight.number), ""].append(flight)
            self._by_key[number_key(flight.number), flight.id.removeprefix(f"{flight.number}_")].append(flight)

    def __call__(self, text: str) -> _Known:
        number, _, day = cells.label(text).partition("_")
        key = number_key("".join(number.upper().split()))
        if len(found := self._by_key.get((key, day), [])) == 1:
            return found[0]
        if namesakes := self._by_key.get((key, "")):
            raise Unreadable(f"must be one of the ids {', '.join(flight.id for flight in namesakes[:5])}")
        raise Unreadable(f"is not in the {self._file} file")


class _Trip(BaseModel):
    start: Time
    bags: Annotated[int, Field(ge=1, le=MAX_BAGS), NUMERIC]


class _Inbound(Entry):
    infeed: Name
    state: Name
    trips: list[_Trip]


def read_inbound_trips(path: Path, flights: Sequence[Flight], airport: TransferAirport) -> list[Span]:
    """The committed trips at the infeeds that are also transfer stations."""
    shared = {station.infeed: index for index, station in enumerate(airport.table.stations) if station.infeed}
    if not (shared and airport.has_inbound):
        raise InputError("--inbound needs an airport file with infeeds, and a transfer station that names its infeed")
    spans, by_id = [], {flight.id: flight for flight in flights}
    for entry in read_plan(path, _Inbound, "infeed", airport.site.tz).assignments:
        if entry.state == "committed" and entry.infeed in shared:
            flight, inbound = by_id.get(entry.id), airport.arrivals
            rate = (inbound.handling_of(flight) if flight else inbound.handling).bags_per_minute
            starts = ((to_minute(trip.start), trip.bags) for trip in entry.trips)
            spans += [Span(shared[entry.infeed], start, start - (-bags // rate)) for start, bags in starts]
    return spans
