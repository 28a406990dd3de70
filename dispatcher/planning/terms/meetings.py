"""What two flights on one infeed or carousel may cost under `service`, beyond what they cost if both are on time.

Each flight's use of an infeed, and the pile of its bags on a carousel, is taken as a bell curve over time. The expected
overlap of two such curves has a closed form, in which the spread of the ETAs only widens the bell.
"""

from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import numpy as np

import hggls
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.window_flight import WindowFlight
from hggls.problem import Floats, Ints
from hggls.service import PASSENGER_SCALE

HANDLING_SPREAD_MINUTES = 2
"""The standard deviation that unloading and walking add to the gap between two flights."""
COUNTED_SHARE = 0.7
"""Of the overlap at the expected times, which the objective charges itself. The bells blur it, so some stays."""
TYPICAL_RANK = 0.25
"""A flight is judged on the carousel that lies this far down its list, from the shortest walk to the longest."""
LEAD_MINUTES = 4
"""A deferred flight's bags are taken to come so long before its passengers."""

_all_that_shapes_it = attrgetter("zone", "allowed", "border_minutes", "bags", "bags_per_minute", "extra_unload_minutes")


class _Pattern(NamedTuple):
    """One flight on a typical route. Middles count from on-block."""

    feeding_minutes: float
    feeding_middle: float
    feeding_variance: float
    delay_cost: float
    """Of a minute in the infeed's queue, before the price of standing."""
    pile_minutes: float
    pile_middle: float
    pile_variance: float
    peak: float


def meeting_costs(
    arrays: AirportArrays,
    entries: Sequence[WindowFlight],
    pairs: tuple[Ints, Ints],
    spread: Floats,
    service: hggls.Service,
    weight: float,
) -> tuple[Floats, Floats]:
    """[pair]: on one infeed, and on one carousel. `spread` is the standard deviation of the gap between the two."""
    first, second = pairs
    patterns = [_pattern(arrays, *_all_that_shapes_it(entry.profile)) for entry in entries]
    feeding, feeding_middle, feeding_variance, delay_cost, pile, pile_middle, pile_variance, peak = np.array(patterns).T
    on_block = np.array([entry.on_block for entry in entries])
    lead, scatter = on_block[second] - on_block[first], spread**2 + HANDLING_SPREAD_MINUTES**2

    def further_overlap(minutes: Floats, middle: Floats, variance: Floats) -> Floats:
        gap, width = lead + middle[second] - middle[first], variance[first] + variance[second]
        density = np.maximum(0, _bell(gap, width + scatter) - COUNTED_SHARE * _bell(gap, width))
        return np.asarray(minutes[first] * minutes[second] * density)

    def overload(fill: Floats) -> Floats:
        return np.asarray(np.maximum(0, fill - service.overload_from) ** 2)

    on_passengers, on_carousels = service.weights(weight)
    queueing = on_passengers * service.standing * delay_cost[np.where(lead >= 0, second, first)]
    # Two piles add up to their peaks only briefly, so a minute of overlap counts half.
    piling = overload(peak[first] + peak[second]) - overload(peak[first]) - overload(peak[second])
    return (
        queueing * further_overlap(feeding, feeding_middle, feeding_variance),
        on_carousels * service.overload * piling / 2 * further_overlap(pile, pile_middle, pile_variance),
    )


def _bell(gap: Floats, variance: Floats) -> Floats:
    return np.asarray(np.exp(-(gap**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance))


@lru_cache(maxsize=4096)
def _pattern(
    arrays: AirportArrays, zone: int, allowed: frozenset[int], border: int, bags: int, rate: int, extra_unloading: int
) -> _Pattern:
    handling, walks = arrays.handling, arrays.first_passenger[zone]
    by_walk = sorted(allowed or range(len(walks)), key=lambda carousel: (walks[carousel], carousel))
    carousel = by_walk[int(TYPICAL_RANK * len(by_walk))]
    feeders = np.flatnonzero(arrays.transfer[:, carousel] != hggls.UNREACHABLE)
    first_bags = arrays.ready[zone, feeders] + arrays.transfer[feeders, carousel] + extra_unloading
    first_passenger, turnaround = walks[carousel] + border, arrays.turnaround[zone, feeders[first_bags.argmin()]]
    deferral = np.clip(first_passenger - LEAD_MINUTES - first_bags.min(), 0, arrays.airport.handling.max_defer_minutes)

    trips = np.array(handling.trip_bags(bags))
    ends = first_bags.min() + deferral + np.cumsum(-(-trips // rate) + turnaround) - turnaround
    starts = ends + (-trips // rate)
    minutes = np.arange(starts[0], ends[-1] + handling.arrival_minutes(bags))
    delivered = np.clip((minutes + 1 - starts[:, None]) * rate, 0, trips[:, None]).sum(axis=0)
    claimants = handling.claimants(bags)
    present = np.clip((minutes + 1 - first_passenger) * handling.passengers_per_minute / claimants, 0, 1)
    served = sum(share * (delivered / bags) ** count for count, share in enumerate(handling.bag_shares, start=1))
    delay_cost = claimants * (np.diff(served, prepend=0)[:-1] @ present[1:]) / PASSENGER_SCALE
    fill = delivered * (1 - present) / arrays.capacity[carousel]
    feeding = np.diff(delivered, prepend=0) > 0
    pile = (fill / fill.max()) ** 2 if fill.any() else fill
    return _Pattern(*_moments(minutes, feeding), delay_cost, *_moments(minutes, pile), fill.max())


def _moments(minutes: Ints, curve: Floats) -> tuple[float, float, float]:
    """The area, the middle and the variance. A single minute has the variance of 1/12."""
    if not (area := float(curve.sum())):
        return 0, 0, 1
    middle = float(minutes @ curve) / area
    return area, middle, float((minutes - middle) ** 2 @ curve) / area + 1 / 12
