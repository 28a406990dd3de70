"""The columns of the tables that compare policies."""

from collections.abc import Callable, Iterable, Mapping

from dispatcher.replay import Outcome

Columns = Mapping[str, Callable[[Outcome], str]]
"""Each column's title, with what makes its cells."""

FLOOR = "each flight alone"


def _with_margin(value: float, margin: float | None, form: str) -> str:
    return f"{value:{form}}" if margin is None else f"{value:{form}} ±{margin:{form}}"


MAIN: Columns = {
    "Time to bags, min": lambda each: _with_margin(each.figures.mean_minutes_to_bags, each.to_bags_margin, ".2f"),
    "Over 80% full, min a day": lambda each: _with_margin(
        each.figures.overloaded_belt_minutes, each.overload_margin, ".0f"
    ),
    "Full, min a day": lambda each: f"{each.figures.full_belt_minutes:.1f}",
    "Mean wait, min": lambda each: f"{each.figures.mean_wait_minutes:.2f}",
    "Late changes": lambda each: f"{each.changes.share_changed_late:.1%}",
}
FURTHER: Columns = {
    "Mean walk, min": lambda each: f"{each.figures.mean_walk_minutes:.1f}",
    "95% wait up to, min": lambda each: f"{each.figures.p95_wait_minutes:.1f}",
    "Largest crowd": lambda each: f"{each.figures.peak_crowd:.0f}",
    "First bag, min": lambda each: f"{each.figures.mean_first_bag_minutes:.1f}",
    "Last bag, min": lambda each: f"{each.figures.mean_last_bag_minutes:.1f}",
    "Mean belt peak": lambda each: f"{each.figures.mean_peak_utilization:.0%}",
}
TARGETS: Columns = {"Within targets": lambda each: f"{each.figures.share_within_targets:.1%}"}


def cells(columns: Columns, outcome: Outcome) -> list[str]:
    return [cell(outcome) for cell in columns.values()]


def floor_cells(minutes: float) -> Iterable[str]:
    """Under MAIN."""
    return f"{minutes:.2f}", *[""] * (len(MAIN) - 1)
