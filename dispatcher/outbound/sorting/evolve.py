"""A steady-state evolutionary search, after Ascó, Atkin and Burke.

The members of a small population are mutated in turn. After each round a one-point crossover of two of them replaces
the worst, if it is better. Unlike in the paper, a mutant replaces its own parent, and by the rule of simulated
annealing.
"""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.jit import kernel
from dispatcher.outbound.sorting import mutation
from dispatcher.outbound.sorting.costs import Costs
from dispatcher.outbound.sorting.days import join
from dispatcher.outbound.sorting.mutation import FLIGHTS, MOST_EDITS, STATION, Arrays, Member
from dispatcher.outbound.sorting.network import Groups, free_from
from dispatcher.outbound.sorting.pair_measures import HORIZON
from dispatcher.outbound.sorting.plan_measures import Tally, recount, weighted
from dispatcher.outbound.sorting.problem import UNASSIGNED, Floats, Ints, Plan, Problem, sequences

POPULATION = 4
INSERT_SHARE = 0.2
"""Of the mutations of an assigned flight; the rest are exchanges."""

_HOTTEST, _COLDEST = 1.3, 0.025
"""Temperatures, as shares of the largest and the smallest of the usual changes in cost."""
_USUAL_CHANGES = {"unfairness": 10, "idle_range": 5, "idle_spread": 1, "reassignability": 1}
_TURN_SECONDS, _TURNS = 0.02, 200
"""A turn's length by the clock, and their number for a fixed amount of work."""
_FAR = 2**40
_FORBIDDEN = 1e9


class _Costed(NamedTuple):
    cost: float
    plan: Plan


def evolve(problem: Problem, costs: Costs, first: Plan, budget: Budget, seed: int = 0, work: int | None = None) -> Plan:
    """The best plan found within the budget, which must be finite. Every member starts as `first`.

    With `work` it makes so many mutations in place of following the clock, and a seed repeats its plan.
    """
    if not costs.place[:, :-1].size:
        return first
    search, by_cost = _Search(problem, costs, seed), attrgetter("cost")
    hottest, coldest = _temperatures(problem, costs)
    best = search.costed(first)
    began = budget.elapsed
    search.costed(first)
    overhead = 2 * (budget.elapsed - began)  # of a turn without mutations
    population, mutations, made = [best] * POPULATION, 200, 0
    while not budget.spent and (not work or made < work):
        for index, member in enumerate(population):
            began = budget.elapsed
            progress = made / work if work else began / budget.seconds
            temperature = hottest * (coldest / hottest) ** min(1, progress)
            mutations = work // _TURNS + 1 if work else mutations
            made += mutations
            population[index], its_best = search.mutated(member.plan, 0 if budget.spent else mutations, temperature)
            best = min(best, its_best, key=by_cost)
            turn = min(_TURN_SECONDS, budget.seconds / 100) + overhead
            mutations = 1 + int(mutations * min(2, turn / max(1e-6, budget.elapsed - began)))
        population.sort(key=by_cost)
        population[-1] = min(population[-1], search.crossed(population), key=by_cost)
        budget.report(f"cost {best.cost:,.2f}")
    return best.plan


def warm_up(problem: Problem) -> None:
    """Compiles the mutations, or loads them from the cache."""
    one = replace(problem, flights=problem.flights[:1], close=problem.close[:1])
    evolve(one, Costs.of(one), np.full(len(one.flights), UNASSIGNED), Budget(0))


def _temperatures(problem: Problem, costs: Costs) -> tuple[float, float]:
    """From what a step to the next side, a slightly shorter gap and each measure usually cost."""
    table = problem.table
    steps = np.diff(np.unique(problem.positions))
    changes = [
        table.distance_weight * float(np.median(steps)) * 2 / 3 if len(steps) else 0,
        float(costs.pair(costs.start, costs.start, costs.buffer).max()) / 10,
        *(abs(table.weights.get(name, 0)) * usual for name, usual in _USUAL_CHANGES.items()),
    ]
    changes = [change for change in changes if change > 0] or [1]
    return _HOTTEST * max(changes), _COLDEST * min(changes)


class _Search:
    def __init__(self, problem: Problem, costs: Costs, seed: int) -> None:
        self._problem, self._costs, self._groups = problem, costs, Groups.of(costs)
        self._random = np.random.default_rng(seed)
        pair_rows, pair = _pair_table(costs)
        ends_of_time = [[-_FAR, -_FAR, 0, 0], [_FAR, _FAR, 0, 0]]
        times = np.vstack([np.column_stack([costs.start, costs.close, costs.buffer, pair_rows]), ends_of_time])
        place = costs.place.copy()
        # A flight that must stay has one station. To leave it has to cost a finite sum, since changes are differences.
        place[np.isinf(place[:, UNASSIGNED]), UNASSIGNED] = _FORBIDDEN
        nearest = np.lexsort((self._random.random(place[:, :-1].shape), place[:, :-1]))
        self._arrays = Arrays(times, place, pair, np.ascontiguousarray(nearest))
        self._longest_line = 3 + min(len(place), int((np.ptp(costs.start)) // (costs.close - costs.start).min()) + 1)

    def costed(self, plan: Plan) -> _Costed:
        return self.mutated(plan, 0, 1.0)[0]

    def mutated(self, plan: Plan, mutations: int, temperature: float) -> tuple[_Costed, _Costed]:
        """The plan after so many mutations, and the best on the way."""
        costs, count = self._costs, len(plan)
        lines, lengths = np.full((costs.stations, self._longest_line), count + 1), np.full(costs.stations, 2)
        lines[:, 0] = count
        for station, flights in enumerate(sequences(plan, costs.start, costs.stations)):
            lines[station, 1 : 1 + len(flights)] = flights
            lengths[station] += len(flights)
        member, best = Member(plan.copy(), lines, lengths), plan.copy()
        scratch = np.zeros((2, MOST_EDITS, FLIGHTS + self._longest_line), dtype=np.int64)
        tally = Tally.empty(self._problem)
        seed = int(self._random.integers(2**32))
        change, least = _mutate(self._arrays, member, tally, best, scratch, INSERT_SHARE, mutations, temperature, seed)
        total = costs.total(plan)
        return _Costed(total + change, member.plan), _Costed(total + least, best)

    def crossed(self, population: Sequence[_Costed]) -> _Costed:
        """One member's plan up to a random time, and another's from then on."""
        early, late = (population[index].plan for index in self._random.permutation(len(population))[[0, -1]])
        return self.costed(join(self._costs, self._groups, early, late, int(self._random.choice(self._costs.start))))


def _pair_table(costs: Costs) -> tuple[Ints, Floats]:
    """Each flight's row, and the distinct rows. Row 0 and the last column are 0."""
    gaps = np.arange(min(int((costs.start - free_from(costs, 1e-9)).max()), HORIZON + int(costs.buffer.max())))
    rows = {np.zeros(len(gaps)).tobytes(): 0}
    of_flights = [
        rows.setdefault(costs.pair(start - gaps, start, buffer).tobytes(), len(rows))
        for start, buffer in zip(costs.start, costs.buffer, strict=True)
    ]
    return np.array(of_flights), np.array([np.append(np.frombuffer(row), 0) for row in rows])


@kernel
def _mutate(
    arrays: Arrays,
    member: Member,
    tally: Tally,
    best: Plan,
    scratch: Ints,
    insert_share: float,
    mutations: int,
    temperature: float,
    seed: int,
) -> tuple[float, float]:
    """The change in the cost of places and pairs plus the measures of the plan: at the end, and at its least."""
    np.random.seed(seed)
    times, place, pair = arrays.times, arrays.place, arrays.pair
    plan, lines, lengths = member
    edits, undo = scratch[0], scratch[1]
    has_measures, measures = False, 0.0
    for weight in tally.weights:
        has_measures |= weight != 0
    if has_measures:
        for station in range(len(lengths)):
            recount(tally, times, plan, lines, lengths, station)
        measures = weighted(tally)
    cost = least = measures
    for _ in range(mutations):
        count = mutation.propose(arrays, member, edits, insert_share)
        change = mutation.change_in_cost(times, place, pair, lines, edits, count)
        limit = -temperature * np.log(1 - np.random.random()) if change < 20 * temperature or has_measures else 0.0
        if count == 0 or change > (_FORBIDDEN / 10 if has_measures else limit):
            continue
        mutation.apply(plan, lines, lengths, edits, undo, count)
        if has_measures:
            for index in range(count):
                recount(tally, times, plan, lines, lengths, edits[index, STATION])
            now = weighted(tally)
            change += now - measures
            if change > limit:
                mutation.apply(plan, lines, lengths, undo, edits, count)
                for index in range(count):
                    recount(tally, times, plan, lines, lengths, edits[index, STATION])
                continue
            measures = now
        cost += change
        if cost < least - 1e-9:
            least = cost
            for flight in range(len(plan)):
                best[flight] = plan[flight]
    return cost, least
