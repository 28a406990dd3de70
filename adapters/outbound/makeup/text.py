"""A make-up plan for the terminal, and the wording that the page shares with it."""

from datetime import date
from typing import Any

from adapters.cli.options import printable
from adapters.cli.text_table import aligned, clock
from adapters.outbound.makeup.document import MODELLED
from adapters.outbound.plan_writing import Document


def plan_text(plan: Document) -> str:
    assignments = plan["assignments"]
    day = main_day(plan)
    rows = [
        [each["flight"], each["carousel"], *(str(each[key]) for key in ("stations", "containers", "bags"))]
        + [clock(each[key], day) for key in ("start", "release", "close")]
        for each in assignments
    ]
    head = ["Flight", "Carousel", "Stations", "Containers", "Bags", "Start", "Release", "Close"]
    notes = [
        *(f"Unassigned: {each['id']}, {each['bags']} bags: {each['reason']}" for each in plan["unassigned"]),
        *(f"Violation: {each}" for each in plan["violations"]),
        *(f"Change: {id_}: {was} -> {now}" for id_, was, now in change_rows(plan)),
    ]
    blocks = [
        [f"Times of {day}", *aligned([head, *rows], {2, 3, 4})] if rows else [],
        [printable(note) for note in notes],
        aligned([["", "This plan", "Greedy rule"], *figure_rows(plan)], {1, 2}),
        [*summary(plan), MODELLED],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def main_day(plan: Document) -> date:
    assignments = plan["assignments"]
    day: date = assignments[len(assignments) // 2]["close"].date() if assignments else date.min
    return day


def figure_rows(plan: Document) -> list[list[str]]:
    """A label, this plan's figure and the greedy rule's."""
    runs = plan["random_arrivals"]["runs"]
    figures = (
        ("Total", "cost", "total", "{:,.2f}"),
        ("Unassigned flights", "cost", "unassigned_flights", "{:,}"),
        ("Fullest belt", "cost", "peak_utilization", "{:.0%}"),
        ("Mean of the belts' peaks", "cost", "mean_peak_utilization", "{:.0%}"),
        ("Most bags in storage", "cost", "peak_storage", "{:,}"),
        (f"Random arrivals, mean of {runs} runs: bags left", "random_arrivals", "left_bags", "{:,.1f}"),
        ("Random arrivals: bags left in the worst run", "random_arrivals", "most_left_bags", "{:,}"),
        ("Random arrivals: fullest belt", "random_arrivals", "peak_utilization", "{:.0%}"),
        ("Random arrivals: periods with a belt overfull", "random_arrivals", "full_periods", "{:,.1f}"),
    )
    return [
        [label, *(form.format(each[part][key]) for each in (plan, plan["greedy"]))]
        for label, part, key, form in figures
    ]


def summary(plan: Document) -> list[str]:
    placed, short = len(plan["assignments"]), len(plan["short_of_margin"])
    flights = placed + len(plan["unassigned"])
    lines = [f"{placed:,} of {flights:,} flights are placed. Violations: {len(plan['violations']) or 'none'}."]
    if plan["margin_minutes"]:
        kept = f"{short:,} of them have less than the" if short else "All have the"
        lines.append(f"{kept} margin of {plan['margin_minutes']} minutes.")
    if plan["bound"] is not None:
        lines.append(f"No plan for the same flights has a total below {plan['bound']:,.2f}.")
    elif plan["method"] == "columns":
        lines.append("There is no bound: time ran out first, or the periods are too short to list every option.")
    if "changes" in plan:
        lines.append(f"Changes from the earlier plan: {len(plan['changes']) or 'none'}.")
    return lines


def change_rows(plan: Document) -> list[list[str]]:
    def words(handling: dict[str, Any] | None) -> str:
        if handling is None:
            return "not placed"
        return "{carousel} from {start:%H:%M}, stations {stations}, release {release:%H:%M}".format(**handling)

    return [[each["id"], words(each["from"]), words(each["to"])] for each in plan.get("changes", ())]
