"""The master problem and its pricing. A duty is one carousel's whole plan."""

from dataclasses import dataclass

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.columns.programme import Programme
from dispatcher.outbound.makeup.options import NONE, Numbers
from dispatcher.outbound.makeup.search.state import TICKETS
from dispatcher.outbound.makeup.search.team import Draft, Team

_HIGHEST_COST = 1e6
"""The penalty reaches 3e14, which a simplex cannot hold beside a load of 0.01."""
_MOVES_PER_FLIGHT = 12
_TEMPERATURES = 0.5, 0.15, 0.04, 0.0
_BONUS = 0.4
"""On each flight's worth, or the first duties would leave all flights that merely break even to the last."""
_SMOOTHING = 0.8
"""The weight of the relaxation's duals in pricing. The master's own swing wildly while it has few duties."""


@dataclass(frozen=True)
class Duty:
    type: int
    flights: Numbers
    options: Numbers
    cost: float


def choose_duty(
    team: Team, fixed: Draft, free: list[list[int]], worth: Numbers, pool: list[Duty], budget: Budget
) -> Duty:
    """Adds duties for each type's `free` carousels to the pool, and returns the best that the master uses."""
    flights = np.flatnonzero((fixed.carousel == NONE) & team.can_go.any(axis=1))
    leaving_out = np.zeros(len(worth))
    leaving_out[flights] = 2 * worth[flights] + 0.1
    master = Programme(leaving_out, np.array([len(carousels) for carousels in free]))
    types = [type_ for type_, carousels in enumerate(free) if carousels]
    new, rewards, shares = list(pool), worth + _BONUS, np.zeros(0)
    while True:
        priced = _price(team, fixed, [(type_, free[type_][0]) for type_ in types], flights, rewards)
        pool += priced
        new += priced
        rows = [np.append(duty.flights, len(worth) + duty.type) for duty in new]
        master.add(np.minimum([duty.cost for duty in new], _HIGHEST_COST), rows, [np.ones(len(each)) for each in rows])
        if not (solution := master.solve(budget)):
            break
        shares, duals, _ = solution
        smoothed = _SMOOTHING * (worth + _BONUS) + (1 - _SMOOTHING) * duals
        if np.allclose(smoothed, rewards):
            break
        new, rewards = [], smoothed
    used = [duty for duty, share in zip(pool, shares, strict=False) if share > 1e-6] or pool
    return max(used, key=lambda duty: (worth[duty.flights] + _BONUS).sum() - duty.cost)


def _price(
    team: Team, fixed: Draft, carousels: list[tuple[int, int]], flights: Numbers, rewards: Numbers
) -> list[Duty]:
    """For each type and its carousel, a duty whose rewards most exceed its cost, by a short annealing."""
    duties, tickets = [], flights[np.arange(TICKETS) * len(flights) // TICKETS]
    for first in range(0, len(carousels), len(team.states)):
        tasks = list(zip(team.states, carousels[first:], strict=False))
        for state, (_, carousel) in tasks:
            team.hand_out(state, fixed, np.array([carousel]), flights)
            state.pricing, state.watch_storage, state.weight.values[:] = (
                True,
                fixed.free_storage < team.tables.storage_size / 2,
                0.0,
            )
            state.reward.values[:], state.scale.values[:], state.tickets.values[:] = rewards, rewards, tickets
        for temperature in _TEMPERATURES:
            for state, _ in tasks:
                state.temperature = temperature
            team.run(
                [state for state, _ in tasks],
                _MOVES_PER_FLIGHT * len(flights) // len(_TEMPERATURES),
                team.budget.remaining,
            )
        for state, (type_, carousel) in tasks:
            state.pricing, state.reward.values[:] = False, 0.0
            duty = team.measure(state.carousel.values, state.option.values)
            members = np.flatnonzero(duty.carousel == carousel)
            duties.append(Duty(type_, members, duty.option[members], duty.objective - fixed.objective))
    return duties
