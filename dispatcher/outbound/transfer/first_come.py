"""The baseline: in order of arrival, each job goes last in line where it can start soonest."""

from dispatcher.outbound.transfer.problem import Plan
from dispatcher.outbound.transfer.slots import Slots


def first_come(slots: Slots) -> Plan:
    free_from = [int(slots.ready.min())] * slots.ready.shape[1]
    plan = []
    for job in range(len(slots.ready)):
        offers = (slots.slot(job, station, earliest) for station, earliest in enumerate(free_from))
        plan.append(slot := min(filter(None, offers), key=lambda slot: slot.start, default=None))
        if slot:
            free_from[slot.station] = slot.start + int(slots.minutes[job, slot.station])
    return plan
