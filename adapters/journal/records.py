"""What goes into the journal and comes out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

# The names in the table `state`.
AIRPORT, CLOCK, DISPATCHER, UNSHOWN = "airport", "clock", "dispatcher", "unshown"


class StoredEvent(NamedTuple):
    at: datetime
    json: str


class StoredCommand(NamedTuple):
    at: datetime
    request_id: str | None
    """None for a malformed command, which may be corrected and sent again under its id."""
    origin: str
    json: str
    error: str | None


class Commitment(NamedTuple):
    at: datetime
    flight_id: str
    carousel: str
    infeed: str


@dataclass(frozen=True)
class Transaction:
    """One transaction. `state` and `flights` name only what has changed; a flight that is None is forgotten."""

    state: Mapping[str, str] = field(default_factory=dict)
    flights: Mapping[str, str | None] = field(default_factory=dict)
    events: Sequence[StoredEvent] = ()
    commands: Sequence[StoredCommand] = ()
    commitments: Sequence[Commitment] = ()


class Saved(NamedTuple):
    """All that a restart needs."""

    state: dict[str, str]
    flights: dict[str, str]
