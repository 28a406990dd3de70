"""One flight of a window, with its published route, its pin and its commitment. Times are minutes.

Placement, Publication, Pin, Fed and Late are part of the stored state, so their fields may only be added to.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from dispatcher.planning.airport_arrays import Profile
from dispatcher.planning.plan import Route

Source = Literal["rule", "search", "person"]
Bag = Literal["first_bag", "last_bag"]
BAGS: tuple[Bag, Bag] = ("first_bag", "last_bag")


class BagTime(NamedTuple):
    """A first or last bag as the feed has it. One that is `late` can come in `minute` at the soonest."""

    minute: int
    basis: Literal["actual", "estimated", "late"]

    def as_of(self, now: int) -> "BagTime":
        """An actual time that has not come yet is no more than an estimate."""
        return self._replace(basis="estimated") if self.minute > now + 1 else self


class Premises(NamedTuple):
    """The facts beside the on-block that a flight's trips rest on."""

    stand: str | None
    first_bag: BagTime | None
    bags: int
    last_bag: BagTime | None

    def keeps_first_trip(self, newer: "Premises") -> bool:
        """An actual last bag may have moved the first trip, so it takes that with it."""
        rested_on_last = self.last_bag is not None and self.last_bag.basis == "actual"
        is_same = (self.stand, self.first_bag) == (newer.stand, newer.first_bag)
        return is_same and not (rested_on_last and self.last_bag != newer.last_bag)


class Late(NamedTuple):
    """A bag time that the feed usually sends, and has not sent."""

    missing: Bag
    due: int
    given_up_at: int


class Fed(NamedTuple):
    """The bags that had reached the carousel when a flight had to leave its route."""

    first_bag: int
    trips: tuple[tuple[int, int], ...]
    """Each with its start and its bags."""

    @property
    def bags(self) -> int:
        return sum(bags for _, bags in self.trips)


class Stay(NamedTuple):
    """A flight stays on its carousel until `until`, and `margin` minutes past the plan's end unless that is None."""

    margin: int | None = 0
    until: int = 0

    def end(self, planned: int) -> int:
        return self.until if self.margin is None else max(self.until, planned + self.margin)


class Progress(NamedTuple):
    """What a window makes of a flight's bag times and published trips."""

    started: tuple[int, ...] = ()
    seen: int = 0
    """How many of those starts follow from observed times."""
    replanned_from: int | None = None
    """A correction undoes the queue at its infeed from this minute on."""
    ready: int | None = None
    """When its first trip is ready, if the feed says so."""
    pause: int = 0
    """To add to its turnaround."""


_NO_STAY, _NO_PROGRESS = Stay(), Progress()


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
    premises: Premises | None = None
    first_bag: int | None = None
    last_bag: int | None = None

    @property
    def end(self) -> int:
        """The first minute after its last bag and its last passenger."""
        return self.on_block + self.carousel_minutes

    def rests_on(self, on_block: int, premises: Premises | None) -> bool:
        return self.landed and self.on_block == on_block and self.premises in (None, premises)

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
    first_bag: BagTime | None = None
    last_bag: BagTime | None = None
    premises: Premises | None = None
    late: Late | None = None
    fed: Fed | None = None
    """With it, `profile` and the bag times are those of the remaining bags."""
    waiting: bool = False
    """It is committed, and the last plan had no carousel for it."""
    kept_until: int | None = None
    stay: Stay = _NO_STAY
    progress: Progress = _NO_PROGRESS
    """Only a window's `entries` have it."""

    @property
    def id(self) -> str:
        return self.profile.flight.id

    @property
    def number(self) -> str:
        return self.profile.flight.number

    @property
    def is_as_published(self) -> bool:
        """Whether the last plan showed it on its stand, with the facts that hold now."""
        return self.published is not None and self.published.rests_on(self.on_block, self.premises)

    @property
    def landed(self) -> bool:
        return self.profile.flight.landed
