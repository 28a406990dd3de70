"""A window with a solution for it, and the plan that they make."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

import hggls
from dispatcher.cached import cached_property
from dispatcher.planning.closure import Closure
from dispatcher.planning.plan import Assignment, Plan, PlanCost, Route, State, Trip
from dispatcher.planning.remarks import Remarks
from dispatcher.planning.window import Window
from dispatcher.planning.window_flight import Placement, Publication, Source, WindowFlight


class Placed(NamedTuple):
    entry: WindowFlight
    placement: Placement
    outcome: hggls.FlightOutcome

    @property
    def moved_from(self) -> Route | None:
        """Where a committed flight was, as long as its move needs an announcement."""
        before, after = self.entry.published and self.entry.published.placement, self.placement
        if self.entry.committed and before and not after.has_route_of(before):
            return Route(carousel=before.carousel, infeed=before.infeed)
        return self.entry.moved_from

    @property
    def first_bag(self) -> int:
        fed, told = self.entry.fed, self.entry.first_bag
        if fed:
            return fed.first_bag
        return told.minute if told and told.basis == "actual" else self.outcome.first_bag

    @property
    def last_bag(self) -> int:
        if (told := self.entry.last_bag) is None:
            return self.outcome.last_bag
        return told.minute if told.basis == "actual" else max(told.minute, self.outcome.last_bag)

    @property
    def shown_until(self) -> int:
        return max(self.last_bag, self.outcome.last_passenger)

    @property
    def infeed_minutes(self) -> int:
        """From on-block until its last trip leaves the infeed."""
        return self.outcome.starts[-1] + self.entry.profile.last_trip_minutes - self.entry.on_block

    @property
    def carousel_minutes(self) -> int:
        """From on-block until it is no longer shown."""
        return self.shown_until + 1 - self.entry.on_block

    @property
    def queue_minutes(self) -> int:
        entry, profile = self.entry, self.entry.profile
        overruns = self.carousel_minutes - profile.carousel_minutes, self.infeed_minutes - profile.infeed_minutes
        is_held_up = entry.first_bag or entry.last_bag or entry.fed or entry.waiting
        return entry.queue_minutes if is_held_up else max(entry.queue_minutes, *overruns)

    def as_published(self, source: Source, now: int) -> WindowFlight:
        """The flight once this plan has gone out. A commitment then holds by itself, and needs no pin."""
        entry, placement, _ = self
        before = entry.published
        redirected = before and before.landed and before.placement.infeed != placement.infeed
        redirected = redirected and entry.landed and not entry.progress.started
        return replace(
            entry,
            published=Publication(
                placement,
                entry.on_block,
                entry.landed,
                self.infeed_minutes,
                self.carousel_minutes,
                source,
                entry.premises,
                self.first_bag,
                self.last_bag,
            ),
            pin=None if entry.committed else entry.pin,
            moved_from=self.moved_from,
            earliest_start=max(now, entry.earliest_start or 0) if redirected else entry.earliest_start,
            waiting=False,
            queue_minutes=self.queue_minutes,
        )

    def runs_into(self, closure: Closure) -> bool:
        name, minutes = self.placement.carousel, self.carousel_minutes
        if closure.kind == "infeed":
            name, minutes = self.placement.infeed, self.infeed_minutes
        return closure.name == name and closure.overlaps(self.entry.on_block, self.entry.on_block + minutes)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable, so any thread may read it."""

    window: Window
    solution: hggls.Solution
    revision: int = 1
    remarks: Remarks = field(default_factory=Remarks)

    @cached_property
    def evaluation(self) -> hggls.Evaluation:
        return hggls.evaluate(self.window.problem, self.solution)

    @cached_property
    def placements(self) -> dict[str, Placement]:
        """Each flight's route, with the starts that the queue gives."""
        starts = [outcome.starts for outcome in self.evaluation.flights]
        return self.window.placements(replace(self.solution, starts=starts))

    @cached_property
    def cost(self) -> PlanCost:
        cost = self.evaluation.cost
        return PlanCost(
            total=cost.total,
            load=cost.load,
            wait=cost.wait,
            display_excess=cost.display_excess,
            late_minutes=cost.late_minutes,
            mean_wait_minutes=cost.mean_wait_minutes,
            peak_utilization=cost.peak_utilization,
            further=self._further_terms(),
            objective=self.window.tuning.objective,
            service=cost.service.weighted if cost.service else None,
            mean_minutes_to_bags=cost.mean_minutes_to_bags,
            overloaded_belt_minutes=cost.overloaded_minutes,
            flights_with_targets=cost.flights_with_targets,
            flights_within_targets=cost.flights_within_targets,
        )

    @cached_property
    def plan(self) -> Plan:
        return Plan(
            revision=self.revision,
            weight=self.window.weight,
            cost=self.cost,
            assignments=[self._assignment(placed) for placed in self.placed()],
            unassigned=self.window.unassigned,
        )

    @cached_property
    def published(self) -> "Snapshot":
        """This plan in a window where it counts as published. In `self.window`, the plan before it does."""
        if (now := self.window.now) is None:
            return self
        window = self.window.with_entries({each.entry.id: each.as_published("search", now) for each in self.placed()})
        return Snapshot(window, window.solution(), self.revision)

    def clear_of_closures(self) -> "Snapshot":
        """Places anew each uncommitted flight that queues for so long that it runs into a closure."""
        window, coming = self.window, [closure for closure in self.window.closures if closure.start is not None]
        delayed = {
            placed.entry.id: replace(placed.entry, queue_minutes=placed.queue_minutes)
            for placed in (self.placed() if coming else ())
            if not placed.entry.committed
            and placed.queue_minutes > placed.entry.queue_minutes
            and any(map(placed.runs_into, coming))
        }
        if not delayed:
            return self
        window = window.with_entries(delayed)
        return Snapshot(window, window.solution(self.placements), self.revision).clear_of_closures()

    def as_revision(self, revision: int, remarks: Remarks) -> "Snapshot":
        """The same under another number, without working it all out again."""
        numbered = replace(self, revision=revision, remarks=remarks)
        plan = self.plan.model_copy(update={"revision": revision})
        vars(numbered).update(evaluation=self.evaluation, placements=self.placements, cost=self.cost, plan=plan)
        return numbered

    def placed(self) -> Iterator[Placed]:
        return map(Placed, self.window.entries, self.placements.values(), self.evaluation.flights)

    def _further_terms(self) -> dict[str, float]:
        window, flights = self.window, np.arange(len(self.window.entries))
        carousels, infeeds = (
            np.array(each, dtype=np.int64) for each in (self.solution.carousel, self.solution.station)
        )
        terms = {
            name: float(by_carousel[flights, carousels].sum() + by_infeed[flights, infeeds].sum())
            for name, (by_carousel, by_infeed) in window.route_costs.items()
        }
        if window.tuning.robustness.mode != "none":
            terms["delays"] = self.evaluation.conflict_cost
        if window.problem.peak is not None:
            terms["peaks"] = self.evaluation.peak_cost
        if window.problem.deferral is not None and window.tuning.objective == "service":
            terms["deferral"] = self.evaluation.deferral_cost
        return terms

    def _assignment(self, placed: Placed) -> Assignment:
        entry, placement, outcome = placed
        local, profile, moved_from = self.window.arrays.local, entry.profile, placed.moved_from
        trips = (*(entry.fed.trips if entry.fed else ()), *zip(outcome.starts, profile.trips, strict=True))
        return Assignment(
            id=entry.id,
            flight=entry.number,
            carousel=placement.carousel,
            infeed=placement.infeed,
            state=self._state(entry),
            first_bag=local(placed.first_bag),
            last_bag=local(placed.last_bag),
            trips=[Trip(start=local(at), bags=bags) for at, bags in trips],
            on_block=local(entry.on_block),
            bags=profile.bags + (entry.fed.bags if entry.fed else 0),
            bags_estimated=profile.bags_estimated,
            needs_announcement=moved_from is not None,
            moved_from=moved_from,
            not_before=None if placement.not_before is None else local(placement.not_before),
            do_not_display=profile.flight.do_not_display,
        )

    def _state(self, entry: WindowFlight) -> State:
        if entry.committed:
            return "committed"
        return "pinned" if self.window.choices[entry.id].pinned else "planned"
