"""Plans, costs and alternatives as text tables."""

from collections.abc import Sequence
from datetime import date, datetime
from itertools import groupby

from rich.cells import cell_len

from adapters.cli.options import printable
from dispatcher.planning import Alternatives, Assignment, Plan


def assignments_table(plan: Plan) -> str:
    header = ["On-block", "Flight", "Bags", "Trips", "Infeed", "Belt", "First bag", "Last bag"]
    top, *rows = _aligned([header, *map(_assignment_row, plan.assignments)], to_the_right={2, 3})
    lines = []
    for day, members in groupby(zip(plan.assignments, rows, strict=True), key=lambda pair: pair[0].on_block.date()):
        lines += [f"{day:%A %Y-%m-%d}", top, *(row for _, row in members), ""]
    if any(assignment.bags_estimated for assignment in plan.assignments):
        lines += ["~ marks an estimate.", ""]
    lines += [printable(f"{flight.id} has no belt: {flight.reason}") for flight in plan.unassigned]
    return "\n".join(lines)


def cost_table(plan: Plan) -> str:
    cost = plan.cost
    rows = [
        ["Flights", f"{len(plan.assignments):,}", f"with {sum(each.bags for each in plan.assignments):,} bags"],
        ["Mean wait", f"{cost.mean_wait_minutes:.2f}", "minutes"],
        ["Peak utilization", f"{cost.peak_utilization:.0%}", "of a belt's capacity"],
        [
            "Total",
            f"{cost.total:.4f}",
            f"= {plan.weight:g} x load {cost.load:.4f} + {1 - plan.weight:g} x wait {cost.wait:.4f}",
        ],
        *([name.capitalize(), f"{value:.4f}", "beside the total"] for name, value in cost.further.items()),
        ["Display excess", f"{cost.display_excess:,}", "flight-minutes beyond what a display holds"],
        ["Late minutes", f"{cost.late_minutes:,}", "beyond the longest queue allowed"],
    ]
    return "\n".join(_aligned(rows, to_the_right={1}))


def alternatives_table(alternatives: Alternatives) -> str:
    header = ["Alternative", "Weight", "Mean wait", "Peak utilization", "Wait", "Load", "Flights moved"]
    rows = [
        [
            each.id,
            f"{each.weight:g}",
            f"{each.cost.mean_wait_minutes:.2f} min",
            f"{each.cost.peak_utilization:.0%}",
            f"{each.cost.wait:.2f}",
            f"{each.cost.load:.2f}",
            str(len(each.moves)),
        ]
        for each in alternatives.alternatives
    ]
    return "\n".join(_aligned([header, *rows], to_the_right=set(range(1, len(header)))))


def _assignment_row(assignment: Assignment) -> list[str]:
    day = assignment.on_block.date()
    return [
        _clock(assignment.on_block, day),
        assignment.flight,
        f"{'~' if assignment.bags_estimated else ''}{assignment.bags}",
        str(len(assignment.trips)),
        assignment.infeed,
        assignment.carousel,
        _clock(assignment.first_bag, day),
        _clock(assignment.last_bag, day),
    ]


def _clock(moment: datetime, day: date) -> str:
    later = (moment.date() - day).days
    return f"{moment:%H:%M}" + (f"{later:+}" if later else "")


def _aligned(rows: Sequence[Sequence[str]], to_the_right: set[int]) -> list[str]:
    """Plain lines: they never wrap in a pipe, and a week of flights prints at once."""
    texts = [list(map(printable, row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]

    def padded(place: int, text: str) -> str:
        padding = " " * (widths[place] - cell_len(text))
        return padding + text if place in to_the_right else text + padding

    return ["  ".join(padded(place, text) for place, text in enumerate(row)).rstrip() for row in texts]
