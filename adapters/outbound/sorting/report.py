"""A sorting plan as one self-contained page."""

from collections.abc import Iterator

from adapters.outbound.page import Card, page, section
from adapters.outbound.sorting import wording
from adapters.outbound.sorting.outcome import Outcome
from adapters.outbound.timeline import Bar, Colour, Lane, Series, legend, spans, step_chart, timeline
from adapters.report.markup import Content, row, table, tag
from dispatcher.outbound.sorting.problem import UNASSIGNED, sequences

_MEANINGS = {
    "trs": "Minutes of buffer lost",
    "atrs": "Gaps against their buffers, by the arctangent",
    "ars": "Lost minutes, weighted by the demand at the time",
    "bsars": "Lost minutes, weighted by the buffers open at the time",
    "sars": "The same, over UMAP less LMAP",
    "uesrs": "Unsupervised estimate of the risk in each gap",
    "pcbg": "Conflicts to expect from half-normal delays",
    "unfairness": "Minutes by which the stations' work differs from the mean",
    "idle_range": "Widest gap less the narrowest",
    "idle_spread": "Spread of the gaps",
    "reassignability": "Other stations that could take a flight; more is better",
}


def html_report(outcome: Outcome) -> str:
    parts = _changes(outcome), _unassigned(outcome), _days(outcome), _conflicts(outcome), _measures(outcome)
    lead = f"{wording.verdict(outcome)} {wording.demand(outcome)}"
    return page("Sorting stations", outcome.site, wording.headline(outcome), lead, _cards(outcome), parts)


def _cards(outcome: Outcome) -> Iterator[Card]:
    cost, problem = outcome.evaluation.cost, outcome.problem
    shortened = sum(bool(outcome.reduction(flight)) for flight in outcome.assigned)
    away = sum(bool(problem.distance[flight, outcome.plan[flight]]) for flight in outcome.assigned)
    yield Card("Total cost", f"{cost.total:,.2f}", f"of which {cost.robustness:,.2f} is {wording.weights(outcome)}")
    yield Card("Distance", f"{cost.distance:,.10g}", f"{wording.counted(away, 'flight')} away from the stand's side")
    yield Card("Buffer lost", f"{cost.reduction_minutes:,} min", f"by {wording.counted(shortened, 'flight')}")
    yield Card("Stations", f"{len(problem.positions):,}", f"LMAP {problem.lmap}, UMAP {problem.umap}")
    if replayed := outcome.replayed:
        yield Card("Conflicts", f"{len(replayed.conflicts):,}", "on the real off-block times")


def _days(outcome: Outcome) -> Iterator[Content]:
    problem, lanes = outcome.problem, list(_lanes(outcome))
    demand = (
        Series(
            "Needed with whole buffers (its peak is UMAP)",
            problem.origin,
            problem.upper_demand.tolist(),
            colour="amber",
        ),
        Series("Needed without buffers (its peak is LMAP)", problem.origin, problem.lower_demand.tolist(), filled=True),
    )
    limit = wording.counted(len(problem.positions), "station"), len(problem.positions)
    key = legend(
        [
            ("Service", "blue"),
            ("Buffer", "pale"),
            ("Buffer shortened", "amber"),
            *([("Changed", "green"), ("Opened already", "grey")] if outcome.replan else []),  # type: ignore[list-item]
            ("No station", "red"),
        ]
    )
    for span in spans(zip(problem.target.tolist(), problem.close.tolist(), strict=True), outcome.site.tz):
        yield section(
            span.title,
            "",
            step_chart(span, demand, f"Stations needed on {span.title}", limit),
            key,
            timeline(span, lanes, f"The flights of each station on {span.title}"),
        )


def _lanes(outcome: Outcome) -> Iterator[Lane]:
    table, changed = outcome.problem.table, {each.id for each in outcome.changes}
    if outcome.reasons:
        yield Lane("No station", [_bar(outcome, flight, changed) for flight in outcome.reasons])
    lines = sequences(outcome.plan, outcome.problem.start, len(table.stations))
    for station, side, flights in zip(table.stations, table.station_sides, lines, strict=True):
        yield Lane(station, [_bar(outcome, flight, changed) for flight in flights.tolist()], side.pier)


def _bar(outcome: Outcome, flight: int, changed: set[str]) -> Bar:
    problem, departure = outcome.problem, outcome.problem.flights[flight]
    opens, close = int(outcome.opens[flight]), int(problem.close[flight])
    start = max(opens, int(problem.start[flight]))
    name = (
        " to ".join(filter(None, [departure.number, departure.destination])) + f", stand {departure.stand or 'unknown'}"
    )
    if outcome.plan[flight] == UNASSIGNED:
        return Bar(int(problem.start[flight]), close, departure.number, f"{name}: {outcome.reasons[flight]}", "red")
    lost = outcome.reduction(flight)
    hint = f"{name}: {outcome.station(flight)} from {outcome.time(opens):%H:%M} to {outcome.time(close):%H:%M}"
    colour: Colour = "amber" if lost else "blue"
    if outcome.replan:
        colour = "green" if departure.id in changed else "grey" if outcome.replan.kept[flight] else colour
    return Bar(
        start, close, departure.number, hint + (f", {lost} min of buffer lost" if lost else ""), colour, start - opens
    )


def _changes(outcome: Outcome) -> Iterator[Content]:
    if outcome.replan:
        rows = [row(each.id, [wording.change(each)]) for each in outcome.changes]
        lead = f"{wording.counted(len(rows), 'change')} at {outcome.time(outcome.replan.now):%Y-%m-%d %H:%M}."
        yield section("Changes", lead, table(["Flight", "Change"], rows, "words") if rows else "")


def _unassigned(outcome: Outcome) -> Iterator[Content]:
    problem, rows = outcome.problem, []
    for flight, reason in outcome.reasons.items():
        departure = problem.flights[flight]
        service = f"{outcome.time(problem.start[flight]):%a %d %b %H:%M} to {outcome.time(problem.close[flight]):%H:%M}"
        rows.append(row(departure.number, [departure.destination or "", departure.stand or "", service, reason]))
    if rows:
        head = "Flight", "To", "Stand", "Needs a station", "Why it has none"
        yield section("Flights without a station", wording.demand(outcome), table(head, rows, "words"))


def _conflicts(outcome: Outcome) -> Iterator[Content]:
    problem, replayed = outcome.problem, outcome.replayed
    if not replayed or problem.delays is None:
        return
    rows = []
    for flight, holder in sorted(replayed.conflicts.items(), key=lambda pair: problem.start[pair[0]]):
        due = f"{outcome.time(problem.start[flight] + problem.delays[flight]):%a %d %b %H:%M}"
        cause = f"{problem.flights[holder].number}, {problem.delays[holder]} min late"
        rows.append(
            row(
                problem.flights[flight].number,
                [outcome.station(flight), due, cause, "no" if flight in replayed.stuck else "yes"],
            )
        )
    lead = f"Replayed on the file's off-block times, {wording.counted(len(rows), 'flight')} found the station in use."
    head = "Flight", "Station", "Needed from", "In use by", "Another station free"
    listing = tag("details", tag("summary", "List them"), table(head, rows, "words"))
    yield section("On the real delays", lead, listing if rows else "")


def _measures(outcome: Outcome) -> Content:
    weights = outcome.problem.table.weights
    rows = (
        row(
            name,
            [f"{value:,.3f}", f"{weights[name]:g}" if name in weights else "", _MEANINGS[name]],
            "ours" if name in weights else None,
        )
        for name, value in outcome.evaluation.measures.items()
    )
    return section(
        "Measures",
        "Those with a weight are part of the total.",
        table(["Measure", "Value", "Weight", "Meaning"], rows, "words"),
    )
