"""A plan with all that is said about it, and its document."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from dispatcher.minutes import from_minute
from dispatcher.outbound.sorting.delays import Replay, half_normal_scenarios, replay, rnc
from dispatcher.outbound.sorting.evaluation import Evaluation, evaluate
from dispatcher.outbound.sorting.problem import UNASSIGNED, Ints, Plan, Problem
from dispatcher.outbound.sorting.replanning import Change, Replan
from dispatcher.outbound.sorting.shortage import Obstacle, obstacles, stations_lacking
from dispatcher.outbound.sorting.solving import Solution
from dispatcher.outbound.table import Site

COLUMNS = (
    "id",
    "flight",
    "station",
    "opens",
    "closes",
    "reduction_minutes",
    "stand",
    "destination",
    "terminal",
    "aisle",
    "reason",
)


@dataclass(frozen=True)
class Outcome:
    site: Site
    problem: Problem
    plan: Plan
    solution: Solution | None = None
    """None for a plan that was given."""
    replan: Replan | None = None

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.plan)

    @cached_property
    def opens(self) -> Ints:
        return self.replan.openings(self.plan, self.evaluation.opens) if self.replan else self.evaluation.opens

    @cached_property
    def replayed(self) -> Replay | None:
        return None if self.problem.delays is None else replay(self.problem, self.plan, self.problem.delays)

    @cached_property
    def changes(self) -> list[Change]:
        return list(self.replan.changes(self.plan)) if self.replan else []

    @cached_property
    def reasons(self) -> dict[int, str]:
        """For each unassigned flight, in order of start."""
        return {each.flight: self._reason(each) for each in obstacles(self.problem, self.plan)}

    @property
    def assigned(self) -> list[int]:
        """By station, and then by time."""
        order = np.lexsort((self.problem.start, self.plan))
        return [flight for flight in order.tolist() if self.plan[flight] != UNASSIGNED]

    def time(self, minute: int) -> datetime:
        return from_minute(minute, self.site.tz)

    def station(self, flight: int) -> str:
        return self.problem.table.stations[int(self.plan[flight])]

    def reduction(self, flight: int) -> int:
        return int(self.evaluation.opens[flight] - self.problem.target[flight])

    def rnc(self, scenarios: int, seed: int) -> float:
        return rnc(self.problem, self.plan, half_normal_scenarios(self.problem, scenarios, seed))

    def document(self) -> dict[str, Any]:
        problem, ids = self.problem, [flight.id for flight in self.problem.flights]
        to_place_all, for_whole_buffers = stations_lacking(problem)
        document: dict[str, Any] = {
            "schema": 1,
            "weights": problem.table.weights,
            "cost": self.evaluation.cost._asdict(),
        }
        if solution := self.solution:
            document["method"] = solution.method
            if solution.rule:
                document["rule"] = str(solution.rule)
            document |= {"lower_bound": solution.lower_bound, "gap": solution.gap, "proven": solution.proven}
        document |= {
            "figures": {
                "flights": len(ids),
                "stations": len(problem.positions),
                "lmap": problem.lmap,
                "umap": problem.umap,
            },
            "more_stations": {"to_place_all": to_place_all, "for_whole_buffers": for_whole_buffers},
            "measures": self.evaluation.measures,
        }
        if self.replayed:
            document["replay"] = {"conflicts": len(self.replayed.conflicts), "stuck": len(self.replayed.stuck)}
        if self.replan:
            document["now"], document["change_cost"] = self.time(self.replan.now), self.replan.change_cost(self.plan)
            document["changes"] = [
                {"id": each.id, "kind": each.kind, "from": each.before, "to": each.after, "had_opened": each.had_opened}
                for each in self.changes
            ]
        return document | {
            "assignments": [self._assignment(flight) for flight in self.assigned],
            "unassigned": [ids[flight] for flight in self.reasons],
            "unassigned_details": [self._entry(flight) | {"reason": reason} for flight, reason in self.reasons.items()],
        }

    def _assignment(self, flight: int) -> dict[str, Any]:
        decisions = {"station": self.station(flight), "opens": self.time(self.opens[flight])}
        return self._entry(flight, **decisions) | {"reduction_minutes": self.reduction(flight)}

    def _entry(self, flight: int, **decisions: Any) -> dict[str, Any]:
        departure = self.problem.flights[flight]
        shown = {
            "stand": departure.stand,
            "destination": departure.destination,
            "terminal": departure.terminal,
            "aisle": " ".join(departure.aisles),
        }
        entry = {
            "id": departure.id,
            "flight": departure.number,
            **decisions,
            "closes": self.time(self.problem.close[flight]),
        }
        return entry | {name: value for name, value in shown.items() if value}

    def _reason(self, obstacle: Obstacle) -> str:
        stations, free = self.problem.table.stations, obstacle.free_station
        if self.replan and self.problem.close[obstacle.flight] <= self.replan.now:
            return "it has already closed"
        if obstacle.needed > len(stations):
            need = "1 flight needs" if obstacle.needed == 1 else f"{obstacle.needed} flights need"
            there = "is 1" if len(stations) == 1 else f"are {len(stations)}"
            shortage = f"{need} a station at {self.time(obstacle.busiest_minute):%H:%M}, and there {there}"
            if free is None:
                return shortage
        if free is None or (self.replan and np.isinf(self.replan.costs.place[obstacle.flight, free])):
            return "no station is free for all of its service, unless other flights move"
        if self.solution and self.solution.proven:
            return f"{stations[free]} is free, but would cost at least as much as leaving the flight out"
        return f"the plan leaves it out, although {stations[free]} is free"
