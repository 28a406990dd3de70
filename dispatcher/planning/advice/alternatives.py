"""Plans for other weights, by multi-objective path relinking (Frey 2014, section 4.5.2)."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from pydantic import PrivateAttr

import hggls
from dispatcher.minutes import to_minute
from dispatcher.planning.advice.front import Found, is_enough, shortlist
from dispatcher.planning.plan import Alternative, Alternatives, Move, Objective, Plan
from dispatcher.planning.snapshot import Snapshot
from dispatcher.planning.terms import ChangeCost
from dispatcher.planning.window import Placements, Window
from dispatcher.planning.window_flight import Placement


class _Weights(NamedTuple):
    low: float
    high: float
    between: tuple[float, ...]
    spare: tuple[float, ...]
    """Tried one after another while there are too few alternatives."""


WEIGHTS: dict[Objective, _Weights] = {
    "thesis": _Weights(
        0.02, 0.85, (0.02, 0.08, 0.2, 0.35, 0.5, 0.7), (0.0, 1.0, 0.14, 0.27, 0.42, 0.62, 0.78, 0.04, 0.94)
    ),
    # Beyond 0.35 passengers lose minutes to empty belts that are half empty already.
    "service": _Weights(0.0, 0.35, (0.005, 0.01, 0.02, 0.05, 0.1, 0.2), (0.5, 0.7, 0.14, 0.27, 0.85, 0.03, 1.0)),
}
SLIGHT_CHANGE_COST = ChangeCost(carousel=0.1, infeed=0.005, full_minutes=0, halving_minutes=15, least_share=0.2)
"""A person sees what an alternative would move, so this only has to prevent the moves that gain almost nothing."""
NO_CHANGE_COST = ChangeCost(carousel=0, infeed=0)

ITERATIONS = 200
ITERATIONS_PER_FLIGHT = 8
SECONDS_PER_WEIGHT = 0.075
ANSWER_SECONDS = 0.05
DEEPENED_WEIGHTS = (0.5, 0.7, 0.85, 0.35, 0.5, 0.7, 0.85)
"""The search converges slowly at high weights, so these get the time that is left between two plans."""
DEEPENING_ITERATIONS_PER_FLIGHT = 12


class _Explored(Alternatives):
    """Also keeps the solutions that did not make the shortlist, which still guide later searches."""

    _by_weight: dict[float, Placements] = PrivateAttr(default_factory=dict)


def find_alternatives(
    snapshot: Snapshot,
    previous: Alternatives | None = None,
    *,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = 1,
    cancel: threading.Event | None = None,
) -> Alternatives:
    """Distinct plans, none better than another for both passengers and belts. The snapshot's own is a candidate.

    It builds on `previous` ones and takes under a second. With `iterations` it is reproducible: each inner weight
    gets that many iterations, and the outer two get twice as many.
    """
    snapshot, cancel = snapshot.published, cancel or threading.Event()
    explorer = _Explorer(snapshot, previous, seed + snapshot.revision, threads, cancel)
    if snapshot.window.has_choices:
        window = _with_change_cost(snapshot.window, SLIGHT_CHANGE_COST)
        low, high, between, spare = WEIGHTS[window.tuning.objective]
        outer = low if window.weight > low else 0.0, high if window.weight < high else 1.0
        explorer.try_weights(window, outer, _effort(window, iterations, SECONDS_PER_WEIGHT, times=2))
        explorer.try_weights(window, between, _effort(window, iterations, SECONDS_PER_WEIGHT))
        unbound = _with_change_cost(snapshot.window, NO_CHANGE_COST)
        for weight in spare:
            if not is_enough(explorer.found):
                explorer.try_weights(unbound, [weight], _effort(window, iterations, SECONDS_PER_WEIGHT / 3))
    offered = [_present(snapshot, each, "w") for each in shortlist(explorer.found)]
    explored = _Explored(revision=snapshot.revision, alternatives=offered)
    explored._by_weight = {each.weight: snapshot.window.placements(each.solution) for each in explorer.found}
    return explored


def deepen(
    snapshot: Snapshot, known: Alternatives, weight: float, *, seed: int = 0, cancel: threading.Event | None = None
) -> Alternatives:
    """Searches on at `weight`. The offered alternatives stay; later answers and rounds start from the better plan."""
    if not isinstance(known, _Explored):
        return known
    snapshot = snapshot.published
    explorer = _Explorer(snapshot, known, seed, threads=1, cancel=cancel or threading.Event())
    window = _with_change_cost(snapshot.window, SLIGHT_CHANGE_COST)
    found = explorer.relink(window, weight, hggls.MaxIterations(DEEPENING_ITERATIONS_PER_FLIGHT * len(window.entries)))
    deeper = known.model_copy()
    deeper._by_weight = known._by_weight | {weight: snapshot.window.placements(found.solution)}
    return deeper


def answer_weight(
    snapshot: Snapshot, weight: float, known: Alternatives | None = None, *, iterations: int | None = None
) -> Alternative:
    """The plan for any weight, by relinking between the snapshot and the `known` alternatives next to that weight."""
    snapshot = snapshot.published
    explorer = _Explorer(snapshot, known, seed=0, threads=1, cancel=threading.Event())
    window = _with_change_cost(snapshot.window, SLIGHT_CHANGE_COST)
    return _present(snapshot, explorer.relink(window, weight, _effort(window, iterations, ANSWER_SECONDS)), "p")


def placements_of(plan: Plan) -> dict[str, Placement]:
    return {
        each.id: Placement(
            each.carousel,
            each.infeed,
            tuple(to_minute(trip.start) for trip in each.trips),
            to_minute(each.not_before) if each.not_before else None,
        )
        for each in plan.assignments
    }


def weight_of(alternative_id: str) -> float | None:
    """An id holds its weight, so that a choice still means something once the alternative is forgotten."""
    try:
        weight = float(alternative_id[1:])
    except ValueError:
        return None
    return weight if alternative_id[0] in "wp" and 0 <= weight <= 1 else None


class _Explorer:
    """Keeps the best solution known for each weight, to start from and to relink towards."""

    def __init__(
        self, snapshot: Snapshot, known: Alternatives | None, seed: int, threads: int | None, cancel: threading.Event
    ) -> None:
        window = snapshot.window
        self.found = [Found(window.weight, snapshot.solution, snapshot.evaluation.cost)]
        self._window, self._current = window, snapshot.placements
        self._earlier = known._by_weight if isinstance(known, _Explored) else {}
        self._solved = {window.weight: snapshot.solution}
        self._seed, self._threads, self._cancel = seed, threads, cancel

    def try_weights(self, window: Window, weights: Iterable[float], stop: hggls.StoppingRule) -> None:
        for weight in weights:
            if weight not in self._solved and not self._cancel.is_set():
                self.found.append(self.relink(window, weight, stop))
                self._solved[weight] = self.found[-1].solution

    def relink(self, window: Window, weight: float, stop: hggls.StoppingRule) -> Found:
        if not window.has_choices:
            return self.found[0]._replace(weight=weight)
        initial, *guides = (self._solution_for(each) for each in self._neighbours(weight))
        result = hggls.solve(
            replace(window, weight=weight).problem,
            hggls.FirstOf(stop, hggls.Signal(self._cancel)),
            seed=self._seed,
            threads=self._threads,
            initial=initial,
            guides=guides,
        )
        return Found(weight, result.solution, result.evaluation.cost)

    def _neighbours(self, weight: float) -> list[float]:
        """The known weights next below and next above, and this one if known; the nearest first."""
        known = self._solved.keys() | self._earlier.keys()
        below, above = sorted(each for each in known if each < weight), sorted(each for each in known if each > weight)
        return sorted({*below[-1:], *above[:1], *known & {weight}}, key=lambda each: abs(each - weight))

    def _solution_for(self, weight: float) -> hggls.Solution:
        if weight in self._solved:
            return self._solved[weight]
        return self._window.solution(self._earlier[weight], self._current)


def _effort(window: Window, iterations: int | None, seconds: float, times: int = 1) -> hggls.StoppingRule:
    if iterations is not None:
        return hggls.MaxIterations(times * iterations)
    most = times * ITERATIONS_PER_FLIGHT * len(window.entries)
    return hggls.FirstOf(hggls.MaxIterations(most), hggls.MaxSeconds(times * seconds))


def _with_change_cost(window: Window, changes: ChangeCost) -> Window:
    if window.now is None:
        return window
    return replace(window, tuning=window.tuning.model_copy(update={"changes": changes}))


def _present(snapshot: Snapshot, found: Found, prefix: str) -> Alternative:
    plan = Snapshot(replace(snapshot.window, weight=found.weight), found.solution, snapshot.revision).plan
    moves = [
        Move(
            id=after.id,
            flight=after.flight,
            from_carousel=before.carousel,
            to_carousel=after.carousel,
            from_infeed=before.infeed,
            to_infeed=after.infeed,
            from_not_before=before.not_before,
            to_not_before=after.not_before,
        )
        for before, after in zip(snapshot.plan.assignments, plan.assignments, strict=True)
        if (before.carousel, before.infeed, before.not_before) != (after.carousel, after.infeed, after.not_before)
    ]
    return Alternative(**dict(plan), id=f"{prefix}{found.weight!r}", moves=moves)
