"""The advisory lock whose holder leads an airport."""

from contextlib import suppress
from hashlib import blake2b

from adapters.journal.address import DatabaseAddress
from adapters.journal.postgres.schema import check_version, migrate
from adapters.journal.postgres.session import DatabaseError, Session, schema_of, session_name

_NAMED = "FROM pg_stat_activity WHERE datname = current_database() AND application_name = %s"


class LeaderLock:
    """The server frees the lock when this session ends, and ends the session after `idle_seconds` of silence.

    The session carries only short statements. A large one, sent in part by a daemon that then froze, would keep it
    from ever counting as idle. With `idle_seconds` at 0 there is no limit.
    """

    def __init__(self, address: DatabaseAddress, code: str, idle_seconds: float = 0) -> None:
        self._code, self._purpose = code, "candidate"
        self._key = int.from_bytes(blake2b(schema_of(code).encode(), digest_size=8).digest(), signed=True)
        self._session = Session(address, code, self._purpose, idle_session_timeout=f"{1000 * idle_seconds:.0f}")

    def close(self) -> None:
        self._session.close()

    def try_acquire(self) -> bool:
        """Does not queue for the lock, or a standby that froze in the queue would be granted it."""
        return bool(self._session.value(f"SELECT pg_try_advisory_lock({self._key})"))

    def release(self) -> None:
        """After `close` alone, the server takes a moment to free the lock."""
        with suppress(DatabaseError):
            self._session.run("SELECT pg_advisory_unlock_all()")

    def offer(self, is_fit: bool) -> None:
        """Tells the leader whether this standby could take over. Raises InputError if the journal is too new for it."""
        check_version(self._session)
        self._rename("standby" if is_fit else "candidate")

    def begin_epoch(self) -> int:
        """Shuts out every earlier leader, and returns the number that the holder's writes must carry."""
        self._rename("leader")
        # A leader that froze within a write still holds that write's row locks.
        writers = [session_name(self._code, "journal")]
        self._session.run(f"SELECT pg_terminate_backend(pid) {_NAMED} AND pg_has_role(usesysid, 'USAGE')", writers)
        migrate(self._session)
        return int(self._session.value("UPDATE leader SET epoch = epoch + 1 RETURNING epoch"))

    def renew(self) -> int:
        """Keeps the session from falling idle, and returns the number of standbys that could take over."""
        name = session_name(self._code, "standby")
        return int(self._session.value(f"SELECT count(*) {_NAMED}" % f"'{name}'"))

    def _rename(self, purpose: str) -> None:
        if purpose != self._purpose:
            self._session.run(f"SET application_name = '{session_name(self._code, purpose)}'")
            self._purpose = purpose
