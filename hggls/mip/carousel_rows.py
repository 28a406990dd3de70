"""The rules of a carousel, each as a row `coefficients · x ≤ limit`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hggls.evaluation import OVERFLOW_COST, load_of
from hggls.mip.columns import Columns
from hggls.mip.costs import bags_on_carousel
from hggls.mip.point import Point
from hggls.problem import Floats, Ints, Problem

LEVELS = np.geomspace(0.04, 2.0, 18)


@dataclass(frozen=True)
class CarouselRow:
    carousel: int
    minute: int

    def scope(self, columns: Columns) -> Columns | None:
        return columns.at_carousel.get(self.carousel)

    def limit(self, problem: Problem) -> float:
        raise NotImplementedError

    def coefficients(self, problem: Problem, here: Columns) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True)
class DisplayFits(CarouselRow):
    """The display has room for the flights that it shows in this minute."""

    def limit(self, problem: Problem) -> float:
        return float(problem.display[self.carousel])

    def coefficients(self, problem: Problem, here: Columns) -> Floats:
        last_bag = here.end - 1 + problem.transfer[here.station, self.carousel]
        shown_until = np.maximum(last_bag, _last_passengers(problem, self.carousel)[here.flight])
        shown = (problem.on_block[here.flight] <= self.minute) & (self.minute <= shown_until)
        return np.where(shown & (here.trip == problem.num_trips[here.flight] - 1), 1.0, 0.0)


@dataclass(frozen=True)
class Crowding(CarouselRow):
    """A cut under the load that flights add by sharing the carousel in this minute. What exceeds the limit is paid for.

    With F the load of a utilization, sharing adds F(Σ u) − Σ F(u), summed over flights. F is convex, so its tangent
    at `level` lies under F(Σ u), and sharing adds no more when each u is capped at `level`. It is exact at Σ u = level.
    """

    level: float

    def limit(self, problem: Problem) -> float:
        return float(_gain(np.array(self.level), np.array(self.level)))

    def coefficients(self, problem: Problem, here: Columns) -> Floats:
        on_carousel, before, after = _utilization(problem, here, self.minute)
        coefficients = np.zeros(len(here))
        coefficients[on_carousel] = _gain(after, np.array(self.level)) - _gain(before, np.array(self.level))
        return coefficients


def display_rows(problem: Problem, columns: Columns) -> Iterator[CarouselRow]:
    """Every display row that these columns could break: a display fills up only as a flight goes on-block."""
    for carousel, here in columns.at_carousel.items():
        on_block = np.sort(problem.on_block[np.unique(here.flight)])
        for minute in np.unique(on_block[problem.display[carousel] :]).tolist():
            yield DisplayFits(carousel, minute)


def crowding_cuts(problem: Problem, point: Point, *, exact: bool) -> Iterator[Crowding]:
    """The deepest cut for each carousel and minute that flights share: among LEVELS, or else at the very level."""
    for carousel, here in point.used.at_carousel.items():
        last_minute = _last_passengers(problem, carousel)[here.flight].max()
        for minute in range(here.start.min(), last_minute):
            on_carousel, before, after = _utilization(problem, here, minute)
            if len(set(here.flight[on_carousel].tolist())) > 1:
                shares = point.shares_of(here.number[on_carousel])
                levels = np.array([(after - before) @ shares]) if exact else LEVELS
                depths = (_gain(after, levels[:, None]) - _gain(before, levels[:, None])) @ shares
                yield Crowding(carousel, minute, round(float(levels[np.argmax(depths - _gain(levels, levels))]), 9))


def _gain(utilization: Floats, level: Floats) -> Floats:
    capped = np.minimum(utilization, level)
    slope: Floats = 2 * level + OVERFLOW_COST * (level > 1)
    return slope * capped - load_of(capped)


def _utilization(problem: Problem, here: Columns, minute: int) -> tuple[Ints, Floats, Floats]:
    """The columns with bags on the carousel in this minute, and their flight's utilization without and with them."""
    carousel = int(here.carousel[0])
    claiming = minute < _last_passengers(problem, carousel)
    since_first_bag = minute - here.start - problem.transfer[:, carousel][here.station]
    on_carousel = np.flatnonzero(claiming[here.flight] & (since_first_bag >= 0))
    flight = here.flight[on_carousel]
    since_first_passenger = minute - problem.first_passenger[flight, carousel]
    before, after = bags_on_carousel(
        problem.handling,
        problem.bags[flight],
        here.trip[on_carousel],
        since_first_bag[on_carousel],
        since_first_passenger,
    )
    return on_carousel, before / problem.capacity[carousel], after / problem.capacity[carousel]


def _last_passengers(problem: Problem, carousel: int) -> Ints:
    """[flight]: the minute in which the last passenger reaches the carousel."""
    return problem.first_passenger[:, carousel] + _arrival_minutes(problem) - 1


@lru_cache(maxsize=1)
def _arrival_minutes(problem: Problem) -> Ints:
    return np.array([problem.handling.arrival_minutes(bags) for bags in problem.bags.tolist()])
