"""One arrival, as a file or a feed describes it."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

Status = Literal["expected", "cancelled", "diverted"]


@dataclass(frozen=True, slots=True)
class Flight:
    """Times are aware and in UTC, so that arithmetic on them holds on the nights when clocks change."""

    id: str
    number: str
    scheduled: datetime
    estimated: datetime | None = None
    on_block: datetime | None = None
    status: Status = "expected"
    stand: str | None = None
    bags: int | None = None
    passengers: int | None = None
    """Those who end their journey here."""
    aircraft: str | None = None
    international: bool = False
    origin: str | None = None
    recorded_carousel: str | None = None
    """The carousel that the airport really used. Only the replay reads it."""
    origin_date: date | None = None
    """The UTC date of departure, by which AIDX knows the leg."""
    first_bag: datetime | None = None
    last_bag: datetime | None = None
    """The bag times as they were observed."""
    first_bag_estimate: datetime | None = None
    last_bag_estimate: datetime | None = None
    terminal: str | None = None
    do_not_display: bool = False
    """It gets a carousel, but stays off public screens."""
    recorded_infeed: str | None = None
    """The infeed that was really used. Only `learn` reads it."""
    recorded_not_before: datetime | None = None
    """The time until which its tug was told to wait. Likewise."""

    @property
    def landed(self) -> bool:
        """Whether it is on its stand. A bag on the carousel says so too."""
        return bool(self.on_block or self.first_bag or self.last_bag)

    @property
    def arrival(self) -> datetime:
        return self.on_block or self.estimated or self.scheduled
