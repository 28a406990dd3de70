"""Cuts a file's flights into the days that are replayed, each from an empty hall."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from dispatcher.airport import Airport
from dispatcher.flights import Flight
from dispatcher.traffic import scale_traffic

MIN_DAY_SHARE = 0.1
"""A date with less than this share of the busiest date's flights is merged into the nearest day."""


class Day(NamedTuple):
    date: date
    flights: tuple[Flight, ...]
    """Every flight in the feed, cancelled ones too."""
    handled: tuple[Flight, ...]
    """Those that land, bring bags and may use some carousel."""
    traffic: float = 1.0
    """So many times the file's flights."""

    def with_traffic(self, factor: float, airport: Airport, seed: int) -> "Day":
        """Only the flights that are handled grow in number."""
        handled, were_handled = scale_traffic(self.handled, factor, airport.tz, seed), set(self.handled)
        others = (flight for flight in self.flights if flight not in were_handled)
        return Day(self.date, (*handled, *others), tuple(handled), self.traffic * factor)


def split_days(flights: Sequence[Flight], airport: Airport) -> list[Day]:
    """One day for each local scheduled date with flights to handle. A file of up to 24 hours is one day."""
    by_date: dict[date, list[Flight]] = defaultdict(list)
    for flight in flights:
        by_date[flight.scheduled.astimezone(airport.tz).date()].append(flight)
    dates = _main_dates(by_date)
    by_day: dict[date, list[Flight]] = defaultdict(list)
    for scheduled, group in sorted(by_date.items()):
        by_day[min(dates, key=lambda main: abs(main - scheduled))] += group
    days = (
        Day(main, tuple(group), tuple(flight for flight in group if _is_handled(flight, airport)))
        for main, group in by_day.items()
    )
    return [day for day in days if day.handled]


def _is_handled(flight: Flight, airport: Airport) -> bool:
    return flight.status == "expected" and airport.bags_of(flight).bags > 0 and airport.has_carousel_for(flight)


def _main_dates(by_date: dict[date, list[Flight]]) -> list[date]:
    if not by_date:
        return []
    busiest = max(by_date, key=lambda each: len(by_date[each]))
    times = [flight.scheduled for group in by_date.values() for flight in group]
    if max(times) - min(times) <= timedelta(hours=24):
        return [busiest]
    return sorted(each for each, group in by_date.items() if len(group) >= MIN_DAY_SHARE * len(by_date[busiest]))
