"""The airport file's `[sorting]`."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field

from dispatcher.airport.consistency import Mistake
from dispatcher.airport.section import Cost, Minutes, Name, Section
from dispatcher.airport.stands import StandIndex, check_stands, expand, stand_key
from dispatcher.limits import MAX_BAGS, MAX_COST, MAX_MINUTES, MAX_STANDS
from dispatcher.outbound.table import PlannerTable, used_twice
from dispatcher.validation import NUMERIC, WORD, quote, suggest

MAX_SIDES = 100
MAX_STATIONS = 500
MAX_POSITION = 10_000
MAX_SERVICE_MINUTES = 720

PAIR_MEASURES = ("trs", "atrs", "ars", "bsars", "sars", "uesrs", "pcbg")
"""Sums over pairs, which a flow can express."""
PLAN_MEASURES = ("unfairness", "idle_range", "idle_spread", "reassignability")
MEASURES = PAIR_MEASURES + PLAN_MEASURES
OBJECTIVES = {"plain": {"trs": 0.48}, "robust": {"pcbg": 10.0}}

Estimator = Literal["exponential", "linear", "inverse", "offset-inverse", "sublinear", "offset-sublinear"]
Duration = Annotated[int, Field(ge=1, le=MAX_SERVICE_MINUTES), NUMERIC]
Weight = Annotated[float, Field(ge=-MAX_COST, le=MAX_COST), NUMERIC]


class ServiceMinutes(Section):
    short: Duration = 60
    long: Duration = 105


class BufferMinutes(Section):
    short: Minutes = 15
    long: Minutes = 30


class Side(Section):
    """One side of a pier. Its stations are interchangeable."""

    pier: Name
    position: Annotated[float, Field(ge=-MAX_POSITION, le=MAX_POSITION), NUMERIC]
    stations: tuple[Name, ...] = Field((), max_length=MAX_STATIONS)
    stands: tuple[Annotated[Name, AfterValidator(check_stands)], ...] = Field((), max_length=MAX_STANDS)


class SortingTable(PlannerTable):
    key: ClassVar[str] = "sorting"

    sides: tuple[Side, ...] = Field(max_length=MAX_SIDES)
    close_minutes: Minutes = 0
    service_minutes: ServiceMinutes = ServiceMinutes()
    buffer_minutes: BufferMinutes = BufferMinutes()
    bags_per_load: Annotated[int, Field(ge=1, le=MAX_BAGS), NUMERIC] | None = None
    unassigned_weight: Cost = 90
    distance_weight: Cost = 1
    change_weight: Cost = 40
    weights: dict[Name, Weight] = OBJECTIVES["plain"]
    sigma_minutes: Annotated[float, Field(ge=0.1, le=MAX_MINUTES), NUMERIC] = 20
    estimator: Annotated[Estimator, WORD] = "exponential"
    beta: Annotated[float, Field(ge=1e-6, le=1), NUMERIC] = 0.03
    b: Annotated[float, Field(ge=1e-3, le=MAX_COST), NUMERIC] = 6
    gamma: Cost = 0
    alpha: Cost = 0

    @cached_property
    def stations(self) -> tuple[str, ...]:
        return tuple(station for side in self.sides for station in side.stations)

    @cached_property
    def station_sides(self) -> tuple[Side, ...]:
        return tuple(side for side in self.sides for _ in side.stations)

    def side_of(self, stand: str | None) -> Side | None:
        index = self._stands.find(stand) if stand else None
        return None if index is None else self.sides[index]

    def summary(self) -> str:
        count, sides = len(self.stations), len(self.sides)
        return f"{count} sorting station{'s' * (count != 1)} on {sides} pier side{'s' * (sides != 1)}"

    def mistakes(self) -> Iterator[Mistake]:
        if len(self.stations) > MAX_STATIONS:
            yield Mistake(("sides",), f"has {len(self.stations):,} stations, and the limit is {MAX_STATIONS}")
        places = ((("sides", index, "stations"), side) for index, side in enumerate(self.sides))
        yield from used_twice((place, station) for place, side in places for station in side.stations)
        yield from self._stand_mistakes()
        for name, weight in self.weights.items():
            if name not in MEASURES:
                hint = suggest(name, MEASURES) or f"; the measures are {', '.join(MEASURES)}"
                yield Mistake(("weights", name), f"is not a measure that takes a weight{hint}")
            elif weight < 0 and name != "reassignability":
                yield Mistake(("weights", name), f"must be at least 0, not {weight:g}")

    def warnings(self) -> Iterator[str]:
        if not self.stations:
            yield "there is no station, so every flight will be unassigned"
        if self.weights.get("reassignability", 0) > 0:
            yield "more reassignability is better, so its weight should be negative"
        piers = [side.pier for side in self.sides]
        for pier in dict.fromkeys(piers):
            if piers.count(pier) > 2:
                yield f"pier {quote(pier)} has {piers.count(pier)} sides"

    @cached_property
    def _stands(self) -> StandIndex:
        return StandIndex(side.stands for side in self.sides)

    def _stand_mistakes(self) -> Iterator[Mistake]:
        owners: dict[str, int] = {}
        listed = 0
        for index, side in enumerate(self.sides):
            for entry in side.stands:
                stands, place = expand(entry) or [entry], ("sides", index, "stands")
                if (listed := listed + len(stands)) > MAX_STANDS:
                    yield Mistake(place, f"the airport has more than the limit of {MAX_STANDS} stands")
                    return
                if taken := [stand for stand in stands if owners.setdefault(stand_key(stand), index) != index]:
                    other = self.sides[owners[stand_key(taken[0])]]
                    yield Mistake(place, f"stand {quote(taken[0])} is on a side of pier {quote(other.pier)} too")
