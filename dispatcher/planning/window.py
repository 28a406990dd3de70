"""The flights to plan at one moment, and the problem that they pose."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

import hggls
from dispatcher.cached import cached_property
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.closure import Closure
from dispatcher.planning.deferral import minutes_to_closure, standing_deferral
from dispatcher.planning.eligibility import Choice, Eligibility
from dispatcher.planning.plan import Unassigned
from dispatcher.planning.progress import with_progress
from dispatcher.planning.simple_rule import place_by_rule
from dispatcher.planning.terms import UNTUNED, Tuning
from dispatcher.planning.window_flight import Placement, WindowFlight
from hggls.evaluation import deferrals_of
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
    takes_deferrals: bool = False
    """Allows deferrals under `thesis` too, which makes none itself, so that a given plan can be costed."""

    @cached_property
    def eligibility(self) -> Eligibility:
        return Eligibility(self.arrays, self.closures, self.now)

    @cached_property
    def choices(self) -> dict[str, Choice]:
        return {entry.id: choice for entry in self.arrivals if (choice := self.eligibility.choice(entry))}

    @cached_property
    def entries(self) -> list[WindowFlight]:
        """The arrivals that have a route left. They are the problem's flights, in its order."""
        entries, now = [entry for entry in self.arrivals if entry.id in self.choices], self.now
        if now is None:
            return entries
        return [with_progress(entry, self.choices[entry.id], self.arrays, now) for entry in entries]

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
        deferral = self._deferral(problem.ready, allowed, started)
        return replace(problem, station_allowed=allowed, started=started, deferral=deferral)

    @cached_property
    def has_choices(self) -> bool:
        """Whether a search could move or defer any flight."""
        if any(len(choice.infeeds) > 1 or len(choice.carousels) > 1 for choice in self.choices.values()):
            return True
        infeeds = (min(self.choices[entry.id].infeeds) for entry in self.entries)
        return self._max_defer > 0 and any(len(self.problem.deferral_options(*each)) > 1 for each in enumerate(infeeds))

    def solution(self, *proposals: Placements) -> hggls.Solution:
        """Each flight takes the first proposed route that it may, else its published one, else the simple rule's."""
        return place_by_rule(self.problem, self._carry_over(self.problem, proposals))

    def placements(self, solution: hggls.Solution) -> dict[str, Placement]:
        airport = self.arrays.airport
        not_before = [
            int(self.problem.ready[flight, solution.station[flight]]) + minutes if minutes else None
            for flight, minutes in enumerate(deferrals_of(self.problem, solution))
        ]
        routes = zip(self.entries, solution.carousel, solution.station, solution.starts, not_before, strict=True)
        return {
            entry.id: Placement(airport.carousel_ids[carousel], airport.infeed_ids[infeed], tuple(map(int, starts)), at)
            for entry, carousel, infeed, starts, at in routes
        }

    def with_entries(self, changed: Mapping[str, WindowFlight]) -> Window:
        return replace(self, arrivals=[changed.get(entry.id, entry) for entry in self.arrivals])

    @cached_property
    def _started(self) -> dict[int, tuple[int, ...]]:
        """A correction of one flight also undoes the trips behind it at its infeed, but for those that were seen."""
        undone: dict[str, int] = {}
        for entry in self.entries:
            if entry.published and (minute := entry.progress.replanned_from) is not None:
                infeed = entry.published.placement.infeed
                undone[infeed] = min(minute, undone.get(infeed, minute))
        started = {}
        for flight, entry in enumerate(self.entries):
            starts, seen = entry.progress.started, entry.progress.seen
            if starts and entry.published and (since := undone.get(entry.published.placement.infeed)) is not None:
                starts = starts[: max(seen, bisect_left(starts, since))]
            if starts:
                started[flight] = starts
        return started

    @property
    def _max_defer(self) -> int:
        may_defer = self.tuning.objective == "service" or self.takes_deferrals
        return self.arrays.airport.handling.max_defer_minutes if may_defer else 0

    @cached_property
    def _ready(self) -> Ints:
        """[flight, infeed]: when the first trip gets there, if nothing holds it up."""
        zones = np.array([entry.profile.zone for entry in self.entries], dtype=np.int64)
        begun = np.array([entry.on_block + entry.profile.extra_unload_minutes for entry in self.entries], np.int64)
        ready: Ints = begun[:, None] + self.arrays.ready[zones]
        return ready

    def _problem_with(self, started: Mapping[int, Sequence[int]]) -> hggls.Problem:
        arrays, entries, terms = self.arrays, self.entries, self.route_costs.values()
        choices = [self.choices[entry.id] for entry in entries]
        zones = np.array([entry.profile.zone for entry in entries], dtype=np.int64)
        on_block = np.array([entry.on_block for entry in entries], dtype=np.int64)
        border = np.array([entry.profile.border_minutes for entry in entries], dtype=np.int64)
        ready = self._delay_redirected(self._as_told(self._ready.copy()))
        pauses = np.array([entry.progress.pause for entry in entries], dtype=np.int64)
        infeeds = np.array([_mask(choice.infeeds, len(arrays.infeeds)) for choice in choices])
        service = self.tuning.service.prices if self.tuning.objective == "service" else None
        conflicts = partial(self.tuning.robustness.conflicts, arrays, entries, service=service, weight=self.weight)
        return hggls.Problem(
            handling=arrays.handling,
            transfer=arrays.transfer,
            capacity=arrays.capacity,
            display=arrays.display,
            weight=self.weight,
            on_block=on_block,
            bags=np.array([entry.profile.bags for entry in entries], dtype=np.int64),
            ready=ready,
            turnaround=np.maximum(0, arrays.turnaround[zones] + pauses[:, None]),
            first_passenger=(on_block + border)[:, None] + arrays.first_passenger[zones],
            carousel_allowed=np.array([_mask(choice.carousels, len(arrays.carousels)) for choice in choices]),
            station_allowed=infeeds,
            carousel_cost=sum((cost for cost, _ in terms), self._zeros(len(arrays.carousels))),
            station_cost=sum((cost for _, cost in terms), self._zeros(len(arrays.infeeds))),
            started=started,
            conflicts=() if self.now is None else conflicts(self.now),
            peak=self.tuning.peaks.peak(arrays, self.weight),
            service=service,
            deferral=self._deferral(ready, infeeds, started),
            bags_per_minute=np.array([entry.profile.bags_per_minute for entry in entries], dtype=np.int64),
            first_bag_target=_targets(entry.profile.first_bag_target_minutes for entry in entries),
            last_bag_target=_targets(entry.profile.last_bag_target_minutes for entry in entries),
        )

    def _deferral(self, ready: Ints, infeeds: Bools, started: Mapping[int, Sequence[int]]) -> hggls.Deferral | None:
        """None if no flight is deferred, and none may be."""
        entries, now, tuning = self.entries, self.now, self.tuning
        is_deferred = any(entry.published and entry.published.placement.not_before for entry in entries)
        if not entries or not (self._max_defer or is_deferred):
            return None
        # A tug that is held up already has used that much of its time.
        most = np.maximum(0, self._max_defer - ((ready - self._ready) * infeeds).max(axis=1))
        standing, change_cost = np.zeros_like(most), np.zeros(len(entries))
        for flight, entry in enumerate(entries):
            if entry.published and now is not None:
                infeed = self.arrays.infeeds.get(entry.published.placement.infeed)
                at = ready[
                    flight, infeeds[flight].argmax() if infeed is None or not infeeds[flight, infeed] else infeed
                ]
                standing[flight] = standing_deferral(entry, at, most[flight], started.get(flight, ()), now)
                change_cost[flight] = tuning.changes.share(entry.published, entry.on_block - now)
                if self.closures and (room := minutes_to_closure(entry, self.closures)) is not None:
                    most[flight] = min(most[flight], standing[flight] + room)
                if entry.progress.started or entry.late:  # though a correction may have put its trip back in the queue
                    most[flight] = 0
        return hggls.Deferral(
            most=most,
            minute_cost=tuning.service.defer_minute if tuning.objective == "service" else 0,
            published=standing,
            change_cost=tuning.service.defer_change * change_cost,
            earliest=None if now is None else now + 1,
        )

    def _as_told(self, ready: Ints) -> Ints:
        """A first bag that is estimated or late says when the trip is ready. One that came very late did not queue."""
        for flight, entry in enumerate(self.entries):
            if (told := entry.progress.ready) is not None:
                ready[flight] = told if entry.landed else np.maximum(ready[flight], told)
            elif entry.progress.seen:
                longest = self.arrays.handling.max_queue_minutes
                ready[flight] = np.maximum(ready[flight], entry.progress.started[0] - longest)
        return ready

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
        routes: list[tuple[Any, ...]] = []
        for flight, entry in enumerate(self.entries):
            candidates = [proposal[entry.id] for proposal in proposals if entry.id in proposal]
            candidates += [entry.published.placement] if entry.published else []
            routes.append(self._first_allowed(problem, flight, candidates))
        infeeds, carousels, starts, deferrals = ([route[part] for route in routes] for part in range(4))
        return hggls.Solution(infeeds, carousels, starts, deferrals if problem.deferral else ())

    def _first_allowed(
        self, problem: hggls.Problem, flight: int, candidates: Sequence[Placement]
    ) -> tuple[int, int, tuple[int, ...], int]:
        """The infeed, carousel, starts and deferral. A deferral that is not allowed gives way to the published one."""
        arrays, published = self.arrays, self.entries[flight].published
        deferral = int(problem.deferral.published[flight]) if problem.deferral else 0
        for placement in candidates:
            infeed, carousel = arrays.infeeds.get(placement.infeed), arrays.carousels.get(placement.carousel)
            if infeed is None or carousel is None or carousel not in arrays.reaches[infeed]:
                continue
            if problem.station_allowed[flight, infeed] and problem.carousel_allowed[flight, carousel]:
                if problem.deferral and not (published and placement is published.placement):
                    proposed = max(0, (placement.not_before or 0) - int(problem.ready[flight, infeed]))
                    deferral = proposed if proposed in problem.deferral_options(flight, infeed) else deferral
                return infeed, carousel, placement.starts, deferral
        return hggls.UNPLACED, hggls.UNPLACED, (), deferral

    def _zeros(self, columns: int) -> Floats:
        return np.zeros((len(self.entries), columns))


def leave_out(arrays: AirportArrays, entry: WindowFlight, reason: str) -> Unassigned:
    return Unassigned(id=entry.id, flight=entry.number, on_block=arrays.local(entry.on_block), reason=reason)


def _targets(minutes: Iterable[int | None]) -> Ints:
    return np.array([hggls.NO_TARGET if each is None else each for each in minutes], dtype=np.int64)


@lru_cache(maxsize=1024)
def _mask(members: frozenset[int], size: int) -> Bools:
    return np.array([index in members for index in range(size)])
