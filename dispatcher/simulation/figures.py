"""Statistics of simulated days: passengers' times and carousel utilization."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatcher.simulation.draws import Floats, Ints
from dispatcher.simulation.hall import CarouselState, Claim, Hall

HOURS = 24
OVERLOAD = 0.8
"""A carousel that is fuller than this is overloaded."""
FILL_BANDS = (0.1, 0.4, OVERLOAD, 1.0)
WAIT_BANDS_MINUTES = (3, 8, 14, 17)
"""The upper ends of the bands in table 4.11 of Frey's thesis. One more band takes the longer waits."""


@dataclass(frozen=True, eq=False)
class Figures:
    """Of one simulated day, or of several pooled. A wait lasts until the passenger's last bag is on the carousel."""

    passengers_by_wait: Ints
    """[seconds of wait]"""
    passengers_by_hour: Floats
    waited_by_hour: Floats
    """[local hour in which the passenger reached the carousel]: seconds."""
    to_bags: float
    walked: float
    """Seconds, summed over the passengers."""
    first_bags: Floats
    last_bags: Floats
    """[flight]: seconds from on-block."""
    within_targets: NDArray[np.bool_]
    """[flight that has a target]"""
    crowds: Ints
    """[day]: the most passengers who waited at one carousel at once."""
    peaks: Floats
    """[day, carousel, local hour]: the highest utilization."""
    flights: Ints
    """[day, carousel]"""
    seconds_by_fill: Floats
    """[band of FILL_BANDS]: summed over the carousels, leaving out the time that they stood empty."""
    full_seconds: float

    @staticmethod
    def pool(days: Sequence[Figures]) -> Figures:
        waits = np.zeros(max(len(day.passengers_by_wait) for day in days), dtype=np.int64)
        for day in days:
            waits[: len(day.passengers_by_wait)] += day.passengers_by_wait
        return Figures(
            passengers_by_wait=waits,
            passengers_by_hour=np.sum([day.passengers_by_hour for day in days], axis=0),
            waited_by_hour=np.sum([day.waited_by_hour for day in days], axis=0),
            to_bags=sum(day.to_bags for day in days),
            walked=sum(day.walked for day in days),
            first_bags=np.concatenate([day.first_bags for day in days]),
            last_bags=np.concatenate([day.last_bags for day in days]),
            within_targets=np.concatenate([day.within_targets for day in days]),
            crowds=np.concatenate([day.crowds for day in days]),
            peaks=np.concatenate([day.peaks for day in days]),
            flights=np.concatenate([day.flights for day in days]),
            seconds_by_fill=np.sum([day.seconds_by_fill for day in days], axis=0),
            full_seconds=sum(day.full_seconds for day in days),
        )

    @property
    def mean_minutes_to_bags(self) -> float:
        """From on-block until a passenger is at the carousel and their last bag is on it."""
        return self.to_bags / float(self.passengers_by_hour.sum()) / 60

    @property
    def mean_walk_minutes(self) -> float:
        return self.walked / float(self.passengers_by_hour.sum()) / 60

    @property
    def mean_first_bag_minutes(self) -> float:
        return float(self.first_bags.mean()) / 60

    @property
    def mean_last_bag_minutes(self) -> float:
        return float(self.last_bags.mean()) / 60

    @property
    def share_within_targets(self) -> float | None:
        """Of the flights that have a target, those that meet all that they have."""
        return float(self.within_targets.mean()) if len(self.within_targets) else None

    @property
    def peak_crowd(self) -> float:
        return float(self.crowds.mean())

    @property
    def overloaded_belt_minutes(self) -> float:
        """Per day, summed over the carousels."""
        return float(self.seconds_by_fill[-1]) / 60 / len(self.peaks)

    @property
    def mean_wait_minutes(self) -> float:
        return float(self.waited_by_hour.sum() / self.passengers_by_hour.sum()) / 60

    @property
    def p95_wait_minutes(self) -> float:
        served = np.cumsum(self.passengers_by_wait)
        return float(np.searchsorted(served, 0.95 * served[-1])) / 60

    @property
    def peak_by_carousel(self) -> Floats:
        peaks: Floats = self.peaks.max(axis=2).mean(axis=0)
        return peaks

    @property
    def flights_by_carousel(self) -> list[float]:
        """Per day."""
        return [float(count) for count in self.flights.mean(axis=0)]

    @property
    def mean_peak_utilization(self) -> float:
        return float(self.peak_by_carousel.mean())

    @property
    def full_belt_minutes(self) -> float:
        """Per day, summed over the carousels."""
        return self.full_seconds / 60 / len(self.peaks)

    @property
    def wait_minutes_by_hour(self) -> list[float | None]:
        hours = zip(self.waited_by_hour, self.passengers_by_hour, strict=True)
        return [float(waited / passengers) / 60 if passengers else None for waited, passengers in hours]

    @property
    def peak_by_hour(self) -> list[float | None]:
        """Each carousel's peak within the hour, averaged over carousels and days."""
        return [float(peak) or None for peak in self.peaks.mean(axis=(0, 1))]

    @property
    def wait_shares(self) -> list[float]:
        bands = np.searchsorted(60 * np.array(WAIT_BANDS_MINUTES), np.arange(len(self.passengers_by_wait)))
        passengers = np.bincount(bands, self.passengers_by_wait, len(WAIT_BANDS_MINUTES) + 1)
        return [float(share) for share in passengers / passengers.sum()]

    @property
    def fill_shares(self) -> list[float]:
        return [float(share) for share in self.seconds_by_fill / self.seconds_by_fill.sum()]


class _CarouselFigures(NamedTuple):
    peak_by_hour: Floats
    seconds_by_fill: Floats
    full_seconds: float


def measure(hall: Hall) -> Figures:
    claims = hall.claims
    served = {claim: _served(claim) for claim in claims}
    waits = np.concatenate([served[claim] - claim.passengers_arrive for claim in claims])
    hours = np.concatenate([_local_hours(claim.passengers_arrive, claim, hall) for claim in claims])
    carousels = [_measure_carousel(carousel, hall) for carousel in hall.carousels.values()]
    return Figures(
        passengers_by_wait=np.bincount(np.rint(waits).astype(np.int64)),
        passengers_by_hour=np.bincount(hours, minlength=HOURS).astype(np.float64),
        waited_by_hour=np.bincount(hours, waits, HOURS).astype(np.float64),
        to_bags=sum(float((served[claim] - claim.arrival.on_block).sum()) for claim in claims),
        walked=sum(float(claim.arrival.walks(claim.route.carousel).sum()) for claim in claims),
        first_bags=np.array([claim.delivered[0] - claim.arrival.on_block for claim in claims]),
        last_bags=np.array([claim.delivered[-1] - claim.arrival.on_block for claim in claims]),
        within_targets=np.array([all(met) for claim in claims if (met := _targets_met(claim))], dtype=np.bool_),
        crowds=np.array([max(_crowd(each.claims, served) for each in hall.carousels.values() if each.claims)]),
        peaks=np.array([[carousel.peak_by_hour for carousel in carousels]]),
        flights=np.array([[len(carousel.claims) for carousel in hall.carousels.values()]]),
        seconds_by_fill=np.sum([carousel.seconds_by_fill for carousel in carousels], axis=0),
        full_seconds=sum(carousel.full_seconds for carousel in carousels),
    )


def _served(claim: Claim) -> Floats:
    """[passenger]: when they are at the carousel and their last bag is on it."""
    served = claim.passengers_arrive.copy()
    np.maximum.at(served, claim.arrival.owner, claim.delivered)
    return served


def _targets_met(claim: Claim) -> list[bool]:
    handling, on_block = claim.arrival.handling, claim.arrival.on_block
    targets = (handling.first_bag_target_minutes, 0), (handling.last_bag_target_minutes, -1)
    return [claim.delivered[bag] - on_block <= 60 * minutes for minutes, bag in targets if minutes is not None]


def _crowd(claims: Sequence[Claim], served: Mapping[Claim, Floats]) -> int:
    came = np.sort(np.concatenate([claim.passengers_arrive for claim in claims]))
    left = np.sort(np.concatenate([served[claim] for claim in claims]))
    return int((np.searchsorted(came, came, "right") - np.searchsorted(left, came, "right")).max())


def _local_hours(moments: Floats, claim: Claim, hall: Hall) -> Ints:
    offset = claim.arrival.flight.arrival.astimezone(hall.airport.tz).utcoffset()
    return ((moments + (offset.total_seconds() if offset else 0)) // 3600 % HOURS).astype(np.int64)


def _measure_carousel(carousel: CarouselState, hall: Hall) -> _CarouselFigures:
    peak_by_hour = np.zeros(HOURS)
    if not carousel.claims:
        return _CarouselFigures(peak_by_hour, np.zeros(len(FILL_BANDS)), 0.0)
    # Collections come first, since a bag that was held back takes its place in the instant that it is freed.
    changes = [(claim, np.array(claim.collected), -1) for claim in carousel.claims]
    changes += [(claim, np.array(claim.delivered), +1) for claim in carousel.claims]
    moments = np.concatenate([moments for _, moments, _ in changes])
    order = np.argsort(moments, kind="stable")
    steps = np.concatenate([np.full(len(moments), step) for _, moments, step in changes])[order]
    hours = np.concatenate([_local_hours(moments, claim, hall) for claim, moments, _ in changes])[order]

    fill = np.cumsum(steps) / carousel.capacity
    seconds = np.diff(moments[order], append=moments.max())
    np.maximum.at(peak_by_hour, hours, fill)
    by_fill = np.bincount(np.searchsorted(FILL_BANDS, fill), seconds * (fill > 0), len(FILL_BANDS))
    return _CarouselFigures(peak_by_hour, by_fill.astype(np.float64), float(seconds[fill >= 1].sum()))
