"""A trip's cost by its offset: the minutes from the first passenger to the trip's first bag."""

from functools import lru_cache

import numpy as np

from hggls.evaluation import WAIT_SCALE
from hggls.problem import Floats, Handling
from hggls.service import PASSENGER_SCALE

EARLIEST_OFFSET = -32
"""Rows begin this far, and one trip's minutes more, before the first passenger. Earlier bags keep nobody waiting."""


def earliest_offset(handling: Handling, bags: int) -> int:
    return EARLIEST_OFFSET - handling.trip_minutes(min(bags, handling.bags_per_trip))


@lru_cache(maxsize=2048)
def offset_rows(handling: Handling, bags: int, squared: bool) -> Floats:
    """[trip, offset − earliest_offset, figure]: the wait, and the summed squares of unclaimed bags.

    The wait is the thesis's `wait` if `squared`, else plain passenger-minutes on the scale of the service objective.
    The last offsets are the flight's `arrival_minutes` and the two after it. From the first of those on, every
    passenger is waiting already: the carousel stays empty, and the wait is the parabola through those three.
    """
    span, claimants = handling.arrival_minutes(bags), handling.claimants(bags)
    offsets = np.arange(earliest_offset(handling, bags), span + 3)
    present = np.arange(1, span + 1) * handling.passengers_per_minute / claimants
    present[-1] = 1
    longest = handling.trip_minutes(min(bags, handling.bags_per_trip))
    minutes = np.arange(offsets[0], offsets[-1] + longest)
    power, scale = (2, WAIT_SCALE) if squared else (1, PASSENGER_SCALE)
    waited = np.maximum(0, minutes[:, None] - np.arange(span)) ** power @ np.diff(present, prepend=0)
    absent = np.concatenate([np.ones(-offsets[0]), 1 - present, np.zeros(len(offsets))])

    rows, before = [], 0
    for trip in handling.trip_bags(bags):
        delivered = np.minimum(trip, np.arange(len(offsets) + longest) * handling.bags_per_minute)
        completed = np.diff(_share_complete(handling, bags, before + delivered[: longest + 1]))
        wait = np.correlate(waited, completed, "valid") * claimants / scale
        square = np.correlate(absent**2, delivered[1 : len(offsets) - 2] ** 2.0, "valid")[: len(offsets)]
        rows.append(np.column_stack([wait, square]))
        before += trip
    return np.array(rows)


def _share_complete(handling: Handling, bags: int, delivered: Floats) -> Floats:
    shares, chance = np.zeros(len(delivered)), np.ones(len(delivered))
    for held, share in enumerate(handling.bag_shares):
        if held < bags:
            chance = chance * np.maximum(0, delivered - held) / (bags - held)
        shares += share * chance
    return shares
