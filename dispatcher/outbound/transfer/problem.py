"""The transfer bags to feed in. Times are minutes, and stations are indices into the table."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dispatcher.errors import InputError
from dispatcher.minutes import to_minute
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.transfer.table import TransferTable

MAX_JOBS = 10_000
MAX_DAYS = 31
MAX_SLOTS = 20_000_000
"""Arrivals times stations times minutes of waiting."""


class Arrival(NamedTuple):
    id: str
    number: str
    on_block: int
    zone: str


class Connection(NamedTuple):
    """An arrival's bags for one departure. They miss it if they reach make-up after `close`."""

    close: int
    departure: str
    bags: int


class Span(NamedTuple):
    """The minutes `start ≤ t < end` of a station."""

    station: int
    start: int
    end: int


class Slot(NamedTuple):
    station: int
    start: int


Plan = Sequence[Slot | None]
"""For each job of the problem. None leaves it unassigned."""


@dataclass(frozen=True)
class Job:
    """One arrival's transfer bags."""

    id: str
    number: str
    on_block: int
    ready: tuple[int, ...]
    """[station]: when its tug can be there."""
    connections: tuple[Connection, ...]
    """In the order in which they are fed."""

    @property
    def bags(self) -> int:
        return sum(connection.bags for connection in self.connections)


@dataclass(frozen=True)
class Problem:
    table: TransferTable
    jobs: tuple[Job, ...]
    """By on-block, then id."""
    inbound: tuple[Span, ...] = ()
    """The committed inbound trips at shared stations."""

    def span(self, job: Job, slot: Slot) -> Span:
        minutes = -(-job.bags // self.table.stations[slot.station].bags_per_minute)
        return Span(slot.station, slot.start, slot.start + minutes)


@dataclass(frozen=True)
class Previous:
    """The plan in use, by arrival id. What has started by `now` stays, and nothing else starts before it."""

    slots: Mapping[str, Slot]
    now: int

    def started(self, problem: Problem) -> dict[str, Slot]:
        """A job whose tug came too late for its start has used the station's next gap, if that has come."""
        due = [(job, slot) for job in problem.jobs if (slot := self.slots.get(job.id)) and slot.start <= self.now]
        on_time = [(job, slot) for job, slot in due if job.ready[slot.station] <= slot.start]
        started = {job.id: slot for job, slot in on_time}
        busy = sorted([*problem.inbound, *(problem.span(job, slot) for job, slot in on_time)])
        for job, (station, _) in (each for each in due if each[0].id not in started):
            slot = Slot(station, job.ready[station])
            for other in busy:
                if other.station == station and other.start < problem.span(job, slot).end and slot.start < other.end:
                    slot = Slot(station, other.end)
            if slot.start <= min(self.now, job.ready[station] + problem.table.max_wait_minutes):
                started[job.id] = slot
                insort(busy, problem.span(job, slot))
        return started


def build_problem(
    bags: Iterable[tuple[Arrival, Departure, int]], table: TransferTable, inbound: Iterable[Span] = ()
) -> Problem:
    """Rows for the same two flights add up. Bags for a cancelled departure are left out."""
    counts: dict[Arrival, Counter[tuple[int, str]]] = defaultdict(Counter)
    for arrival, departure, count in bags:
        if count and not departure.cancelled:
            counts[arrival][to_minute(departure.scheduled) - table.close_minutes, departure.id] += count
    jobs = []
    for arrival in sorted(counts, key=lambda arrival: (arrival.on_block, arrival.id)):
        leaves = arrival.on_block + table.unload_minutes + table.hitch_minutes
        ready = tuple(leaves + station.drive_minutes[arrival.zone] for station in table.stations)
        connections = tuple(Connection(*onward, count) for onward, count in sorted(counts[arrival].items()))
        jobs.append(Job(arrival.id, arrival.number, arrival.on_block, ready, connections))
    _check_size(jobs, table)
    return Problem(table, tuple(jobs), tuple(inbound))


def _check_size(jobs: Sequence[Job], table: TransferTable) -> None:
    most = min(MAX_JOBS, MAX_SLOTS // (len(table.stations) * (table.max_wait_minutes + 1)))
    if len(jobs) > most:
        raise InputError(f"a transfer plan for these stations holds at most {most:,} arrivals, not {len(jobs):,}")
    if jobs and jobs[-1].on_block - jobs[0].on_block >= MAX_DAYS * 24 * 60:
        raise InputError(f"a transfer plan spans at most {MAX_DAYS} days, not {jobs[0].id} to {jobs[-1].id}")
