"""What the feeds have said about one flight: for each field, the value with the newest `sent_at`."""

from datetime import UTC, date, datetime
from typing import Any, Literal

from dispatcher.events import Event
from dispatcher.flights import Flight, Status

Fact = tuple[float, bool | int | float | str | None]
"""When it was sent, and the value. Times are seconds since the epoch."""
Facts = dict[str, Fact]

Effect = Literal["applied", "repeated", "stale"]

RETIMED_SECONDS = 3600
"""A schedule that moves further than this leaves its estimate behind."""


def facts_of(event: Event, scheduled: float | None = None) -> Facts:
    """`scheduled` is the flight's scheduled time so far, for an event that gives none."""
    sent_at, named = event.sent_at.timestamp(), event.named()
    if event.origin_date:
        named["origin_date"] = event.origin_date.isoformat()
    if event.estimated:
        named["estimated_for"] = event.scheduled or scheduled
    if event.codeshares:
        named["codeshares"] = "/".join(event.codeshares)
    if event.type in ("touchdown", "on_block"):
        del named["status"]  # it follows from the time, so that it is withdrawn with it
    elif event.status in ("cancelled", "diverted") and event.touchdown:
        del named["touchdown"]  # wherever it landed, it was not here
    return {name: (sent_at, told.timestamp() if isinstance(told, datetime) else told) for name, told in named.items()}


def merge(known: Facts, news: Facts) -> Effect:
    """Updates `known`. Of two facts sent at the same instant, the one received later wins."""
    changed = outdated = False
    for name, fact in news.items():
        before = known.get(name)
        differs = before is None or before[1] != fact[1]
        if before is None or fact[0] >= before[0]:
            known[name] = fact
            changed |= differs
        else:
            outdated |= differs
    return "applied" if changed else "stale" if outdated else "repeated"


def value_of(facts: Facts, name: str) -> Any:
    return facts[name][1] if name in facts else None


def last_sent(facts: Facts) -> float:
    return max((sent_at for sent_at, _ in facts.values()), default=0.0)


def has_landed(facts: Facts) -> bool:
    return any(value_of(facts, name) for name in ("on_block", "first_bag", "last_bag"))


def status_of(facts: Facts) -> Status:
    status: Status = value_of(facts, "status") or "expected"
    # An aircraft on its stand has passengers on their way to the belt, whatever else is said of it.
    if status == "expected" or has_landed(facts):
        return "expected"
    since = facts["status"][0]
    has_touched_down = value_of(facts, "touchdown") and facts["touchdown"][0] >= since
    flies_on = status == "diverted" and value_of(facts, "estimated") and facts["estimated"][0] > since
    is_created_anew = facts.get("leg_deleted") == (since, True) and last_sent(facts) > since
    return "expected" if has_touched_down or flies_on or is_created_anew else status


def last_eta(facts: Facts) -> float | None:
    """The minute of the feed's estimate, if that was sent before the aircraft was down."""
    down = value_of(facts, "touchdown") or value_of(facts, "on_block")
    estimated: float | None = value_of(facts, "estimated")
    is_before = estimated is not None and (down is None or facts["estimated"][0] < down)
    return estimated / 60 if estimated and is_before else None


def flight_from(facts: Facts, id_: str, number: str, first_scheduled: float, taxi_minutes: int) -> Flight:
    values: dict[str, Any] = {name: value for name, (_, value) in facts.items()}
    if values.get("first_bag") or values.get("last_bag"):  # then a count of 0 is no count
        values |= {name: values.get(name) or None for name in ("bags", "passengers")}
    scheduled, origin_date = values.get("scheduled", first_scheduled), values.get("origin_date")
    return Flight(
        id=id_,
        number=number,
        scheduled=datetime.fromtimestamp(scheduled, UTC),
        estimated=_moment(_estimate(facts, scheduled, taxi_minutes)),
        on_block=_moment(values.get("on_block")),
        status=status_of(facts),
        stand=values.get("stand"),
        bags=values.get("bags"),
        passengers=values.get("passengers"),
        aircraft=values.get("aircraft"),
        international=bool(values.get("international")),
        origin=values.get("origin"),
        origin_date=date.fromisoformat(origin_date) if origin_date else None,
        terminal=values.get("terminal"),
        do_not_display=bool(values.get("do_not_display")),
        first_bag=_moment(values.get("first_bag")),
        last_bag=_moment(values.get("last_bag")),
        first_bag_estimate=_moment(values.get("first_bag_estimate")),
        last_bag_estimate=_moment(values.get("last_bag_estimate")),
    )


def _estimate(facts: Facts, scheduled: float, taxi_minutes: int) -> float | None:
    """Touch-down plus the taxi time, unless a newer message, sent as the aircraft taxis, knows better."""
    estimated: float | None = value_of(facts, "estimated")
    touchdown: float | None = value_of(facts, "touchdown")
    if touchdown is None:
        return None if estimated is None or _is_left_behind(facts, estimated, scheduled) else estimated
    if estimated is not None and estimated > touchdown and facts["estimated"][0] > facts["touchdown"][0]:
        return estimated
    return touchdown + 60 * taxi_minutes


def _is_left_behind(facts: Facts, estimated: float, scheduled: float) -> bool:
    """Whether the estimate belongs to an earlier schedule of a flight that has been retimed since."""
    former: float = value_of(facts, "estimated_for") or scheduled
    return abs(former - scheduled) > RETIMED_SECONDS and abs(estimated - former) < abs(estimated - scheduled)


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)
