"""What a real hall would tell the dispatcher while a simulated day runs, as it happens and no sooner."""

from collections.abc import Iterator
from datetime import UTC, datetime
from math import ceil
from operator import attrgetter

import numpy as np

from dispatcher.events import Event
from dispatcher.simulation import Hall
from dispatcher.simulation.hall import Claim

BORDER_PERIOD_SECONDS = 300


class HallReports:
    """Each flight's first and last bag, and at the end of each period the border's mean wait.

    That wait is of the passengers who reached their carousel within the period, so it lags behind the queue.
    """

    def __init__(self, hall: Hall) -> None:
        self._hall = hall
        self._told_until: float | None = None

    def until(self, now: float) -> list[Event]:
        """The events since the last call, in order. The hall must have run until `now`."""
        since, self._told_until = now if self._told_until is None else self._told_until, now
        if since == now:
            return []
        claims = self._hall.claims
        events = [event for claim in claims for event in _bag_times(claim, since, now)]
        return sorted([*events, *_border_waits(claims, since, now)], key=attrgetter("sent_at"))


def _bag_times(claim: Claim, since: float, now: float) -> Iterator[Event]:
    flight = claim.arrival.flight
    for kind, bag in (("first_bag", 0), ("last_bag", claim.arrival.bags - 1)):
        if bag < len(claim.delivered) and since <= claim.delivered[bag] < now:
            time = datetime.fromtimestamp(claim.delivered[bag], UTC)
            fields = {"flight": flight.number, "scheduled": flight.scheduled, "time": time, "sent_at": time}
            yield Event.model_validate({"type": kind, **fields})


def _border_waits(claims: list[Claim], since: float, now: float) -> Iterator[Event]:
    period = BORDER_PERIOD_SECONDS
    ends = range(period * (int(since // period) + 1), ceil(now) + 1, period)
    for end in (end for end in ends if end <= now):
        waits = [
            claim.arrival.border[(end - period < claim.passengers_arrive) & (claim.passengers_arrive <= end)]
            for claim in claims
            if claim.arrival.flight.international
        ]
        if any(map(len, waits)):
            minutes, sent_at = round(np.concatenate(waits).mean() / 60), datetime.fromtimestamp(end, UTC)
            yield Event.model_validate({"type": "border", "minutes": minutes, "sent_at": sent_at})
