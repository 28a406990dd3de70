"""“Why here?”: what each other carousel would change, or what forbids it. It is also the preview of a pin."""

from dataclasses import replace
from datetime import datetime

from pydantic import Field

import hggls
from dispatcher.errors import InputError
from dispatcher.planning.plan import Published, State
from dispatcher.planning.progress import interrupted
from dispatcher.planning.snapshot import Snapshot
from dispatcher.planning.window import Window
from dispatcher.planning.window_flight import Pin, Progress, WindowFlight
from dispatcher.validation import quote


class Option(Published):
    """The flight pinned to one carousel, with no other flight moved. A forbidden option has no figures."""

    carousel: str
    current: bool = False
    forbidden: str | None = Field(None, description="Why a pin there would be refused.")
    infeed: str | None = Field(None, description="The best infeed for that carousel.")
    total_change: float | None = None
    load_change: float | None = None
    wait_change: float | None = None
    further_change: float | None = Field(None, description="In the further terms, such as the cost of the change.")
    violations_change: int | None = None
    mean_wait_minutes: float | None = Field(None, description="Of this flight's passengers.")
    peak_utilization: float | None = Field(None, description="Of that carousel, while this flight is shown on it.")
    objective_change: float | None = Field(None, description="In what the plan minimises: `service`, or `total`.")
    minutes_to_bags: float | None = Field(None, description="From on-block until this flight's passengers have theirs.")
    minutes_to_bags_change: float | None = Field(None, description="In those. None for a flight that is unassigned.")
    overloaded_belt_minutes_change: int | None = Field(None, description="In the whole plan.")
    within_targets: bool | None = Field(None, description="Whether this flight meets its targets, if it has any.")
    not_before: datetime | None = Field(None, description="Until when it would be deferred.")


class Explanation(Published):
    revision: int
    id: str
    flight: str
    state: State | None = Field(description="None for a flight that is unassigned.")
    options: list[Option]


def explain(snapshot: Snapshot, flight_id: str) -> Explanation:
    """A pinned or committed flight gets the figures of a forced move."""
    snapshot = snapshot.published
    window = snapshot.window
    entry = next((entry for entry in window.arrivals if entry.id == flight_id), None)
    if entry is None:
        raise InputError(f"flight {quote(flight_id)} is not in the plan")
    state = next((each.state for each in snapshot.plan.assignments if each.id == flight_id), None)
    entry = replace(entry, progress=Progress())  # the trips that have started do not go with it to another carousel
    staying = _staying(snapshot, entry)
    options = [_option(snapshot, staying, entry, carousel) for carousel in window.arrays.carousels]
    return Explanation(revision=snapshot.revision, id=flight_id, flight=entry.number, state=state, options=options)


def _staying(snapshot: Snapshot, entry: WindowFlight) -> Snapshot | None:
    """What a move is compared with. None if all the flight's bags have come, so that a move changes nothing.

    A move leaves the bags that have come out of the plan. So must staying, or each move would seem to save their cost.
    """
    window, now = snapshot.window, snapshot.window.now
    placed = next((each for each in snapshot.placed() if each.entry.id == entry.id), None)
    if now is None or placed is None or entry.published is None or not placed.entry.progress.started:
        return snapshot
    if (rest := interrupted(entry, window.arrays, now)) is None:
        return None
    if not (arrived := entry.profile.bags - rest.profile.bags):
        return snapshot
    trip, fed = divmod(arrived, entry.profile.trips[0])
    resumes = placed.placement.starts[trip] + fed // placed.entry.profile.bags_per_minute
    published = replace(entry.published, placement=replace(placed.placement, starts=(resumes,), not_before=None))
    window = window.with_entries({entry.id: replace(rest, published=published, earliest_start=resumes)})
    return Snapshot(window, window.solution())


def _option(snapshot: Snapshot, staying: Snapshot | None, entry: WindowFlight, carousel: str) -> Option:
    current = entry.id in snapshot.placements and snapshot.placements[entry.id].carousel == carousel
    if not current and (objection := snapshot.window.eligibility.objection(entry, Pin(carousel))):
        return Option(carousel=carousel, forbidden=objection)
    moved = snapshot if current else _pinned(snapshot, entry, carousel)
    basis = moved if current else staying or moved
    before, after = basis.evaluation.cost, moved.evaluation.cost
    _, placement, outcome = next(placed for placed in moved.placed() if placed.entry.id == entry.id)
    minutes_now, minutes_if_staying = (_minutes_to_bags(each, entry.id) for each in (snapshot, basis))
    change = None if minutes_if_staying is None else outcome.minutes_to_bags - minutes_if_staying
    fill, origin = moved.evaluation.utilization[moved.window.arrays.carousels[carousel]], moved.evaluation.origin
    return Option(
        carousel=carousel,
        current=current,
        infeed=placement.infeed,
        total_change=after.total - before.total,
        load_change=after.load - before.load,
        wait_change=after.wait - before.wait,
        further_change=after.further - before.further,
        violations_change=after.violations - before.violations,
        mean_wait_minutes=outcome.mean_wait_minutes,
        peak_utilization=float(fill[outcome.first_bag - origin : outcome.shown_until + 1 - origin].max(initial=0)),
        objective_change=after.objective - before.objective,
        minutes_to_bags=outcome.minutes_to_bags if minutes_now is None or change is None else minutes_now + change,
        minutes_to_bags_change=change,
        overloaded_belt_minutes_change=after.overloaded_minutes - before.overloaded_minutes,
        within_targets=outcome.within_targets,
        not_before=None if outcome.not_before is None else moved.window.arrays.local(outcome.not_before),
    )


def _minutes_to_bags(snapshot: Snapshot, flight_id: str) -> float | None:
    return next((each.outcome.minutes_to_bags for each in snapshot.placed() if each.entry.id == flight_id), None)


def _pinned(snapshot: Snapshot, entry: WindowFlight, carousel: str) -> Snapshot:
    window = snapshot.window.with_entries({entry.id: replace(entry, pin=Pin(carousel))})
    solution = window.solution(snapshot.placements)
    # The simple rule picks the infeed at first. The search then improves on it, unless the flight is committed.
    if not entry.committed and hggls.is_compiled():
        solution = _with_best_infeed(window, solution, entry.id)
    return Snapshot(window, solution)


def _with_best_infeed(window: Window, solution: hggls.Solution, flight_id: str) -> hggls.Solution:
    flight = next(index for index, entry in enumerate(window.entries) if entry.id == flight_id)
    infeeds, deferrals, carousel = list(solution.station), list(solution.deferrals), solution.carousel[flight]
    choices = hggls.route_choices(window.problem, solution, flight)
    infeeds[flight] = int(choices.objective[:, carousel].argmin())
    if deferrals:
        deferrals[flight] = int(choices.deferral[infeeds[flight], carousel])
    return replace(solution, station=infeeds, deferrals=deferrals)
