"""The transfer report: the bags that miss their flights, and each station's jobs over the day."""

from collections.abc import Mapping
from typing import Any

from adapters.outbound.page import Card, page, section
from adapters.outbound.timeline import Bar, Colour, Lane, legend, spans, timeline
from adapters.report.markup import row, table
from dispatcher.outbound.table import Site
from dispatcher.outbound.transfer.evaluation import missed, unavoidable
from dispatcher.outbound.transfer.problem import Plan, Problem

MODELLED = "Durations and stations are modelled, and the figures are only as real as the connections file."
MISSES = {
    "unavoidable": ("Unavoidable misses", "No station is soon enough. These bags need a van to the aircraft."),
    "queueing": ("Misses by queueing", "These bags would make it if their flight had a station to itself."),
}


def misses(document: Mapping[str, Any], kind: str) -> list[list[str]]:
    """Rows of arrival, departure and bags, for a key of MISSES."""
    counts = (
        (entry["id"], miss["departure"], miss["unavoidable"] if kind == "unavoidable" else _by_queueing(miss))
        for entry in [*document["assignments"], *document["unassigned"]]
        for miss in entry["missed"]
    )
    return [[arrival, departure, str(bags)] for arrival, departure, bags in counts if bags]


def _by_queueing(miss: Mapping[str, int]) -> int:
    return miss["bags"] - miss["unavoidable"]


def report(problem: Problem, plan: Plan, document: Mapping[str, Any], site: Site) -> str:
    cost, bags = document["cost"], sum(job.bags for job in problem.jobs)
    proof = "" if document.get("bound") is None else f"no plan misses fewer than {document['bound']:,}"
    cards = [
        Card("Missed bags", f"{cost['missed_bags']:,}", proof),
        Card("Unavoidable", f"{cost['unavoidable_bags']:,}", "even with a station to themselves"),
        Card("First come, first served", f"{document['baselines']['first-come']['missed_bags']:,}", "missed bags"),
        Card("Without a station", f"{cost['unassigned_flights']:,}", f"of {len(plan):,} arrivals"),
    ]
    lanes, sections = _lanes(problem, plan), []
    key: list[Any] = [("all in time", "blue"), ("unavoidable misses", "amber"), ("misses by queueing", "red")]
    key += [("waiting", "pale"), *[("inbound trip", "grey")] * bool(problem.inbound)]
    for span in spans(((bar.start - bar.lead, bar.end) for lane in lanes for bar in lane.bars), site.tz):
        picture = timeline(span, lanes, "Each station's jobs")
        sections.append(section(f"Stations · {span.title}", "Point at a job for its flight.", legend(key), picture))
    for kind, (title, lead) in reversed(MISSES.items()):
        if rows := [row(arrival, rest) for arrival, *rest in misses(document, kind)]:
            sections.append(section(title, lead, table(["Arrival", "Departure", "Bags"], rows, "words")))
    headline = f"{bags - cost['missed_bags']:,} of {bags:,} transfer bags make their flights"
    return page("Transfer", site, headline, MODELLED, cards, sections)


def _lanes(problem: Problem, plan: Plan) -> list[Lane]:
    bars = [list[Bar]() for _ in problem.table.stations]
    unassigned = []
    for station, start, end in problem.inbound:
        bars[station].append(Bar(start, end, "inbound", colour="grey"))
    for job, slot in zip(problem.jobs, plan, strict=True):
        lost = sum(missed(problem, job, slot))
        colour: Colour = "red" if lost > sum(unavoidable(problem, job)) else "amber" if lost else "blue"
        hint = f"{job.id}: {job.bags} bags, {lost} missed"
        if slot:
            station, start, end = problem.span(job, slot)
            bars[station].append(Bar(start, end, job.number, hint, colour, lead=max(0, start - job.ready[station])))
        else:
            unassigned.append(Bar(min(job.ready), min(job.ready) + 10, job.number, hint, colour))
    lanes = [Lane(station.id, each) for station, each in zip(problem.table.stations, bars, strict=True)]
    return lanes + [Lane("no station", unassigned)] * bool(unassigned)
