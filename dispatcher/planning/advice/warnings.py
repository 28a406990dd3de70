"""What a person must see about a plan."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Literal, get_args

import numpy as np
from pydantic import Field

from dispatcher.airport.stands import stand_key
from dispatcher.airport.terminals import is_unnamed
from dispatcher.flights import Flight
from dispatcher.legs import origins_differ
from dispatcher.planning.plan import Published
from dispatcher.planning.snapshot import Placed, Snapshot
from dispatcher.planning.window import Window
from hggls.problem import Bools

NEARLY_FULL = 0.9

WarningKind = Literal[
    "unassigned",
    "announcement",
    "late_bags",
    "overflow",
    "display_full",
    "late_infeed",
    "pin_suspended",
    "likely_codeshare",
    "likely_retimed",
    "overdue",
    "no_terminal",
    "unknown_stand",
    "estimated_bags",
]
"""From the most urgent to the least."""


class PlanWarning(Published):
    kind: WarningKind
    message: str
    id: str | None = Field(None, description="The flight's.")
    carousel: str | None = None
    infeed: str | None = None
    at: datetime | None = None


def find_warnings(snapshot: Snapshot) -> list[PlanWarning]:
    found = [
        PlanWarning(
            kind="unassigned", message=f"{each.flight} is unassigned: {each.reason}", id=each.id, at=each.on_block
        )
        for each in snapshot.window.unassigned
    ]
    found += _carousel_warnings(snapshot)
    doubts = _doubts(snapshot)
    for placed in snapshot.placed():
        entry, placement, _ = placed
        at = snapshot.window.arrays.local(entry.on_block)
        found += (
            PlanWarning(
                kind=kind, message=text, id=entry.id, carousel=placement.carousel, infeed=placement.infeed, at=at
            )
            for kind, text in (*_flight_warnings(snapshot.window, placed), *doubts.get(entry.id, ()))
        )
    return sorted(found, key=lambda warning: get_args(WarningKind).index(warning.kind))


def _carousel_warnings(snapshot: Snapshot) -> Iterator[PlanWarning]:
    """At most one of each kind for a belt: about the next time that it happens."""
    window, evaluation = snapshot.window, snapshot.evaluation
    arrays, past = window.arrays, 0 if window.now is None else max(0, window.now - evaluation.origin)
    for name, index in arrays.carousels.items():
        fill, shown = evaluation.utilization[index, past:], evaluation.shown[index, past:]
        if period := _first_period(fill >= NEARLY_FULL):
            peak, minute = fill[period].max(), evaluation.origin + past + period.start + int(fill[period].argmax())
            text = f"Belt {name} {'overflows' if peak > 1 else 'is nearly full'}: {peak:.0%} at {arrays.clock(minute)}"
            yield PlanWarning(kind="overflow", message=text, carousel=name, at=arrays.local(minute))
        if period := _first_period(shown > arrays.display[index]) or _first_period(shown == arrays.display[index]):
            minute = evaluation.origin + past + period.start
            text = (
                f"The display of belt {name} is full at {arrays.clock(minute)}: "
                f"{shown[period].max()} flights for {arrays.display[index]} lines"
            )
            yield PlanWarning(kind="display_full", message=text, carousel=name, at=arrays.local(minute))


def _first_period(minutes: Bools) -> slice | None:
    if not minutes.any():
        return None
    start = int(minutes.argmax())
    return slice(start, start + int(np.append(minutes[start:], False).argmin()))


def _doubts(snapshot: Snapshot) -> dict[str, list[tuple[WarningKind, str]]]:
    """By id, the signs that a flight is in the plan twice."""
    doubts: dict[str, list[tuple[WarningKind, str]]] = defaultdict(list)
    first_at: dict[tuple[object, ...], Flight] = {}
    for entry in snapshot.window.entries:
        flight = entry.profile.flight
        if (minute := snapshot.remarks.likely_retimed.get(entry.id)) is not None:
            text = f"{entry.number} is also listed at {snapshot.window.arrays.clock(minute)}, and may have been retimed"
            doubts[entry.id].append(("likely_retimed", text))
        keys: list[tuple[object, ...]] = [("origin", flight.origin, flight.scheduled)] if flight.origin else []
        keys += [("stand", stand_key(flight.stand), flight.arrival)] if flight.stand else []
        others = [first_at.setdefault(key, flight) for key in keys]
        if other := next((each for each in others if each is not flight and _may_be_one(each, flight)), None):
            text = f"{entry.number} may be a codeshare of {other.number}, and yet has a belt of its own"
            doubts[entry.id].append(("likely_codeshare", text))
    return doubts


def _may_be_one(one: Flight, other: Flight) -> bool:
    if one.stand and other.stand and stand_key(one.stand) != stand_key(other.stand):
        return False
    return not origins_differ(one.origin, other.origin)


def _flight_warnings(window: Window, placed: Placed) -> Iterator[tuple[WarningKind, str]]:
    entry, placement, outcome = placed
    airport, number, stand = window.arrays.airport, entry.number, entry.profile.flight.stand
    if (before := placed.moved_from) and before.carousel != placement.carousel:
        yield (
            "announcement",
            f"Announce that {number} has moved from belt {before.carousel} to {placement.carousel}",
        )
    elif before:
        yield "announcement", f"Tell the tug that {number} has moved from infeed {before.infeed} to {placement.infeed}"
    if late := entry.late:
        bag, due = late.missing.replace("_", " "), window.arrays.clock(late.due)
        yield "late_bags", f"The {bag} of {number} is late: it was due on belt {placement.carousel} at {due}"
    if outcome.late_minutes:
        yield "late_infeed", f"{number} queues {outcome.late_minutes} min too long at infeed {placement.infeed}"
    if entry.pin and (objection := window.eligibility.objection(entry, entry.pin)):
        yield "pin_suspended", f"The pin of {number} is suspended: {objection}"
    if entry.overdue_since is not None:
        yield "overdue", f"{number} is overdue: it was due at {window.arrays.clock(entry.overdue_since)}"
    if airport.terminals and is_unnamed(entry.profile.flight.terminal):
        yield "no_terminal", f"{number} names no terminal, so it is planned here"
    if not airport.knows_stand(stand):
        what = f"the unknown stand {stand}" if stand else "no stand"
        yield "unknown_stand", f"{number} has {what}, so it is planned from zone {airport.fallback_zone.id}"
    if entry.profile.bags_estimated:
        yield "estimated_bags", f"The {entry.profile.bags} bags of {number} are an estimate"
