"""A sorting plan for the terminal."""

from itertools import groupby

from adapters.cli.options import printable
from adapters.cli.text_table import aligned, clock
from adapters.outbound.sorting import wording
from adapters.outbound.sorting.outcome import Outcome

_HEADER = ("Flight", "To", "Stand", "Station", "Opens", "Closes", "Buffer lost")


def plan_text(outcome: Outcome, rnc: float | None = None) -> str:
    flights = outcome.problem.flights
    parts = [
        *(_assignments(outcome) if outcome.solution else ()),
        [printable(f"{flights[flight].id} has no station: {reason}") for flight, reason in outcome.reasons.items()],
        _changes(outcome),
        _figures(outcome, rnc),
        [f"{wording.headline(outcome)}.", wording.demand(outcome), wording.verdict(outcome)],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _assignments(outcome: Outcome) -> list[list[str]]:
    """A table for each day on which flights close."""
    order = sorted(outcome.assigned, key=lambda flight: outcome.problem.close[flight])
    days = [outcome.time(outcome.problem.close[flight]).date() for flight in order]
    top, *rows = aligned([_HEADER, *(_row(outcome, flight) for flight in order)], to_the_right={6})
    by_day = groupby(zip(days, rows, strict=True), key=lambda pair: pair[0])
    return [[f"{day:%A %Y-%m-%d}", top, *(row for _, row in members)] for day, members in by_day]


def _row(outcome: Outcome, flight: int) -> list[str]:
    departure, closes = outcome.problem.flights[flight], outcome.time(outcome.problem.close[flight])
    times = clock(outcome.time(outcome.opens[flight]), closes.date()), f"{closes:%H:%M}"
    lost = f"{outcome.reduction(flight)} min" if outcome.reduction(flight) else ""
    return [departure.number, departure.destination or "", departure.stand or "", outcome.station(flight), *times, lost]


def _changes(outcome: Outcome) -> list[str]:
    if not outcome.replan:
        return []
    lines = [printable(f"  {each.id} {wording.change(each)}") for each in outcome.changes]
    return [f"{wording.counted(len(lines), 'change')}:", *lines] if lines else ["No changes."]


def _figures(outcome: Outcome, rnc: float | None) -> list[str]:
    cost, table = outcome.evaluation.cost, outcome.problem.table
    formula = f"= {table.unassigned_weight:g} x unassigned + {table.distance_weight:g} x distance + robustness"
    rows = [
        ["Unassigned", f"{cost.unassigned:,}", f"of {wording.counted(len(outcome.plan), 'flight')}"],
        ["Distance", f"{cost.distance:,.10g}", "from stands to stations"],
        ["Buffer lost", f"{cost.reduction_minutes:,}", "minutes"],
        ["Robustness", f"{cost.robustness:,.4f}", f"= {wording.weights(outcome)}"],
        ["Total", f"{cost.total:,.4f}", formula],
    ]
    if outcome.replan:
        rows.append(["Changes", f"{outcome.replan.change_cost(outcome.plan):,.10g}", "beside the total"])
    if replayed := outcome.replayed:
        stuck = f"on the real off-block times; for {len(replayed.stuck):,} of them no station was free"
        rows.append(["Conflicts", f"{len(replayed.conflicts):,}", stuck])
    if rnc is not None:
        rows.append(["RNC", f"{rnc:,.2f}", "conflicts on average, on simulated delays"])
    if not outcome.solution:
        rows += [[name, f"{value:,.4f}", ""] for name, value in outcome.evaluation.measures.items()]
    return aligned(rows, to_the_right={1})
