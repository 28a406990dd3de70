"""A solution of the model, integer or fractional."""

from typing import NamedTuple

import numpy as np

from hggls.mip.columns import Columns
from hggls.problem import Floats, Ints, Problem
from hggls.solution import Solution


class Point(NamedTuple):
    used: Columns
    shares: Floats
    """How much it takes of each column in `used`."""
    paid: dict[tuple[int, int], float]
    """The crowding that it pays for, by carousel and minute."""

    def shares_of(self, numbers: Ints) -> Floats:
        return self.shares[np.searchsorted(self.used.number, numbers)]

    def rounded(self, problem: Problem) -> Solution:
        """Each flight on the route of its largest first trip. The starts only order trips that are ready together."""
        used = self.used
        stations, carousels, starts = [], [], []
        for flight, trips in enumerate(problem.num_trips.tolist()):
            largest = [np.argmax(self.shares * used.of(flight, trip)) for trip in range(trips)]
            stations.append(int(used.station[largest[0]]))
            carousels.append(int(used.carousel[largest[0]]))
            starts.append(tuple(used.start[largest].tolist()))
        return Solution(tuple(stations), tuple(carousels), tuple(starts))
