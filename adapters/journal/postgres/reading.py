"""Opens a journal in PostgreSQL for reading, beside whichever daemon leads."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from adapters.journal.address import DatabaseAddress
from adapters.journal.postgres.database import SharedDatabase
from adapters.journal.postgres.schema import airport_codes, check_version
from adapters.journal.postgres.session import DatabaseError, Session
from dispatcher.errors import InputError

_SNAPSHOT = {"default_transaction_isolation": "repeatable read", "default_transaction_read_only": "on"}


@contextmanager
def read_database(address: DatabaseAddress, code: str | None) -> Iterator[SharedDatabase]:
    """Without `code`, the journal of the database's only airport."""
    try:
        with closing(Session(address, _choose(address, code), "reader", **_SNAPSHOT)) as session, session.transaction():
            check_version(session)
            yield SharedDatabase(session)
    except InputError:
        raise
    except (DatabaseError, KeyError, ValueError) as error:
        raise InputError(f"{address}: cannot be read: {error}") from None


def _choose(address: DatabaseAddress, code: str | None) -> str:
    with closing(Session(address, "", "reader")) as session:
        codes = airport_codes(session)
    if not (fitting := [each for each in codes if code in (None, each)]):
        raise InputError(f"{address}: holds no journal{f' of {code}' if code else ''}")
    if len(fitting) > 1:
        raise InputError(f"{address}: holds the journals of {', '.join(codes)}; choose one with --airport")
    return fitting[0]
