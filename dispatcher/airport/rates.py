"""How fast bags and passengers move."""

import math
from typing import Annotated

from pydantic import Field, field_validator

from dispatcher.airport.section import Cost, Minutes, Section, Share
from dispatcher.limits import MAX_BAGS
from dispatcher.validation import NUMERIC

Bags = Annotated[int, Field(ge=1, le=MAX_BAGS), NUMERIC]


class Handling(Section):
    """Durations and rates of bags, from the aircraft's hold to the infeed."""

    unload_minutes: Minutes = Field(description="From on-block until the first carts are loaded.")
    hitch_minutes: Minutes = Field(description="To couple the carts to the tug, on each trip.")
    bags_per_trip: Bags
    bags_per_minute: Bags = Field(description="The rate at which an infeed puts bags on the conveyor.")
    max_queue_minutes: Minutes = Field(description="A trip that queues longer at its infeed is late.")
    taxi_minutes: Minutes = Field(6, description="From touch-down to on-block.")
    max_defer_minutes: Minutes = Field(0, description="How long a flight's first trip may be told to wait.")
    first_bag_target_minutes: Minutes | None = Field(None, description="The airport's promise, from on-block.")
    last_bag_target_minutes: Minutes | None = Field(None, description="The airport's promise, from on-block.")


class Passengers(Section):
    """Durations and rates of passengers, from the aircraft to the carousel."""

    disembark_minutes: Minutes = Field(description="From on-block until the first passenger is off.")
    border_minutes: Minutes = Field(description="Added on an international flight.")
    per_minute: Annotated[float, Field(ge=0.5, le=1_000), NUMERIC] = Field(
        description="The rate at which a flight's claimants reach the carousel."
    )
    bag_shares: tuple[Share, ...] = Field(max_length=10, description="The share of claimants with 1, 2, ... bags.")
    walk_cost: Cost = Field(0.0, description="The cost of one minute's walk by one claimant.")

    @property
    def bags_per_claimant(self) -> float:
        return sum(count * share for count, share in enumerate(self.bag_shares, start=1))

    @field_validator("bag_shares")
    @classmethod
    def _check_shares(cls, shares: tuple[float, ...]) -> tuple[float, ...]:
        if not math.isclose(sum(shares), 1, abs_tol=1e-6):
            raise ValueError(f"must add up to 1, not to {sum(shares):.7g}")
        return shares
