"""Time in periods, and how a flight's bags or passengers arrive over them. Make-up and check-in share both."""

from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from dispatcher.minutes import from_minute, to_minute
from dispatcher.validation import NUMERIC

MAX_PROFILE_MINUTES = 1_440
MAX_PROFILE_POINTS = 300

Points = Sequence[tuple[int, int]]


def _rising(points: Points) -> Points:
    for (minutes, percent), (later_minutes, later_percent) in pairwise(points):
        if later_minutes >= minutes:
            raise ValueError(f"the minutes before departure must fall, but {later_minutes} follows {minutes}")
        if later_percent < percent:
            raise ValueError(f"the per cent arrived cannot fall, but {later_percent} follows {percent}")
    return points


Profile = Annotated[
    tuple[
        tuple[
            Annotated[int, Field(ge=0, le=MAX_PROFILE_MINUTES), NUMERIC], Annotated[int, Field(ge=0, le=100), NUMERIC]
        ],
        ...,
    ],
    Field(min_length=1, max_length=MAX_PROFILE_POINTS),
    AfterValidator(_rising),
]
"""A field of the airport file: points of (minutes before departure, per cent arrived), joined by straight lines."""


def period_of(moment: datetime, period_minutes: int, minutes_before: int = 0) -> int:
    """The period that holds the moment, or the one so many minutes before it. Period 0 begins at the Unix epoch."""
    return (to_minute(moment) - minutes_before) // period_minutes


def period_start(period: int, period_minutes: int, zone: tzinfo = UTC) -> datetime:
    return from_minute(period * period_minutes, zone)


class ArrivalCurve:
    """A profile read at the end of each period before a flight closes.

    `shares` holds exact fractions as (numerator, denominator). The last is that of the period before the close, and is
    1. Nothing has come before the first.
    """

    def __init__(self, profile: Points, period_minutes: int, close_minutes: int) -> None:
        earlier = range(close_minutes + period_minutes, profile[0][0] + 1, period_minutes)
        self.shares = [*(_share(profile, minutes) for minutes in reversed(earlier)), (1, 1)]

    def arrived(self, count: int) -> list[int]:
        """How many of `count` have come by the end of each of the `len(shares)` periods before the close."""
        return [count * numerator // denominator for numerator, denominator in self.shares]


def _share(profile: Points, minutes: int) -> tuple[int, int]:
    for (early, low), (late, high) in pairwise(profile):
        if late <= minutes <= early:
            return low * (early - late) + (high - low) * (early - minutes), 100 * (early - late)
    return (profile[-1][1], 100) if minutes == profile[-1][0] else (1, 1)
