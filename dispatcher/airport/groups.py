"""Groups of flights, and the durations in which a group differs from the rest."""

from __future__ import annotations

from typing import Annotated

from pydantic import AfterValidator, Field

from dispatcher.airport.aircraft import Size, aircraft_type, type_key
from dispatcher.airport.layout import Zone
from dispatcher.airport.section import Name, Section
from dispatcher.flight_numbers import airline_of
from dispatcher.flights import Flight
from dispatcher.limits import MAX_MINUTES
from dispatcher.validation import NUMERIC, WORD

LEAST_FACTOR = 0.05
HALF_UP = 0.5 + 1e-9
"""Added to a group's feeding rate before it is cut to a whole number."""


class Group(Section):
    """The flights that meet all of these conditions."""

    international: bool | None = None
    airlines: tuple[Annotated[Name, AfterValidator(str.upper)], ...] = ()
    aircraft: tuple[Name, ...] = Field((), description="Type codes, such as 388.")
    sizes: tuple[Annotated[Size, WORD], ...] = ()
    zones: tuple[Name, ...] = ()

    def applies_to(self, flight: Flight, zone: Zone) -> bool:
        return (
            self.international in (None, flight.international)
            and (not self.airlines or airline_of(flight.number) in self.airlines)
            and (not self.aircraft or type_key(flight.aircraft or "") in map(type_key, self.aircraft))
            and (not self.sizes or size_of(flight) in self.sizes)
            and (not self.zones or zone.id in self.zones)
        )

    def overlaps(self, other: Group) -> bool:
        """Whether one flight could be in both groups."""
        pairs = zip(self._conditions(), other._conditions(), strict=True)
        return all(not mine or not theirs or mine & theirs for mine, theirs in pairs)

    def _conditions(self) -> list[set[object]]:
        sizes = self.sizes or [known.size for known in map(aircraft_type, self.aircraft) if known]
        borders = () if self.international is None else (self.international,)
        return [set(values) for values in (borders, self.airlines, map(type_key, self.aircraft), sizes, self.zones)]


class Durations(Group):
    """How a group of flights differs from `[handling]`. A flight takes every entry whose conditions it meets."""

    extra_unload_minutes: Annotated[int, Field(ge=-MAX_MINUTES, le=MAX_MINUTES), NUMERIC] = Field(
        0, description="Added to `unload_minutes`. It may be negative."
    )
    feeding_factor: Annotated[float, Field(ge=LEAST_FACTOR, le=1 / LEAST_FACTOR), NUMERIC] = Field(
        1.0, description="Multiplies `bags_per_minute`."
    )

    @property
    def group(self) -> Group:
        """Its conditions alone."""
        return Group.model_construct(**{name: getattr(self, name) for name in Group.model_fields})


def size_of(flight: Flight) -> Size | None:
    known = aircraft_type(flight.aircraft or "")
    return known.size if known else None
