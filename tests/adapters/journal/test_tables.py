"""What SQLite and PostgreSQL must both do."""

import random
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from adapters.journal import tables
from adapters.journal.address import DatabaseAddress
from adapters.journal.database import Database
from adapters.journal.postgres.database import SharedDatabase
from adapters.journal.postgres.lock import LeaderLock
from adapters.journal.postgres.session import DatabaseError
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction

NOON = datetime(2031, 3, 4, 12, tzinfo=UTC)
EARLIER = NOON - timedelta(seconds=0.5)


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    if request.param == "sqlite":
        opened = Database.for_writing(tmp_path / "journal.sqlite")
    else:
        address = DatabaseAddress.parse(request.getfixturevalue("database_url"))
        with closing(LeaderLock(address, "T-2")) as lock:
            opened = SharedDatabase.for_writing(address, "T-2", lock.begin_epoch())
    with closing(opened):
        yield opened


def history(at, name):
    return Transaction(
        events=[StoredEvent(at, name)],
        commands=[StoredCommand(at, name, "mqtt", "{}", None)],
        commitments=[Commitment(at, name, "3", "R2")],
    )


def test_a_write_changes_only_what_it_names(database):
    database.write(Transaction({"a": "1", "b": "2"}, {"XA1": "{}", "XA2": "{}", "XA3": "{}"}))
    database.write(Transaction({"b": "3"}, {"XA1": None, "XA2": "[]", "unknown": None}))
    assert database.saved() == Saved({"a": "1", "b": "3"}, {"XA2": "[]", "XA3": "{}"})


def test_events_come_back_in_the_order_of_writing_whatever_their_times(database):
    events = [StoredEvent(NOON - timedelta(seconds=number / 4), f'{{"é": {number}}}') for number in range(15)]
    database.write(Transaction(events=events[:12]))
    database.write(Transaction(events=events[12:]))
    assert list(database.events()) == events


def test_commands_are_found_by_id_and_listed_newest_first(database):
    commands = [
        StoredCommand(NOON, "it's", "mqtt", '{"type": "pin"}', None),
        StoredCommand(NOON, None, "http", "{}", "malformed"),
        StoredCommand(EARLIER, None, "http", "[]", "malformed"),
        StoredCommand(EARLIER, "refused", "http 127.0.0.1", '{"type": "close"}', "no such belt"),
    ]
    database.write(Transaction(commands=commands))
    assert [database.command(name) for name in ("it's", "refused", "new")] == [commands[0], commands[3], None]
    assert database.latest_commands(3) == commands[:0:-1]


def test_a_request_id_is_stored_once(database):
    database.write(history(EARLIER, "repeated"))
    database.write(history(NOON, "repeated"))
    assert [command.at for command in database.latest_commands(9)] == [NOON]


def test_a_flights_last_commitment_stands(database):
    database.write(Transaction(commitments=[Commitment(NOON, "XA1", "3", "R2"), Commitment(NOON, "XA2", "4", "R2")]))
    database.write(Transaction(commitments=[Commitment(NOON, "XA1", "5", "R1", EARLIER)]))
    assert database.commitments() == [Commitment(NOON, "XA1", "5", "R1", EARLIER), Commitment(NOON, "XA2", "4", "R2")]


def test_pruning_deletes_and_counts_only_older_history(database):
    database.write(history(EARLIER, "old"))
    database.write(history(NOON, "new"))
    assert [database.prune(NOON), database.prune(NOON)] == [3, 0]
    assert [event.json for event in database.events()] == ["new"]
    assert [command.request_id for command in database.latest_commands(9)] == ["new"]
    assert [each.flight_id for each in database.commitments()] == ["new"]


def test_pruning_takes_bounded_steps(database, monkeypatch):
    monkeypatch.setattr(tables, "PRUNE_BATCH_ROWS", 2)
    database.write(Transaction(events=[StoredEvent(EARLIER, "{}")] * 3))
    assert [database.prune(NOON) for _ in range(3)] == [2, 1, 0]


def test_a_write_that_fails_stores_nothing(database):
    with pytest.raises((sqlite3.IntegrityError, DatabaseError)):
        database.write(Transaction({"a": "1"}, {"XA1": "{}"}, [StoredEvent(NOON, None)]))
    assert database.saved() == Saved({}, {})


def test_any_text_comes_back_as_it_went_in(database):
    rng, pieces = random.Random(0), ["'", '"', "\\", "%s", "%(epoch)s", "\\u0000", "é", "🧳", "{", "null", " ", "\n"]
    flights = {"".join(rng.choices(pieces, k=4)): "".join(rng.choices(pieces, k=9)) for _ in range(50)}
    commands = [
        StoredCommand(NOON + timedelta(microseconds=1), name, text, text, text) for name, text in flights.items()
    ]
    database.write(Transaction(flights=flights, commands=commands))
    assert database.saved().flights == flights
    assert [database.command(name) for name in flights] == commands


def test_a_refusal_that_quotes_a_null_character_is_stored(database):
    database.write(Transaction(commands=[StoredCommand(NOON, None, "mqtt", "{}", "\0: is an unknown key")]))
    assert database.latest_commands(1)[0].error.endswith(": is an unknown key")
