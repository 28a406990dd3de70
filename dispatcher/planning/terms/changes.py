"""The cost of changing a published assignment, which keeps the plan from flickering."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.window_flight import Publication, WindowFlight
from hggls.problem import Floats

RULE_SHARE = 0.1
"""What the simple rule placed is cheaper to change, so that the next search can mend it."""
PERSON_SHARE = 0.1
"""What a person selected costs at least this share of the full cost to change, however far off the flight is."""


class ChangeCost(BaseModel):
    """In units of the objective. Under `service`, 0.1 is about a minute for the passengers of an ordinary flight."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    carousel: float = Field(default=0.17, ge=0, description="To change a flight's carousel at its on-block time.")
    infeed: float = Field(default=0.01, ge=0, description="To change its infeed then.")
    full_minutes: float = Field(default=30, ge=0, description="The cost is the same for so long before on-block.")
    halving_minutes: float = Field(default=4, gt=0, description="It halves with each such span before that.")
    least_share: float = Field(default=0.16, ge=0, le=1, description="The cost never falls below this share.")

    @model_validator(mode="before")
    @classmethod
    def _halve_from_on_block(cls, given: Any) -> Any:
        """Settings that give `halving_minutes` without `full_minutes` count it from on-block."""
        return {"full_minutes": 0} | given if isinstance(given, dict) and "halving_minutes" in given else given

    def costs(self, arrays: AirportArrays, entries: Sequence[WindowFlight], now: int) -> tuple[Floats, Floats]:
        """[flight, carousel] and [flight, infeed]."""
        shares = np.zeros((len(entries), 1))
        carousel, infeed = np.full_like(shares, -1), np.full_like(shares, -1)
        for index, entry in enumerate(entries):
            if published := entry.published:
                shares[index, 0] = self.share(published, entry.on_block - now)
                carousel[index, 0] = arrays.carousels.get(published.placement.carousel, -1)
                infeed[index, 0] = arrays.infeeds.get(published.placement.infeed, -1)
        return (
            self.carousel * shares * (np.arange(len(arrays.carousels)) != carousel),
            self.infeed * shares * (np.arange(len(arrays.infeeds)) != infeed),
        )

    def share(self, published: Publication, minutes_ahead: int) -> float:
        """The part of the full cost that a change has, so long before on-block."""
        share: float = max(self.least_share, 0.5 ** (max(0, minutes_ahead - self.full_minutes) / self.halving_minutes))
        if published.source == "rule":
            return share * RULE_SHARE
        return max(share, PERSON_SHARE) if published.source == "person" else share
