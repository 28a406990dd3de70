"""Commands from MQTT and HTTP alike: each answered, audited, and carried out once however often it is sent."""

import json
from datetime import UTC, datetime

import structlog

from adapters.daemon.clocks import NOT_STARTED
from adapters.daemon.coordinator import Coordinator
from adapters.daemon.publisher import Publisher
from adapters.daemon.storage import Storage
from adapters.journal.records import StoredCommand
from adapters.messages import CommandError, excerpt, parse_command
from adapters.metrics import Metrics
from dispatcher.commands import COMMAND, Command, Reply

_OLD = Reply(ok=False, error="an old retained command is not obeyed; send it again under a new id, without retain")
_TAKEN = Reply(ok=False, error="this request_id has been used for another command")

log = structlog.get_logger()


class Commands:
    def __init__(self, coordinator: Coordinator, storage: Storage, publisher: Publisher, metrics: Metrics) -> None:
        self._coordinator = coordinator
        self._storage = storage
        self._publisher = publisher
        self._metrics = metrics

    async def execute(self, payload: bytes, origin: str, *, old: bool = False) -> Reply:
        """Raises CommandError if the payload is no command. An `old` one is answered, but never carried out."""
        async with self._coordinator.lock:
            try:
                command = parse_command(payload, self._coordinator.airport)
            except CommandError as error:
                await self._turn_away(payload, origin, error)
                raise
            if earlier := await self._storage.command(command.request_id):
                reply = _repeat(command, earlier)
            else:
                reply = await self._carry_out(command, origin, old)
        self._publisher.reply(command.request_id, reply)
        return reply

    async def _carry_out(self, command: Command, origin: str, old: bool) -> Reply:
        reply = _OLD if old else self._coordinator.dispatcher.command(command, self._coordinator.clock.now())
        text = command.model_dump_json(exclude_none=True)
        await self._coordinator.record(StoredCommand(self._now(), command.request_id, origin, text, reply.error))
        self._metrics.count_command(command.type, ok=reply.ok)
        log.info("command", origin=origin, command=json.loads(text), ok=reply.ok, error=reply.error)
        return reply

    async def _turn_away(self, payload: bytes, origin: str, error: CommandError) -> None:
        text = json.dumps({"type": "malformed", "request_id": error.request_id, "message": excerpt(payload)})
        await self._coordinator.record(StoredCommand(self._now(), None, origin, text, str(error)))
        self._metrics.count_command(None, ok=False)
        if error.request_id:
            self._publisher.reply(error.request_id, Reply(ok=False, error=str(error)))

    def _now(self) -> datetime:
        now = self._coordinator.clock.now()
        return datetime.now(UTC) if now == NOT_STARTED else now


def _repeat(command: Command, earlier: StoredCommand) -> Reply:
    if COMMAND.validate_json(earlier.json) != command:
        return _TAKEN
    return Reply(ok=earlier.error is None, error=earlier.error)
