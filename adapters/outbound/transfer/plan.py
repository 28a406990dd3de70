"""A transfer plan as a document, and back; and the commands that keep inbound bags off its stations."""

from collections.abc import Iterator
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any
from zlib import crc32

from adapters.outbound.plan_reading import Entry, GivenPlan, Time, read_plan, refuse
from dispatcher.airport.section import Name
from dispatcher.minutes import from_minute, to_minute
from dispatcher.outbound.transfer.evaluation import evaluate, missed, unavoidable
from dispatcher.outbound.transfer.problem import Job, Plan, Previous, Problem, Slot, Span
from dispatcher.outbound.transfer.table import TransferTable
from dispatcher.validation import quote

COLUMNS = ("id", "flight", "bags", "station", "start", "end", "missed", "reason")


class Decision(Entry):
    station: Name
    start: Time


def document(problem: Problem, plan: Plan, zone: tzinfo) -> dict[str, Any]:
    entries = [_entry(problem, job, slot, zone) for job, slot in zip(problem.jobs, plan, strict=True)]
    return {
        "schema": 1,
        "cost": evaluate(problem, plan)._asdict(),
        "assignments": [entry for entry in entries if "station" in entry],
        "unassigned": [entry for entry in entries if "station" not in entry],
    }


def changes(problem: Problem, plan: Plan, previous: Previous) -> list[dict[str, Any]]:
    """The arrivals whose station differs from the previous plan's. None means no station."""
    names = [station.id for station in problem.table.stations]
    before = {id_: names[slot.station] for id_, slot in previous.slots.items()}
    after = {job.id: names[slot.station] for job, slot in zip(problem.jobs, plan, strict=True) if slot}
    return [
        {"id": id_, "from_station": before.get(id_), "to_station": after.get(id_)}
        for id_ in after | before
        if before.get(id_) != after.get(id_)
    ]


def close_commands(problem: Problem, plan: Plan, zone: tzinfo, now: int = 0) -> Iterator[dict[str, Any]]:
    """One for each unbroken use of a shared station that has not ended. The same use always gets the same id."""
    merged: list[Span] = []
    for span in sorted(problem.span(job, slot) for job, slot in zip(problem.jobs, plan, strict=True) if slot):
        if merged and merged[-1].station == span.station and span.start <= merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(span.end, merged[-1].end))
        else:
            merged.append(span)
    for station, start, end in merged:
        if (infeed := problem.table.stations[station].infeed) and end > now:
            yield {
                "type": "close",
                "request_id": f"transfer-{crc32(infeed.encode()):08x}-{start}-{end}",
                "infeed": infeed,
                "from": from_minute(start, zone).isoformat(),
                "until": from_minute(end, zone).isoformat(),
            }


def read_to_score(path: Path, problem: Problem, zone: tzinfo) -> Plan:
    given, slots = _read(path, problem.table, zone)
    found = list(given.listing_mistakes([job.id for job in problem.jobs]))
    for job in problem.jobs:
        if slot := slots.get(job.id):
            first, last = job.ready[slot.station], job.ready[slot.station] + problem.table.max_wait_minutes
            if not first <= slot.start <= last:
                times = (f"{from_minute(minute, zone):%Y-%m-%d %H:%M}" for minute in (first, last, slot.start))
                found.append("{}: at that station it starts from {} to {}, not at {}".format(job.id, *times))
    refuse(path, found)
    return [slots.get(job.id) for job in problem.jobs]


def read_previous(path: Path, problem: Problem, now: datetime, zone: tzinfo) -> Previous:
    given, slots = _read(path, problem.table, zone)
    given.check_day([job.id for job in problem.jobs])
    return Previous(slots, to_minute(now))


def _read(path: Path, table: TransferTable, zone: tzinfo) -> tuple[GivenPlan[Decision], dict[str, Slot]]:
    given, stations = read_plan(path, Decision, "station", zone), [station.id for station in table.stations]
    unknown = (each for each in given.assignments if each.station not in stations)
    refuse(path, [f"{quote(each.id)}: the airport has no transfer station {quote(each.station)}" for each in unknown])
    return given, {each.id: Slot(stations.index(each.station), to_minute(each.start)) for each in given.assignments}


def _entry(problem: Problem, job: Job, slot: Slot | None, zone: tzinfo) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": job.id, "flight": job.number, "bags": job.bags}
    if slot:
        station, start, end = problem.span(job, slot)
        entry |= {"station": problem.table.stations[station].id}
        entry |= {"start": from_minute(start, zone), "end": from_minute(end, zone)}
    else:
        entry["reason"] = f"no station is free for it within {problem.table.max_wait_minutes} minutes"
    counts = zip(job.connections, missed(problem, job, slot), unavoidable(problem, job), strict=True)
    misses = [{"departure": each.departure, "bags": n, "unavoidable": min(n, least)} for each, n, least in counts if n]
    return entry | {"missed": misses}
