"""A lower bound on the missed bags, by Lagrangian relaxation: a job may be served any number of times, for a reward.

Each station then picks its most rewarding jobs alone, which is weighted interval scheduling.
"""

import math

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.jit import kernel
from dispatcher.outbound.transfer.slots import Floats, Ints, Slots

MOST_STEPS = 2_000
PATIENCE = 30
"""The step shrinks after so many without a better bound."""


def lower_bound(slots: Slots, best_missed: int, budget: Budget) -> int:
    """By subgradient ascent towards the best plan's figure. Without any time it is the unavoidable bags."""
    job, station, wait = (slots.next_wait == np.arange(slots.missed.shape[2])).nonzero()
    start = slots.ready[job, station] + wait
    start -= slots.ready.min()
    start += station * (start.max(initial=0) + slots.minutes.max())  # the stations, one after another in time
    order = np.argsort(start + slots.minutes[job, station], kind="stable")
    job, start, missed = job[order], start[order], slots.missed[job, station, wait][order].astype(np.float64)
    earlier = np.searchsorted(start + slots.minutes[job, station[order]], start, side="right")

    rewards = slots.missed.min(axis=(1, 2)).astype(np.float64)
    direction, bound, step, idle = np.zeros_like(rewards), 0.0, 0.1, 0
    gain = np.zeros(len(job) + 1)
    for _ in range(MOST_STEPS):
        times_served = np.zeros_like(rewards)
        value = rewards.sum() - _best_gain(job, missed, earlier, rewards, gain, times_served)
        bound, idle = (value, 0) if value > bound else (bound, idle + 1)
        if budget.spent or bound - 1e-6 > best_missed - 1:
            break
        if idle == PATIENCE:
            step, idle = 0.7 * step, 0
        direction = 0.7 * direction + 0.3 * (1 - times_served)  # the average damps the zigzag
        length = step * (best_missed - bound) / max(1, direction @ direction)
        rewards = np.minimum(slots.bags, rewards + length * direction)
    return math.ceil(bound - 1e-6)


@kernel
def _best_gain(job: Ints, missed: Floats, earlier: Ints, rewards: Floats, gain: Floats, times_served: Floats) -> float:
    """The starts are in order of their ends. The first `earlier[k]` of them end before start `k`."""
    for each in range(len(job)):
        gain[each + 1] = max(gain[each], gain[earlier[each]] + rewards[job[each]] - missed[each])
    count = len(job)
    while count:
        if gain[count] > gain[count - 1]:
            times_served[job[count - 1]] += 1
            count = earlier[count - 1]
        else:
            count -= 1
    return float(gain[-1])
