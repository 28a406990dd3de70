"""The default method: simulated annealing on the order of each station's jobs. A job starts as soon as it can."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from dispatcher.outbound.budget import Budget
from dispatcher.outbound.jit import kernel
from dispatcher.outbound.transfer.problem import Plan, Slot
from dispatcher.outbound.transfer.slots import Floats, Ints, Slots
from hggls.native.jit import inlined

NOWHERE = -1
MOVES_AT_ONCE = 20_000
MOVES_PER_JOB = 20_000
LEAST_JOBS = 24
"""A problem with fewer is annealed several times over."""
NEARBY_JOBS = 12
SOFT_BAG_MINUTE = 0.001
"""While the order is sought, a bag-minute counts as so many missed bags."""


class Queues(NamedTuple):
    """A linked list for each station. Node `jobs + station` is its head."""

    station: Ints
    before: Ints
    after: Ints
    free_from: Ints
    """[node]: when the station is free after it."""
    wait: Ints
    """[job]: NOWHERE if it is in no queue, or would wait too long in its own."""


class Costs(NamedTuple):
    served: Floats
    """[job, station, wait]"""
    unassigned: Floats


def search(slots: Slots, starts: Sequence[Plan], budget: Budget, seed: int) -> Plan:
    """Never worse than `starts`. Anneals on missed bags, and then on bag-minutes with the misses held."""
    jobs, random = len(slots.bags), Random(seed)
    worst = slots.bag_minutes.max(axis=(1, 2))
    flight_cost = float(worst.sum() + 1)
    bag_cost = flight_cost * (jobs + 1)
    exact = Costs(slots.missed * bag_cost + slots.bag_minutes, slots.bags * bag_cost + flight_cost)
    soft = Costs(slots.missed + SOFT_BAG_MINUTE * slots.bag_minutes, slots.bags + SOFT_BAG_MINUTE * worst + 0.5)
    best = min(starts, key=lambda plan: _cost(_queues(slots, plan), exact))
    least, bags = _cost(_queues(slots, best), exact), float(slots.bags.mean())
    moves = MOVES_PER_JOB * jobs
    step = min(MOVES_AT_ONCE, moves // 20)
    for runs_left in range(-(-LEAST_JOBS // jobs), 0, -1):
        run = budget.share(1 / runs_left)
        for costs, hot, cold, share in ((soft, bags / 12, 0.05, 0.75), (exact, bags, bags / 50, 1.0)):
            queues = _queues(slots, best)
            phase, done = run.share(share), 0
            while not phase.spent and (progress := max(done / moves, phase.elapsed / phase.seconds)) < 1:
                temperature = hot * (cold / hot) ** progress
                _anneal(slots, costs, queues, temperature, step, random.getrandbits(31))
                done += step
                if (cost := _cost(queues, exact)) < least:
                    best, least = _plan(slots, queues), cost
                    budget.report(f"{math.floor(cost / bag_cost):,} bags missed")
    return best


def _cost(queues: Queues, costs: Costs) -> float:
    jobs = np.arange(len(queues.wait))
    served = costs.served[jobs, queues.station[jobs], queues.wait]
    return float(np.where(queues.wait == NOWHERE, costs.unassigned, served).sum())


def _plan(slots: Slots, queues: Queues) -> Plan:
    places = enumerate(zip(queues.station.tolist(), queues.wait.tolist(), strict=False))
    return [None if wait == NOWHERE else Slot(at, int(slots.ready[job, at]) + wait) for job, (at, wait) in places]


def _queues(slots: Slots, plan: Plan) -> Queues:
    jobs, stations = slots.ready.shape
    queues = Queues._make(np.full(size, NOWHERE) for size in [*[jobs + stations] * 4, jobs])
    queues.station[jobs:], last = np.arange(stations), list(range(jobs, jobs + stations))
    for (station, start), job in sorted((slot, job) for job, slot in enumerate(plan) if slot):
        queues.station[job], queues.before[job], queues.after[last[station]] = station, last[station], job
        queues.wait[job], queues.free_from[job] = start - slots.ready[job, station], start + slots.minutes[job, station]
        last[station] = job
    return queues


@kernel
def _anneal(slots: Slots, costs: Costs, queues: Queues, temperature: float, moves: int, seed: int) -> None:
    """A move puts a job elsewhere, or swaps it with a job of about its time. It is undone by the moves back."""
    station, before = queues.station, queues.before
    jobs, stations = slots.ready.shape
    np.random.seed(seed)
    for _ in range(moves):
        job, kind = np.random.randint(jobs), np.random.random()
        other = min(max(0, job + np.random.randint(-NEARBY_JOBS, NEARBY_JOBS + 1)), jobs - 1)
        was_behind, behind = before[job], other
        if kind < 0.02 or station[other] == NOWHERE:
            behind = NOWHERE
        if kind > 0.5:  # to its place in time at any station
            at = np.random.randint(stations)
            while other >= 0 and (station[other] != at or other == job):
                other -= 1
            behind = other if other >= 0 else jobs + at
        if behind in (job, was_behind):
            continue
        change = _put(slots, costs, queues, job, behind)
        others_behind, swaps = NOWHERE, 0.02 <= kind < 0.35 and behind != NOWHERE
        if swaps:
            others_behind = before[other]
            change += _put(slots, costs, queues, other, was_behind)
        if change > -temperature * math.log(1 - np.random.random()):
            if swaps:
                _put(slots, costs, queues, other, others_behind)
            _put(slots, costs, queues, job, was_behind)


@inlined
def _put(slots: Slots, costs: Costs, queues: Queues, job: int, behind: int) -> float:
    station, before, after, free_from, waits = queues
    change = float(costs.unassigned[job]) - _cost_of(costs, queues, job)
    if station[job] != NOWHERE:
        after[before[job]] = after[job]
        if after[job] != NOWHERE:
            before[after[job]] = before[job]
        change += _retime(slots, costs, queues, after[job])
    station[job], before[job], waits[job] = NOWHERE, behind, NOWHERE
    if behind != NOWHERE:
        station[job], after[job], free_from[job] = station[behind], after[behind], NOWHERE - 1
        after[behind] = job
        if after[job] != NOWHERE:
            before[after[job]] = job
        change += _retime(slots, costs, queues, job)
    return change


@inlined
def _retime(slots: Slots, costs: Costs, queues: Queues, job: int) -> float:
    """From this job on, until the station is free at the same minute as before."""
    station, before, after, free_from, waits = queues
    change, longest = 0.0, slots.next_wait.shape[2]
    while job != NOWHERE:
        at, free = station[job], free_from[before[job]]
        wait = max(0, free - slots.ready[job, at])
        wait = slots.next_wait[job, at, wait] if wait < longest else longest
        change -= _cost_of(costs, queues, job)
        waits[job] = wait if wait < longest else NOWHERE
        change += _cost_of(costs, queues, job)
        free = slots.ready[job, at] + wait + slots.minutes[job, at] if wait < longest else free
        if free == free_from[job]:
            break
        free_from[job], job = free, after[job]
    return change


@inlined
def _cost_of(costs: Costs, queues: Queues, job: int) -> float:
    wait = queues.wait[job]
    return float(costs.unassigned[job] if wait == NOWHERE else costs.served[job, queues.station[job], wait])
