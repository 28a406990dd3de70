"""The plans of `--score` and `--from`."""

from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np

from adapters.outbound.plan_reading import Entry, Time, read_plan, refuse
from dispatcher.airport.section import Name
from dispatcher.minutes import from_minute, to_minute
from dispatcher.outbound.sorting.evaluation import clashes
from dispatcher.outbound.sorting.problem import UNASSIGNED, Plan, Problem
from dispatcher.outbound.sorting.replanning import Placement, Replan
from dispatcher.outbound.table import Site
from dispatcher.validation import quote, suggest

_HINTS = 50
_MOST_SHOWN = 2_000


class _Station(Entry):
    station: Name


class _Opening(_Station):
    opens: Time | None = None


def read_scored(path: Path, problem: Problem, site: Site) -> tuple[Plan, object]:
    """The plan, and the `weights` that it states. Raises InputError with each mistake and each clash."""
    given = read_plan(path, _Station, "station", site.tz)
    flights = {flight.id: index for index, flight in enumerate(problem.flights)}
    stations = {station: index for index, station in enumerate(problem.table.stations)}
    mistakes, plan = list(given.listing_mistakes(flights)), np.full(len(flights), UNASSIGNED)
    for entry in given.assignments:
        if entry.station not in stations:
            hint = suggest(entry.station, stations) if len(mistakes) < _HINTS else ""
            mistakes.append(f"{quote(entry.id)}: there is no station {quote(entry.station)}{hint}")
        elif entry.id in flights:
            plan[flights[entry.id]] = stations[entry.station]
    for holder, flight in islice(clashes(problem, plan), _MOST_SHOWN + 1):
        first, end = (
            from_minute(each, site.tz) for each in (problem.start[flight], problem.close[[holder, flight]].min())
        )
        mistakes.append(
            f"{quote(problem.flights[holder].id)} and {quote(problem.flights[flight].id)} clash on station "
            f"{quote(problem.table.stations[plan[flight]])} from {first:%Y-%m-%d %H:%M} to {end:%H:%M}"
        )
    refuse(path, mistakes, most=_MOST_SHOWN)
    return plan, given.document.get("weights")


def read_previous(path: Path, problem: Problem, site: Site, now: datetime) -> Replan:
    """Flights and stations may have come and gone since the plan was made."""
    given = read_plan(path, _Opening, "station", site.tz)
    previous: dict[str, Placement | None] = dict.fromkeys(given.unassigned)
    for entry in given.assignments:
        previous[entry.id] = Placement(entry.station, to_minute(entry.opens) if entry.opens else None)
    given.check_day([flight.id for flight in problem.flights])
    return Replan(problem, previous, to_minute(now))
