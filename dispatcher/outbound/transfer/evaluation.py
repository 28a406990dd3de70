"""The transfer model in plain code: costs any plan."""

from collections import Counter
from typing import NamedTuple

from dispatcher.outbound.transfer.problem import Job, Plan, Problem, Slot


class Cost(NamedTuple):
    overlap_minutes: int
    missed_bags: int
    unassigned_flights: int
    bag_minutes: int
    unavoidable_bags: int

    @property
    def rank(self) -> tuple[int, int, int, int]:
        """Of two plans, the one with the smaller rank is better."""
        return self.overlap_minutes, self.missed_bags, self.unassigned_flights, self.bag_minutes


def evaluate(problem: Problem, plan: Plan) -> Cost:
    pairs = list(zip(problem.jobs, plan, strict=True))
    assigned = [(job, slot) for job, slot in pairs if slot]
    spans = [*problem.inbound, *(problem.span(job, slot) for job, slot in assigned)]
    busy = Counter((span.station, minute) for span in spans for minute in range(span.start, span.end))
    return Cost(
        overlap_minutes=busy.total() - len(busy),
        missed_bags=sum(sum(missed(problem, job, slot)) for job, slot in pairs),
        unassigned_flights=len(pairs) - len(assigned),
        bag_minutes=sum(at - job.on_block for job, slot in assigned for at in _at_makeup(problem, job, slot)),
        unavoidable_bags=sum(sum(unavoidable(problem, job)) for job in problem.jobs),
    )


def missed(problem: Problem, job: Job, slot: Slot | None) -> list[int]:
    """For each of the job's connections, the bags that miss it."""
    if slot is None:
        return [connection.bags for connection in job.connections]
    times = iter(_at_makeup(problem, job, slot))
    return [sum(next(times) > connection.close for _ in range(connection.bags)) for connection in job.connections]


def unavoidable(problem: Problem, job: Job) -> list[int]:
    """The same, if the job had its best station to itself."""
    return min((missed(problem, job, Slot(*each)) for each in enumerate(job.ready)), key=sum)


def _at_makeup(problem: Problem, job: Job, slot: Slot) -> list[int]:
    """The minute in which each bag reaches make-up."""
    station = problem.table.stations[slot.station]
    return [slot.start - (-bag // station.bags_per_minute) + station.sort_minutes for bag in range(1, job.bags + 1)]
