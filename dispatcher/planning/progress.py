"""How far a flight's bags have got: what the feed has observed, and what the published plan lets us assume.

A trip that nobody saw start is assumed to have started as published, until a fact that it rested on changes.
Times are minutes.
"""

from dataclasses import replace
from typing import NamedTuple

from dispatcher.planning.airport_arrays import AirportArrays, Profile
from dispatcher.planning.eligibility import Choice
from dispatcher.planning.window_flight import Fed, Progress, WindowFlight

MOVE_MINUTES = 5
"""How long it takes to load a flight's remaining bags again and to take them elsewhere."""

Starts = tuple[int, ...]


class _Route(NamedTuple):
    ready: int
    turnaround: int
    transfer: int


def with_progress(entry: WindowFlight, choice: Choice, arrays: AirportArrays, now: int) -> WindowFlight:
    """The flight with its `progress`. If it has to leave the route on which it began, only its remaining bags count."""
    if not (entry.landed or entry.first_bag or entry.last_bag):
        return entry
    held = entry.published.placement if entry.published and entry.committed else None
    leaves = held and not (
        arrays.infeeds.get(held.infeed) in choice.infeeds and arrays.carousels.get(held.carousel) in choice.carousels
    )
    return (leaves and interrupted(entry, arrays, now)) or _paced(entry, _route(entry, arrays, choice), now)


def interrupted(entry: WindowFlight, arrays: AirportArrays, now: int) -> WindowFlight | None:
    """The flight as its feeding stops now. None if it has not begun, or if all its bags are on the carousel."""
    route, last = _route(entry, arrays), entry.last_bag
    paced = _paced(entry, route, now)
    if not paced.progress.started or (last and last.basis == "actual"):
        return None
    rate = paced.profile.bags_per_minute
    trips: list[tuple[int, int]] = []
    left = entry.profile.bags - bool(last and last.minute >= now)
    for start, bags in zip(paced.progress.started, entry.profile.trips, strict=False):
        # Bags that are still on the conveyor have to come back. A first bag that was seen does not.
        least = int(paced.progress.seen > len(trips))
        if (arrived := min(bags, left, max(least, rate * (now - start - route.transfer)))) > 0:
            trips.append((start, arrived))
            left -= arrived
    if (arrived := sum(bags for _, bags in trips)) == entry.profile.bags:
        return None
    fed = entry.fed
    if trips:
        fed = Fed(fed.first_bag, (*fed.trips, *trips)) if fed else Fed(trips[0][0] + route.transfer, tuple(trips))
    profile = with_bags(entry.profile, entry.profile.bags - arrived, arrays)
    return replace(entry, profile=profile, fed=fed, first_bag=None, last_bag=None, earliest_start=now + MOVE_MINUTES)


def with_bags(profile: Profile, bags: int, arrays: AirportArrays) -> Profile:
    return _with_trips(replace(profile, bags=bags), tuple(arrays.handling.trip_bags(bags)), profile.bags_per_minute)


def _with_trips(profile: Profile, trips: tuple[int, ...], rate: int) -> Profile:
    return replace(profile, trips=trips, bags_per_minute=rate, last_trip_minutes=-(-trips[-1] // rate))


def _route(entry: WindowFlight, arrays: AirportArrays, choice: Choice | None = None) -> _Route:
    """The durations of the published route, or else of the quickest conveyor that the flight may take."""
    held, zone = entry.published and entry.published.placement, entry.profile.zone
    infeed, carousel = (arrays.infeeds.get(held.infeed), arrays.carousels.get(held.carousel)) if held else (None, None)
    if infeed is None or carousel not in arrays.reaches[infeed] or (choice and infeed not in choice.infeeds):
        infeeds, carousels = (choice.infeeds, choice.carousels) if choice else (arrays.all_infeeds, None)
        routes = ((e, c) for e in infeeds for c in arrays.reaches[e] if carousels is None or c in carousels)
        infeed, carousel = min(routes, key=lambda route: (arrays.transfer[route], route))
    ready = entry.on_block + entry.profile.extra_unload_minutes + int(arrays.ready[zone, infeed])
    return _Route(ready, int(arrays.turnaround[zone, infeed]), int(arrays.transfer[infeed, carousel]))


def _paced(entry: WindowFlight, route: _Route, now: int) -> WindowFlight:
    """Fits the flight's trips between its first and its last bag, where those are known."""
    first, last, published = entry.first_bag, entry.last_bag, entry.published
    before = published.started(now) if published and entry.landed else ()
    seen: Starts = ()
    assumed, ready, pause = _still_assumed(entry, before), None, 0
    start = max(route.ready, entry.earliest_start or 0, (published and published.placement.not_before) or 0)
    if first and first.basis == "actual":
        seen = (start := first.minute - route.transfer,)
    elif first:
        # Before the landing an estimate knows nothing of the route, so it can only say that the bags come later.
        is_binding = entry.landed and first.basis == "estimated"
        start = ready = max(first.minute - route.transfer, entry.on_block if is_binding else route.ready)
    if assumed and not seen:
        start = assumed[0]
    if last:
        profile, end = entry.profile, last.minute - route.transfer + 1
        natural = _feeding(profile.trips, profile.bags_per_minute) + (len(profile.trips) - 1) * route.turnaround
        if last.basis == "actual" and not seen:
            start = min(start, end - 1, max(route.ready, entry.earliest_start or 0, end - natural))
        # An estimate that leaves the bags next to no time is older than the news of a late start.
        is_likely = last.basis == "estimated" and entry.landed and not entry.fed and 3 * (end - start) >= natural
        is_binding = last.basis == "actual" or is_likely
        if end - start > natural or is_binding:
            rate, turnaround = _pace(profile.trips, end - start, route.turnaround)
            entry, pause = (
                replace(entry, profile=_with_trips(profile, profile.trips, rate)),
                turnaround - route.turnaround,
            )
            if last.basis == "actual":
                step = -(-profile.trips[0] // rate) + turnaround
                seen = tuple(start + trip * step for trip in range(len(profile.trips)))
    return replace(entry, progress=_progress(entry, seen, assumed, start, now)._replace(ready=ready, pause=pause))


def _still_assumed(entry: WindowFlight, started: Starts) -> Starts:
    """The published starts that no correction has undone."""
    published, late = entry.published, entry.late and entry.late.missing
    if not started or published is None:
        return ()
    before, after = published.premises or entry.premises, entry.premises
    if published.on_block != entry.on_block or late == "first_bag":
        return ()
    if before and after and not before.keeps_first_trip(after):
        return ()
    return started[: 1 if late or before != after else len(entry.profile.trips)]


def _progress(entry: WindowFlight, seen: Starts, assumed: Starts, start: int, now: int) -> Progress:
    """`start` is the soonest that its first trip can have started."""
    if seen[: len(assumed)] != assumed[: len(seen)]:
        assumed = ()
    started, published = (*seen, *assumed[len(seen) :]), entry.published
    if published is None or not entry.landed:
        return Progress(started, len(seen))
    before, is_as_published = published.started(now), entry.is_as_published and not entry.late
    if started and started[:1] == before[:1]:
        return Progress(started, len(seen), None if is_as_published and started == before else started[0] + 1)
    since = min(start, *before[:1], now + 1)
    return Progress(started, len(seen), None if since > now or (is_as_published and not seen) else since)


def _pace(trips: tuple[int, ...], minutes: int, turnaround: int) -> tuple[int, int]:
    """The feeding rate and the turnaround with which the trips take so many minutes, or as nearly as may be."""
    gaps = len(trips) - 1
    feeding = max(len(trips), minutes - gaps * turnaround, minutes // 3)
    rate = -(-sum(trips) // feeding)
    while _feeding(trips, rate) > feeding:
        rate += 1
    return rate, max(0, (minutes - _feeding(trips, rate)) // gaps) if gaps else turnaround


def _feeding(trips: tuple[int, ...], rate: int) -> int:
    return sum(-(-bags // rate) for bags in trips)
