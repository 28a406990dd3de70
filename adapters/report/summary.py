"""The replay's figures for standard output."""

from textwrap import fill
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from adapters.report import wording
from dispatcher.replay import DISPATCHER, LEAST_LOADED, RECORDED, Comparison, Outcome
from dispatcher.simulation.carousels_needed import BUFFER_MINUTES

HEAD_WIDTH = 9


def json_summary(comparison: Comparison) -> dict[str, Any]:
    days = zip(comparison.days, comparison.carousels_needed, strict=True)
    return {
        "policies": {name: _figures(outcome) for name, outcome in comparison.policies.items()},
        "curve": [{"weight": weight, **_figures(outcome)} for weight, outcome in comparison.curve.items()],
        "days": [{"date": str(day.date), "flights": len(day.handled), **needed._asdict()} for day, needed in days],
        "weight": comparison.setup.weight,
        "seed": comparison.setup.seed,
        "seeds": comparison.setup.seeds,
        "caveats": [wording.RECORDED_CAVEAT] if RECORDED in comparison.policies else [],
    }


def print_summary(comparison: Comparison) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    name, *figures = (fill(title, HEAD_WIDTH) for title in wording.TABLE_HEAD)
    columns = Column(name, no_wrap=True), *(Column(title, justify="right", no_wrap=True) for title in figures)
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for policy, outcome in comparison.policies.items():
        table.add_row(policy, *wording.table_cells(outcome), style="bold" if policy == DISPATCHER else None)
    for weight, outcome in comparison.curve.items():
        if weight != comparison.setup.weight:
            table.add_row(f"{DISPATCHER} λ={weight:g}", *wording.table_cells(outcome))
    console.print(f"{wording.period(comparison)}: {wording.flights(comparison)}, λ = {comparison.setup.weight:g}")
    console.print(table)
    for sentence in _conclusions(comparison):
        console.print(sentence)


def _conclusions(comparison: Comparison) -> list[str]:
    policies = comparison.policies
    rivals = [name for name in (LEAST_LOADED, RECORDED) if name in policies]
    lmap, umap = (max(counts) for counts in zip(*comparison.carousels_needed, strict=True))
    return [
        *(f"Against {name}, {wording.verdict(policies[DISPATCHER], policies[name])}." for name in rivals),
        f"A belt to itself for every flight takes {wording.counted(lmap, 'belt')} (LMAP), or {umap} with "
        f"{BUFFER_MINUTES} minutes between flights (UMAP); there are {len(comparison.airport.carousels)}.",
        *([wording.RECORDED_CAVEAT] if RECORDED in policies else []),
    ]


def _figures(outcome: Outcome) -> dict[str, Any]:
    figures, changes = outcome.figures, outcome.changes
    margins = {"mean_wait_margin": outcome.wait_margin, "mean_peak_margin": outcome.peak_margin}
    return {
        "mean_wait_minutes": figures.mean_wait_minutes,
        "p95_wait_minutes": figures.p95_wait_minutes,
        "mean_peak_utilization": figures.mean_peak_utilization,
        "full_belt_minutes": figures.full_belt_minutes,
        "changes_per_flight": changes.late_per_flight,
        "share_changed_late": changes.share_changed_late,
        "changes_per_flight_at_any_time": changes.per_flight,
        "peak_by_carousel": figures.peak_by_carousel.tolist(),
        "flights_by_carousel": figures.flights_by_carousel,
        **{name: margin for name, margin in margins.items() if margin is not None},
    }
