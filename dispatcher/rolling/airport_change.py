"""Fits a stored state to an airport file that may have changed since."""

from collections.abc import Iterable, Iterator

from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.window_flight import Pin, Placement
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.state import Header


def fit_to_airport(header: Header, records: Iterable[FlightRecord], arrays: AirportArrays) -> list[str]:
    """Drops the closures and pins that name what is gone. Returns a notice for each, and for each commitment lost."""
    gone = [closure for closure in header.closures if closure.name not in arrays.names(closure.kind)]
    header.closures = [closure for closure in header.closures if closure not in gone]
    notices = [f"the closure of {each.kind} {each.name} is dropped: the airport no longer has it" for each in gone]
    return notices + [notice for record in records for notice in _fit_flight(record, arrays)]


def _fit_flight(record: FlightRecord, arrays: AirportArrays) -> Iterator[str]:
    if record.pin and (reason := _why_invalid(record.pin, arrays)):
        record.pin = None
        yield f"the pin of {record.id} is dropped: {reason}"
    is_held = record.committed and record.finished_at is None
    if is_held and record.published and (reason := _why_invalid(record.published.placement, arrays)):
        yield f"{record.id} is committed but has to move: {reason}"


def _why_invalid(route: Pin | Placement, arrays: AirportArrays) -> str | None:
    if route.carousel not in arrays.carousels:
        return f"the airport no longer has carousel {route.carousel}"
    if route.infeed is None:
        return None
    if route.infeed not in arrays.infeeds:
        return f"the airport no longer has infeed {route.infeed}"
    if arrays.carousels[route.carousel] not in arrays.reaches[arrays.infeeds[route.infeed]]:
        return f"infeed {route.infeed} no longer reaches carousel {route.carousel}"
    return None
