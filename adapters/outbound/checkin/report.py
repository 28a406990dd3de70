"""The check-in report: the lines and the queues of each aisle over the day."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from adapters.outbound.page import Card, page, section
from adapters.outbound.timeline import Bar, Lane, Series, Span, legend, spans, step_chart, timeline
from adapters.report.markup import Content, row, table, tag
from dispatcher.outbound.checkin.evaluation import lines_in_use, queue_of, totals
from dispatcher.outbound.checkin.problem import Plan, Problem
from dispatcher.outbound.table import Site

MODELLED = "Desks, service rates and the times at which passengers come are modelled."


def mean_wait(problem: Problem, cost: Mapping[str, Any]) -> float:
    """In minutes, of the passengers who have a desk."""
    passengers = sum(flight.passengers for flight in problem.flights) - cost["unassigned_passengers"]
    return float(problem.table.period_minutes * cost["waiting"] / max(1, passengers))


def line_hours(problem: Problem, cost: Mapping[str, Any]) -> float:
    return float(problem.table.period_minutes * cost["line_periods"] / 60)


def comparison(problem: Problem, document: Mapping[str, Any]) -> list[list[str]]:
    """A header, and a row for the plan and for each baseline."""
    rows = [["Plan", "Cost", "Line-hours", "Mean wait", "Lines too many", "Unserved", "Unassigned"]]
    for name, cost in {"this plan": document["cost"], **document.get("baselines", {})}.items():
        figures = f"{cost['total']:,.0f}", f"{line_hours(problem, cost):,.0f}", f"{mean_wait(problem, cost):.1f} min"
        faults = (f"{cost[key]:,}" for key in ("line_excess", "unserved", "unassigned_flights"))
        rows.append([name, *figures, *faults])
    return rows


def report(problem: Problem, plan: Plan, document: Mapping[str, Any], site: Site) -> str:
    cost, minutes = document["cost"], problem.table.period_minutes
    proof = "" if document.get("gap") is None else f"at most {document['gap']:.2%} above the best possible"
    cards = [
        Card("Line-hours", f"{line_hours(problem, cost):,.0f}", f"{cost['openings']:,} openings"),
        Card("Mean wait", f"{mean_wait(problem, cost):.1f} min", f"{cost['unserved']:,} unserved at the close"),
        Card("Cost", f"{cost['total']:,.0f}", proof),
    ]
    head, *rows = comparison(problem, document)
    lead = "“recorded” keeps each flight’s real aisles. “fixed” keeps one number of lines from opening to close."
    sections = [section("Compared", lead, table(head, (row(each[0], each[1:]) for each in rows)))]
    if left := document["unassigned"]:
        reasons = (row(each["id"], [str(each["passengers"]), each["reason"]]) for each in left)
        sections.insert(0, section("Unassigned", "", table(["Flight", "Passengers", "Why"], reasons, "words")))
    in_use, queues, lanes = lines_in_use(problem, plan), _queues(problem, plan), _lanes(problem, plan)
    for span in spans(((each.opens * minutes, each.closes * minutes) for each in problem.flights), site.tz):
        lead = "The queue counts those who still wait at the end of a period."
        sections.append(section(f"Lines and queues · {span.title}", lead, _charts(problem, in_use, queues, span)))
        flights = timeline(span, lanes, "Each aisle's flights")
        key = legend([("from its first line to its close", "blue"), ("may open", "pale")])
        sections.append(section(f"Flights · {span.title}", "", key, flights))
    headline = f"{len(document['assignments']):,} of {len(plan):,} flights have their desks"
    return page("Check-in", site, headline, MODELLED, cards, sections)


def _charts(
    problem: Problem, in_use: Counter[tuple[int, int]], queues: Counter[tuple[int, int]], span: Span
) -> Iterator[Content]:
    minutes = problem.table.period_minutes
    periods = range(span.start // minutes, span.end // minutes + 1)
    for index, aisle in enumerate(problem.table.aisles):
        lines, waiting = ([counts[index, period] for period in periods] for counts in (in_use, queues))
        series = [
            Series("lines open", periods[0] * minutes, lines, minutes, filled=True),
            Series("passengers waiting", periods[0] * minutes, waiting, minutes, "amber"),
        ]
        limit = f"{aisle.lines} lines", aisle.lines
        yield tag("h3", f"Aisle {aisle.id}"), step_chart(span, series, f"Aisle {aisle.id}", limit, height=80)


def _queues(problem: Problem, plan: Plan) -> Counter[tuple[int, int]]:
    """By aisle and period. A flight's one queue is counted at the aisle where it has the most lines."""
    queues: Counter[tuple[int, int]] = Counter()
    for flight, lines in zip(problem.flights, plan, strict=True):
        if lines:
            main = max((sum(counts), aisle) for aisle, counts in lines.items())[1]
            waiting = enumerate(queue_of(flight, lines, problem.table), start=flight.opens)
            queues.update({(main, period): count for period, count in waiting})
    return queues


def _lanes(problem: Problem, plan: Plan) -> list[Lane]:
    minutes, bars = problem.table.period_minutes, [list[Bar]() for _ in problem.table.aisles]
    for flight, lines in zip(problem.flights, plan, strict=True):
        for aisle, counts in (lines or {}).items():
            if lines and (shut := next((index for index, count in enumerate(counts) if count), None)) is not None:
                hint = f"{flight.id}: {flight.passengers} passengers, up to {max(totals(lines))} lines"
                start, end = (flight.opens + shut) * minutes, flight.closes * minutes
                bars[aisle].append(Bar(start, end, flight.number, hint, lead=shut * minutes))
    return [Lane(aisle.id, each) for aisle, each in zip(problem.table.aisles, bars, strict=True)]
