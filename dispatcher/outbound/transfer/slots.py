"""Every start that a job may take, as arrays. A wait is counted from the minute in which the job is ready there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatcher.outbound.transfer.problem import Plan, Previous, Problem, Slot

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Slots(NamedTuple):
    ready: Ints
    """[job, station]"""
    minutes: Ints
    """[job, station]: how long it holds the station."""
    bags: Ints
    """[job]"""
    missed: Ints
    """[job, station, wait]"""
    bag_minutes: Ints
    """[job, station, wait], plus the cost of leaving the previous plan's station."""
    next_wait: Ints
    """[job, station, wait]: the least wait from this one on that is not past or blocked; one too many if none is."""

    def slot(self, job: int, station: int, earliest: int) -> Slot | None:
        """The job's first start there from `earliest` on, or None if it would wait too long."""
        ready, waits = int(self.ready[job, station]), self.next_wait[job, station]
        wait = int(waits[max(0, earliest - ready)]) if earliest - ready < len(waits) else len(waits)
        return Slot(station, ready + wait) if wait < len(waits) else None

    def in_order_of(self, plan: Plan) -> Plan:
        """The plan's stations and order, with each job started as soon as it now can be."""
        retimed: list[Slot | None] = [None] * len(plan)
        free_from: dict[int, int] = {}
        for (station, _), job in sorted((slot, job) for job, slot in enumerate(plan) if slot):
            retimed[job] = slot = self.slot(job, station, free_from.get(station, 0))
            if slot:
                free_from[station] = slot.start + int(self.minutes[job, station])
        return retimed


def build_slots(problem: Problem, previous: Previous | None) -> Slots:
    table, jobs = problem.table, problem.jobs
    rates = np.array([station.bags_per_minute for station in table.stations])
    sorting = np.array([station.sort_minutes for station in table.stations])
    ready, bags = np.array([job.ready for job in jobs]), np.array([job.bags for job in jobs])
    waits, minutes = np.arange(table.max_wait_minutes + 1), -(-bags[:, None] // rates)
    starts = ready[:, :, None] + waits
    missed, bag_minutes = np.empty_like(starts), np.empty_like(starts)
    for index, job in enumerate(jobs):
        closes, counts = np.array([(each.close, each.bags) for each in job.connections]).T
        sorted_from = starts[index] + sorting[:, None]
        fed_in_time = (closes - sorted_from[:, :, None]) * rates[:, None, None]
        missed[index] = np.clip(counts.cumsum() - fed_in_time, 0, counts).sum(axis=2)
        feeding = -(-np.arange(1, job.bags + 1) // rates[:, None])
        bag_minutes[index] = job.bags * (sorted_from - job.on_block) + feeding.sum(axis=1, keepdims=True)
        if previous and (before := previous.slots.get(job.id)):
            bag_minutes[index, np.arange(len(rates)) != before.station] += round(table.change_cost)

    is_open = starts >= previous.now if previous else np.ones(starts.shape, dtype=np.bool_)
    for station, start, end in problem.inbound:
        is_open[:, station] &= (starts[:, station] >= end) | (starts[:, station] + minutes[:, [station]] <= start)
    next_wait = np.minimum.accumulate(np.where(is_open, waits, len(waits))[:, :, ::-1], axis=2)[:, :, ::-1]
    return Slots(ready, minutes, bags, missed, bag_minutes, np.ascontiguousarray(next_wait))
