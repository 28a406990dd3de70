"""The journal as the event loop sees it: it runs on a thread of its own."""

import asyncio
import math
import shutil
import sqlite3
from abc import ABC, abstractmethod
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
from adapters.journal.tables import Tables

CONSEQUENCE = "Belts stay as they are, and events wait at the broker."
_RETRY_SECONDS = 1
_STALLED_SECONDS = 5

Result = TypeVar("Result")


class Storage(ABC):
    def __init__(self, place: str, faults: Faults) -> None:
        self.place = place
        """The folder or the database, as messages name it."""
        self._faults = faults
        self._loop = asyncio.get_running_loop()
        self._thread = ThreadPoolExecutor(1, "journal")

    @abstractmethod
    def saved(self) -> Saved:
        """The stored state. This may block, so it is for start-up, while nothing else uses the journal."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    async def use(self, action: Callable[[Tables], Result]) -> Result: ...

    @abstractmethod
    def journal_bytes(self) -> int: ...

    def free_bytes(self) -> float:
        return math.inf

    async def write(self, transaction: Transaction) -> None:
        """Returns once the transaction is on disk, however long that takes."""
        stalled = f"A write to {self.place} has not ended in {_STALLED_SECONDS} s. {CONSEQUENCE}"
        alarm = self._loop.call_later(_STALLED_SECONDS, self._report_if_sound, stalled)
        try:
            await self._write(transaction)
        finally:
            alarm.cancel()
        self._faults.clear("storage")

    async def command(self, request_id: str) -> StoredCommand | None:
        return await self.use(lambda tables: tables.command(request_id))

    async def prune(self, before: datetime) -> None:
        while await self.use(lambda tables: tables.prune(before)):
            pass

    @abstractmethod
    async def _write(self, transaction: Transaction) -> None: ...

    def _report_if_sound(self, message: str) -> None:
        if "storage" not in self._faults.active():
            self._faults.report("storage", message)


class FolderStorage(Storage):
    """A failed write is retried, since no one else can have written meanwhile."""

    def __init__(self, folder: Path, faults: Faults) -> None:
        super().__init__(str(folder), faults)
        self.folder = folder
        self._journal = Journal(folder, on_repair=self._report_repair)

    def saved(self) -> Saved:
        return self._journal.use(Database.saved)

    def close(self) -> None:
        self._thread.shutdown()
        self._journal.close()

    async def use(self, action: Callable[[Tables], Result]) -> Result:
        return await self._loop.run_in_executor(self._thread, self._journal.use, action)

    async def command(self, request_id: str) -> StoredCommand | None:
        return await self._retry(lambda: self._journal.use(lambda database: database.command(request_id)))

    async def prune(self, before: datetime) -> None:
        with suppress(sqlite3.OperationalError):  # a full disk, which the next write reports
            await super().prune(before)

    def journal_bytes(self) -> int:
        return sum(file.stat().st_size for file in self.folder.glob(f"{JOURNAL}*"))

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.folder).free

    async def _write(self, transaction: Transaction) -> None:
        await self._retry(lambda: self._journal.write(transaction))

    async def _retry(self, action: Callable[[], Result]) -> Result:
        while True:
            try:
                return await self._loop.run_in_executor(self._thread, action)
            except (sqlite3.Error, OSError) as error:
                self._faults.report("storage", f"Cannot write to {self.folder}: {error}. {CONSEQUENCE}")
                await asyncio.sleep(_RETRY_SECONDS)

    def _report_repair(self, message: str) -> None:
        self._loop.call_soon_threadsafe(self._faults.report, "database", message, NOTICE_SECONDS)
