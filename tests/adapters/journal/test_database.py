import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from adapters.journal import schema
from adapters.journal.database import Database
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction

NOON = datetime(2031, 3, 4, 12, tzinfo=UTC)
EARLIER = NOON - timedelta(seconds=0.5)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "100% full?.sqlite"


@pytest.fixture
def database(path):
    with closing(Database.for_writing(path)) as database:
        yield database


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
    database.write(Transaction(commitments=[Commitment(NOON, "XA1", "5", "R1")]))
    assert database.committed_carousels() == {"XA1": "5", "XA2": "4"}


def test_pruning_deletes_and_counts_only_older_history(database):
    database.write(history(EARLIER, "old"))
    database.write(history(NOON, "new"))
    assert [database.prune(NOON), database.prune(NOON)] == [3, 0]
    assert [event.json for event in database.events()] == ["new"]
    assert [command.request_id for command in database.latest_commands(9)] == ["new"]
    assert list(database.committed_carousels()) == ["new"]


def test_a_long_history_is_pruned_in_steps_and_its_space_given_back(path):
    with closing(Database.for_writing(path)) as database:
        database.write(Transaction(events=[StoredEvent(EARLIER, "{}")] * 20_001))
        assert [database.prune(NOON), database.prune(NOON)] == [20_000, 1]
    assert path.stat().st_size < 100_000


def test_a_reader_neither_writes_nor_holds_up_the_writer(database, path):
    database.write(Transaction(events=[StoredEvent(NOON, "{}")] * 3))
    with closing(Database.for_reading(path)) as reader:
        reading = reader.events()
        next(reading)
        database.write(history(NOON, "later"))
        assert len(list(reading)) == 2
        with pytest.raises(sqlite3.OperationalError, match="readonly"):
            reader.write(history(NOON, "refused"))


def test_a_migration_that_fails_leaves_the_file_as_it_was(path, monkeypatch):
    released = schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", [*released, "DROP TABLE flights; DROP TABLE missing;"])
    with pytest.raises(sqlite3.OperationalError, match="missing"):
        Database.for_writing(path)
    monkeypatch.setattr(schema, "MIGRATIONS", released)
    with closing(Database.for_writing(path)) as database:
        assert database.saved() == Saved({}, {})
