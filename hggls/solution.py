"""A station, a carousel, an order of trips and a deferral for each flight."""

from collections.abc import Sequence
from dataclasses import dataclass

UNPLACED = -1
"""In a starting `Solution`: the flight has no station or carousel yet."""


@dataclass(frozen=True)
class Solution:
    """A plan: what the search returns, and what it can start from.

    In a starting solution, a flight that is UNPLACED or on a route that it may not take is placed anew.

    Attributes:
        station: [flight]: the index of its station.
        carousel: [flight]: the index of its carousel.
        starts: [flight][trip]: the minute in which unloading starts. As input, the starts only order the trips that
            are ready at a station in the same minute, so stale, short or empty ones are fine.
        deferrals: [flight]: the minutes that its first trip waits before it joins the queue. If empty, each flight
            has `Deferral.published`, or none. So has a flight of a starting solution whose deferral is not allowed.
    """

    station: Sequence[int]
    carousel: Sequence[int]
    starts: Sequence[Sequence[int]]
    deferrals: Sequence[int] = ()
