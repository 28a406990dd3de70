"""The flights to plan at one moment, and the problem that they pose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

import hggls
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.closure import Closure
from dispatcher.planning.eligibility import Choice, Eligibility
from dispatcher.planning.plan import Unassigned
from dispatcher.planning.simple_rule import place_by_rule
from dispatcher.planning.terms import UNTUNED, Tuning
from dispatcher.planning.window_flight import Placement, WindowFlight
from hggls.problem import Bools, Floats, Ints

Placements = Mapping[str, Placement]


@dataclass(frozen=True, eq=False)
class Window:
    """Immutable, so any thread may read it. `now` is a minute, and None for a whole file."""

    arrays: AirportArrays
    arrivals: Sequence[WindowFlight]
    weight: float
    now: int | None = None
    closures: Sequence[Closure] = ()
    tuning: Tuning = UNTUNED
    excess: Sequence[Unassigned] = ()

    @cached_property
    def eligibility(self) -> Eligibility:
        return Eligibility(self.arrays, self.closures, self.now)

    @cached_property
    def choices(self) -> dict[str, Choice]:
        return {entry.id: choice for entry in self.arrivals if (choice := self.eligibility.choice(entry))}

    @cached_property
    def entries(self) -> list[WindowFlight]:
        """The arrivals that have a route left. They are the problem's flights, in its order."""
        return [entry for entry in self.arrivals if entry.id in self.choices]

    @cached_property
    def unassigned(self) -> list[Unassigned]:
        stranded = (entry for entry in self.arrivals if entry.id not in self.choices)
        return [
            *(leave_out(self.arrays, each, self.eligibility.why_unassigned(each)) for each in stranded),
            *self.excess,
        ]

    @cached_property
    def route_costs(self) -> dict[str, tuple[Floats, Floats]]:
        """The further terms in use that depend on a flight's own route, as [flight, carousel] and [flight, infeed]."""
        profiles, none = [entry.profile for entry in self.entries], self._zeros(len(self.arrays.infeeds))
        terms = {}
        if self.arrays.airport.passengers.walk_cost and profiles:
            terms["walking"] = np.array([profile.walking_costs for profile in profiles]), none
        if any(any(profile.preference_costs) for profile in profiles):
            terms["preferences"] = np.array([profile.preference_costs for profile in profiles]), none
        if self.now is not None:
            terms |= self.tuning.route_costs(self.arrays, self.entries, self.now)
        return terms

    @cached_property
    def problem(self) -> hggls.Problem:
        """Trips that have started keep their start, which ties their flight to one infeed."""
        started = self._started
        displaced = [flight for flight in started if len(self.choices[self.entries[flight].id].infeeds) > 1]
        if not displaced:
            return self._problem_with(started)
        problem = self._problem_with(started={})
        infeeds = place_by_rule(problem, self._carry_over(problem, ())).station
        allowed = problem.station_allowed.copy()
        allowed[displaced] = np.eye(problem.num_stations, dtype=np.bool_)[[infeeds[each] for each in displaced]]
        return replace(problem, station_allowed=allowed, started=started)

    @cached_property
    def has_choices(self) -> bool:
        """Whether a search could move any flight."""
        return any(len(choice.infeeds) > 1 or len(choice.carousels) > 1 for choice in self.choices.values())

    def solution(self, *proposals: Placements) -> hggls.Solution:
        """Each flight takes the first proposed route that it may, else its published one, else the simple rule's."""
        return place_by_rule(self.problem, self._carry_over(self.problem, proposals))

    def placements(self, solution: hggls.Solution) -> dict[str, Placement]:
        airport = self.arrays.airport
        routes = zip(self.entries, solution.carousel, solution.station, solution.starts, strict=True)
        return {
            entry.id: Placement(airport.carousel_ids[carousel], airport.infeed_ids[infeed], tuple(map(int, starts)))
            for entry, carousel, infeed, starts in routes
        }

    def with_entries(self, changed: Mapping[str, WindowFlight]) -> Window:
        return replace(self, arrivals=[changed.get(entry.id, entry) for entry in self.arrivals])

    @cached_property
    def _started(self) -> dict[int, tuple[int, ...]]:
        if self.now is None:
            return {}
        return {
            flight: starts[: len(entry.profile.trips)]
            for flight, entry in enumerate(self.entries)
            if entry.published and (starts := entry.published.started(self.now))
        }

    def _problem_with(self, started: Mapping[int, Sequence[int]]) -> hggls.Problem:
        arrays, entries, terms = self.arrays, self.entries, self.route_costs.values()
        choices = [self.choices[entry.id] for entry in entries]
        zones = np.array([entry.profile.zone for entry in entries], dtype=np.int64)
        on_block = np.array([entry.on_block for entry in entries], dtype=np.int64)
        border = np.array([entry.profile.border_minutes for entry in entries], dtype=np.int64)
        return hggls.Problem(
            handling=arrays.handling,
            transfer=arrays.transfer,
            capacity=arrays.capacity,
            display=arrays.display,
            weight=self.weight,
            on_block=on_block,
            bags=np.array([entry.profile.bags for entry in entries], dtype=np.int64),
            ready=self._delay_redirected(on_block[:, None] + arrays.ready[zones]),
            turnaround=arrays.turnaround[zones],
            first_passenger=(on_block + border)[:, None] + arrays.first_passenger[zones],
            carousel_allowed=np.array([_mask(choice.carousels, len(arrays.carousels)) for choice in choices]),
            station_allowed=np.array([_mask(choice.infeeds, len(arrays.infeeds)) for choice in choices]),
            carousel_cost=sum((cost for cost, _ in terms), self._zeros(len(arrays.carousels))),
            station_cost=sum((cost for _, cost in terms), self._zeros(len(arrays.infeeds))),
            started=started,
            conflicts=() if self.now is None else self.tuning.robustness.conflicts(arrays, entries, self.now),
            peak=self.tuning.peaks.peak(arrays, self.weight),
        )

    def _delay_redirected(self, ready: Ints) -> Ints:
        """A tug that is sent to another infeed now cannot have been there earlier."""
        for flight, entry in enumerate(self.entries):
            if entry.earliest_start is not None:
                ready[flight] = np.maximum(ready[flight], entry.earliest_start)
            if entry.published and entry.published.landed and self.now is not None and flight not in self._started:
                held = self.arrays.infeeds.get(entry.published.placement.infeed)
                elsewhere = np.arange(ready.shape[1]) != held
                ready[flight, elsewhere] = np.maximum(ready[flight, elsewhere], self.now)
        return ready

    def _carry_over(self, problem: hggls.Problem, proposals: Sequence[Placements]) -> hggls.Solution:
        routes = []
        for flight, entry in enumerate(self.entries):
            candidates = [proposal[entry.id] for proposal in proposals if entry.id in proposal]
            candidates += [entry.published.placement] if entry.published else []
            routes.append(self._first_allowed(problem, flight, candidates))
        return hggls.Solution([each[0] for each in routes], [each[1] for each in routes], [each[2] for each in routes])

    def _first_allowed(
        self, problem: hggls.Problem, flight: int, candidates: Sequence[Placement]
    ) -> tuple[int, int, tuple[int, ...]]:
        arrays = self.arrays
        for placement in candidates:
            infeed, carousel = arrays.infeeds.get(placement.infeed), arrays.carousels.get(placement.carousel)
            if infeed is None or carousel is None or carousel not in arrays.reaches[infeed]:
                continue
            if problem.station_allowed[flight, infeed] and problem.carousel_allowed[flight, carousel]:
                return infeed, carousel, placement.starts
        return hggls.UNPLACED, hggls.UNPLACED, ()

    def _zeros(self, columns: int) -> Floats:
        return np.zeros((len(self.entries), columns))


def leave_out(arrays: AirportArrays, entry: WindowFlight, reason: str) -> Unassigned:
    return Unassigned(id=entry.id, flight=entry.number, on_block=arrays.local(entry.on_block), reason=reason)


@lru_cache(maxsize=1024)
def _mask(members: frozenset[int], size: int) -> Bools:
    return np.array([index in members for index in range(size)])
