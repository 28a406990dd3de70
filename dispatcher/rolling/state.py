"""The stored form: one JSON header, and one JSON text for each flight."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from dispatcher.errors import InputError
from dispatcher.learning import DriftState
from dispatcher.planning.closure import Closure
from dispatcher.planning.window_flight import Placement
from dispatcher.rolling.bag_times import FeedHabits
from dispatcher.rolling.record import FlightRecord
from dispatcher.validation import describe

VERSION = 1


@dataclass(slots=True)
class Header:
    """All that belongs to no single flight. Its fields may only be added to."""

    weight: float
    version: int = VERSION
    revision: int = 0
    closures: list[Closure] = field(default_factory=list)
    selected: dict[str, Placement] | None = None
    """An alternative that a person has chosen and that has not gone out yet."""
    answered: dict[str, tuple[int, str | None]] = field(default_factory=dict)
    """The latest request ids, each with its command's checksum and its error."""
    forgotten_before: int | None = None
    habits: FeedHabits = field(default_factory=FeedHabits)
    drift: DriftState = field(default_factory=DriftState)


class Changes(NamedTuple):
    """The header, and the flights that have changed. None stands for a flight to delete."""

    header: str
    flights: dict[str, str | None]


_HEADER, _RECORD = TypeAdapter(Header), TypeAdapter(FlightRecord)


def dump(header: Header, records: dict[str, FlightRecord | None]) -> Changes:
    flights = {
        id_: _RECORD.dump_json(record, by_alias=True).decode() if record else None for id_, record in records.items()
    }
    return Changes(_HEADER.dump_json(header).decode(), flights)


def load(header: str, flights: Iterable[str]) -> tuple[Header, list[FlightRecord]]:
    try:
        version = json.loads(header)["version"]
    except (ValueError, TypeError, KeyError):
        raise InputError("the stored state is damaged: its header has no version") from None
    if version != VERSION:
        raise InputError(f"the stored state has format version {version}, but this program reads version {VERSION}")
    try:
        return _HEADER.validate_json(header), [_RECORD.validate_json(text) for text in flights]
    except ValidationError as error:
        raise InputError(f"the stored state is damaged: {describe(error)[0]}") from None
