"""What a rolling plan minimises: its objective, and the terms beside it."""

from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, Field

from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.plan import Objective
from dispatcher.planning.terms.changes import ChangeCost
from dispatcher.planning.terms.peaks import PeakTerm
from dispatcher.planning.terms.robustness import Robustness
from dispatcher.planning.terms.service import ServiceTerm
from dispatcher.planning.window_flight import WindowFlight
from hggls.problem import Floats

__all__ = ["UNTUNED", "ChangeCost", "PeakTerm", "Robustness", "ServiceTerm", "Tuning"]


class Tuning(BaseModel):
    """The defaults are those that the replay supports: see docs/replay.md."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    objective: Objective = Field(default="service", description="`service`, or the `total` of the thesis.")
    weight: float = Field(default=0.02, ge=0, le=1, description="The weight λ until a command sets another.")
    service: ServiceTerm = ServiceTerm()
    changes: ChangeCost = ChangeCost()
    robustness: Robustness = Robustness()
    peaks: PeakTerm = PeakTerm()

    def route_costs(
        self, arrays: AirportArrays, entries: Sequence[WindowFlight], now: int
    ) -> dict[str, tuple[Floats, Floats]]:
        """The terms in use that depend on a flight's own route, by name: [flight, carousel] and [flight, infeed]."""
        terms = {}
        if self.changes.carousel or self.changes.infeed:
            terms["changes"] = self.changes.costs(arrays, entries, now)
        return terms


UNTUNED = Tuning(objective="thesis", changes=ChangeCost(carousel=0, infeed=0), robustness=Robustness(mode="none"))
"""For a whole file, where nothing has been published and every time is known."""
