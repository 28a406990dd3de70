"""Bounds the total by the relaxation, and dives for a plan by fixing one generated duty at a time."""

import numpy as np

from dispatcher.errors import InputError
from dispatcher.outbound.makeup.columns.duties import Duty, choose_duty
from dispatcher.outbound.makeup.columns.relaxation import MAX_COLUMNS, Relaxation, column_count
from dispatcher.outbound.makeup.options import NONE, lists_all
from dispatcher.outbound.makeup.problem import Problem
from dispatcher.outbound.makeup.search.annealing import anneal
from dispatcher.outbound.makeup.search.packing import lower_peaks, place_all
from dispatcher.outbound.makeup.search.team import Draft, Team

_FOR_THE_BOUND, _FOR_THE_DIVE = 0.4, 0.7
"""Shares of the time that is left."""


def generate_columns(problem: Problem, team: Team) -> tuple[Draft, float | None]:
    """The bound is None if there was no time to solve any programme, or if not every option is listed."""
    alike: dict[object, list[int]] = {}
    for index, each in enumerate(problem.hall.carousels):
        alike.setdefault(index if team.replanning else (each.parking, each.stations, each.capacity), []).append(index)
    types = list(alike.values())
    if column_count(team.tables, types) > MAX_COLUMNS:
        raise InputError(
            f"{len(problem.flights):,} flights on {len(types)} types of carousel are too many for column "
            "generation; use the search"
        )
    relaxation = Relaxation(team.tables, types)
    relaxation.solve(team.budget.share(_FOR_THE_BOUND), bounding=True)
    team.repairing = True
    draft = lower_peaks(team, place_all(team, _dive(team, relaxation), share=0.15), until=0.95)
    for state in team.states:
        state.stay = True  # the thesis's flight scheduling problem
    draft = anneal(team, draft)
    return draft, relaxation.bound(draft.carousel != NONE) if lists_all(problem) else None


def _dive(team: Team, relaxation: Relaxation) -> Draft:
    budget, fixed = team.budget.share(_FOR_THE_DIVE), team.empty()
    free = [list(carousels) for carousels in relaxation.types]
    pool: list[Duty] = []
    while any(free) and relaxation.open.any() and not budget.spent:
        step = budget.share(1 / sum(map(len, free)))
        relaxation.solve(step.share(0.6))
        duty = choose_duty(team, fixed, free, relaxation.worth, pool, step)
        carousel, option = fixed.carousel.copy(), fixed.option.copy()
        place = free[duty.type].pop()
        carousel[duty.flights], option[duty.flights] = place, duty.options
        fixed = team.measure(carousel, option, screen_by=team.judge)
        relaxation.fix(duty.type, place, np.flatnonzero(fixed.carousel == place))
        pool = [each for each in pool if free[each.type] and relaxation.open[each.flights].all()]
        team.budget.report(f"{sum(map(len, free))} carousels and {relaxation.open.sum()} flights to go")
    return fixed
