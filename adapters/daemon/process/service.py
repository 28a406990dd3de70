"""The daemon as the web app sees it."""

import json
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from adapters.daemon.process.assembly import Daemon
from adapters.daemon.process.term import Term, TermEndedError
from adapters.web.service import Alert, AuditEntry, Status
from dispatcher.airport import Airport
from dispatcher.commands import Reply
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.minutes import to_minute
from dispatcher.planning import Alternative, Alternatives, Board, Explanation, Plan, Snapshot

_UNKNOWN = "This daemon lost the lead during the command. Send it to the leader again, under the same request_id."


class DaemonService:
    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon

    @property
    def airport(self) -> Airport:
        return self._daemon.airport

    def plan(self) -> Plan | None:
        return term.coordinator.plan if (term := self._daemon.term) else None

    def alternatives(self) -> Alternatives | None:
        return term.adviser.alternatives if (term := self._daemon.term) else None

    async def board(self) -> Board | None:
        return await term.adviser.board() if (term := self._daemon.term) else None

    def flight(self, flight_id: str) -> Flight | None:
        return term.coordinator.flight(flight_id) if (term := self._daemon.term) else None

    def status(self) -> Status:
        daemon, problems = self._daemon, self._daemon.problems()
        return Status(
            now=daemon.clock.now(),
            speed=daemon.clock.speed,
            role=daemon.role,
            ready=not problems,
            problems=problems,
            broker_connected=daemon.connected,
            searching=daemon.searches.busy,
            alerts=[Alert(kind=kind, message=message) for kind, message in daemon.faults.active().items()],
        )

    async def changed(self) -> None:
        await self._daemon.changes.wait()

    async def command(self, payload: bytes, origin: str) -> Reply:
        if trouble := self._hindrance():
            return Reply(ok=False, error=trouble)
        term = self._leading()
        try:
            # A browser that hangs up must not leave a command carried out but not stored.
            reply = await term.finish(term.coordinator.execute(payload, origin))
        except TermEndedError:
            return Reply(ok=False, error=_UNKNOWN)
        self._daemon.changes.notify()
        return reply

    async def preview_weight(self, weight: float) -> Alternative:
        return await self._leading().adviser.preview(weight)

    async def explain(self, flight_id: str) -> Explanation:
        return await self._leading().adviser.explain(flight_id)

    async def audit(self, limit: int) -> Sequence[AuditEntry]:
        term = self._leading()
        try:
            commands = await term.finish(term.storage.use(lambda tables: tables.latest_commands(limit)))
        except TermEndedError:
            raise InputError("this daemon has just lost the lead") from None
        return [
            AuditEntry(at=at, origin=origin, command=json.loads(text), ok=error is None, error=error)
            for at, _, origin, text, error in commands
        ]

    def metrics(self) -> bytes:
        daemon, metrics = self._daemon, self._daemon.metrics
        metrics.set_health(
            ready=not daemon.problems(), broker_connected=daemon.connected, faults=daemon.faults.active()
        )
        metrics.set_role(daemon.role, standbys=daemon.standbys)
        if term := daemon.term:
            if snapshot := term.coordinator.snapshot:
                now = to_minute(daemon.clock.now())
                deferred = sum((each.not_before or now) > now for each in snapshot.placements.values())
                late = Counter(each.late.missing.removesuffix("_bag") for each in snapshot.window.entries if each.late)
                metrics.set_fill(_fill_ahead(snapshot, now))
                metrics.set_bags(deferred=deferred, late=late)
                metrics.set_learnt(snapshot.remarks.learnt)
            with suppress(OSError):
                metrics.set_storage(journal_bytes=term.storage.journal_bytes(), free_bytes=term.storage.free_bytes())
        return metrics.render()

    def _hindrance(self) -> str | None:
        faults = self._daemon.faults.active()
        return faults.get("storage") or faults.get("standby")

    def _leading(self) -> Term:
        if self._daemon.term is None or self._daemon.role == "standby":
            raise InputError(self._hindrance())
        return self._daemon.term


def _fill_ahead(snapshot: Snapshot, minute: int) -> dict[str, list[float]]:
    evaluation = snapshot.evaluation
    past = minute - evaluation.origin
    idle = [0.0] if past < 0 else []
    rows = zip(snapshot.window.arrays.carousels, evaluation.utilization, strict=True)
    return {carousel: idle + fill[max(0, past) :].tolist() for carousel, fill in rows}
