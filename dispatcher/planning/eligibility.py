"""Which infeeds and carousels a flight may take, given rules, closures, its pin and its commitment."""

from collections.abc import Sequence
from typing import NamedTuple

from dispatcher.planning.airport_arrays import AirportArrays, Kind
from dispatcher.planning.closure import Closure, closed_during
from dispatcher.planning.window_flight import Pin, Publication, WindowFlight

QUEUE_MARGIN_MINUTES = 10
"""A flight that is free to go elsewhere keeps this far ahead of a closure, in case its trips have to queue."""


class Choice(NamedTuple):
    """Any of these infeeds with any of these carousels that it reaches."""

    infeeds: frozenset[int]
    carousels: frozenset[int]
    pinned: bool = False


class Eligibility:
    def __init__(self, arrays: AirportArrays, closures: Sequence[Closure], now: int | None) -> None:
        self._arrays, self._closures, self._now = arrays, closures, now

    def choice(self, entry: WindowFlight) -> Choice | None:
        """What is left to the search, or None if no route is left. A pin goes before a commitment."""
        choice = entry.pin and self._pinned(entry, entry.pin)
        choice = choice or self._open(entry, QUEUE_MARGIN_MINUTES) or self._open(entry, 0)
        if choice and entry.committed and entry.published:
            held = entry.published.placement
            choice = self._narrow(choice, carousel=held.carousel) or choice
            choice = self._narrow(choice, infeed=held.infeed) or choice
        return choice

    def objection(self, entry: WindowFlight, pin: Pin) -> str | None:
        """Why the flight cannot be held there, or None if it can."""
        if self._pinned(entry, pin):
            return None
        arrays, carousel = self._arrays, self._arrays.carousels[pin.carousel]
        if closure := self._closed(entry, "carousel", 0).get(pin.carousel):
            return closure.describe(arrays)
        if rule := entry.profile.rulings[carousel].forbidden_by:
            return f"the rule “{rule}” forbids belt {pin.carousel}"
        if pin.infeed is None:
            return f"every infeed that reaches belt {pin.carousel} is closed"
        if closure := self._closed(entry, "infeed", 0).get(pin.infeed):
            return closure.describe(arrays)
        return f"infeed {pin.infeed} does not reach belt {pin.carousel}"

    def why_unassigned(self, entry: WindowFlight) -> str:
        rules = dict.fromkeys(ruling.forbidden_by for ruling in entry.profile.rulings if ruling.forbidden_by)
        names, allowed = self._arrays.airport.carousel_ids, sorted(entry.profile.allowed)
        closed = self._closed(entry, "carousel", 0)
        shut = [names[each] for each in allowed if names[each] in closed]
        unfed = [names[each] for each in allowed if names[each] not in closed]
        reasons = [f"closed: belt {', '.join(shut)}"] if shut else []
        reasons += [f"no open infeed reaches belt {', '.join(unfed)}"] if unfed else []
        reasons += [f"the rule “{rule}” forbids {'other ' if allowed else ''}belts" for rule in rules]
        return f"no belt is left ({'; '.join(reasons)})"

    def _pinned(self, entry: WindowFlight, pin: Pin) -> Choice | None:
        choice = self._open(entry, 0)
        choice = choice and self._narrow(choice, pin.carousel, pin.infeed)
        return choice and choice._replace(pinned=True)

    def _open(self, entry: WindowFlight, margin: int) -> Choice | None:
        arrays = self._arrays
        infeeds, carousels = arrays.all_infeeds, entry.profile.allowed
        if entry.committed and entry.published and entry.published.placement.carousel in arrays.carousels:
            # Late news of its stand or its origin does not move a belt that passengers are reading.
            carousels |= {arrays.carousels[entry.published.placement.carousel]}
        if self._closures:
            infeeds -= {arrays.infeeds[name] for name in self._closed(entry, "infeed", margin)}
            carousels -= {arrays.carousels[name] for name in self._closed(entry, "carousel", margin)}
        return Choice(infeeds, carousels) if arrays.connects(infeeds, carousels) else None

    def _narrow(self, choice: Choice, carousel: str | None = None, infeed: str | None = None) -> Choice | None:
        arrays = self._arrays
        infeeds = choice.infeeds if infeed is None else choice.infeeds & {arrays.infeeds.get(infeed)}
        carousels = choice.carousels if carousel is None else choice.carousels & {arrays.carousels.get(carousel)}
        return Choice(infeeds, carousels, choice.pinned) if arrays.connects(infeeds, carousels) else None

    def _closed(self, entry: WindowFlight, kind: Kind, margin: int) -> dict[str, Closure]:
        """The closures that fall into the flight's handling."""
        profile, published, now = entry.profile, entry.published, self._now
        start = max(entry.on_block, entry.earliest_start or 0)
        minutes = profile.carousel_minutes if kind == "carousel" else profile.infeed_minutes
        told = max((time.minute for time in (entry.first_bag, entry.last_bag) if time), default=0)
        if entry.landed and published and now is not None:
            start = max(start, now)
        end = max(start + minutes, told + (0 if entry.last_bag else minutes)) + max(margin, entry.queue_minutes)
        closed = closed_during(self._closures, kind, start, end)
        if entry.committed and published and now is not None and not entry.waiting:
            # On its own route the times are known, and only what is still to come matters.
            held = published.placement.carousel if kind == "carousel" else published.placement.infeed
            closed.pop(held, None)
            for begin, end in _spells(entry, published, kind, now):
                if closure := closed_during(self._closures, kind, max(begin, now), end).get(held):
                    closed[held] = closure
        return closed


def _spells(entry: WindowFlight, published: Publication, kind: Kind, now: int) -> list[tuple[int, int]]:
    """When a committed flight uses its carousel, or its infeed. Between its trips it does not hold the infeed."""
    if entry.last_bag and entry.last_bag.basis == "actual":
        return []
    if entry.late:
        return [(now, now + 1)] if kind == "infeed" else [(now, max(now + 1, published.end))]
    if kind == "carousel":
        return [(entry.on_block, max(entry.on_block + published.carousel_minutes, entry.kept_until or 0))]
    shift, rate = entry.on_block - published.on_block, entry.profile.bags_per_minute
    starts = [start + shift for start in published.placement.starts] or [entry.on_block]
    ends = [start - (-entry.profile.trips[0] // rate) for start in starts[:-1]]
    return list(zip(starts, [*ends, entry.on_block + published.infeed_minutes], strict=True))
