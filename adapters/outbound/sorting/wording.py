"""The sentences that the text and the page share."""

from adapters.outbound.sorting.outcome import Outcome
from dispatcher.outbound.sorting.replanning import Change
from dispatcher.outbound.sorting.shortage import stations_lacking


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def headline(outcome: Outcome) -> str:
    flights, left_out = len(outcome.plan), outcome.evaluation.cost.unassigned
    if not flights:
        return "There is no flight to plan"
    if left_out:
        return f"{left_out:,} of {counted(flights, 'flight')} {'has' if left_out == 1 else 'have'} no sorting station"
    return "The one flight has a sorting station" if flights == 1 else f"All {flights:,} flights have a sorting station"


def verdict(outcome: Outcome) -> str:
    solution = outcome.solution
    if not solution:
        return "The plan was given, and has no clash."
    if solution.lower_bound is None:
        method = f"the rule {solution.rule}" if solution.rule else "the evolutionary search"
        return f"Planned by {method}, which gives no bound."
    bound = f"Lower bound {solution.lower_bound:,.4f}{', changes included' if outcome.replan else ''}"
    if solution.proven:
        return f"{bound}: the plan is optimal."
    return f"{bound}: not proven, and the best plan costs at most {solution.gap:.3%} less."


def demand(outcome: Outcome) -> str:
    problem, (to_place_all, for_buffers) = outcome.problem, stations_lacking(outcome.problem)
    figures = (
        f"The peak needs {counted(problem.lmap, 'station')} (LMAP), or {problem.umap} with whole buffers (UMAP); "
        f"the airport has {len(problem.positions)}."
    )
    if to_place_all:
        return f"{figures} Another {to_place_all} would place every flight, and {for_buffers} would keep every buffer."
    return f"{figures} Another {for_buffers} would keep every buffer." if for_buffers else figures


def change(each: Change) -> str:
    words = {
        "moved": f"moves from {each.before} to {each.after}",
        "assigned": f"now has {each.after}",
        "unassigned": f"loses {each.before}, and has no station",
        "added": f"is new, and has {each.after or 'no station'}",
        "removed": "is no longer planned" + (f", and frees {each.before}" if each.before else ""),
    }
    return words[each.kind] + (f"; it had opened, so bags may lie at {each.before}" if each.had_opened else "")


def weights(outcome: Outcome) -> str:
    return " + ".join(f"{weight:g} x {name}" for name, weight in outcome.problem.table.weights.items()) or "no measure"
