"""Server-sent events: the whole state on connecting, then each part when it changes."""

import asyncio
from collections.abc import AsyncIterator
from typing import Any

from pydantic import BaseModel

from adapters.web.service import Service

HEARTBEAT_SECONDS = 2.0
PAUSE_SECONDS = 0.2
EXCLUDED_FIELDS: dict[str, Any] = {"alternatives": {"alternatives": {"__all__": {"assignments", "unassigned"}}}}
"""An alternative's moves say all that the console shows, in a fraction of the size."""


class EventStream:
    """The events of /api/stream. A slow reader skips to the newest state, so nothing queues up behind it."""

    def __init__(self, service: Service, closing: asyncio.Event) -> None:
        self._service = service
        self._closing = closing

    async def events(self) -> AsyncIterator[str]:
        yield _event("airport", self._service.airport)
        sent: dict[str, BaseModel] = {}
        while not self._closing.is_set():
            waits = [asyncio.create_task(self._service.changed()), asyncio.create_task(self._closing.wait())]
            try:
                await asyncio.sleep(0)  # Start listening before reading, so that no change falls between the two.
                for name, part in (await self._state()).items():
                    if part is None:  # a standby has dropped it, and its next one may be the same
                        sent.pop(name, None)
                    elif name == "status" or part != sent.get(name):
                        sent[name] = part
                        yield _event(name, part)
                await asyncio.sleep(PAUSE_SECONDS)
                await asyncio.wait(waits, timeout=HEARTBEAT_SECONDS, return_when=asyncio.FIRST_COMPLETED)
            finally:
                for wait in waits:
                    wait.cancel()

    async def _state(self) -> dict[str, BaseModel | None]:
        board = await self._service.board()
        return {"status": self._service.status(), "board": board, "alternatives": self._service.alternatives()}


def _event(name: str, part: BaseModel) -> str:
    return f"event: {name}\ndata: {part.model_dump_json(exclude=EXCLUDED_FIELDS.get(name))}\n\n"
