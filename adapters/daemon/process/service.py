"""The daemon as the web app sees it."""

import asyncio
import json
from collections.abc import Sequence
from contextlib import suppress

from adapters.daemon.process.assembly import Daemon
from adapters.web.service import Alert, AuditEntry, Status
from dispatcher.airport import Airport
from dispatcher.commands import Reply
from dispatcher.minutes import to_minute
from dispatcher.planning import Alternative, Alternatives, Board, Explanation, Plan, Snapshot


class DaemonService:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon

    @property
    def airport(self) -> Airport:
        return self._daemon.coordinator.airport

    def plan(self) -> Plan | None:
        return self._daemon.coordinator.plan

    def alternatives(self) -> Alternatives | None:
        return self._daemon.adviser.alternatives

    async def board(self) -> Board | None:
        return await self._daemon.adviser.board()

    def status(self) -> Status:
        daemon, problems = self._daemon, self._daemon.problems()
        return Status(
            now=daemon.coordinator.clock.now(),
            speed=daemon.coordinator.clock.speed,
            ready=not problems,
            problems=problems,
            broker_connected=daemon.connected,
            searching=daemon.searches.busy,
            alerts=[Alert(kind=kind, message=message) for kind, message in daemon.faults.active().items()],
        )

    async def changed(self) -> None:
        await self._daemon.changes.wait()

    async def command(self, payload: bytes, origin: str) -> Reply:
        if trouble := self._daemon.faults.active().get("storage"):
            return Reply(ok=False, error=trouble)
        # A browser that hangs up must not leave a command carried out but not stored.
        reply = await asyncio.shield(self._daemon.coordinator.execute(payload, origin))
        self._daemon.changes.notify()
        return reply

    async def preview_weight(self, weight: float) -> Alternative:
        return await self._daemon.adviser.preview(weight)

    async def explain(self, flight_id: str) -> Explanation:
        return await self._daemon.adviser.explain(flight_id)

    async def audit(self, limit: int) -> Sequence[AuditEntry]:
        commands = await self._daemon.storage.use(lambda database: database.latest_commands(limit))
        return [
            AuditEntry(at=at, origin=origin, command=json.loads(text), ok=error is None, error=error)
            for at, _, origin, text, error in commands
        ]

    def metrics(self) -> bytes:
        daemon, metrics = self._daemon, self._daemon.metrics
        metrics.set_health(
            ready=not daemon.problems(), broker_connected=daemon.connected, faults=daemon.faults.active()
        )
        if daemon.coordinator.snapshot:
            metrics.set_fill(_fill_ahead(daemon.coordinator.snapshot, to_minute(daemon.coordinator.clock.now())))
        with suppress(OSError):
            metrics.set_storage(journal_bytes=daemon.storage.journal_bytes(), free_bytes=daemon.storage.free_bytes())
        return metrics.render()


def _fill_ahead(snapshot: Snapshot, minute: int) -> dict[str, list[float]]:
    evaluation = snapshot.evaluation
    past = minute - evaluation.origin
    idle = [0.0] if past < 0 else []
    rows = zip(snapshot.window.arrays.carousels, evaluation.utilization, strict=True)
    return {carousel: idle + fill[max(0, past) :].tolist() for carousel, fill in rows}
