"""A cost for filling a carousel beyond a threshold. `load` sums over the day, so a brief peak adds little to it."""

from math import ceil
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

import hggls
from dispatcher.planning.airport_arrays import AirportArrays
from hggls.problem import Ints

FULL_COST_WEIGHT = 0.02
SHARE_AT_WEIGHT_0 = 0.25
"""Towards a weight of 0 the cost fades, but not to nothing: a belt that overflows holds up passengers too."""


class PeakTerm(BaseModel):
    """Charges `cost · (u − threshold)²` for each minute in which a carousel's utilization `u` is over its threshold.

    A large flight fills any belt or keeps its passengers waiting, so `tiered` lets some belts take such flights and
    keeps the others clear of them.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    mode: Literal["none", "fixed", "tiered"] = "none"
    cost: float = Field(default=2.0, ge=0)
    fill: float = Field(default=0.5, ge=0, description="Every belt's threshold with `fixed`.")
    light_fill: float = Field(default=0.24, ge=0, description="With `tiered`, the threshold of most belts.")
    heavy_fill: float = Field(default=0.7, ge=0, description="With `tiered`, that of the belts for heavy flights.")
    heavy_share: float = Field(default=0.4, ge=0, le=1, description="The share of belts that are for heavy flights.")

    @model_validator(mode="before")
    @classmethod
    def _tiered_once_tuned(cls, given: Any) -> Any:
        """Settings that give this term's figures but no `mode` want it on."""
        return {"mode": "tiered"} | given if isinstance(given, dict) and given else given

    def peak(self, arrays: AirportArrays, weight: float) -> hggls.Peak | None:
        if self.mode == "none":
            return None
        threshold = np.full(len(arrays.carousels), self.fill if self.mode == "fixed" else self.light_fill)
        if self.mode == "tiered":
            threshold[self.heavy_carousels(arrays)] = self.heavy_fill
        share = float(np.interp(weight, (0, FULL_COST_WEIGHT), (SHARE_AT_WEIGHT_0, 1)))
        return hggls.Peak(self.cost * share, threshold)

    def heavy_carousels(self, arrays: AirportArrays) -> Ints:
        """The largest belts; among equals, those that lie evenly spaced in the airport file's order."""
        total = len(arrays.carousels)
        count = ceil(self.heavy_share * total - 1e-9)
        evenly_spaced = np.isin(np.arange(total), np.linspace(0, total - 1, count).round())
        return np.lexsort((~evenly_spaced, -arrays.capacity))[:count]
