import random
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from adapters.journal import schema
from adapters.journal.database import Database
from adapters.journal.folder import JOURNAL, SPARE, Journal
from adapters.journal.records import Saved, StoredEvent, Transaction
from dispatcher.errors import InputError

START = datetime(2031, 3, 4, tzinfo=UTC)
SAVED = Saved({"dispatcher": "{}"}, {f"XA{number}": '{"é": "\\u0000"}' * 40 for number in range(50)})


@pytest.fixture
def folder(tmp_path):
    with closing(Journal(tmp_path, pytest.fail)) as journal:
        journal.write(Transaction(SAVED.state, {**SAVED.flights, "gone": "{}"}, [StoredEvent(START, "{}" * 50)] * 500))
        journal.write(Transaction(flights={"gone": None}))
    return tmp_path


def reopen(folder):
    repairs = []
    with closing(Journal(folder, repairs.append)) as journal:
        return journal.use(Database.saved), repairs


def test_what_was_written_is_read_back(folder):
    assert reopen(folder) == (SAVED, [])


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_journal_is_kept_and_made_anew_from_the_spare(folder, seed):
    chance, data = random.Random(seed), (folder / JOURNAL).read_bytes()
    cut = 4096 * chance.randrange(len(data) // 4096) if seed else 0
    (folder / JOURNAL).write_bytes(data[:cut] + chance.randbytes(4096) + data[cut + 4096 :] if seed % 2 else data[:cut])
    saved, repairs = reopen(folder)
    assert (saved, len(repairs)) == (SAVED, 1)
    assert list(folder.glob("damaged-*.sqlite"))
    assert reopen(folder) == (SAVED, [])


def test_a_damaged_spare_is_replaced_in_silence(folder):
    (folder / SPARE).write_bytes(b"junk" * 5000)
    assert reopen(folder) == (SAVED, [])
    (folder / JOURNAL).unlink()
    assert reopen(folder)[0] == SAVED


def test_with_both_damaged_nothing_starts_and_nothing_is_touched(folder):
    for name in JOURNAL, SPARE:
        (folder / name).write_bytes(b"junk" * 5000)
    with pytest.raises(InputError, match="no sound spare"):
        reopen(folder)
    assert (folder / JOURNAL).read_bytes() == b"junk" * 5000


def test_a_later_version_migrates_and_an_earlier_one_then_refuses(folder, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "CREATE TABLE added (x);"])
        assert reopen(folder) == (SAVED, [])
    with closing(sqlite3.connect(folder / JOURNAL)) as database:
        assert database.execute("SELECT count(*) FROM added").fetchone() == (0,)
    with pytest.raises(InputError, match="newer dispatcher"):
        reopen(folder)


def test_pruning_keeps_the_file_from_growing(folder):
    sizes = []
    for day in (START + timedelta(days=number) for number in range(1, 8)):
        with closing(Journal(folder, pytest.fail)) as journal:
            journal.write(Transaction(events=[StoredEvent(day, "x" * 200)] * 1000))
            journal.use(lambda database, day=day: database.prune(day - timedelta(days=1)))
            kept = journal.use(lambda database: {event.at for event in database.events()})
        sizes.append((folder / JOURNAL).stat().st_size)
        assert kept == {day - timedelta(days=1), day}
    assert sizes[-1] < 1.1 * sizes[1]
    assert reopen(folder)[0] == SAVED
