"""What only PostgreSQL has to do: one leader, fenced writes, and a copy of a state folder."""

import shutil
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from adapters.journal.address import DatabaseAddress
from adapters.journal.history import read_history, read_journal
from adapters.journal.lock import locked
from adapters.journal.postgres import copying
from adapters.journal.postgres.copying import copy_folder
from adapters.journal.postgres.database import FencedError, SharedDatabase
from adapters.journal.postgres.lock import LeaderLock
from adapters.journal.postgres.session import DatabaseError, Session
from adapters.journal.records import Commitment, Saved, StoredCommand, StoredEvent, Transaction
from dispatcher.errors import InputError
from tests.support.command_line import command_line
from tests.support.mosquitto import free_port, wait_until
from tests.support.postgresql import PASSWORD
from tests.support.terminal import AIRPORT

NOON = datetime(2031, 3, 4, 12, tzinfo=UTC)


@pytest.fixture
def address(database_url):
    return DatabaseAddress.parse(database_url)


@pytest.fixture
def opened():
    with ExitStack() as stack:
        yield lambda each: stack.enter_context(closing(each))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("fixtures") / "format-1", tmp_path / "state")


def contents(journal):
    return journal.saved(), list(journal.events()), journal.latest_commands(99), journal.commitments()


def everything(name):
    command, commitment = StoredCommand(NOON, name, "mqtt", "{}", None), Commitment(NOON, "XA1", name, name)
    return Transaction({"a": name}, {"first": None} | {name: "{}"}, [StoredEvent(NOON, name)], [command], [commitment])


def test_each_airports_lock_has_one_holder(address, opened):
    assert [opened(LeaderLock(address, code)).try_acquire() for code in ("TRM", "TRM", "HKG")] == [True, False, True]


def test_the_leader_counts_the_standbys_of_its_airport_that_could_take_over(address, opened):
    leader, standby, other = (opened(LeaderLock(address, code)) for code in ("TRM", "TRM", "HKG"))
    other.offer(True)
    leader.offer(True)
    leader.begin_epoch()
    counts = [leader.renew()]
    for is_fit in True, False, True:
        standby.offer(is_fit)
        counts.append(leader.renew())
    assert counts == [0, 1, 0, 1]


def test_an_administrator_sees_what_each_session_is_for(folder, address, opened, postgresql, database_url):
    def names():
        query = (
            "SELECT application_name FROM pg_stat_activity WHERE datname = current_database() AND usename != 'admin'"
        )
        return sorted(name.removeprefix("dispatcher TRM ") for (name,) in postgresql.run(query, database_url))

    copy_folder(folder, address)
    leader, unfit, _ = (opened(LeaderLock(address, "TRM")) for _ in range(3))
    unfit.offer(False)
    opened(SharedDatabase.for_writing(address, "TRM", leader.begin_epoch()))
    with read_journal(address):
        wait_until(lambda: names() == ["candidate", "candidate", "journal", "leader", "reader"])


@pytest.mark.parametrize(("configured", "used"), [("off", "on"), ("remote_apply", "remote_apply")])
def test_a_commit_waits_for_the_disk_whatever_the_servers_default(address, opened, postgresql, configured, used):
    postgresql.run(f"ALTER DATABASE {address.parameters['dbname']} SET synchronous_commit = {configured}")
    assert opened(Session(address, "TRM", "journal")).value("SHOW synchronous_commit") == used


def test_a_reader_sees_one_moment_and_cannot_write(address, opened):
    writer = opened(SharedDatabase.for_writing(address, "TRM", opened(LeaderLock(address, "TRM")).begin_epoch()))
    with pytest.raises(InputError, match=r"cannot be read: .* read-only"), read_journal(address) as reader:
        writer.write(everything("first"))
        assert reader.saved() == Saved({}, {})
        reader.session.run("DELETE FROM state")


def test_the_size_is_that_of_the_airports_own_tables(address, opened):
    ours, theirs = (
        opened(SharedDatabase.for_writing(address, code, opened(LeaderLock(address, code)).begin_epoch()))
        for code in ("TRM", "HKG")
    )
    empty = ours.size_bytes()
    ours.write(Transaction(events=[StoredEvent(NOON, "x" * 100)] * 1000))
    assert (ours.size_bytes() > empty + 100_000, theirs.size_bytes()) == (True, empty)


def test_an_error_is_one_line_without_the_password(address, opened):
    session = opened(Session(address, "TRM", "journal"))
    with pytest.raises(DatabaseError, match=r"^no \*\*\* here$"):
        session.run(f"DO $$ BEGIN RAISE 'no {PASSWORD}\n  here.'; END $$")
    with pytest.raises(DatabaseError, match=r"^connection failed: .*refused$"):
        Session(DatabaseAddress.parse(f"postgresql://127.0.0.1:{free_port()}/bags"), "TRM", "journal")


def test_a_server_that_is_too_old_is_refused(address, opened, monkeypatch):
    version = int(opened(Session(address, "TRM", "journal")).value("SHOW server_version_num")) // 10_000
    monkeypatch.setattr("adapters.journal.postgres.session._OLDEST_SERVER", version)
    opened(Session(address, "TRM", "journal"))
    monkeypatch.setattr("adapters.journal.postgres.session._OLDEST_SERVER", version + 1)
    with pytest.raises(InputError, match=f"is PostgreSQL {version}, and {version + 1} is needed"):
        Session(address, "TRM", "journal")


@pytest.mark.parametrize(("seconds", "limit"), [((), "0"), ((6,), "6s")])
def test_the_server_is_told_how_long_a_holder_may_be_silent(address, opened, seconds, limit):
    assert opened(LeaderLock(address, "TRM", *seconds))._session.value("SHOW idle_session_timeout") == limit


def test_a_lock_whose_session_is_lost_can_still_be_released(address, opened):
    lock = LeaderLock(address, "TRM")
    assert lock.try_acquire()
    lock.close()
    lock.release()
    wait_until(opened(LeaderLock(address, "TRM")).try_acquire)


def test_a_holder_that_falls_silent_loses_the_lock(address, opened):
    def holder():
        with suppress(DatabaseError):  # a busy machine can make it fall silent too soon
            lock = opened(LeaderLock(address, "TRM", 0.3))
            return lock.try_acquire() and lock

    first = wait_until(holder)
    wait_until(opened(LeaderLock(address, "TRM")).try_acquire)
    with pytest.raises(DatabaseError):
        first.begin_epoch()


def test_a_writer_of_an_earlier_epoch_changes_nothing(address, opened):
    lock = opened(LeaderLock(address, "TRM"))
    old, new = lock.begin_epoch(), lock.begin_epoch()
    stale, current = (opened(SharedDatabase.for_writing(address, "TRM", epoch)) for epoch in (old, new))
    current.write(everything("first"))
    before = contents(current)
    with pytest.raises(FencedError):
        stale.write(everything("second"))
    with pytest.raises(FencedError):
        stale.prune(NOON + timedelta(days=1))
    assert contents(current) == before


def test_a_leader_frozen_within_a_write_holds_up_no_successor(address, opened):
    lock = opened(LeaderLock(address, "TRM"))
    frozen = opened(SharedDatabase.for_writing(address, "TRM", lock.begin_epoch()))
    frozen.session.run("BEGIN")
    frozen.write(everything("first"))
    successor = opened(SharedDatabase.for_writing(address, "TRM", lock.begin_epoch()))
    with pytest.raises(DatabaseError):
        frozen.session.run("COMMIT")
    assert successor.saved() == Saved({}, {})


def test_a_journal_of_a_later_version_is_refused(address, postgresql, database_url, opened):
    lock = opened(LeaderLock(address, "TRM"))
    lock.begin_epoch()
    postgresql.run('UPDATE "dispatcher_TRM".leader SET format = 99', database_url)
    for use in lock.begin_epoch, lambda: lock.offer(True), lambda: read_history(address):
        with pytest.raises(InputError, match="newer dispatcher"):
            use()


def test_a_database_that_cannot_hold_every_name_is_refused(postgresql):
    address = DatabaseAddress.parse(postgresql.new_database("ENCODING 'LATIN1' TEMPLATE template0"))
    with pytest.raises(InputError, match="encoding is LATIN1"):
        LeaderLock(address, "TRM")


def test_a_folder_is_copied_whole_and_once(folder, address, monkeypatch):
    monkeypatch.setattr(copying, "_EVENTS_AT_ONCE", 7)
    assert copy_folder(folder, address).events > 7
    with read_journal(folder) as source, read_journal(address) as target:
        assert contents(target) == contents(source)
    with pytest.raises(InputError, match="already holds a journal of TRM"):
        copy_folder(folder, address)


def test_the_lock_is_free_once_a_copy_returns(folder, address, opened, monkeypatch):
    with monkeypatch.context() as slow_server:  # it has yet to notice that the session has ended
        slow_server.setattr(LeaderLock, "close", lambda lock: opened(lock._session))
        copy_folder(folder, address)
    assert opened(LeaderLock(address, "TRM")).try_acquire()


def test_a_copy_is_refused_while_a_daemon_runs_on_either_side(folder, address, opened):
    with locked(folder), pytest.raises(InputError, match="already in use"):
        copy_folder(folder, address)
    assert opened(LeaderLock(address, "TRM")).try_acquire()
    with pytest.raises(InputError, match="is running on this database"):
        copy_folder(folder, address)


def test_a_copy_that_fails_leaves_nothing_in_the_way_of_the_next(folder, address, monkeypatch):
    with monkeypatch.context() as failing, pytest.raises(InputError, match="cannot be read"):
        failing.setattr(copying, "_EVENTS_AT_ONCE", -1)
        copy_folder(folder, address)
    assert copy_folder(folder, address).flights


def test_export_needs_to_be_told_which_airport_only_if_there_are_several(folder, address, opened):
    with pytest.raises(InputError, match=r"holds no journal$"):
        read_history(address)
    copy_folder(folder, address)
    assert read_history(address) == read_history(folder)
    opened(LeaderLock(address, "HKG")).begin_epoch()
    with pytest.raises(InputError, match="HKG, TRM; choose one with --airport"):
        read_history(address)
    assert read_history(address, "TRM") == read_history(folder)
    with pytest.raises(InputError, match=r"holds no journal of SIN$"):
        read_history(address, "SIN")


def test_migrate_and_export_as_commands(folder, database_url, monkeypatch, capsys):
    def dispatcher(*arguments):
        done = command_line(monkeypatch, capsys)(*arguments)
        assert (done.status, PASSWORD in done.out + done.err) == (0, False), done.err
        return done.out

    assert dispatcher("migrate", folder, "--state", database_url).startswith("Copied TRM to postgresql://127.0.0.1")
    assert dispatcher("export", "--state", database_url).count("\n") == 1 + len(read_history(folder)[1])


def test_without_the_extra_a_database_address_names_it():
    program = "import sys; sys.modules['psycopg'] = None; from adapters.cli import main; main()"
    arguments = "run", "--airport", AIRPORT, "--state", "postgresql://127.0.0.1:1/bags"
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True, timeout=120)
    assert (done.returncode, "baggage-dispatcher[postgresql]" in done.stderr) == (2, True), done.stderr
