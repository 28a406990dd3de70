"""When flights enter the window, are committed and are given up on."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Timing(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    window_minutes: int = Field(default=180, ge=1, le=1440, description="How far ahead flights are planned.")
    commit_at: Literal["on_block", "touchdown"] = "on_block"
    overdue_minutes: int = Field(default=15, ge=0, description="A flight this far past its time is flagged.")
    drop_minutes: int = Field(default=120, ge=1, le=1440, description="A flight this far past its time is dropped.")
    margin_minutes: int = Field(
        default=10, ge=0, le=240, description="Without a last bag, a flight stays so long past its modelled end."
    )
    hold_minutes: int = Field(
        default=10, ge=0, le=240, description="Without a last bag, a flight stays so long after its landing is heard."
    )
    linger_minutes: int = Field(default=5, ge=0, le=240, description="A flight stays so long after its last bag.")
    late_minutes: int = Field(
        default=5, ge=1, le=240, description="A bag time that the feed usually sends is late once so long overdue."
    )
    give_up_minutes: int = Field(
        default=45, ge=0, le=1440, description="A flight with a late bag time stays so long past its modelled end."
    )
    learning: bool = Field(default=True, description="Whether the plan follows the drift of the day.")
