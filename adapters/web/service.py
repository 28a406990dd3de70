"""What the web app needs from the running dispatcher."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Literal, Protocol

from pydantic import BaseModel

from dispatcher.airport import Airport
from dispatcher.commands import Reply
from dispatcher.flights import Flight
from dispatcher.planning import Alternative, Alternatives, Board, Explanation, Plan


class Alert(BaseModel):
    """Trouble with the daemon itself, such as a lost broker or a full disk."""

    kind: str
    message: str


class Status(BaseModel):
    now: datetime
    speed: float = 1.0
    """Seconds on the dispatcher's clock per real second; 0 when only the feed moves it."""
    role: Literal["single", "leader", "standby"] = "single"
    """A daemon on a state folder is `single`. A standby is not ready, and takes no commands."""
    ready: bool
    problems: list[str] = []
    """Why it is not ready."""
    broker_connected: bool
    searching: bool = False
    alerts: list[Alert] = []


class AuditEntry(BaseModel):
    at: datetime
    origin: str
    command: dict[str, Any]
    ok: bool
    error: str | None = None


class Service(Protocol):
    """Every member is called on the daemon's event loop, and none may block it."""

    @property
    def airport(self) -> Airport: ...

    def plan(self) -> Plan | None:
        """The last published plan."""

    def alternatives(self) -> Alternatives | None:
        """The last published alternatives."""

    async def board(self) -> Board | None:
        """The last published plan with all that the console draws."""

    def flight(self, flight_id: str) -> Flight | None:
        """All that the feed has said of a flight."""

    def status(self) -> Status: ...

    async def changed(self) -> None:
        """Returns at the next change of the plan, the alternatives or the status."""

    async def command(self, payload: bytes, origin: str) -> Reply:
        """Stores, applies and audits a command. Raises InputError when the payload is not one."""

    async def preview_weight(self, weight: float) -> Alternative:
        """The plan that this weight would give, which `select` then accepts. Raises InputError until it is ready."""

    async def explain(self, flight_id: str) -> Explanation:
        """What each carousel would mean for this flight. Raises InputError until it is ready."""

    async def audit(self, limit: int) -> Sequence[AuditEntry]:
        """The latest commands, newest first. Raises InputError on a standby."""

    def metrics(self) -> bytes:
        """The Prometheus text exposition."""
