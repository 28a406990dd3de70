"""The result of parsing a message: its events, and the entries that were rejected or skipped."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Any

from pydantic import ValidationError

from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.validation import describe

SKIP_REASONS = {
    "departure": "departures",
    "other_airport": "legs between other airports",
    "general_aviation": "general aviation legs",
    "no_legs": "messages without legs",
}


@dataclass
class Parsed:
    events: list[Event] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)
    """The reason for each entry that could not be read, or for the message as a whole."""
    skipped: Counter[str] = field(default_factory=Counter)
    """Entries that are sound but not ours, by their key in SKIP_REASONS."""

    def extend(self, other: "Parsed", place: str = "") -> None:
        self.events += other.events
        self.rejected += [place + reason for reason in other.rejected]
        self.skipped += other.skipped


def to_event(fields: dict[str, Any], zone: tzinfo, now: datetime | None = None) -> Event:
    try:
        return Event.model_validate(fields, context={"zone": zone, "now": now})
    except ValidationError as error:
        findings = describe(error)
    # `time` is copied to the field that it stands for, so a bad one is found twice.
    of_time = {finding.partition(": ")[2] for finding in findings if finding.startswith("time: ")}
    distinct = [f for f in findings if f.startswith(("time: ", "scheduled: ")) or f.partition(": ")[2] not in of_time]
    raise InputError("; ".join(distinct[:10]))
