"""The journal in PostgreSQL, for one term."""

from collections.abc import Callable
from datetime import datetime

from adapters.daemon.faults import Faults
from adapters.daemon.standby.lease import Lease, wait_for_cancellation
from adapters.daemon.storage import Result, Storage
from adapters.journal.postgres.database import SharedDatabase
from adapters.journal.postgres.session import DatabaseError
from adapters.journal.records import Saved, Transaction
from adapters.journal.tables import Tables


class SharedStorage(Storage):
    """Any failure ends the term, and nothing is retried: a commit whose answer was lost may or may not stand.

    The next term starts from what the database holds, and the broker sends again what was not acknowledged.
    """

    def __init__(self, database: SharedDatabase, saved: Saved, lease: Lease, faults: Faults) -> None:
        super().__init__(str(database.session.address), faults)
        self._database = database
        self._saved = saved
        self._lease = lease
        self._bytes = 0

    def saved(self) -> Saved:
        return self._saved

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def use(self, action: Callable[[Tables], Result]) -> Result:
        try:
            if self._lease.is_held():
                result = await self._loop.run_in_executor(self._thread, action, self._database)
                if self._lease.is_held():
                    return result
        except DatabaseError as error:
            self._lease.lose(str(error))
        return await wait_for_cancellation()

    async def prune(self, before: datetime) -> None:
        await super().prune(before)
        self._bytes = await self.use(lambda _: self._database.size_bytes())

    def journal_bytes(self) -> int:
        """As of the last pruning."""
        return self._bytes

    async def _write(self, transaction: Transaction) -> None:
        await self.use(lambda tables: tables.write(transaction))
