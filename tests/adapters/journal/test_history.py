import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest

from adapters.journal.database import Database
from adapters.journal.folder import JOURNAL
from adapters.journal.history import read_history
from adapters.journal.records import Commitment, Transaction
from dispatcher.errors import InputError


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("fixtures") / "format-1", tmp_path / "state")


def test_flights_come_back_with_their_last_times_and_their_commitments(folder):
    airport, flights = read_history(folder)
    by_number = {flight.number: flight for flight in flights}
    assert airport.code == "TRM"
    assert [by_number[number].recorded_carousel for number in ("XA1", "XX7410", "XA2")] == ["3", "7", None]
    assert by_number["XB5561"].arrival > by_number["XB5561"].scheduled


def test_a_deferred_flight_comes_back_with_the_time_that_its_tug_was_told(folder):
    told = datetime(2031, 3, 4, 4, 20, tzinfo=UTC)
    with closing(Database.for_writing(folder / JOURNAL)) as database:
        database.write(Transaction(commitments=[Commitment(told, "XA1_2031-03-04", "3", "R2", told)]))
    deferred = {each.number: each.recorded_not_before for each in read_history(folder)[1] if each.recorded_not_before}
    assert deferred == {"XA1": told}


def test_a_folder_without_a_journal_is_named_and_left_empty(tmp_path):
    with pytest.raises(InputError, match=f"{tmp_path.name}: .*{JOURNAL}"):
        read_history(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("DELETE FROM state", "airport"),
        ("UPDATE events SET event = '{'", "JSON"),
        ("DROP TABLE commitments", "commitments"),
        ("PRAGMA writable_schema = ON; UPDATE sqlite_master SET sql = 'CREATE junk'", "malformed"),
        ("PRAGMA user_version = 99", "newer dispatcher"),
    ],
)
def test_an_unreadable_journal_is_named_once_with_the_cause(folder, change, cause):
    with closing(sqlite3.connect(folder / JOURNAL)) as database:
        database.executescript(change)
    with pytest.raises(InputError, match=cause) as refusal:
        read_history(folder)
    assert str(refusal.value).count(str(folder / JOURNAL)) == 1
