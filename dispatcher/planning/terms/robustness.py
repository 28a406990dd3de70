"""Planning for delays: a cost for two flights that share an infeed or a carousel with too small a gap."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

import hggls
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.terms.meetings import meeting_costs
from dispatcher.planning.window_flight import WindowFlight
from hggls.problem import Floats

LEAST_CHANCE = 0.05
LEAST_COST = 0.005
"""Less likely or cheaper conflicts are left out; they would only slow the search."""
ORDINARY_BAGS = 150
FAR_MINUTES = 180


class Robustness(BaseModel):
    """`buffer` charges a fixed price for a gap below a fixed size, and `spread` for the chance that the gap closes.

    `expected` charges for the queue and the overload that would follow. Under `thesis` it is `spread`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    mode: Literal["none", "buffer", "spread", "expected"] = "expected"
    share: float = Field(default=0.25, ge=0, le=100, description="With `expected`, the part of that cost that counts.")
    infeed: float = Field(default=0.2, ge=0, description="Two ordinary flights that meet at an infeed.")
    carousel: float = Field(default=0.1, ge=0, description="Two ordinary flights that meet on a belt.")
    buffer_minutes: float = Field(default=5, ge=0)
    spread_far: float = Field(default=12, gt=0, description="An ETA's standard deviation three hours out, in minutes.")
    spread_near: float = Field(default=3, gt=0, description="The same just before touch-down.")
    spread_taxiing: float = Field(default=1.5, gt=0, description="The same after touch-down.")

    @model_validator(mode="before")
    @classmethod
    def _spread_once_priced(cls, given: Any) -> Any:
        """Settings that give a price but no `mode` want that price used."""
        is_priced = isinstance(given, dict) and given.keys() & {"infeed", "carousel"}
        return {"mode": "spread"} | given if is_priced else given

    def conflicts(
        self,
        arrays: AirportArrays,
        entries: Sequence[WindowFlight],
        now: int,
        service: hggls.Service | None,
        weight: float,
    ) -> Floats:
        """A row for each pair that may meet, with the fields of hggls.Conflict."""
        if self.mode == "none" or not entries:
            return np.empty((0, 4))
        first, second = np.triu_indices(len(entries), 1)
        spreads = np.array([self._spread(entry, now) for entry in entries])
        spread = np.hypot(spreads[first], spreads[second])
        uncertain = spread > 0
        first, second, spread = first[uncertain], second[uncertain], spread[uncertain]
        if self.mode == "expected" and service:
            costs = self.share * np.array(meeting_costs(arrays, entries, (first, second), spread, service, weight))
            return np.vstack([first, second, costs]).compress(costs.max(axis=0) >= LEAST_COST, axis=1).T

        on_block = np.array([entry.on_block for entry in entries])
        bags = np.array([entry.profile.bags for entry in entries])
        rate = np.array([entry.profile.bags_per_minute for entry in entries])
        first_trip = np.array([entry.profile.trips[0] for entry in entries])
        at_infeed, on_carousel = np.ceil(first_trip / rate), bags / rate
        lead = (on_block[second] - on_block[first]).astype(np.float64)
        infeed = self._chance(lead, at_infeed[first], at_infeed[second], spread)
        carousel = self._chance(lead, on_carousel[first], on_carousel[second], spread)

        size = bags[first] * bags[second] / ORDINARY_BAGS**2
        likely = np.maximum(infeed, carousel) >= LEAST_CHANCE
        columns = first, second, self.infeed * size * infeed, self.carousel * size * carousel
        return np.array([column[likely] for column in columns]).T

    def _spread(self, entry: WindowFlight, now: int) -> float:
        if entry.landed:
            return 0.0
        if entry.touched_down:
            return self.spread_taxiing
        return self.spread_near + (self.spread_far - self.spread_near) * min(1, (entry.on_block - now) / FAR_MINUTES)

    def _chance(self, lead: Floats, first_minutes: Floats, second_minutes: Floats, spread: Floats) -> Floats:
        """That two periods overlap, when the second is expected to begin `lead` minutes after the first."""
        if self.mode == "buffer":
            gap = np.maximum(lead - first_minutes, -lead - second_minutes)
            return np.where(gap < self.buffer_minutes, 1.0, 0.0)
        return _normal_cdf((first_minutes - lead) / spread) - _normal_cdf((-second_minutes - lead) / spread)


def _normal_cdf(z: Floats) -> Floats:
    """The logistic approximation, which is off by less than 0.01."""
    return 0.5 + 0.5 * np.tanh(0.851 * z)
