"""Everything random about a flight, drawn before any policy sees it, so that all policies get the same draws."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import log
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from dispatcher.airport import Airport, Handling, Zone
from dispatcher.flights import Flight

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# Each duration is uniform within this share either side of the airport file's value.
UNLOADING_SPREAD = 0.15
DRIVING_SPREAD = 0.1
LOADING_SPREAD = 1 / 6
DOOR_SPREAD = 0.4
DISEMBARKING_SPREAD = 0.5
BORDER_SPREAD = 1 / 3
WALKING_SPEED_SPREAD = 3 / 11
PICK_UP_SPREAD = 0.6

PICK_UP_SECONDS = 25.0


@dataclass(frozen=True, eq=False)
class Arrival:
    """A flight and its random draws.

    Moments are seconds since the epoch, durations are seconds, and a pace is a factor on a duration.
    """

    flight: Flight
    zone: Zone
    handling: Handling
    """As it holds for this flight."""
    on_block: float
    unloading: float
    tug_pace: list[float]
    """[trip]"""
    loading: list[float]
    """[bag]: until the next bag can be put on the infeed."""
    pick_up: list[float]
    """[bag]"""
    owner: Ints
    """[bag]: the passenger who claims it."""
    disembarked: Floats
    """[passenger]: when they have left the aircraft."""
    border: Floats
    """[passenger]: their wait at passport control."""
    walking_pace: Floats
    """[passenger]"""

    @property
    def bags(self) -> int:
        return len(self.owner)

    def walks(self, carousel: str) -> Floats:
        """[passenger]"""
        return 60 * self.zone.walk_minutes[carousel] * self.walking_pace

    def passengers_arrive(self, carousel: str) -> Floats:
        """[passenger]"""
        return self.disembarked + self.border + self.walks(carousel)

    def drive(self, infeed: str, trip: int) -> float:
        """Until the tug is at the infeed. For each trip but the first, it has to drive back to the aircraft too."""
        minutes = self.zone.drive_minutes[infeed] * self.tug_pace[trip] * (2 if trip else 1)
        return 60 * (self.handling.hitch_minutes + minutes)

    def loading_of(self, trip: int) -> list[float]:
        size = self.handling.bags_per_trip
        return self.loading[trip * size : (trip + 1) * size]


@dataclass(frozen=True)
class _Sampler:
    generator: np.random.Generator
    scale: float

    def around(self, value: float, spread: float, count: int = 1) -> Floats:
        return value * (1 + self.scale * spread * self.generator.uniform(-1, 1, count))

    def paces(self, speed_spread: float, count: int) -> Floats:
        """The inverse of a uniform speed, scaled to a mean of 1."""
        spread = self.scale * speed_spread
        mean = log((1 + spread) / (1 - spread)) / (2 * spread) if spread else 1
        return 1 / (mean * self.around(1, speed_spread, count))


def draw_arrivals(flights: Iterable[Flight], airport: Airport, seed: int, *, randomness: bool = True) -> list[Arrival]:
    """Each flight has its own random stream. Without `randomness`, only who owns which bag is random."""
    return [_draw(flight, airport, seed, randomness) for flight in flights]


def _draw(flight: Flight, airport: Airport, seed: int, randomness: bool) -> Arrival:
    sampler = _Sampler(np.random.default_rng(crc32(f"{flight.id}/{seed}".encode())), float(randomness))
    handling, bags, on_block = airport.handling_of(flight), airport.bags_of(flight).bags, flight.arrival.timestamp()
    owner = _owners(bags, airport, sampler.generator)
    passengers = int(owner.max()) + 1
    return Arrival(
        flight=flight,
        zone=airport.zone_of(flight.stand),
        handling=handling,
        on_block=on_block,
        unloading=sampler.around(60 * handling.unload_minutes, UNLOADING_SPREAD).item(),
        tug_pace=sampler.paces(DRIVING_SPREAD, -(-bags // handling.bags_per_trip)).tolist(),
        loading=sampler.around(60 / handling.bags_per_minute, LOADING_SPREAD, bags).tolist(),
        pick_up=sampler.around(PICK_UP_SECONDS, PICK_UP_SPREAD, bags).tolist(),
        owner=owner,
        disembarked=on_block + _disembarking(passengers, airport, sampler),
        border=sampler.around(60 * airport.passengers.border_minutes * flight.international, BORDER_SPREAD, passengers),
        walking_pace=sampler.paces(WALKING_SPEED_SPREAD, passengers),
    )


def _owners(bags: int, airport: Airport, generator: np.random.Generator) -> Ints:
    shares = np.array(airport.passengers.bag_shares)
    bags_each = 1 + generator.choice(len(shares), size=bags, p=shares / shares.sum())
    owner: Ints = generator.permutation(np.repeat(np.arange(bags), bags_each)[:bags])
    return owner


def _disembarking(passengers: int, airport: Airport, sampler: _Sampler) -> Floats:
    """[passenger]: seconds from on-block until they have left the aircraft."""
    rates = airport.passengers
    door_opens = sampler.around(60 * rates.disembark_minutes, DOOR_SPREAD)
    gaps = sampler.around(60 / rates.per_minute, DISEMBARKING_SPREAD, passengers)
    return door_opens + np.cumsum(gaps) - gaps
