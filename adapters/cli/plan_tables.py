"""Plans, costs and alternatives as text tables."""

from itertools import groupby

from adapters.cli.options import printable
from adapters.cli.text_table import aligned, clock
from dispatcher.planning import Alternative, Alternatives, Assignment, Plan


def assignments_table(plan: Plan) -> str:
    header = ["On-block", "Flight", "Bags", "Trips", "Infeed", "Belt", "First bag", "Last bag"]
    table = [[*header, "Not before"], *map(_assignment_row, plan.assignments)]
    is_deferred = any(assignment.not_before for assignment in plan.assignments)
    top, *rows = aligned([row if is_deferred else row[:-1] for row in table], to_the_right={2, 3})
    lines = []
    for day, members in groupby(zip(plan.assignments, rows, strict=True), key=lambda pair: pair[0].on_block.date()):
        lines += [f"{day:%A %Y-%m-%d}", top, *(row for _, row in members), ""]
    if any(assignment.bags_estimated for assignment in plan.assignments):
        lines += ["~ marks an estimate.", ""]
    lines += [printable(f"{flight.id} has no belt: {flight.reason}") for flight in plan.unassigned]
    return "\n".join(lines)


def cost_table(plan: Plan) -> str:
    cost = plan.cost
    within, with_targets = cost.flights_within_targets, cost.flights_with_targets
    rows = [
        ["Flights", f"{len(plan.assignments):,}", f"with {sum(each.bags for each in plan.assignments):,} bags"],
        ["Time to bags", f"{cost.mean_minutes_to_bags:.2f}", "minutes from on-block"],
        ["Mean wait", f"{cost.mean_wait_minutes:.2f}", "minutes"],
        ["Overloaded", f"{cost.overloaded_belt_minutes:,}", "belt-minutes over 80% full"],
        ["Peak utilization", f"{cost.peak_utilization:.0%}", "of a belt's capacity"],
        *([["Within targets", f"{within:,}", f"of {with_targets:,} flights"]] if with_targets else []),
        *([] if cost.service is None else [["Service", f"{cost.service:.4f}", f"at weight {plan.weight:g}"]]),
        [
            "Total",
            f"{cost.total:.4f}",
            f"= {plan.weight:g} x load {cost.load:.4f} + {1 - plan.weight:g} x wait {cost.wait:.4f}",
        ],
        *([name.capitalize(), f"{value:.4f}", "beside the total"] for name, value in cost.further.items()),
        ["Display excess", f"{cost.display_excess:,}", "flight-minutes beyond what a display holds"],
        ["Late minutes", f"{cost.late_minutes:,}", "beyond the longest queue allowed"],
    ]
    return "\n".join(aligned(rows, to_the_right={1}))


def alternatives_table(alternatives: Alternatives) -> str:
    rows = [_alternative_row(each) for each in alternatives.alternatives]
    header = list(rows[0])
    return "\n".join(aligned([header, *(list(row.values()) for row in rows)], to_the_right=set(range(1, len(header)))))


def _alternative_row(alternative: Alternative) -> dict[str, str]:
    cost = alternative.cost
    wait = {"Mean wait": f"{cost.mean_wait_minutes:.2f} min"}
    peak = {"Peak utilization": f"{cost.peak_utilization:.0%}"}
    figures = wait | peak | {"Wait": f"{cost.wait:.2f}", "Load": f"{cost.load:.2f}"}
    if cost.objective == "service":
        figures = {"Time to bags": f"{cost.mean_minutes_to_bags:.2f} min"} | wait
        figures |= {"Overloaded": f"{cost.overloaded_belt_minutes:,} min"} | peak
    if cost.flights_with_targets:
        figures["Within targets"] = f"{cost.flights_within_targets:,} of {cost.flights_with_targets:,}"
    name = {"Alternative": alternative.id, "Weight": f"{alternative.weight:g}"}
    return name | figures | {"Flights moved": str(len(alternative.moves))}


def _assignment_row(assignment: Assignment) -> list[str]:
    day = assignment.on_block.date()
    return [
        clock(assignment.on_block, day),
        assignment.flight,
        f"{'~' if assignment.bags_estimated else ''}{assignment.bags}",
        str(len(assignment.trips)),
        assignment.infeed,
        assignment.carousel,
        clock(assignment.first_bag, day),
        clock(assignment.last_bag, day),
        clock(assignment.not_before, day) if assignment.not_before else "",
    ]
