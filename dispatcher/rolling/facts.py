"""What the feeds have said about one flight: for each field, the value with the newest `sent_at`."""

from datetime import UTC, date, datetime
from typing import Any, Literal

from dispatcher.events import Event
from dispatcher.flights import Flight

Fact = tuple[float, bool | int | float | str | None]
"""When it was sent, and the value. Times are seconds since the epoch."""
Facts = dict[str, Fact]

Effect = Literal["applied", "repeated", "stale"]


def facts_of(event: Event) -> Facts:
    sent_at, named = event.sent_at.timestamp(), event.named()
    if event.origin_date:
        named["origin_date"] = event.origin_date.isoformat()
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


def flight_from(facts: Facts, id_: str, number: str, first_scheduled: float, taxi_minutes: int) -> Flight:
    values: dict[str, Any] = {name: value for name, (_, value) in facts.items()}
    on_block, origin_date = values.get("on_block"), values.get("origin_date")
    return Flight(
        id=id_,
        number=number,
        scheduled=datetime.fromtimestamp(values.get("scheduled", first_scheduled), UTC),
        estimated=_moment(_estimate(facts, taxi_minutes)),
        on_block=_moment(on_block),
        # An aircraft on its stand has passengers on their way to the belt, whatever else is said of it.
        status="expected" if on_block else values.get("status", "expected"),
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


def _estimate(facts: Facts, taxi_minutes: int) -> float | None:
    """Touch-down plus the taxi time, unless a newer message, sent as the aircraft taxis, knows better."""
    estimated: float | None = value_of(facts, "estimated")
    touchdown: float | None = value_of(facts, "touchdown")
    if touchdown is None:
        return estimated
    if estimated is not None and estimated > touchdown and facts["estimated"][0] > facts["touchdown"][0]:
        return estimated
    return touchdown + 60 * taxi_minutes


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)
