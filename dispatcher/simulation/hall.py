"""The state of the reclaim hall while a day runs. Policies read it to choose a route."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heapreplace
from math import inf
from typing import NamedTuple

from dispatcher.airport import Airport, Carousel
from dispatcher.simulation.draws import Arrival, Floats


def at_once(now: float) -> None:
    """The tug is never told to wait."""


class Route(NamedTuple):
    infeed: str
    carousel: str
    planned_starts: tuple[float, ...] = ()
    """Used only to break ties between trips that reach an infeed in the same instant."""
    not_before: Callable[[float], float | None] = at_once
    """What the first tug is told if it asks at a given moment. The answer changes on whole minutes only."""


@dataclass(eq=False)
class Claim:
    """One flight on its carousel. The lists grow by an entry for each bag that reaches the carousel."""

    arrival: Arrival
    route: Route
    passengers_arrive: Floats
    delivered: list[float] = field(default_factory=list)
    collected: list[float] = field(default_factory=list)
    not_before: float | None = None
    """The time that its first tug obeyed."""

    def __post_init__(self) -> None:
        self.owner_arrives: list[float] = self.passengers_arrive[self.arrival.owner].tolist()

    def bags_outstanding(self, now: float) -> int:
        return self.arrival.bags - sum(moment <= now for moment in self.collected)


class CarouselState:
    """A carousel, the flights assigned to it, and when each of its places becomes free."""

    def __init__(self, carousel: Carousel) -> None:
        self.id, self.capacity, self.display = carousel.id, carousel.capacity, carousel.display
        self.claims: list[Claim] = []
        self._open: list[Claim] = []
        self._places_free_at = [-inf] * carousel.capacity

    def assign(self, claim: Claim) -> None:
        self.claims.append(claim)
        self._open.append(claim)

    def receive(self, claim: Claim, moment: float) -> float:
        """Put the claim's next bag on the carousel as soon as there is a place for it, and say when that is."""
        bag = len(claim.delivered)
        delivered = max(moment, self._places_free_at[0])
        collected = max(delivered, claim.owner_arrives[bag]) + claim.arrival.pick_up[bag]
        heapreplace(self._places_free_at, collected)
        claim.delivered.append(delivered)
        claim.collected.append(collected)
        return delivered

    def open_claims(self, now: float) -> list[Claim]:
        """The flights with a bag still to be collected. `now` must not go back between calls."""
        self._open = [
            claim for claim in self._open if len(claim.collected) < claim.arrival.bags or max(claim.collected) > now
        ]
        return self._open

    def bags_outstanding(self, now: float) -> int:
        return sum(claim.bags_outstanding(now) for claim in self.open_claims(now))

    def last_collection(self) -> float:
        return max(self._places_free_at)


class Hall:
    def __init__(self, airport: Airport) -> None:
        self.airport = airport
        self.carousels = {carousel.id: CarouselState(carousel) for carousel in airport.carousels}

    @property
    def claims(self) -> list[Claim]:
        return [claim for carousel in self.carousels.values() for claim in carousel.claims]


Policy = Callable[[Arrival, Hall], Route]
"""Called at a flight's on-block time."""
