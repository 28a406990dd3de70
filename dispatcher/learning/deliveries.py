"""What was observed of a flight's bags, and what held them up apart from unloading and feeding. Times are minutes."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from dispatcher.airport import Airport, Handling, Infeed
from dispatcher.flights import Flight
from dispatcher.limits import MAX_MINUTES

CHANGEOVER_MINUTES = 0.5
"""From one flight's last bag to the next one's first, at a busy infeed."""
LAST_BAG_MINUTES = 0.3
"""Feeding ends this long after the last bag: next to nothing by the second, and half a minute in whole minutes."""
SLACK_MINUTES = 1.5
"""Two observed times that lie this near may be one moment."""
SLOWEST_FEEDING = 2.0
"""A flight whose last bag is not known may hold its infeed for so many times the modelled time."""
QUICKEST_FEEDING = 3.0
"""No minute brings more than so many times the modelled number of bags."""


@dataclass(frozen=True, slots=True)
class Delivery:
    """One flight's bags on one route. `first_bag`, `last_bag` and `not_before` count from `on_block`."""

    flight: Flight
    on_block: float
    first_bag: float | None
    last_bag: float | None
    handling: Handling
    bags: int
    infeed: str
    drive: int
    transfer: int
    not_before: float

    @property
    def route_minutes(self) -> int:
        """From the end of unloading to the first bag on the carousel, without a queue."""
        return self.handling.hitch_minutes + self.drive + self.transfer

    @property
    def turnaround_minutes(self) -> int:
        """All the time between its trips."""
        return (self.bags - 1) // self.handling.bags_per_trip * (2 * self.drive + self.handling.hitch_minutes)

    @property
    def feeding_minutes(self) -> float | None:
        """How long its bags were being put on, if no other flight came between its trips."""
        if self.first_bag is None or self.last_bag is None:
            return None
        return max(self.last_bag - self.first_bag - self.turnaround_minutes, 0) + LAST_BAG_MINUTES

    def at_infeed(self) -> tuple[float, float]:
        """From when until when it held its infeed. A time that was not observed is put as far out as it could lie."""
        start = self.handling.unload_minutes + self.route_minutes if self.first_bag is None else self.first_bag
        longest = SLOWEST_FEEDING * self.bags / self.handling.bags_per_minute + self.turnaround_minutes
        end = start + longest if self.last_bag is None else self.last_bag
        return self.on_block - self.transfer + start, self.on_block - self.transfer + end


class Hold(NamedTuple):
    """What other flights and a deferral did to a delivery."""

    earliest_first_bag: float | None
    """From on-block, however quick the unloading. None if it may have queued for an unknown time."""
    interrupted: bool
    """Whether another flight may have been fed in between its trips."""


def delivery_of(
    flight: Flight, airport: Airport, infeed: Infeed, carousel: str, not_before: float | None = None
) -> Delivery:
    """For a flight that is on its stand. Bag times that cannot be true are left out."""
    assert flight.on_block is not None
    on_block = flight.on_block.timestamp() / 60

    def since_on_block(moment: datetime | None) -> float | None:
        minutes = moment.timestamp() / 60 - on_block if moment else 0
        return minutes if 0 < minutes <= MAX_MINUTES else None

    first, last = since_on_block(flight.first_bag), since_on_block(flight.last_bag)
    if first is not None and last is not None and last < first:
        first = last = None
    handling, bags = airport.handling_of(flight), airport.bags_of(flight).bags
    if last == first and bags > QUICKEST_FEEDING * handling.bags_per_minute:
        last = None  # it is a copy of the first
    return Delivery(
        flight=flight,
        on_block=on_block,
        first_bag=first,
        last_bag=last,
        handling=handling,
        bags=bags,
        infeed=infeed.id,
        drive=airport.zone_of(flight.stand).drive_minutes[infeed.id],
        transfer=infeed.transfer_minutes[carousel],
        not_before=-math.inf if not_before is None else not_before - on_block,
    )


def with_holds(deliveries: Iterable[Delivery]) -> Iterator[tuple[Delivery, Hold]]:
    """Each delivery with what held it up, in the order in which they began at their infeeds."""
    periods = sorted(((*each.at_infeed(), each) for each in deliveries), key=lambda period: period[:2])
    following: dict[str, float] = {}
    next_starts = []
    for start, _, delivery in reversed(periods):
        next_starts.append(following.get(delivery.infeed, math.inf))
        following[delivery.infeed] = start
    busy: dict[str, tuple[float, bool]] = {}
    for (start, end, delivery), next_start in zip(periods, reversed(next_starts), strict=True):
        until, is_observed = busy.get(delivery.infeed, (-math.inf, True))
        offset = delivery.transfer - delivery.on_block
        earliest = None
        if start >= (until - SLACK_MINUTES if is_observed else until):
            earliest = until + CHANGEOVER_MINUTES + offset if is_observed else -math.inf
            if (told := delivery.not_before + delivery.transfer) <= start + offset + SLACK_MINUTES:
                earliest = max(earliest, told)  # else the tug did not wait
        shared = earliest is None or next_start < end - SLACK_MINUTES
        yield delivery, Hold(earliest, shared and delivery.bags > delivery.handling.bags_per_trip)
        busy[delivery.infeed] = max((until, is_observed), (end, delivery.last_bag is not None))
