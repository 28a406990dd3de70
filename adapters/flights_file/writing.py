"""Flights in our own clean format."""

from collections.abc import Iterable
from datetime import datetime, tzinfo

from adapters.spreadsheet import Cell, csv_text
from dispatcher.flights import Flight

RELEASED_HEADER = (
    "flight",
    "origin",
    "scheduled",
    "estimated",
    "on_block",
    "status",
    "stand",
    "bags",
    "passengers",
    "aircraft",
    "international",
    "carousel",
)
"""How every file that we have written begins. In it, 0 passengers are none."""
_HEADER = (*RELEASED_HEADER, "first_bag", "last_bag", "terminal", "infeed", "not_before")


def flights_csv(flights: Iterable[Flight], zone: tzinfo) -> str:
    """Of two flights of one number and date, the later row is read back as `_2`."""
    return csv_text([_HEADER, *(_row(flight, zone) for flight in flights)])


def _row(flight: Flight, zone: tzinfo) -> list[Cell]:
    arrived = flight.status == "expected" and flight.on_block is not None
    return [
        flight.number,
        flight.origin,
        *(_local(moment, zone) for moment in (flight.scheduled, flight.estimated, flight.on_block)),
        "arrived" if arrived else flight.status,
        flight.stand,
        flight.bags,
        flight.passengers,
        flight.aircraft,
        "yes" if flight.international else "no",
        flight.recorded_carousel,
        _local(flight.first_bag, zone),
        _local(flight.last_bag, zone),
        flight.terminal,
        flight.recorded_infeed,
        _local(flight.recorded_not_before, zone),
    ]


def _local(moment: datetime | None, zone: tzinfo) -> datetime | None:
    return moment and moment.astimezone(zone)
