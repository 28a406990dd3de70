import random
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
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


def damage_while_open(path):
    """Overwrites all but the first page. The commit before that makes open connections drop their cached pages."""
    with closing(sqlite3.connect(path)) as other:
        other.executescript("CREATE TABLE scratch (x); PRAGMA wal_checkpoint(TRUNCATE)")
    data = path.read_bytes()
    path.write_bytes(data[:4096].ljust(len(data), b"\xff"))


def test_what_was_written_is_read_back(folder):
    assert reopen(folder) == (SAVED, [])


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_journal_is_kept_and_made_anew_from_the_spare(folder, seed):
    rng, data = random.Random(seed), (folder / JOURNAL).read_bytes()
    cut = 4096 * rng.randrange(len(data) // 4096) if seed else 0
    (folder / JOURNAL).write_bytes(data[:cut] + rng.randbytes(4096) + data[cut + 4096 :] if seed % 2 else data[:cut])
    saved, repairs = reopen(folder)
    assert (saved, len(repairs)) == (SAVED, 1)
    [kept] = folder.glob("damaged-*.sqlite")
    assert kept.name in repairs[0]
    assert reopen(folder) == (SAVED, [])


def test_a_damaged_spare_is_replaced_in_silence(folder):
    (folder / SPARE).write_bytes(b"junk" * 5000)
    assert reopen(folder) == (SAVED, [])
    (folder / JOURNAL).unlink()
    assert reopen(folder)[0] == SAVED


def test_with_both_damaged_nothing_starts_and_nothing_is_touched(folder):
    for name in JOURNAL, SPARE:
        (folder / name).write_bytes(b"junk" * 5000)
    with pytest.raises(InputError, match=f"{JOURNAL}: .*not a database.*no sound spare"):
        reopen(folder)
    assert (folder / JOURNAL).read_bytes() == b"junk" * 5000


def test_an_empty_spare_does_not_stand_in_for_a_damaged_journal(folder):
    (folder / SPARE).unlink()
    (folder / JOURNAL).write_bytes(b"junk" * 5000)
    with pytest.raises(InputError, match="no sound spare"):
        reopen(folder)


def test_a_missing_journal_is_made_anew_and_reported(folder):
    (folder / JOURNAL).unlink()
    saved, [repair] = reopen(folder)
    assert saved == SAVED
    assert "missing" in repair


def test_a_journal_that_fails_the_integrity_check_is_made_anew(folder):
    with closing(sqlite3.connect(folder / JOURNAL)) as database:  # leaves a page that nothing refers to
        database.executescript("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE name = 'events_by_time'")
    saved, [repair] = reopen(folder)
    assert saved == SAVED
    assert "page" in repair.lower()


def test_a_restored_backup_wins_over_a_newer_spare(folder):
    backup = (folder / JOURNAL).read_bytes()
    with closing(Journal(folder, pytest.fail)) as journal:
        journal.write(Transaction(flights={"later": "{}"}))
    (folder / JOURNAL).write_bytes(backup)
    assert reopen(folder) == (SAVED, [])
    (folder / JOURNAL).unlink()
    assert reopen(folder)[0] == SAVED


def test_a_write_that_meets_damage_lands_in_a_new_journal(folder):
    repairs, event = [], StoredEvent(START, "new")
    with closing(Journal(folder, repairs.append)) as journal:
        damage_while_open(folder / JOURNAL)
        journal.write(Transaction({"clock": "noon"}, events=[event]))
        assert journal.use(lambda database: list(database.events())) == [event]
    assert reopen(folder) == (Saved(SAVED.state | {"clock": "noon"}, SAVED.flights), [])
    assert len(repairs) == 1
    assert "malformed" in repairs[0]


@pytest.mark.parametrize(
    "action",
    [Database.saved, lambda database: database.command("a"), lambda database: database.prune(START)],
    ids=["saved", "command", "prune"],
)
def test_any_use_that_meets_damage_repairs_the_journal(folder, action):
    repairs = []
    with closing(Journal(folder, repairs.append)) as journal:
        damage_while_open(folder / JOURNAL)
        journal.use(action)
        assert len(repairs) == 1
        assert journal.use(Database.saved) == SAVED


def test_a_repair_beside_a_reader_sets_the_write_ahead_log_aside_too(folder):
    with closing(Journal(folder, lambda _: None)) as journal, closing(Database.for_reading(folder / JOURNAL)):
        damage_while_open(folder / JOURNAL)
        assert journal.use(Database.saved) == SAVED
    assert {file.suffix for file in folder.glob("damaged-*")} == {".sqlite", ".sqlite-wal", ".sqlite-shm"}
    assert reopen(folder) == (SAVED, [])


def test_the_spare_holds_no_history_since_nothing_prunes_it(folder):
    with closing(Database.for_reading(folder / SPARE)) as spare:
        assert (spare.saved(), list(spare.events())) == (SAVED, [])


def test_a_spare_damaged_while_open_is_replaced_even_if_the_first_copy_fails(folder):
    change = Transaction({"clock": "noon"}, {"XA0": "{}"})
    with closing(Journal(folder, pytest.fail)) as journal:
        damage_while_open(folder / SPARE)
        (folder / SPARE).unlink()
        (folder / SPARE).mkdir()
        with pytest.raises(OSError, match=SPARE):
            journal.write(change)
        assert journal.use(Database.saved) == SAVED
        (folder / SPARE).rmdir()
        journal.write(change)
    (folder / JOURNAL).unlink()
    assert reopen(folder)[0] == Saved(SAVED.state | change.state, SAVED.flights | change.flights)


def test_a_failed_write_stores_nothing_and_is_not_taken_for_damage(folder):
    with closing(Journal(folder, pytest.fail)) as journal:
        with pytest.raises(sqlite3.IntegrityError):
            journal.write(Transaction({"clock": "noon"}, {"XA0": None}, [StoredEvent(START, None)]))
        assert journal.use(Database.saved) == SAVED


def test_the_files_as_a_crash_leaves_them_hold_every_write(folder, tmp_path_factory):
    with closing(Journal(folder, pytest.fail)) as journal, ThreadPoolExecutor(1) as thread:
        thread.submit(journal.write, Transaction({"clock": "noon"})).result()
        crashed = shutil.copytree(folder, tmp_path_factory.mktemp("crashed"), dirs_exist_ok=True)
    assert reopen(crashed) == (Saved(SAVED.state | {"clock": "noon"}, SAVED.flights), [])


def test_only_the_journal_waits_for_the_disk_at_each_commit(folder, monkeypatch):
    """No test can cut the power, so this one asks SQLite. In WAL mode, 2 (FULL) syncs each commit and 1 does not."""
    opened, connect = {}, sqlite3.connect

    def spy(path, **options):
        opened[path.name] = connect(path, **options)
        return opened[path.name]

    monkeypatch.setattr(sqlite3, "connect", spy)
    with closing(Journal(folder, pytest.fail)):
        modes = {name: each.execute("PRAGMA synchronous").fetchone()[0] for name, each in opened.items()}
    assert modes == {JOURNAL: 2, SPARE: 1}


def test_a_journal_that_cannot_be_opened_is_named(tmp_path):
    (tmp_path / JOURNAL).mkdir()
    with pytest.raises(InputError, match=f"{JOURNAL}: .*unable to open"):
        reopen(tmp_path)


def test_a_later_version_migrates_and_an_earlier_one_then_refuses(folder, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "CREATE TABLE added (x);"])
        assert reopen(folder) == (SAVED, [])
    with closing(sqlite3.connect(folder / JOURNAL)) as database:
        assert database.execute("SELECT count(*) FROM added").fetchone() == (0,)
    with pytest.raises(InputError, match=f"{JOURNAL}: .*newer dispatcher"):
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
