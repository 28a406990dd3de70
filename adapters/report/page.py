"""The report's sections, in the order in which they are read."""

from collections.abc import Iterator
from importlib.resources import files

from adapters.report import charts, wording
from adapters.report.columns import FLOOR, FURTHER, MAIN, TARGETS, Columns, cells, floor_cells
from adapters.report.markup import Content, Markup, html_page, row, table, tag
from adapters.report.method import method
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.replay import DISPATCHER, LEAST_LOADED, ONE_AT_A_TIME, RECORDED, Comparison, Headroom
from dispatcher.replay.changes import LATE_MINUTES
from dispatcher.simulation.carousels_needed import BUFFER_MINUTES
from dispatcher.simulation.figures import FILL_BANDS, WAIT_BANDS_MINUTES


def html_report(comparison: Comparison, headroom: Headroom | None = None) -> str:
    title = f"Baggage replay: {comparison.airport.name}, {wording.period(comparison)}"
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    sections = [_headline(comparison, headroom), _policies(comparison)]
    sections += [_growth(comparison, headroom)] if headroom else []
    rest = _trade_off, _waits, _carousels, _by_carousel, _stability, _carousels_needed, method
    body = tag("main", (tag("section", each) for each in (*sections, *(part(comparison) for part in rest))))
    return html_page(title, style, body)


def _headline(comparison: Comparison, headroom: Headroom | None) -> Iterator[Content]:
    policies, airport = comparison.policies, comparison.airport
    bags = sum(airport.bags_of(flight).bags for day in comparison.days for flight in day.handled)
    scope = wording.flights(comparison), wording.counted(bags, "bag"), wording.counted(len(airport.carousels), "belt")
    verdict = wording.verdict(policies[DISPATCHER], policies[LEAST_LOADED])
    yield tag("p", f"Baggage replay · {airport.name} ({airport.code}) · {wording.period(comparison)}", class_="eyebrow")
    yield tag("h1", f"With the dispatcher, {verdict}")
    conditions = "".join(f" With {words}." for words in wording.conditions(comparison))
    yield _lead(f"{', '.join(scope)}.{conditions} Simulated bag by bag, against always taking the least loaded belt.")
    yield tag("div", _cards(comparison, headroom), class_="cards")
    if RECORDED in policies:
        against = (
            f"Against the belts that the airport used, {wording.verdict(policies[DISPATCHER], policies[RECORDED])}. "
        )
        yield tag("p", tag("strong", against), wording.RECORDED_CAVEAT, class_="caveat")


def _cards(comparison: Comparison, headroom: Headroom | None) -> Iterator[Content]:
    ours, theirs = (comparison.policies[name].figures for name in (DISPATCHER, LEAST_LOADED))
    floor = f"floor: {comparison.floor_minutes_to_bags:.1f}"
    for title, form, value, rival, *more in (
        ("Time to bags", "{:.1f}", ours.mean_minutes_to_bags, theirs.mean_minutes_to_bags, floor),
        ("Over 80% full, a day", "{:.0f}", ours.overloaded_belt_minutes, theirs.overloaded_belt_minutes),
        ("Standing full, a day", "{:.0f}", ours.full_belt_minutes, theirs.full_belt_minutes),
        ("Wait at the belt", "{:.1f}", ours.mean_wait_minutes, theirs.mean_wait_minutes),
    ):
        yield _card(title, f"{form.format(value)} min", f"least-loaded: {form.format(rival)}", *map(str, more))
    if headroom:
        extra = f"{headroom.extra_traffic:+.0%}"
        yield _card("Room for flights", extra, f"{'' if headroom.limited_by else 'or more, '}at the same service")


def _card(title: str, value: str, *lines: str) -> Markup:
    return tag("div", tag("small", title), tag("strong", value), (tag("small", line) for line in lines))


def _policies(comparison: Comparison) -> Iterator[Content]:
    policies = comparison.policies

    def rows(columns: Columns) -> Iterator[Markup]:
        for name, outcome in policies.items():
            yield row(charts.named(name), cells(columns, outcome), "ours" if name == DISPATCHER else None)

    further = FURTHER if policies[DISPATCHER].figures.share_within_targets is None else {**TARGETS, **FURTHER}
    margins = "± is the 95% confidence interval over seeds. " if comparison.setup.seeds > 1 else ""
    yield tag("h2", "Every policy on the same days")
    yield _lead(
        "Time to bags runs from on-block until a passenger is at the belt and their last bag is on it. No policy can "
        f"beat the first row. What planning ahead adds shows against {ONE_AT_A_TIME}: "
        f"{wording.verdict(policies[DISPATCHER], policies[ONE_AT_A_TIME])}."
    )
    yield table(("Policy", *MAIN), (row(FLOOR, floor_cells(comparison.floor_minutes_to_bags), "floor"), *rows(MAIN)))
    yield table(("Policy", *further), rows(further))
    yield _note(
        f"{margins}Minutes over 80% and full are summed over the belts. Late changes: flights whose belt changed in "
        f"the last {LATE_MINUTES} minutes before on-block. Largest crowd: the most passengers waiting at one belt."
    )


def _growth(comparison: Comparison, headroom: Headroom) -> Iterator[Content]:
    steps = (
        row((charts.named(DISPATCHER), f", {factor - 1:+.0%} flights"), cells(MAIN, outcome))
        for factor, outcome in headroom.steps.items()
    )
    rival = row((charts.named(LEAST_LOADED), ", +0% flights"), cells(MAIN, comparison.policies[LEAST_LOADED]))
    yield tag("h2", "How much more traffic the hall takes")
    yield _lead(wording.room_for_growth(headroom))
    yield table(("Policy", *MAIN), (*steps, rival))
    yield _note(
        "Service is time to bags and overload, whichever gets worse first, interpolated between the rows. The added "
        "flights are copies of the day’s own, so its banks grow with it."
    )


def _trade_off(comparison: Comparison) -> Iterator[Content]:
    yield tag("h2", "Sooner bags or emptier belts: you choose")
    yield _lead(
        "Bags that come early pile up, and bags that come late keep people waiting. The weight λ sets the balance. "
        f"The rest of this page is for λ = {comparison.setup.weight:g}, the ringed point. "
        "The shaded area beats least-loaded on both."
    )
    yield charts.trade_off(comparison)
    rows = (row(f"λ = {weight:g}", cells(MAIN, outcome)) for weight, outcome in comparison.curve.items())
    yield tag("details", tag("summary", "The curve in figures"), table(("Weight", *MAIN), rows))


def _waits(comparison: Comparison) -> Iterator[Content]:
    names = [f"up to {minutes}" for minutes in WAIT_BANDS_MINUTES] + [f"over {WAIT_BANDS_MINUTES[-1]} min"]
    yield tag("h2", "How long passengers wait")
    yield _lead("From reaching the belt until their last bag is on it.")
    yield charts.by_hour(
        comparison, "Mean wait, minutes", lambda figures: figures.wait_minutes_by_hour, charts.plain, _short
    )
    yield tag("h3", "Share of passengers by minutes of wait")
    yield charts.bands(names, {name: outcome.figures.wait_shares for name, outcome in comparison.policies.items()})


def _carousels(comparison: Comparison) -> Iterator[Content]:
    figures = {name: outcome.figures for name, outcome in comparison.policies.items()}
    names = [f"up to {fill:.0%}" for fill in FILL_BANDS[:-1]] + [f"over {FILL_BANDS[-2]:.0%}"]
    yield tag("h2", "How full the belts get")
    yield _lead("Each belt’s fullest moment within the hour, as a share of its capacity, averaged over the belts.")
    yield charts.by_hour(comparison, "Belt fill", lambda each: each.peak_by_hour, charts.percent, _in_percent)
    yield tag("h3", "Share of the time with bags on a belt, by its fill")
    yield charts.bands(names, {name: each.fill_shares for name, each in figures.items()})


def _by_carousel(comparison: Comparison) -> Iterator[Content]:
    names, policies = comparison.airport.carousel_ids, comparison.policies.items()
    peaks = {name: outcome.figures.peak_by_carousel.tolist() for name, outcome in policies}
    flights = {name: outcome.figures.flights_by_carousel for name, outcome in policies}
    yield tag("h2", "Belt by belt")
    if (term := comparison.setup.tuning.peaks).mode == "tiered":
        heavy = ", ".join(names[each] for each in sorted(term.heavy_carousels(AirportArrays(comparison.airport))))
        yield _lead(
            f"The dispatcher gathers the heavy flights on some belts ({heavy}) and keeps the others clear. That lowers "
            "the mean peak, but these belts still fill up, and may stand full for longer than under a rule."
        )
    yield tag("h3", "Peak of the day, in percent")
    yield charts.shaded(names, peaks, _in_percent, darkest=1)
    yield tag("h3", "Flights a day")
    yield charts.shaded(names, flights, "{:.0f}".format, darkest=max(map(max, flights.values())))


def _stability(comparison: Comparison) -> Iterator[Content]:
    changes = comparison.policies[DISPATCHER].changes
    yield tag("h2", "How steady the plan is")
    yield _lead(
        tag("strong", f"{changes.share_changed_late:.1%} of flights"),
        " changed belt in their last "
        f"{LATE_MINUTES} minutes before on-block. Over all its time in the plan, a flight changed belt "
        f"{changes.per_flight:.1f} times on average. The rules name no belt until on-block.",
    )
    yield charts.changes_by_lead_time(changes)


def _carousels_needed(comparison: Comparison) -> Iterator[Content]:
    days = zip(comparison.days, comparison.carousels_needed, strict=True)
    rows = (row(f"{day.date:%a} {day.date}", map(str, (len(day.handled), *needed))) for day, needed in days)
    yield tag("h2", "How many belts the day needed")
    yield _lead(
        "The fewest belts that would give every flight one to itself, from its first bag until its last is collected. "
        f"The airport has {len(comparison.airport.carousels)}; where more are needed, flights have to share."
    )
    head = "Day", "Flights", "Back to back (LMAP)", f"With {BUFFER_MINUTES} minutes of buffer (UMAP)"
    yield table(head, rows)


def _lead(*content: Content) -> Markup:
    return tag("p", content, class_="lead")


def _note(words: str) -> Markup:
    return tag("p", words, class_="note")


def _short(minutes: float) -> str:
    return f"{minutes:.1f}" if minutes < 9.95 else f"{minutes:.0f}"


def _in_percent(share: float) -> str:
    return f"{100 * share:.0f}"
