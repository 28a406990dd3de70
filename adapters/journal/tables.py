"""What SQLite and PostgreSQL both offer."""

from collections.abc import Iterator
from datetime import datetime
from typing import Protocol

from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction

PRUNE_BATCH_ROWS = 20_000
HISTORY_TABLES = ("events", "commands", "commitments")


class Tables(Protocol):
    """One airport's journal. Use it from one thread at a time."""

    def write(self, transaction: Transaction) -> None:
        """Commits all of the transaction, or none of it."""

    def prune(self, before: datetime) -> int:
        """Deletes a bounded number of old rows from each history table, and returns how many went."""

    def saved(self) -> Saved: ...

    def command(self, request_id: str) -> StoredCommand | None: ...

    def latest_commands(self, limit: int) -> list[StoredCommand]:
        """Newest first."""

    def events(self) -> Iterator[StoredEvent]:
        """In the order of writing."""

    def commitments(self) -> list[Commitment]:
        """The last of each flight."""

    def close(self) -> None: ...
