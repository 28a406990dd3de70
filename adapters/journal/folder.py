"""The journal, and beside it a spare copy of the present state from which a damaged journal is made anew."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from adapters.journal.database import DamagedError, Database
from adapters.journal.records import Saved, Transaction
from dispatcher.errors import InputError

JOURNAL, SPARE = "journal.sqlite", "spare.sqlite"
_SUFFIXES = ("", "-wal", "-shm")

Result = TypeVar("Result")


class Journal:
    """Opens both files, and repairs either from the other. `on_repair` gets a message when the journal is repaired.

    Use it from one thread at a time, in the process that holds the folder's lock.
    """

    def __init__(self, folder: Path, on_repair: Callable[[str], None]) -> None:
        self.folder = folder
        self._on_repair = on_repair
        try:
            self._main = self._open_main()
            self._spare = self._copy_to_spare()
        except (sqlite3.Error, OSError) as error:
            raise InputError(f"{folder / JOURNAL}: cannot be opened for writing: {error}") from None

    def close(self) -> None:
        self._main.close()
        self._spare.close()

    def use(self, action: Callable[[Database], Result]) -> Result:
        """Runs `action` on the journal, and once more on a new one if it proves to be damaged."""
        try:
            return action(self._main)
        except DamagedError as damage:
            self._main.close()
            self._main = self._repair(damage)
            return action(self._main)

    def write(self, transaction: Transaction) -> None:
        # The spare goes first because writing it twice does no harm, so a failed call can be repeated.
        without_history = Transaction(transaction.state, transaction.flights)
        try:
            self._spare.write(without_history)
        except (DamagedError, sqlite3.ProgrammingError):  # the latter: it is still closed after a failed copy
            self._spare.close()
            self._spare = self._copy_to_spare()
            self._spare.write(without_history)
        self.use(lambda database: database.write(transaction))

    def _open_main(self) -> Database:
        path = self.folder / JOURNAL
        try:
            database = Database.for_writing(path)
            if database.saved().state or self._read_spare() is None:
                return database
            database.close()
            raise DamagedError("it is empty or missing")
        except DamagedError as damage:
            return self._repair(damage)

    def _repair(self, damage: DamagedError) -> Database:
        path = self.folder / JOURNAL
        if (saved := self._read_spare()) is None:
            raise InputError(
                f"{path}: damaged ({damage}), and there is no sound spare copy. Starting empty could move belts that "
                "passengers are waiting at: restore the folder from a backup, or move it away to start empty"
            )
        aside = f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}.sqlite"
        for suffix in _SUFFIXES:
            if (part := self.folder / f"{JOURNAL}{suffix}").exists():
                part.rename(self.folder / f"{aside}{suffix}")
        database = Database.for_writing(path)
        database.write(Transaction(*saved))
        self._on_repair(
            f"The database was damaged ({damage}). Flights, commitments, pins and closures came back from the spare "
            f"copy; the history and the audit trail start anew. The damaged file is kept as {aside}."
        )
        return database

    def _read_spare(self) -> Saved | None:
        try:
            with closing(Database.for_writing(self.folder / SPARE, durable=False)) as spare:
                saved = spare.saved()
        except DamagedError:
            return None
        return saved if saved.state else None

    def _copy_to_spare(self) -> Database:
        saved = self._main.saved()
        for suffix in _SUFFIXES:
            (self.folder / f"{SPARE}{suffix}").unlink(missing_ok=True)
        spare = Database.for_writing(self.folder / SPARE, durable=False)
        spare.write(Transaction(*saved))
        return spare
