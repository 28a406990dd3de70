"""The airport file's `[checkin]` table."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from pydantic import AfterValidator, Field

from dispatcher.airport.consistency import KeyPath, Mistake
from dispatcher.airport.section import Cost, Minutes, Name, Section
from dispatcher.outbound.periods import MAX_PROFILE_MINUTES, Profile
from dispatcher.outbound.table import PlannerTable, used_twice
from dispatcher.validation import NUMERIC, quote

MAX_AISLES = 100
MAX_BLOCKS = 200
MAX_BLOCK_AISLES = 8
MAX_FLIGHT_LINES = 40
MAX_OPEN_PERIODS = 150

Block = tuple[int, ...]
"""The aisles that one flight uses, as rising indices."""

_Opening = Annotated[int, Field(ge=0, le=MAX_PROFILE_MINUTES), NUMERIC]
_Aisles = Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_AISLES)]


class Aisle(Section):
    """A row of check-in desks. A line is a desk with its queue."""

    id: Name
    lines: Annotated[int, Field(ge=0, le=1_000), NUMERIC]


class CheckinTable(PlannerTable):
    """The check-in hall. docs/checkin.md explains each key."""

    key = "checkin"

    period_minutes: Annotated[int, Field(ge=1, le=60), NUMERIC] = 10
    open_minutes: tuple[_Opening, _Opening] = (180, 120)
    close_minutes: Minutes = 40
    line_passengers: Annotated[int, Field(ge=1, le=1_000), NUMERIC] = 5
    min_lines: Annotated[int, Field(ge=0, le=MAX_FLIGHT_LINES), NUMERIC] = 1
    max_lines: Annotated[int, Field(ge=1, le=MAX_FLIGHT_LINES), NUMERIC] = 8
    wait_cost: Cost = 1
    line_cost: Cost = 5
    opening_cost: Cost = 0
    change_cost: Cost = 50
    profile: Profile
    aisles: Annotated[tuple[Aisle, ...], Field(min_length=1, max_length=MAX_AISLES)]
    blocks: tuple[Annotated[_Aisles, Field(max_length=MAX_BLOCK_AISLES)], ...] = Field((), max_length=MAX_BLOCKS)
    allowed: dict[Annotated[Name, AfterValidator(str.upper)], _Aisles] = Field({}, max_length=2_000)

    @cached_property
    def aisle_index(self) -> dict[str, int]:
        return {aisle.id: index for index, aisle in enumerate(self.aisles)}

    @cached_property
    def all_blocks(self) -> tuple[Block, ...]:
        """Each aisle alone, then the listed blocks."""
        listed = (tuple(sorted(self.aisle_index[name] for name in block)) for block in self.blocks)
        return tuple(dict.fromkeys([*((index,) for index in range(len(self.aisles))), *listed]))

    def mistakes(self) -> Iterator[Mistake]:
        yield from used_twice((("aisles", index, "id"), aisle.id) for index, aisle in enumerate(self.aisles))
        lists: dict[KeyPath, tuple[str, ...]] = {("blocks", index): block for index, block in enumerate(self.blocks)}
        lists |= {("allowed", airline): names for airline, names in self.allowed.items()}
        for place, names in lists.items():
            yield from (Mistake(place, f"there is no aisle {quote(n)}") for n in names if n not in self.aisle_index)
            yield from used_twice((place, name) for name in names)
        if self.min_lines > self.max_lines:
            yield Mistake(("min_lines",), f"is more than max_lines, {self.max_lines}")
        earliest, latest = self.open_minutes
        if earliest < latest:
            yield Mistake(("open_minutes",), f"gives the earliest opening first, as in [{latest}, {earliest}]")
        elif earliest < self.close_minutes + self.period_minutes:
            yield Mistake(("open_minutes",), f"must open at least one period before the close, {self.close_minutes}")
        elif earliest - self.close_minutes > MAX_OPEN_PERIODS * self.period_minutes:
            yield Mistake(("open_minutes",), f"a flight is open for at most {MAX_OPEN_PERIODS} periods")

    def summary(self) -> str:
        return f"{len(self.aisles)} check-in aisles with {sum(aisle.lines for aisle in self.aisles)} lines"
