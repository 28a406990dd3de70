"""aiomqtt can swallow a cancellation, or raise an error of its own in its place."""

import asyncio
from collections.abc import Coroutine
from typing import Any

DISCONNECT_SECONDS = 0.4


async def cancellable(work: Coroutine[Any, Any, None]) -> None:
    """Runs `work` as a task of its own. If the caller is cancelled, that task is cancelled until it has ended."""
    task = asyncio.create_task(work)
    try:
        await asyncio.shield(task)
    finally:
        _cancel_until_done(task)
        await asyncio.wait([task])


def _cancel_until_done(task: asyncio.Task[None]) -> None:
    if task.cancel():
        task.get_loop().call_later(DISCONNECT_SECONDS, _cancel_until_done, task)
