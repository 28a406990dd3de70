"""How many carousels a day needs if no two flights are to share one: LMAP and UMAP, after Ascó (2016)."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.flights import Flight
from dispatcher.simulation.draws import Arrival, draw_arrivals
from dispatcher.simulation.engine import simulate
from dispatcher.simulation.policies import closest

BUFFER_MINUTES = 10


class CarouselsNeeded(NamedTuple):
    lmap: int
    """The most flights in service at once."""
    umap: int
    """The same when a carousel is to stand idle for BUFFER_MINUTES before each flight."""


def carousels_needed(flights: Iterable[Flight], airport: Airport) -> CarouselsNeeded:
    services = [_service(arrival, airport) for arrival in draw_arrivals(flights, airport, seed=0, randomness=False)]
    buffered = [(start - 60 * BUFFER_MINUTES, end) for start, end in services]
    return CarouselsNeeded(_most_at_once(services), _most_at_once(buffered))


def _service(arrival: Arrival, airport: Airport) -> tuple[float, float]:
    """From the first bag on the closest carousel to the last one off it, with no other flight in the hall."""
    (claim,) = simulate([arrival], airport, closest).claims
    return claim.delivered[0], max(claim.collected)


def _most_at_once(spans: Sequence[tuple[float, float]]) -> int:
    changes = sorted([(start, +1) for start, _ in spans] + [(end, -1) for _, end in spans])
    return max(accumulate(step for _, step in changes), default=0)
