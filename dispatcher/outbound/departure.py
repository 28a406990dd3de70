"""One departure, as a file describes it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Haul = Literal["short", "long"]


@dataclass(frozen=True, slots=True)
class Departure:
    """Times are aware and in UTC. A value that the file does not give is None."""

    id: str
    """As for an arrival, but a number's second row of a date always gets `_2`."""
    number: str
    scheduled: datetime
    estimated: datetime | None = None
    off_block: datetime | None = None
    """When it really left the stand. Only a replay reads it."""
    cancelled: bool = False
    stand: str | None = None
    bags: int | None = None
    haul: Haul = "short"
    destination: str | None = None
    terminal: str | None = None
    aisles: tuple[str, ...] = ()
    """The check-in aisles that it really used, from the column `aisle`: `B C` is two."""
    containers: int | None = None
    counter_passengers: int | None = None

    @property
    def expected(self) -> datetime:
        return self.estimated or self.scheduled
