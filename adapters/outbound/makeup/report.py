"""A make-up plan as one page: each carousel's flights, load and parking, and the storage, over the day."""

from collections.abc import Iterator

from adapters.outbound.makeup.document import MODELLED
from adapters.outbound.makeup.text import change_rows, figure_rows, summary
from adapters.outbound.page import Card, page, section
from adapters.outbound.plan_writing import Document
from adapters.outbound.timeline import Bar, Colour, Lane, Series, Span, legend, spans, step_chart, timeline
from adapters.report.markup import Content, Markup, row, table, tag
from dispatcher.minutes import to_minute
from dispatcher.outbound.makeup.evaluation import Evaluation, column
from dispatcher.outbound.makeup.options import Numbers
from dispatcher.outbound.makeup.problem import Problem
from dispatcher.outbound.table import Site


def report(site: Site, problem: Problem, evaluation: Evaluation, plan: Document) -> str:
    cost, random, rule = plan["cost"], plan["random_arrivals"], plan["greedy"]
    placed = len(plan["assignments"])
    cards = [
        Card(
            "Flights placed",
            f"{placed:,} of {len(problem.flights):,}",
            f"greedy rule: {len(problem.flights) - rule['cost']['unassigned_flights']:,}",
        ),
        Card(
            "Fullest belt, modelled",
            f"{cost['peak_utilization']:.0%}",
            f"greedy rule: {rule['cost']['peak_utilization']:.0%}",
        ),
        Card(
            "Fullest belt, random arrivals",
            f"{random['peak_utilization']:.0%}",
            f"greedy rule: {rule['random_arrivals']['peak_utilization']:.0%}",
        ),
        Card("Bags left, random arrivals", f"{random['left_bags']:,.1f}", f"mean of {random['runs']} simulated runs"),
    ]
    bars = _bars(plan)
    days = spans(((bar.start, bar.end) for each in bars.values() for bar in each), site.tz)
    figures = table(["", "This plan", "Greedy rule"], (row(label, cells) for label, *cells in figure_rows(plan)))
    sections = [
        *_lists(plan),
        *(part for span in days for part in _day(problem, evaluation, bars, span, len(days) == 1)),
        section("Beside the greedy rule", f"The rule stands for today's practice. {MODELLED}", figures),
    ]
    headline = f"The fullest belt is {cost['peak_utilization']:.0%} full" if placed else "No flight is placed"
    return page("Make-up", site, headline, " ".join([*summary(plan), MODELLED]), cards, sections)


def _lists(plan: Document) -> Iterator[Markup]:
    if plan["violations"]:
        yield section("Violations", "", tag("ul", (tag("li", each) for each in plan["violations"])))
    if plan["unassigned"]:
        rows = (row(each["id"], [str(each["bags"]), each["reason"]]) for each in plan["unassigned"])
        yield section("Unassigned flights", "", table(["Flight", "Bags", "Reason"], rows, "words"))
    if changes := change_rows(plan):
        yield section(
            "Changes", "", table(["Flight", "Was", "Is"], (row(id_, rest) for id_, *rest in changes), "words")
        )


def _bars(plan: Document) -> dict[str, list[Bar]]:
    short, bars = set(plan["short_of_margin"]), dict[str, list[Bar]]()
    for each in plan["assignments"]:
        hint = (
            "{flight}: {bags} bags, {containers} containers, stations {stations}, "
            "{start:%H:%M} to {close:%H:%M}, release {release:%H:%M}"
        ).format(**each)
        start, release, close = (to_minute(each[key]) for key in ("start", "release", "close"))
        colour: Colour = "amber" if each["id"] in short else "blue"
        bars.setdefault(each["carousel"], []).append(Bar(start, close, each["flight"], hint, colour, mark=release))
    return bars


def _day(
    problem: Problem, evaluation: Evaluation, bars: dict[str, list[Bar]], span: Span, alone: bool
) -> Iterator[Markup]:
    hall = problem.hall

    def series(label: str, values: Numbers, colour: Colour, filled: bool = False) -> Series:
        return Series(
            label, problem.periods.start * hall.period_minutes, values.tolist(), hall.period_minutes, colour, filled
        )

    belt = 100 * evaluation.belt / column(hall, "capacity")
    parking = 100 * evaluation.parking / column(hall, "parking")
    target = "belt target", hall.target_percent
    whole = [
        series(
            "Parking in use, % of the hall's",
            100 * evaluation.parking.sum(axis=0) / column(hall, "parking").sum(),
            "grey",
            True,
        ),
        series("Stations in use, %", 100 * evaluation.stations.sum(axis=0) / column(hall, "stations").sum(), "green"),
        series("Fullest belt, %", belt.max(axis=0), "blue"),
    ]
    stored = [series("Bags in storage", evaluation.storage, "blue", True)]
    yield section(
        "The hall" if alone else f"The hall on {span.title}",
        "Modelled, with bags arriving exactly by the profile.",
        step_chart(span, whole, "The hall's parking, stations and fullest belt", target),
        step_chart(span, stored, "Bags in storage", ("storage", hall.storage), height=100),
    )
    carousels: list[Content] = [
        legend([("Flight, from start to close", "blue"), ("With less than the margin", "amber")])
    ]
    for index, carousel in enumerate(hall.carousels):
        size = f"parks {carousel.parking}, {carousel.stations} stations, belt of {carousel.capacity} bags"
        loads = [series("Parking, %", parking[index], "grey", True), series("Belt, %", belt[index], "blue")]
        carousels.append(
            tag(
                "details",
                tag("summary", tag("strong", carousel.id), f" {size}"),
                timeline(span, [Lane(carousel.id, bars.get(carousel.id, []))], f"Flights on {carousel.id}"),
                step_chart(span, loads, f"Belt and parking of {carousel.id}", target, height=56),
                open="" if alone else None,
            )
        )
    yield section(
        "Carousels" if alone else f"Carousels on {span.title}",
        "A tick marks the release of a flight's stored bags.",
        carousels,
    )
