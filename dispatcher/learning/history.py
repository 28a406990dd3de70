"""Past flights with bag times, as the arrays that the fit works on. Times count from on-block."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from dispatcher.airport import Airport, Infeed
from dispatcher.flights import Flight
from dispatcher.learning.deliveries import Delivery, Hold, delivery_of, with_holds
from dispatcher.learning.evidence import Floats

MOST_FLIGHTS = 10_000
"""Older flights add nothing but work."""


@dataclass(frozen=True, eq=False)
class History:
    """Each field is indexed by flight, in order of on-block. NaN stands for what is not known."""

    flights: NDArray[np.object_]
    first_bag: Floats
    last_bag: Floats
    bags: Floats
    counted: NDArray[np.bool_]
    drive: Floats
    transfer: Floats
    earliest_first_bag: Floats
    interrupted: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.flights)

    def __getitem__(self, rows: NDArray[np.bool_] | NDArray[np.intp] | slice) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))


def history_of(flights: Iterable[Flight], airport: Airport) -> History:
    """The latest flights that have an on-block time and a bag time that can be true."""
    landed = [each for each in flights if each.status == "expected" and each.on_block and airport.bags_of(each).bags]
    timed = sorted(each.arrival for each in landed if each.first_bag or each.last_bag)[-MOST_FLIGHTS:]
    # A flight without bag times may still have held up another.
    recent = [each for each in landed if timed and timed[0] <= each.arrival <= timed[-1]]
    deliveries = [
        _delivery(each, airport) for each in recent if each.first_bag or each.last_bag or each.recorded_infeed
    ]
    rows = list(with_holds(each for each in deliveries if each.infeed == each.flight.recorded_infeed))
    guessed = (each for each in deliveries if each.infeed != each.flight.recorded_infeed)
    rows += [(each, Hold(each.not_before + each.transfer, interrupted=False)) for each in guessed]
    rows = [(each, hold) for each, hold in rows if each.first_bag or each.last_bag]
    rows.sort(key=lambda row: (row[0].on_block, row[0].flight.id))
    return History(
        flights=np.array([each.flight for each, _ in rows], dtype=object),
        first_bag=np.array([each.first_bag for each, _ in rows], dtype=float),
        last_bag=np.array([each.last_bag for each, _ in rows], dtype=float),
        bags=np.array([each.bags for each, _ in rows], dtype=float),
        counted=np.array([each.flight.bags is not None for each, _ in rows], dtype=bool),
        drive=np.array([each.drive for each, _ in rows], dtype=float),
        transfer=np.array([each.transfer for each, _ in rows], dtype=float),
        earliest_first_bag=np.array([hold.earliest_first_bag for _, hold in rows], dtype=float),
        interrupted=np.array([hold.interrupted for _, hold in rows], dtype=bool),
    )


def _delivery(flight: Flight, airport: Airport) -> Delivery:
    """On the recorded route. Without an infeed, by the carousel's own; without a carousel, on a middling route."""
    drive = airport.zone_of(flight.stand).drive_minutes

    def minutes(infeed: Infeed, carousel: str) -> int:
        return drive[infeed.id] + infeed.transfer_minutes[carousel]

    def route_to(carousel: str) -> tuple[Infeed, str]:
        reaching = (each for each in airport.infeeds if carousel in each.transfer_minutes)
        return min(
            reaching,
            key=lambda each: (each.id != flight.recorded_infeed, each.kind != "direct", minutes(each, carousel)),
        ), carousel

    if flight.recorded_carousel in airport.carousel_ids:
        carousels = [flight.recorded_carousel]
    else:
        rulings = zip(airport.carousel_ids, airport.rulings(flight), strict=True)
        carousels = [name for name, ruling in rulings if ruling.forbidden_by is None] or list(airport.carousel_ids)
    routes = sorted(map(route_to, carousels), key=lambda route: minutes(*route))
    not_before = flight.recorded_not_before.timestamp() / 60 if flight.recorded_not_before else None
    return delivery_of(flight, airport, *routes[(len(routes) - 1) // 2], not_before)
