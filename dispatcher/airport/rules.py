"""Which flights may use which carousels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, Field

from dispatcher.airport.aircraft import Size, aircraft_type, type_key
from dispatcher.airport.layout import Carousel, Zone
from dispatcher.airport.section import Cost, Name, Section
from dispatcher.flight_numbers import airline_of
from dispatcher.flights import Flight
from dispatcher.validation import WORD


class Ruling(NamedTuple):
    """What the rules say about one flight on one carousel."""

    forbidden_by: str | None = None
    cost: float = 0.0


class Rule(Section):
    """Sends the flights that meet all of its conditions to some carousels, or keeps them off those carousels."""

    name: Name = Field(description="Shown to the dispatcher as the reason.")
    international: bool | None = None
    airlines: tuple[Annotated[Name, AfterValidator(str.upper)], ...] = ()
    aircraft: tuple[Name, ...] = Field((), description="Type codes, such as 388.")
    sizes: tuple[Annotated[Size, WORD], ...] = ()
    zones: tuple[Name, ...] = ()
    use: Annotated[Literal["only", "never"], WORD] = Field("only", description="What holds for the carousels named.")
    carousels: tuple[Name, ...] = ()
    halls: tuple[Name, ...] = ()
    cost: Cost | None = Field(None, description="The price of breaking the rule. Without it, it is never broken.")

    def applies_to(self, flight: Flight, zone: Zone) -> bool:
        known = aircraft_type(flight.aircraft or "")
        return (
            self.international in (None, flight.international)
            and (not self.airlines or airline_of(flight.number) in self.airlines)
            and (not self.aircraft or type_key(flight.aircraft or "") in map(type_key, self.aircraft))
            and (not self.sizes or (known is not None and known.size in self.sizes))
            and (not self.zones or zone.id in self.zones)
        )

    def overlaps(self, other: Rule) -> bool:
        """Whether one flight could meet the conditions of both rules."""
        pairs = zip(self._conditions(), other._conditions(), strict=True)
        return all(not mine or not theirs or mine & theirs for mine, theirs in pairs)

    def admits(self, carousel: Carousel) -> bool:
        listed = carousel.id in self.carousels or carousel.hall in self.halls
        return listed == (self.use == "only")

    def _conditions(self) -> list[set[object]]:
        sizes = self.sizes or [known.size for known in map(aircraft_type, self.aircraft) if known]
        borders = () if self.international is None else (self.international,)
        return [set(values) for values in (borders, self.airlines, map(type_key, self.aircraft), sizes, self.zones)]


def rule_on(carousel: Carousel, rules: Sequence[Rule]) -> Ruling:
    """The ruling for a flight to which all of `rules` apply."""
    broken = [rule for rule in rules if not rule.admits(carousel)]
    forbidden_by = next((rule.name for rule in broken if rule.cost is None), None)
    return Ruling(forbidden_by, float(sum(rule.cost or 0 for rule in broken)))
