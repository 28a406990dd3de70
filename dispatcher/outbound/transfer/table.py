"""The airport file's `[transfer]` table."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from dispatcher.airport.consistency import Mistake
from dispatcher.airport.section import Cost, Minutes, Name, Section
from dispatcher.limits import MAX_BAGS, MAX_ZONES
from dispatcher.outbound.table import PlannerTable, used_twice
from dispatcher.validation import NUMERIC

MAX_STATIONS = 100


class Station(Section):
    """An infeed for transfer bags. One that takes two tugs at once is listed twice."""

    id: Name
    bags_per_minute: Annotated[int, Field(ge=1, le=MAX_BAGS), NUMERIC]
    sort_minutes: Minutes
    drive_minutes: Annotated[dict[Name, Minutes], Field(min_length=1, max_length=MAX_ZONES)]
    infeed: Name | None = None
    """The inbound infeed that this station also is."""


class TransferTable(PlannerTable):
    """The handling of transfer bags. docs/transfer.md explains each key."""

    key = "transfer"

    unload_minutes: Minutes
    hitch_minutes: Minutes
    close_minutes: Minutes = 10
    max_wait_minutes: Minutes = 30
    change_cost: Cost = 200
    stations: Annotated[tuple[Station, ...], Field(min_length=1, max_length=MAX_STATIONS)]

    def mistakes(self) -> Iterator[Mistake]:
        stations = list(enumerate(self.stations))
        yield from used_twice((("stations", index, "id"), each.id) for index, each in stations)
        yield from used_twice((("stations", index, "infeed"), each.infeed) for index, each in stations if each.infeed)
        zones = dict.fromkeys(zone for station in self.stations for zone in station.drive_minutes)
        for index, station in stations:
            if missing := [zone for zone in zones if zone not in station.drive_minutes]:
                yield Mistake(("stations", index, "drive_minutes"), f"has no time from zone {', '.join(missing)}")

    def summary(self) -> str:
        return f"{len(self.stations)} transfer stations"
