"""The airport file's `[makeup]` table."""

import re
from collections.abc import Iterator
from datetime import time
from typing import Annotated

from pydantic import BeforeValidator, Field

from dispatcher.airport.consistency import Mistake
from dispatcher.airport.section import Minutes, Name, Section
from dispatcher.limits import MAX_BAGS, MAX_CAROUSELS
from dispatcher.outbound.periods import Profile
from dispatcher.outbound.table import PlannerTable, used_twice
from dispatcher.validation import NUMERIC, quote

MAX_HANDLING_MINUTES = 720
MAX_PARKING = 1_000
MAX_STATIONS = 50
MAX_STORAGE = 1_000_000

_Positive = Annotated[int, Field(ge=1, le=10_000), NUMERIC]
_Handling = Annotated[int, Field(ge=0, le=MAX_HANDLING_MINUTES), NUMERIC]
_Window = tuple[Annotated[int, Field(ge=0, le=MAX_BAGS), NUMERIC], _Handling, _Handling]


def _time_of_day(value: object) -> time:
    if isinstance(value, time):
        return value
    if isinstance(value, str) and (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(:00)?", value.strip())):
        return time(int(found[1]), int(found[2]))
    raise ValueError(f'must be a local time such as "03:00", not {quote(value)}')


class Carousel(Section):
    """`parking` counts containers, `stations` the places where a person loads, and `capacity` the belt's bags."""

    id: Name
    parking: Annotated[int, Field(ge=1, le=MAX_PARKING), NUMERIC]
    stations: Annotated[int, Field(ge=1, le=MAX_STATIONS), NUMERIC]
    capacity: _Positive

    def station_range(self, containers: int) -> range:
        """The numbers of stations that a flight may have here. Empty if its containers do not fit."""
        if containers > self.parking:
            return range(0)
        share, rest = divmod(containers * self.stations, self.parking)
        return range(max(1, share), max(1, share + bool(rest)) + 1)


class MakeupTable(PlannerTable):
    """The make-up hall. docs/makeup.md explains each key."""

    key = "makeup"

    period_minutes: Annotated[int, Field(ge=1, le=60), NUMERIC]
    close_minutes: Minutes
    target_percent: Annotated[int, Field(ge=0, le=1_000), NUMERIC]
    bags_per_container: _Positive
    station_bags: _Positive
    release_bags: _Positive
    storage: Annotated[int, Field(ge=0, le=MAX_STORAGE), NUMERIC]
    windows: Annotated[tuple[_Window, ...], Field(min_length=1, max_length=100)]
    profile: Profile
    intervals: Annotated[tuple[Annotated[time, BeforeValidator(_time_of_day)], ...], Field(min_length=1, max_length=48)]
    carousels: Annotated[tuple[Carousel, ...], Field(min_length=1, max_length=MAX_CAROUSELS)]

    def mistakes(self) -> Iterator[Mistake]:
        yield from used_twice((("carousels", index, "id"), each.id) for index, each in enumerate(self.carousels))
        yield from used_twice((("intervals", index), f"{each:%H:%M}") for index, each in enumerate(self.intervals))
        for index, (bags, shortest, longest) in enumerate(self.windows):
            place = "windows", index
            if not index and bags > 1:
                yield Mistake(place, f"the first row must start from 0 bags, not {bags}")
            if index and bags <= self.windows[index - 1][0]:
                yield Mistake(place, f"the bags must rise, but {bags} follows {self.windows[index - 1][0]}")
            if shortest > longest:
                yield Mistake(place, f"the shortest handling, {shortest}, exceeds the longest, {longest}")
            elif longest < self.period_minutes:
                yield Mistake(place, f"the longest handling, {longest}, is less than one period")

    def warnings(self) -> Iterator[str]:
        minutes, percent = self.profile[-1]
        if percent < 100:
            yield f"the profile ends at {percent}%, so the rest come at once, {minutes} minutes before departure"
        if max(minutes for minutes, percent in (*self.profile, (minutes, 100)) if percent == 100) < self.close_minutes:
            yield "the profile has bags that come after the close; they count as coming in the last period"

    def summary(self) -> str:
        parking = sum(carousel.parking for carousel in self.carousels)
        return f"{len(self.carousels)} make-up carousels with parking for {parking} containers"
