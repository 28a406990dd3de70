"""What every screen is told."""

from datetime import datetime
from typing import Self

from pydantic import BaseModel, Field

from adapters.web.service import Status
from dispatcher.airport import Airport
from dispatcher.planning import Board

BLINDING_ALERTS = frozenset({"feed", "storage", "clash"})
"""With one of these, news does not reach the plan."""
OLDEST_PLAN_SECONDS = 180


class Screen(BaseModel):
    airport: str
    now: datetime = Field(description="In the airport's time zone, as all times here are.")
    stale: bool = Field(description="Whether the dispatcher may have missed news.")

    @classmethod
    def of(cls, airport: Airport, status: Status, board: Board, **content: object) -> Self:
        is_old = status.speed > 0 and (status.now - board.now).total_seconds() > OLDEST_PLAN_SECONDS * status.speed
        is_blind = not status.broker_connected or any(alert.kind in BLINDING_ALERTS for alert in status.alerts)
        stale = is_old or is_blind or status.role == "standby"
        return cls(airport=airport.name, now=status.now.astimezone(airport.tz), stale=stale, **content)
