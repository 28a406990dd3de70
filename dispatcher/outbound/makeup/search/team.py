"""The search's threads, and the rounds in which they work."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.options import NONE, Numbers, Options
from dispatcher.outbound.makeup.problem import Problem
from dispatcher.outbound.makeup.search.rounds import RESUME, SCREEN, TAKE_UP, run_round
from dispatcher.outbound.makeup.search.state import State, make_state, make_tables
from hggls.native.jit import make_ready

_SLICE = 400
"""Moves between looks at the clock: about a millisecond."""


def warm_up() -> None:
    """Compiles the search, or loads it from the cache."""
    make_ready(run_round)


@dataclass(frozen=True)
class Draft:
    """A plan as the search holds it, with its measures. `period_loads` sums the carousels' squared utilization."""

    carousel: Numbers
    option: Numbers
    unassigned_bags: int
    objective: float
    free_storage: int
    period_loads: Numbers
    top_level: int

    @property
    def rank(self) -> tuple[int, float]:
        return self.unassigned_bags, self.objective


class Team:
    """A state for each thread. The search ends with the budget, or after `moves` on each thread."""

    def __init__(self, problem: Problem, options: Options, budget: Budget, moves: int, threads: int, seed: int) -> None:
        self.tables = make_tables(problem, options)
        self.random = np.random.default_rng(seed % 2**64)
        self.states = [self.new_state() for _ in range(threads)]
        self.judge = self.new_state()
        self.budget, self.most_moves, self.moves = budget, moves, 0
        self.replanning = self.repairing = problem.earlier is not None
        """Repairing, the packing starts from a good plan and tries gentle moves first."""
        self.fastest_rows = rows = options.fastest_rows
        self.can_go = options.begin[rows, options.longest[:, None] + 1] > options.begin[rows, 0]
        """For each flight and carousel, whether there is any option."""
        self._storage_alarm = problem.hall.storage / 10
        self._pool = ThreadPoolExecutor(threads, "makeup")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.budget.spent:
            return 1.0
        return min(1.0, max(self.budget.elapsed / self.budget.seconds, self.moves / self.most_moves))

    def new_state(self) -> State:
        return make_state(self.tables, int(self.random.integers(2**63)))

    def measure(self, carousel: Numbers, option: Numbers, screen_by: State | None = None) -> Draft:
        """`screen_by` drops the flights that do not fit, or break that state's ceilings."""
        state = screen_by or self.judge
        state.carousel.values[:], state.option.values[:] = carousel, option
        run_round(state, SCREEN if screen_by else TAKE_UP, 0)
        loads = self.tables.square_cost.values @ np.square(state.belt.values, dtype=np.float64)
        plan = state.carousel.values.copy(), state.option.values.copy()
        top_level = int(state.levels.values.max()).bit_length() - 1
        return Draft(*plan, state.unassigned_bags, state.objective, state.free_storage, loads, top_level)

    def storage_is_tight(self, draft: Draft) -> bool:
        return draft.free_storage <= self._storage_alarm

    def empty(self) -> Draft:
        return self.measure(np.full(self.tables.flight_count, NONE), np.zeros(self.tables.flight_count))

    def hand_out(self, state: State, draft: Draft, carousels: Numbers, flights: Numbers, sharers: int = 1) -> None:
        """Lets the state's thread change these carousels and flights of the draft in the next round."""
        state.carousel.values[:], state.option.values[:] = draft.carousel, draft.option
        state.own.values[: len(carousels)], state.own_count = carousels, len(carousels)
        state.movable.values[: len(flights)], state.movable_count = flights, len(flights)
        state.sharers = sharers
        state.watch_storage = self.storage_is_tight(draft) or (draft.carousel[flights] == NONE).sum() > 5

    def run(self, states: Sequence[State], moves: int, seconds: float) -> None:
        """One round, which ends after so many moves on each thread or so many seconds."""
        deadline = time.monotonic() + seconds

        def work(state: State) -> int:
            run_round(state, TAKE_UP, made := min(moves, _SLICE))
            while made < moves and time.monotonic() < deadline:
                run_round(state, RESUME, _SLICE)
                made += _SLICE
            return made

        others = [self._pool.submit(work, state) for state in states[1:]]
        self.moves += max([work(states[0]), *(other.result() for other in others)])

    def collect(self, states: Sequence[State], draft: Draft) -> Draft:
        """The draft with the changes of threads that shared it out. They are lost if they overfill the storage."""
        carousel, option = draft.carousel.copy(), draft.option.copy()
        for state in states:
            flights = state.movable.values[: state.movable_count]
            carousel[flights], option[flights] = state.carousel.values[flights], state.option.values[flights]
        changed = self.measure(carousel, option)
        if changed.free_storage >= 0:
            return changed
        self._storage_alarm *= 1.5
        return draft
