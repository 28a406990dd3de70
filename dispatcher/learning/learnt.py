"""What the daemon has learnt, as the console and the metrics show it."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

BorderSource = Literal["file", "feed", "person"]


class LearntValue(BaseModel):
    """One value that the plan reckons with."""

    model_config = ConfigDict(frozen=True)

    value: int
    in_file: int
    flights: int = Field(0, description="The recent flights that tell of it.")


class Learnt(BaseModel):
    """What the daemon has learnt today, and how well it predicts."""

    model_config = ConfigDict(frozen=True)

    enabled: bool
    unload_minutes: LearntValue
    bags_per_minute: LearntValue
    late_minutes: LearntValue = Field(description="Added to the ETA of a flight that has not touched down.")
    border_minutes: LearntValue
    border_source: BorderSource
    border_until: datetime | None = Field(description="When the border's wait goes stale.")
    first_bag_error_minutes: float | None = Field(description="The mean absolute error of the commitments, lately.")
    last_bag_error_minutes: float | None
