"""Copies a state folder into PostgreSQL."""

from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from adapters.journal.address import DatabaseAddress
from adapters.journal.history import read_folder, stored_airport
from adapters.journal.lock import locked
from adapters.journal.postgres.database import SharedDatabase
from adapters.journal.postgres.lock import LeaderLock
from adapters.journal.postgres.session import DatabaseError, schema_of
from adapters.journal.records import Transaction
from adapters.journal.tables import Tables
from dispatcher.errors import InputError

_EVENTS_AT_ONCE = 5_000
_ALL = 2**62


class Copied(NamedTuple):
    code: str
    flights: int
    events: int
    commands: int
    commitments: int


def copy_folder(folder: Path, address: DatabaseAddress) -> Copied:
    """Copies all or nothing, and leaves the folder as it is. No daemon may be running on either side."""
    with read_folder(folder) as source, locked(folder):
        code = stored_airport(source).code
        try:
            with closing(LeaderLock(address, code)) as lock:
                if not lock.try_acquire():
                    raise InputError(f"{address}: a dispatcher for {code} is running on this database; stop it first")
                try:
                    with closing(SharedDatabase.for_writing(address, code, lock.begin_epoch())) as target:
                        return _copy(source, target)
                finally:
                    lock.release()
        except DatabaseError as error:
            raise InputError(f"{address}: {error}") from None


def _copy(source: Tables, target: SharedDatabase) -> Copied:
    session = target.session
    with session.transaction():
        if target.saved().state:
            raise InputError(
                f"{session.address}: already holds a journal of {session.code}. To replace it, and lose it, "
                f'run DROP SCHEMA "{schema_of(session.code)}" CASCADE first'
            )
        saved, commands, commitments = source.saved(), source.latest_commands(_ALL)[::-1], source.commitments()
        target.write(Transaction(*saved, commands=commands, commitments=commitments))
        events, copied = source.events(), 0
        while batch := list(islice(events, _EVENTS_AT_ONCE)):
            target.write(Transaction(events=batch))
            copied += len(batch)
    return Copied(session.code, len(saved.flights), copied, len(commands), len(commitments))
