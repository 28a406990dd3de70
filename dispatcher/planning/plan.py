"""The plan as other programs see it. Times are in the airport's time zone."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

DEFAULT_WEIGHT = 0.2

State = Literal["planned", "pinned", "committed"]
Objective = Literal["thesis", "service"]


class Published(BaseModel):
    model_config = ConfigDict(frozen=True, populate_by_name=True, serialize_by_alias=True)


class PlanCost(Published):
    """The figures of the model. `total` is `weight · load + (1 − weight) · wait` and nothing else."""

    total: float
    load: float
    wait: float
    display_excess: int
    late_minutes: int
    mean_wait_minutes: float
    peak_utilization: float
    further: dict[str, float] = Field({}, description="The terms in use beside the objective, by name.")
    objective: Objective = Field("thesis", description="What was minimised: `total` for `thesis`, else `service`.")
    service: float | None = Field(None, description="The service cost, under that objective.")
    mean_minutes_to_bags: float = Field(0, description="From on-block until a passenger has their bags.")
    overloaded_belt_minutes: int = Field(0, description="The time that belts are over 80% full, summed over belts.")
    flights_with_targets: int = Field(0, description="Those with a first-bag or a last-bag target.")
    flights_within_targets: int = Field(0, description="Those of them that miss none.")

    @property
    def violations(self) -> int:
        return self.display_excess + self.late_minutes


class Trip(Published):
    start: datetime
    bags: int


class Route(Published):
    carousel: str
    infeed: str


class Assignment(Published):
    """One flight's infeed, carousel and times."""

    id: str
    flight: str
    carousel: str
    infeed: str
    state: State
    first_bag: datetime
    last_bag: datetime
    trips: list[Trip]
    on_block: datetime = Field(description="The minute that the plan reckons with.")
    bags: int
    bags_estimated: bool = False
    needs_announcement: bool = Field(False, description="It was moved after its commitment.")
    moved_from: Route | None = Field(None, description="Where it was, while it needs an announcement.")
    not_before: datetime | None = Field(None, description="If it is deferred: its bags are not to be fed in sooner.")
    do_not_display: bool = Field(False, description="It must not appear on a public screen.")


class Unassigned(Published):
    """A flight that is left without a carousel."""

    id: str
    flight: str
    on_block: datetime
    reason: str


class Plan(Published):
    """An infeed and a carousel for each flight of the window, in order of arrival."""

    schema_version: Literal[1] = Field(default=1, alias="schema")
    revision: int
    weight: float
    cost: PlanCost
    assignments: list[Assignment]
    unassigned: list[Unassigned] = []


class Move(Published):
    id: str
    flight: str
    from_carousel: str
    to_carousel: str
    from_infeed: str
    to_infeed: str
    from_not_before: datetime | None = None
    to_not_before: datetime | None = None


class Alternative(Plan):
    """A plan for another weight, with the flights that it would move."""

    id: str
    moves: list[Move]


class Alternatives(Published):
    """Plans to choose from, from the best for passengers to the best for belts."""

    revision: int
    alternatives: list[Alternative]
