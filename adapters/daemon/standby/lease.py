"""The lead, for as long as PostgreSQL can be counted on to keep it for us."""

import asyncio
import threading
import time
from contextlib import suppress
from typing import NoReturn

from adapters.daemon.threads import in_thread
from adapters.journal.postgres.lock import LeaderLock
from adapters.journal.postgres.session import DatabaseError
from adapters.mqtt.link import Lead

_RENEWALS = 12
"""In the time after which the server would free the lock."""
_TRUSTED_SHARE = 5 / 6
_HUNG_SECONDS = 60


class Lease(Lead):
    """Renews the lock on a thread, so that a busy event loop keeps the lead. One that hangs for a minute does not.

    It counts as lost a little before the server would free the lock, and is never regained.
    """

    def __init__(self, lock: LeaderLock, takeover_seconds: float) -> None:
        self.standbys = 0
        self._lock = lock
        self._seconds = takeover_seconds
        self._loop = asyncio.get_running_loop()
        self._loss: str | None = None
        self._lost = asyncio.Event()
        self._trusted_until = time.monotonic() + takeover_seconds * _TRUSTED_SHARE
        self._loop_ran_at = time.monotonic()
        threading.Thread(target=self._keep, name="lease", daemon=True).start()

    def is_held(self) -> bool:
        if time.monotonic() > self._trusted_until:
            self.lose(f"the lead was not renewed for {self._seconds * _TRUSTED_SHARE:.2g} s")
        return self._loss is None

    async def confirm(self) -> None:
        await in_thread("lease", self._renew)
        if not self.is_held():
            await wait_for_cancellation()

    def lose(self, cause: str) -> None:
        """Any thread may call this."""
        if self._loss is None:
            self._loss = cause
            with suppress(RuntimeError):  # the loop has closed
                self._loop.call_soon_threadsafe(self._lost.set)

    async def lost(self) -> str:
        """Waits until the lead is lost, and returns the cause."""
        while self.is_held():
            self._loop_ran_at = time.monotonic()
            with suppress(TimeoutError):
                async with asyncio.timeout(self._seconds / _RENEWALS):
                    await self._lost.wait()
        return str(self._loss)

    def _keep(self) -> None:
        while self.is_held():
            if time.monotonic() - self._loop_ran_at > _HUNG_SECONDS + self._seconds:
                self.lose("the daemon hung")
                self._lock.close()
            self._renew()
            time.sleep(self._seconds / _RENEWALS)

    def _renew(self) -> None:
        asked_at = time.monotonic()
        try:
            self.standbys = self._lock.renew()
        except DatabaseError as error:
            self.lose(str(error))
        else:
            self._trusted_until = max(self._trusted_until, asked_at + self._seconds * _TRUSTED_SHARE)


async def wait_for_cancellation() -> NoReturn:
    """For a task of a term whose lead is lost, which must neither go on nor fail."""
    while True:
        await asyncio.Event().wait()
