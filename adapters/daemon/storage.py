"""The journal as the event loop sees it: it runs on a thread of its own, and a failed write is retried."""

import asyncio
import shutil
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from adapters.daemon.faults import NOTICE_SECONDS, Faults
from adapters.journal.database import Database
from adapters.journal.folder import JOURNAL, Journal
from adapters.journal.records import Saved, StoredCommand, Transaction

_RETRY_SECONDS = 1

Result = TypeVar("Result")


class Storage:
    def __init__(self, folder: Path, faults: Faults) -> None:
        self.folder = folder
        self._faults = faults
        self._loop = asyncio.get_running_loop()
        self._journal = Journal(folder, on_repair=self._report_repair)
        self._thread = ThreadPoolExecutor(1, "journal")

    def saved(self) -> Saved:
        """The stored state. This blocks, so it is for start-up, while nothing else uses the journal."""
        return self._journal.use(Database.saved)

    def close(self) -> None:
        self._thread.shutdown()
        self._journal.close()

    async def write(self, transaction: Transaction) -> None:
        """Returns once the transaction is on disk, however long that takes."""
        await self._retry(lambda: self._journal.write(transaction))
        self._faults.clear("storage")

    async def command(self, request_id: str) -> StoredCommand | None:
        return await self._retry(lambda: self._journal.use(lambda database: database.command(request_id)))

    async def use(self, action: Callable[[Database], Result]) -> Result:
        return await self._loop.run_in_executor(self._thread, self._journal.use, action)

    async def prune(self, before: datetime) -> None:
        with suppress(sqlite3.OperationalError):  # a full disk, which the next write reports
            while await self.use(lambda database: database.prune(before)):
                pass

    def journal_bytes(self) -> int:
        return sum(file.stat().st_size for file in self.folder.glob(f"{JOURNAL}*"))

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.folder).free

    async def _retry(self, action: Callable[[], Result]) -> Result:
        while True:
            try:
                return await self._loop.run_in_executor(self._thread, action)
            except (sqlite3.Error, OSError) as error:
                trouble = f"Cannot write to {self.folder}: {error}."
                self._faults.report("storage", f"{trouble} Belts stay as they are, and events wait at the broker.")
                await asyncio.sleep(_RETRY_SECONDS)

    def _report_repair(self, message: str) -> None:
        self._loop.call_soon_threadsafe(self._faults.report, "database", message, NOTICE_SECONDS)
