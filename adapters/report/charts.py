"""The report's charts. A policy keeps its colour throughout, and is always named beside it."""

from collections.abc import Callable, Mapping, Sequence

from adapters.report.labels import labels
from adapters.report.markup import Markup, join, row, table, tag
from adapters.report.plot import Axis, Plot, text
from dispatcher.replay import DISPATCHER, LEAST_LOADED, RECORDED, Comparison, Outcome
from dispatcher.replay.changes import LATE_MINUTES, Changes
from dispatcher.simulation import Figures

Label = Callable[[float], str]

CHANGE_STEP_MINUTES, CHANGE_STEPS = 10, 18


def percent(share: float) -> str:
    return f"{100 * share:.3g}%"


def plain(value: float) -> str:
    return f"{value:g}"


def named(policy: str) -> Markup:
    return tag("span", policy, class_=f"key {policy}")


def trade_off(comparison: Comparison) -> Markup:
    """A rule whose time to bags would squeeze all other points into a corner is named below the chart."""
    floor, rival = comparison.floor_minutes_to_bags, comparison.policies[LEAST_LOADED]
    limit = floor + 1 + 1.2 * max(_point(each)[0] - floor for each in (rival, *comparison.curve.values()))
    rules = {name: outcome for name, outcome in comparison.policies.items() if name != DISPATCHER}
    beyond = {name: rules.pop(name) for name, outcome in list(rules.items()) if _point(outcome)[0] > limit}
    points = [(f"λ = {weight:g}", DISPATCHER, outcome) for weight, outcome in comparison.curve.items()]
    points += [(name, name, outcome) for name, outcome in rules.items()]
    times, overloads = zip(*(corner for *_, outcome in points for corner in _corners(outcome)), strict=True)
    plot = Plot(
        Axis.covering("Time to bags, minutes", (min(floor, *times) - 0.05, max(times) + 0.05), plain, least_span=0.5),
        Axis.covering("Belt-minutes a day over 80% full", (0, 1.05 * max(overloads)), plain, least_span=5),
        height=420,
    )
    minutes, overload = _point(rival)
    chart = plot.draw(
        "Overload against time to bags, for the dispatcher under each weight and for each rule",
        plot.box(floor, max(floor, minutes), 0, overload, "better"),
        plot.line([(floor, 0), (floor, plot.up.ticks[-1])], "floor"),
        text("Floor: each flight alone", plot.x(floor) + 6, plot.y(plot.up.ticks[-1]) + 14, "start"),
        plot.line(map(_point, comparison.curve.values()), DISPATCHER),
        (_dot(plot, kind, outcome, chosen=outcome is comparison.policies[DISPATCHER]) for _, kind, outcome in points),
        labels(plot, [(words, kind, _point(outcome)) for words, kind, outcome in points]),
    )
    off = " at {:.1f} minutes to bags, and {:.0f} overloaded."
    notes = (
        tag("p", "Off the chart: ", named(name), off.format(*_point(each)), class_="note")
        for name, each in beyond.items()
    )
    return join((chart, notes))


def by_hour(
    comparison: Comparison, title: str, series: Callable[[Figures], Sequence[float | None]], tick: Label, cell: Label
) -> Markup:
    """Lines for the main rivals, and every policy's figures in a shaded table."""
    hours = {name: series(outcome.figures) for name, outcome in comparison.policies.items()}
    drawn = [name for name in (DISPATCHER, LEAST_LOADED, RECORDED) if name in hours]
    highest = max((value for name in drawn for value in hours[name] if value), default=1)
    plot = Plot(
        Axis("Local time", range(0, 25, 3), lambda hour: f"{hour:02.0f}:00"),
        Axis.covering(title, (0, highest), tick, least_span=0.1),
    )
    lines = (plot.line(((hour + 0.5, value) for hour, value in enumerate(hours[name])), name) for name in drawn[::-1])
    legend = tag("p", map(named, drawn), class_="legend")
    return join(
        (legend, plot.draw(f"{title} by hour", lines), shaded([f"{h:02}" for h in range(24)], hours, cell, highest))
    )


def shaded(columns: Sequence[str], rows: Mapping[str, Sequence[float | None]], label: Label, darkest: float) -> Markup:
    def cell(value: float | None) -> Markup:
        if value is None:
            return tag("td", "·")
        return tag("td", label(value), style=f"--shade:{min(1, value / darkest) ** 2:.2f}")

    body = (tag("tr", tag("th", named(name), scope="row"), map(cell, values)) for name, values in rows.items())
    return table(["", *columns], body, "shaded")


def bands(names: Sequence[str], shares: Mapping[str, Sequence[float]]) -> Markup:
    """One stacked bar for each policy. The last band is the worst, and its share is also given in figures."""
    kinds = [f"band-{number}" for number in (*range(len(names) - 1), 4)]

    def bar(its_shares: Sequence[float]) -> Markup:
        parts = (
            tag("span", f"{share:.0%}" if share >= 0.045 else "", class_=kind, style=f"width:{share:.2%}", title=hint)
            for name, kind, share in zip(names, kinds, its_shares, strict=True)
            for hint in [f"{name}: {share:.1%}"]
        )
        return tag("div", parts, class_="bar")

    legend = tag("span", (tag("span", name, class_=f"key {kind}") for name, kind in zip(names, kinds, strict=True)))
    rows = (row(policy, (bar(each), f"{each[-1]:.1%}")) for policy, each in shares.items())
    return table(["", legend, names[-1]], rows, "bands")


def changes_by_lead_time(changes: Changes) -> Markup:
    """Time runs to the right, towards on-block."""
    counts = [100 * count for count in changes.per_flight_by_lead_time(CHANGE_STEP_MINUTES, CHANGE_STEPS)]
    plot = Plot(
        Axis("Minutes before on-block", range(-CHANGE_STEP_MINUTES * CHANGE_STEPS, 1, 30), lambda at: f"{abs(at):g}"),
        Axis.covering("Belt changes per 100 flights", (0, max(counts)), plain, least_span=5),
        height=240,
    )
    columns = (
        plot.box(end - CHANGE_STEP_MINUTES + 0.7, end - 0.7, 0, count, f"column {DISPATCHER}", f"{count:.1f}")
        for end, count in zip(range(0, -CHANGE_STEP_MINUTES * CHANGE_STEPS, -CHANGE_STEP_MINUTES), counts, strict=True)
    )
    return plot.draw(
        "Belt changes by the time that was left until on-block",
        plot.box(-LATE_MINUTES, 0, 0, plot.up.ticks[-1], "late"),
        text(f"Last {LATE_MINUTES} minutes", plot.x(-LATE_MINUTES / 2), plot.y(plot.up.ticks[-1]) + 18, "middle"),
        columns,
    )


def _point(outcome: Outcome) -> tuple[float, float]:
    return outcome.figures.mean_minutes_to_bags, outcome.figures.overloaded_belt_minutes


def _corners(outcome: Outcome) -> list[tuple[float, float]]:
    (minutes, overload), across, up = _point(outcome), outcome.to_bags_margin or 0, outcome.overload_margin or 0
    return [(max(0, minutes - across), max(0, overload - up)), (minutes + across, overload + up)]


def _dot(plot: Plot, kind: str, outcome: Outcome, *, chosen: bool) -> Markup:
    (x, y), ((left, bottom), (right, top)) = _point(outcome), _corners(outcome)
    hint = tag("title", f"{x:.2f} minutes to bags, {y:.0f} belt-minutes overloaded")
    return tag(
        "g",
        plot.line([(left, y), (right, y), (x, None), (x, bottom), (x, top)], f"margin {kind}"),
        tag("circle", cx=plot.x(x), cy=plot.y(y), r=10, class_="ring") if chosen else "",
        tag("circle", hint, cx=plot.x(x), cy=plot.y(y), r=5, class_="dot"),
        class_=kind,
    )
