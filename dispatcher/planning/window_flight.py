"""One flight of a window, with its published route, its pin and its commitment. Times are minutes.

Placement, Publication and Pin are part of the stored state, so their fields may only be added to.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from dispatcher.planning.airport_arrays import Profile
from dispatcher.planning.plan import Route

Source = Literal["rule", "search", "person"]


@dataclass(frozen=True, slots=True)
class Placement:
    """A route by name, so that it carries over from one window to the next."""

    carousel: str
    infeed: str
    starts: tuple[int, ...] = ()
    not_before: int | None = None
    """Until when its first trip is deferred."""

    def has_route_of(self, other: "Placement | None") -> bool:
        return other is not None and (self.carousel, self.infeed) == (other.carousel, other.infeed)


@dataclass(frozen=True, slots=True)
class Publication:
    """What the last plan said about a flight. Durations count from `on_block`."""

    placement: Placement
    on_block: int
    landed: bool
    """Whether `on_block` was the actual time. Only then can a trip have started."""
    infeed_minutes: Annotated[int, Field(alias="station_minutes")]
    carousel_minutes: Annotated[int, Field(alias="belt_minutes")]
    source: Source

    @property
    def end(self) -> int:
        """The first minute in which the flight is no longer shown."""
        return self.on_block + self.carousel_minutes

    def started(self, now: int) -> tuple[int, ...]:
        return tuple(start for start in self.placement.starts if start <= now) if self.landed else ()


@dataclass(frozen=True, slots=True)
class Pin:
    """A person's pin."""

    carousel: str
    infeed: str | None = None


@dataclass(frozen=True, slots=True)
class WindowFlight:
    profile: Profile
    on_block: int
    touched_down: bool = False
    overdue_since: int | None = None
    """The time at which it was due, once it is flagged as overdue."""
    published: Publication | None = None
    committed: bool = False
    pin: Pin | None = None
    moved_from: Route | None = None
    """Where a committed flight was before a move that nobody has announced yet."""
    earliest_start: int | None = None
    """When a flight on its stand was last given another infeed, or last had none. No trip is ready earlier."""
    queue_minutes: int = 0
    """The most that queueing has lengthened its handling in any plan. It keeps that far ahead of a closure."""

    @property
    def id(self) -> str:
        return self.profile.flight.id

    @property
    def number(self) -> str:
        return self.profile.flight.number

    @property
    def landed(self) -> bool:
        return self.profile.flight.on_block is not None
