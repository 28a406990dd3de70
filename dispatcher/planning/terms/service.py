"""The prices of the `service` objective, and of deferring a flight's bags."""

from pydantic import BaseModel, ConfigDict, Field

import hggls

MAX_PRICE = 10_000
"""Far dearer prices would outweigh a violation."""
_DEFAULTS = hggls.Service()


class ServiceTerm(BaseModel):
    """A cost of 1 is 1,000 passenger-minutes, so a minute for the passengers of an ordinary flight is about 0.1."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    standing: float = Field(
        default=_DEFAULTS.standing, ge=0, le=100, description="A minute at the belt, where one on the way counts 1."
    )
    overload_from: float = Field(
        default=_DEFAULTS.overload_from, ge=0, description="The fill from which it is charged."
    )
    overload: float = Field(
        default=_DEFAULTS.overload, ge=0, le=MAX_PRICE, description="The factor on the squared fill above that."
    )
    load: float = Field(default=_DEFAULTS.load, ge=0, le=MAX_PRICE, description="The factor on the squared fill.")
    missed_target: float = Field(default=_DEFAULTS.missed_target, ge=0, le=MAX_PRICE, description="Each missed target.")
    missed_minute: float = Field(
        default=_DEFAULTS.missed_minute, ge=0, le=MAX_PRICE, description="Each minute by which it is missed."
    )
    defer_minute: float = Field(default=0.01, ge=0, le=MAX_PRICE, description="Each minute that a tug is told to wait.")
    defer_change: float = Field(
        default=0.02, ge=0, le=MAX_PRICE, description="To change a flight's deferral at its on-block time."
    )

    @property
    def prices(self) -> hggls.Service:
        return hggls.Service(**self.model_dump(exclude={"defer_minute", "defer_change"}))
