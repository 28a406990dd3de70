"""All that is kept about one flight. Its fields are the stored form, so they may only be added to."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field

from dispatcher.events import TIMES
from dispatcher.planning.plan import Route
from dispatcher.planning.window_flight import Pin, Publication
from dispatcher.rolling.facts import Facts, last_sent, value_of


@dataclass(slots=True)
class FlightRecord:
    id: str
    number: str
    first_scheduled: float | None
    """The scheduled time that gave it its id, in seconds. None for a leg of which no time is known yet."""
    ordinal: int = 1
    facts: Facts = field(default_factory=dict)
    legs: list[str] = field(default_factory=list)

    published: Publication | None = None
    pin: Pin | None = None
    pin_is_new: bool = False
    """No plan has gone out since the pin was set."""
    moved_from: Route | None = None
    queue_minutes: int = 0

    # The history that the life cycle reads. Only lifecycle.py writes it.
    committed: bool = False
    earliest_start: Annotated[int | None, Field(alias="not_before")] = None
    dropped: bool = False
    """It left the plan as overdue."""
    revived_at: int | None = None
    """When an event last brought it back after that."""
    ahead_since: int | None = None
    """When it was first found to be committed though far in the future, as happens when the clock is set back."""
    finished_at: int | None = None
    """When the first plan went out that left it out as finished."""

    @property
    def latest_time(self) -> float:
        """The latest of its times, in seconds."""
        if self.first_scheduled is None:
            return last_sent(self.facts)
        return max(self.first_scheduled, 60 * (self.revived_at or 0), *(value_of(self.facts, at) or 0 for at in TIMES))
