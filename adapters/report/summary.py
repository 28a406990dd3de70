"""The replay's figures for standard output."""

from collections.abc import Iterator
from textwrap import fill
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Column, Table

from adapters.report import wording
from adapters.report.columns import FLOOR, MAIN, cells, floor_cells
from dispatcher.replay import DISPATCHER, LEAST_LOADED, ONE_AT_A_TIME, RECORDED, Comparison, Headroom, Outcome
from dispatcher.simulation.carousels_needed import BUFFER_MINUTES

HEAD_WIDTH = 9


def json_summary(comparison: Comparison, headroom: Headroom | None = None) -> dict[str, Any]:
    days, setup = zip(comparison.days, comparison.carousels_needed, strict=True), comparison.setup
    return {
        "policies": {name: _figures(outcome) for name, outcome in comparison.policies.items()},
        "floor": {"mean_minutes_to_bags": comparison.floor_minutes_to_bags},
        "headroom": headroom and _headroom(headroom),
        "curve": [{"weight": weight, **_figures(outcome)} for weight, outcome in comparison.curve.items()],
        "days": [{"date": str(day.date), "flights": len(day.handled), **needed._asdict()} for day, needed in days],
        "objective": setup.tuning.objective,
        "weight": setup.weight,
        "traffic": comparison.days[0].traffic,
        "etas": setup.etas,
        "seed": setup.seed,
        "seeds": setup.seeds,
        "caveats": [wording.RECORDED_CAVEAT] if RECORDED in comparison.policies else [],
    }


def print_summary(comparison: Comparison, headroom: Headroom | None = None) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    figures = (Column(fill(title, HEAD_WIDTH), justify="right", no_wrap=True) for title in MAIN)
    table = Table(Column("Policy", no_wrap=True), *figures, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_row(FLOOR, *floor_cells(comparison.floor_minutes_to_bags), style="dim")
    for policy, outcome in comparison.policies.items():
        table.add_row(policy, *cells(MAIN, outcome), style="bold" if policy == DISPATCHER else None)
    for weight, outcome in comparison.curve.items():
        if weight != comparison.setup.weight:
            table.add_row(f"{DISPATCHER} λ={weight:g}", *cells(MAIN, outcome))
    scope = wording.flights(comparison), f"λ = {comparison.setup.weight:g}", *wording.conditions(comparison)
    console.print(f"{wording.period(comparison)}: {', '.join(scope)}")
    console.print(table)
    for sentence in _conclusions(comparison, headroom):
        console.print(sentence)


def _conclusions(comparison: Comparison, headroom: Headroom | None) -> Iterator[str]:
    policies = comparison.policies
    for name in (name for name in (LEAST_LOADED, ONE_AT_A_TIME, RECORDED) if name in policies):
        yield f"Against {name}, {wording.verdict(policies[DISPATCHER], policies[name])}."
    ours, theirs = (policies[name].figures.share_within_targets for name in (DISPATCHER, LEAST_LOADED))
    if ours is not None:
        yield f"{ours:.1%} of flights meet their bag targets, against {theirs:.1%} under {LEAST_LOADED}."
    yield wording.room_for_growth(headroom) if headroom else "--headroom finds how much more traffic the hall takes."
    lmap, umap = (max(counts) for counts in zip(*comparison.carousels_needed, strict=True))
    yield (
        f"A belt to itself for every flight takes {wording.counted(lmap, 'belt')} (LMAP), or {umap} with "
        f"{BUFFER_MINUTES} minutes between flights (UMAP); there are {len(comparison.airport.carousels)}."
    )
    if RECORDED in policies:
        yield wording.RECORDED_CAVEAT


def _headroom(headroom: Headroom) -> dict[str, Any]:
    steps = [{"factor": factor, **_figures(outcome)} for factor, outcome in headroom.steps.items()]
    return {**headroom._asdict(), "steps": steps}


def _figures(outcome: Outcome) -> dict[str, Any]:
    figures, changes = outcome.figures, outcome.changes
    margins = {
        "mean_to_bags_margin": outcome.to_bags_margin,
        "overloaded_margin": outcome.overload_margin,
        "mean_wait_margin": outcome.wait_margin,
        "mean_peak_margin": outcome.peak_margin,
    }
    return {
        "mean_minutes_to_bags": figures.mean_minutes_to_bags,
        "overloaded_belt_minutes": figures.overloaded_belt_minutes,
        "mean_walk_minutes": figures.mean_walk_minutes,
        "peak_crowd": figures.peak_crowd,
        "mean_first_bag_minutes": figures.mean_first_bag_minutes,
        "mean_last_bag_minutes": figures.mean_last_bag_minutes,
        "share_within_targets": figures.share_within_targets,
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
