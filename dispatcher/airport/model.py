"""The airport file as a whole."""

import math
import re
from functools import cached_property
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, model_validator

from dispatcher.airport.bag_estimates import BagCount, BagEstimates
from dispatcher.airport.consistency import TARGETS, Inconsistent, find_mistakes
from dispatcher.airport.groups import HALF_UP, Durations
from dispatcher.airport.layout import Carousel, Infeed, Zone
from dispatcher.airport.rates import Handling, Passengers
from dispatcher.airport.rules import Rule, Ruling, rule_on
from dispatcher.airport.section import Name, Section
from dispatcher.airport.stands import StandIndex, example_of, expand
from dispatcher.airport.terminals import is_among
from dispatcher.flights import Flight
from dispatcher.limits import MAX_BAGS, MAX_CAROUSELS, MAX_INFEEDS, MAX_MINUTES, MAX_RULES, MAX_ZONES
from dispatcher.validation import WORD, quote, suggest


def check_code(code: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,32}", code):
        raise ValueError(f"must be up to 32 letters, digits, - and _, such as HKG, not {quote(code)}")
    return code


def check_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        zones = sorted(available_timezones())
        by_city = [zone for zone in zones if zone.lower().endswith("/" + name.lower().replace(" ", "_"))]
        hint = suggest(by_city[0] if by_city else name, zones)
        raise ValueError(f"{quote(name)} is not a time zone such as Europe/London{hint}") from None
    return name


Code = Annotated[Name, AfterValidator(check_code)]


class Aidx(Section):
    """How the airport's AIDX messages are to be read and written."""

    airport_codes: tuple[Code, ...] = Field((), description="Codes besides `code` that mean this airport.")
    times_without_offset: Annotated[Literal["utc", "local"], WORD] = "utc"
    claim_units: dict[Name, Name] = Field({}, description="A carousel's name in outgoing messages, if not its id.")


class Airport(Section):
    """An airport's reclaim carousels, infeeds, stands and rules."""

    name: Name
    code: Code = Field(description="The IATA code. It names the MQTT topics and picks the arrivals out of AIDX.")
    timezone: Annotated[Name, AfterValidator(check_timezone)] = Field(description="An IANA name.")
    default_zone: Name | None = Field(None, description="For a missing or unknown stand. The default is the first.")
    terminals: tuple[Name, ...] = Field(
        (), max_length=MAX_ZONES, description="Only these terminals' flights are planned. The default is all."
    )
    handling: Handling
    passengers: Passengers
    bag_estimates: BagEstimates = BagEstimates()
    carousels: tuple[Carousel, ...] = Field(max_length=MAX_CAROUSELS)
    infeeds: tuple[Infeed, ...] = Field(max_length=MAX_INFEEDS)
    zones: tuple[Zone, ...] = Field(max_length=MAX_ZONES)
    rules: tuple[Rule, ...] = Field((), max_length=MAX_RULES)
    durations: tuple[Durations, ...] = Field((), max_length=MAX_RULES)
    aidx: Aidx = Aidx()

    @property
    def tz(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def carousel_ids(self) -> tuple[str, ...]:
        return tuple(carousel.id for carousel in self.carousels)

    @cached_property
    def infeed_ids(self) -> tuple[str, ...]:
        return tuple(infeed.id for infeed in self.infeeds)

    @cached_property
    def fallback_zone(self) -> Zone:
        return next(zone for zone in self.zones if self.default_zone in (None, zone.id))

    @cached_property
    def stand_names(self) -> tuple[str, ...]:
        """Every listed stand, and an example of each pattern."""
        entries = (entry for zone in self.zones for entry in zone.stands)
        return tuple(stand for entry in entries for stand in expand(entry) or [example_of(entry)])

    def knows_stand(self, stand: str | None) -> bool:
        return bool(stand and self._stands.find(stand) is not None)

    def zone_of(self, stand: str | None) -> Zone:
        index = self._stands.find(stand) if stand else None
        return self.fallback_zone if index is None else self.zones[index]

    def bags_of(self, flight: Flight) -> BagCount:
        return self.bag_estimates.count(flight)

    def serves_terminal(self, terminal: str | None) -> bool:
        """A flight that names no terminal is served."""
        return is_among(terminal, self.terminals)

    def handling_of(self, flight: Flight) -> Handling:
        """`[handling]` as it holds for this flight, with its groups' durations and its rules' targets.

        Of several rules that set one target, the last in the file holds.
        """
        handling, zone = self.handling, self.zone_of(flight.stand)
        own = {
            key: target
            for rule in self.rules
            for key in TARGETS
            if (target := getattr(rule, key)) is not None and rule.applies_to(flight, zone)
        }
        if groups := [group for group in self.durations if group.applies_to(flight, zone)]:
            unload = handling.unload_minutes + sum(group.extra_unload_minutes for group in groups)
            rate = handling.bags_per_minute * math.prod(group.feeding_factor for group in groups)
            own["unload_minutes"] = min(max(unload, 0), MAX_MINUTES)
            own["bags_per_minute"] = int(min(max(rate, 1), MAX_BAGS) + HALF_UP)
        return handling.model_copy(update=own) if own else handling

    def rulings(self, flight: Flight) -> tuple[Ruling, ...]:
        """For each carousel, the rule that forbids it to the flight, and the cost of the preferences against it."""
        rules = [rule for rule in self.rules if rule.applies_to(flight, self.zone_of(flight.stand))]
        if not rules:
            return (Ruling(),) * len(self.carousels)
        return tuple(rule_on(carousel, rules) for carousel in self.carousels)

    def has_carousel_for(self, flight: Flight) -> bool:
        """Whether the hard rules allow the flight at least one carousel."""
        return any(ruling.forbidden_by is None for ruling in self.rulings(flight))

    def walking_costs(self, flight: Flight) -> tuple[float, ...]:
        """For each carousel, the cost of the walk of all of the flight's claimants."""
        claimants = self.bags_of(flight).bags / self.passengers.bags_per_claimant
        minutes = self.zone_of(flight.stand).walk_minutes
        return tuple(self.passengers.walk_cost * claimants * minutes[carousel] for carousel in self.carousel_ids)

    @cached_property
    def _stands(self) -> StandIndex:
        return StandIndex(zone.stands for zone in self.zones)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if mistakes := find_mistakes(self.model_dump()):
            raise Inconsistent(mistakes)
        return self
