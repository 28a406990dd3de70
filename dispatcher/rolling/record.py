"""All that is kept about one flight. Its fields are the stored form, so they may only be added to."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from dispatcher.events import TIMES
from dispatcher.legs import Leg
from dispatcher.planning.plan import Route
from dispatcher.planning.window_flight import Fed, Late, Pin, Publication
from dispatcher.rolling.facts import Facts, last_sent, value_of

Link = Literal["leg", "retimed", "codeshare"]
"""Why a listing is part of another's flight. `retimed` is a guess, which later news may undo."""


@dataclass(slots=True, eq=False)
class FlightRecord:
    id: str
    number: str
    first_scheduled: float | None
    """The scheduled time that gave it its id, in seconds. None for a leg of which no time is known yet."""
    ordinal: int = 1
    facts: Facts = field(default_factory=dict)
    legs: list[Annotated[str, AfterValidator(lambda key: str(Leg.parse(key)))]] = field(default_factory=list)
    twin: str | None = None
    """Its IATA number if `number` is ICAO's, or the reverse, for an airline that the table of codes lacks."""
    first_sent: float | None = None
    part_of: str | None = None
    """The id under which it is planned, if it is a further listing of that flight."""
    link: Link | None = None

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
    former_pin: Pin | None = None
    """The pin that its commitment took the place of, in case the landing is withdrawn."""
    held_until: int | None = None
    """It stays so long because its landing, or a correction, has only just been heard."""
    kept_until: int | None = None
    dismissed: bool = False
    """A person has said `finish`."""
    waiting: bool = False
    """It is committed, and the last plan had no carousel for it."""
    fed: Fed | None = None
    late: Late | None = None
    predicted: tuple[int, int] | None = None
    """Its first and last bag in the first plan that showed it on its stand, if the feed had told neither."""
    held_back_until: int | None = None
    """Until when the plan kept its tug from the infeed, by a deferral or a redirection."""

    @property
    def scheduled(self) -> float:
        return value_of(self.facts, "scheduled") or self.first_scheduled or 0.0

    @property
    def arrival(self) -> float:
        return value_of(self.facts, "on_block") or value_of(self.facts, "estimated") or self.scheduled

    @property
    def attempt(self) -> int:
        return Leg.parse(self.legs[0]).attempt if self.legs else 1

    @property
    def codeshares(self) -> list[str]:
        return str(listed).split("/") if (listed := value_of(self.facts, "codeshares")) else []

    @property
    def latest_time(self) -> float:
        """The latest of its times, in seconds."""
        if self.first_scheduled is None:
            return last_sent(self.facts)
        return max(self.first_scheduled, 60 * (self.revived_at or 0), *(value_of(self.facts, at) or 0 for at in TIMES))
