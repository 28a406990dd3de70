"""The feed's first-bag and last-bag times: which can be believed, and whether it usually sends them."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from dispatcher.flights import Flight
from dispatcher.minutes import to_minute
from dispatcher.planning.window_flight import Bag, BagTime

SLACK_MINUTES = 5
"""How far a bag time may lie before the on-block, as two systems report them."""
LATEST_MINUTES = 12 * 60
"""A bag time further than this after the on-block has the wrong date."""
REMEMBERED_FLIGHTS = 20
LEAST_HEARD = 3


def bag_times(flight: Flight, on_block: int) -> tuple[BagTime | None, BagTime | None]:
    """The first and the last bag, each actual or else estimated. A time before the one that it follows is left out."""
    latest = on_block + LATEST_MINUTES
    first = _known(flight.first_bag, "actual", on_block - SLACK_MINUTES, latest)
    earliest = first.minute if first else on_block
    if last := _known(flight.last_bag, "actual", earliest, latest):
        return first, last
    first = first or _known(flight.first_bag_estimate, "estimated", on_block, latest)
    return first, _known(flight.last_bag_estimate, "estimated", first.minute if first else on_block, latest)


def _known(
    moment: datetime | None, basis: Literal["actual", "estimated"], earliest: int, latest: int
) -> BagTime | None:
    return BagTime(minute, basis) if moment and earliest <= (minute := to_minute(moment)) <= latest else None


@dataclass(slots=True)
class FeedHabits:
    """For each bag time, whether it was heard of the latest flights, by id. It is part of the stored state."""

    heard: dict[Bag, dict[str, bool]] = field(default_factory=dict)

    def is_usual(self, bag: Bag) -> bool:
        flights = self.heard.get(bag, {})
        return (count := sum(flights.values())) >= LEAST_HEARD and 2 * count > len(flights)

    def note(self, flight_id: str, bag: Bag, *, was_heard: bool) -> None:
        flights = self.heard.setdefault(bag, {})
        flights[flight_id] = was_heard
        if len(flights) > REMEMBERED_FLIGHTS:
            del flights[next(iter(flights))]

    def forget(self, flight_id: str, bag: Bag) -> None:
        self.heard.get(bag, {}).pop(flight_id, None)
