"""How many bags a flight brings when nobody has counted them."""

from functools import cached_property
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from dispatcher.airport.aircraft import aircraft_type, type_key
from dispatcher.airport.section import Name, Section, Share
from dispatcher.flights import Flight
from dispatcher.limits import MAX_BAGS, MAX_PASSENGERS
from dispatcher.validation import NUMERIC

BagsPerPassenger = Annotated[float, Field(gt=0, le=5), NUMERIC]


class BagCount(NamedTuple):
    bags: int
    source: Literal["reported", "passengers", "aircraft", "default"]

    @property
    def estimated(self) -> bool:
        return self.source != "reported"


class BagEstimates(Section):
    """Bags of a flight without a count: from its passengers, else from its aircraft, else a default."""

    per_domestic_passenger: BagsPerPassenger = 0.6
    per_international_passenger: BagsPerPassenger = 0.9
    load_factor: Annotated[float, Field(gt=0, le=1), NUMERIC] = Field(0.82, description="Seats taken, as a share.")
    transfer_share: Share = Field(0.1, description="The share on board who fly on.")
    default_bags: Annotated[int, Field(ge=1, le=MAX_BAGS), NUMERIC] = 100
    seats: dict[Name, Annotated[int, Field(ge=0, le=MAX_PASSENGERS), NUMERIC]] = Field(
        {}, description="Seats by aircraft type, in place of the built-in table's."
    )

    def count(self, flight: Flight) -> BagCount:
        if flight.bags is not None:
            return BagCount(flight.bags, "reported")
        if flight.passengers is not None:
            return BagCount(self._bags_of(flight.passengers, flight.international), "passengers")
        if flight.aircraft and (seats := self._seats_of(flight.aircraft)) is not None:
            passengers = seats * self.load_factor * (1 - self.transfer_share)
            return BagCount(self._bags_of(passengers, flight.international), "aircraft")
        return BagCount(self.default_bags, "default")

    def _bags_of(self, passengers: float, international: bool) -> int:
        each = self.per_international_passenger if international else self.per_domestic_passenger
        return min(MAX_BAGS, max(1, round(passengers * each))) if passengers else 0

    def _seats_of(self, aircraft: str) -> int | None:
        known = aircraft_type(aircraft)
        for name in (aircraft.upper(), type_key(aircraft)):
            if name in self._own_seats:
                return self._own_seats[name]
        return known.seats if known else None

    @cached_property
    def _own_seats(self) -> dict[str, int]:
        by_type = {type_key(name): seats for name, seats in self.seats.items()}
        return by_type | {name.upper(): seats for name, seats in self.seats.items()}
