"""The database's tables. Its `user_version` counts the migrations that it has had."""

import sqlite3
from pathlib import Path

from dispatcher.errors import InputError

# Append to this list and to PostgreSQL's; never edit an entry.
# Each `at` is the dispatcher's clock, in seconds since 1970.
MIGRATIONS = [
    """
    CREATE TABLE events (number INTEGER PRIMARY KEY AUTOINCREMENT, at REAL NOT NULL, event TEXT NOT NULL);
    CREATE INDEX events_by_time ON events (at);
    CREATE TABLE commands (
        number INTEGER PRIMARY KEY AUTOINCREMENT, at REAL NOT NULL, request_id TEXT UNIQUE,
        origin TEXT NOT NULL, command TEXT NOT NULL, error TEXT
    );
    CREATE TABLE commitments (
        flight_id TEXT PRIMARY KEY, at REAL NOT NULL, carousel TEXT NOT NULL, infeed TEXT NOT NULL
    );
    CREATE TABLE flights (id TEXT PRIMARY KEY, flight TEXT NOT NULL);
    CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    """,
    # Format 2 also has bag times, codeshares and what was learnt in its JSON, which an earlier release would drop.
    "ALTER TABLE commitments ADD COLUMN not_before REAL;",
]


def migrate(database: sqlite3.Connection, current: int) -> None:
    """Runs the migrations after version `current`, each in a transaction of its own."""
    for version, script in enumerate(MIGRATIONS[current:], start=current + 1):
        database.executescript(f"BEGIN; {script} PRAGMA user_version = {version}; COMMIT;")


def check_version(database: sqlite3.Connection, path: Path) -> int:
    """Returns the file's format version. Raises InputError if it is newer than this release can read."""
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > len(MIGRATIONS):
        raise InputError(
            f"{path}: written by a newer dispatcher (format {version}; this one reads up to {len(MIGRATIONS)}). "
            "Upgrade, or choose another --state folder"
        )
    return version
