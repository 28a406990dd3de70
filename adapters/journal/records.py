"""What goes into the journal and comes out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple, Self

# The keys of the table `state`. They are part of the stored format.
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
    not_before: datetime | None = None

    @classmethod
    def from_row(cls, flight_id: str, at: float, carousel: str, infeed: str, not_before: float | None = None) -> Self:
        """Format 1 has no column `not_before`, and a reader does not migrate."""
        deferred = None if not_before is None else datetime.fromtimestamp(not_before, UTC)
        return cls(datetime.fromtimestamp(at, UTC), flight_id, carousel, infeed, deferred)

    def row(self) -> tuple[str, float, str, str, float | None]:
        deferred = self.not_before.timestamp() if self.not_before else None
        return self.flight_id, self.at.timestamp(), self.carousel, self.infeed, deferred


@dataclass(frozen=True)
class Transaction:
    """What is stored together. `state` and `flights` hold only what has changed; a flight that is None is deleted."""

    state: Mapping[str, str] = field(default_factory=dict)
    flights: Mapping[str, str | None] = field(default_factory=dict)
    events: Sequence[StoredEvent] = ()
    commands: Sequence[StoredCommand] = ()
    commitments: Sequence[Commitment] = ()


class Saved(NamedTuple):
    """What a restart reads back: the table `state` by key, and each flight's JSON by id."""

    state: dict[str, str]
    flights: dict[str, str]
