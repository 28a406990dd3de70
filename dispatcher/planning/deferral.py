"""Which deferral stands for a flight, and how long another may be. Times are minutes."""

from collections.abc import Sequence

from dispatcher.planning.closure import Closure
from dispatcher.planning.window_flight import WindowFlight


def standing_deferral(entry: WindowFlight, ready: int, most: int, started: Sequence[int], now: int) -> int:
    """The published deferral, for a first trip that is otherwise ready in the minute `ready`.

    Until on-block it moves with the flight. From then on the tug has been told a time, and that time stays. One that
    has come is history, and one that is now more than `most` is cut short, but never to a time that has passed.
    """
    published = entry.published
    if published is None or published.placement.not_before is None:
        return 0
    shift = 0 if published.landed and entry.landed else entry.on_block - published.on_block
    told = published.placement.not_before + shift
    if started:
        return max(0, told - ready) if told <= started[0] else 0
    if told <= now:
        return 0 if shift else max(0, told - ready)
    return max(0, min(told - ready, max(most, now + 1 - ready)))


def minutes_to_closure(entry: WindowFlight, closures: Sequence[Closure]) -> int | None:
    """How much later a committed flight could be handled before a closure of its route would move it."""
    published = entry.published
    if not entry.committed or published is None:
        return None
    used = {
        ("carousel", published.placement.carousel): entry.on_block + published.carousel_minutes,
        ("infeed", published.placement.infeed): entry.on_block + published.infeed_minutes,
    }
    ahead = (
        each.start - used[each.kind, each.name] for each in closures if each.start and (each.kind, each.name) in used
    )
    return min((minutes for minutes in ahead if minutes >= 0), default=None)
