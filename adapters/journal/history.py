"""The journal read back as flights, for `replay`. A daemon may be running."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from adapters.journal.address import DatabaseAddress
from adapters.journal.database import DamagedError, Database
from adapters.journal.folder import JOURNAL
from adapters.journal.records import AIRPORT, Commitment
from adapters.journal.tables import Tables
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.rolling import flights_of


def read_history(place: Path | DatabaseAddress, code: str | None = None) -> tuple[Airport, list[Flight]]:
    """The stored airport, and each flight after its last event with its last commitment.

    `code` picks one of the airports that share a database.
    """
    with read_journal(place, code) as journal:
        airport = stored_airport(journal)
        events = [Event.model_validate_json(stored.json) for stored in journal.events()]
        commitments = {each.flight_id: each for each in journal.commitments()}
    return airport, [_as_committed(each, commitments.get(each.id)) for each in flights_of(events, airport)]


def _as_committed(flight: Flight, commitment: Commitment | None) -> Flight:
    if commitment is None:
        return flight
    _, _, carousel, infeed, not_before = commitment
    return replace(flight, recorded_carousel=carousel, recorded_infeed=infeed, recorded_not_before=not_before)


def stored_airport(journal: Tables) -> Airport:
    return Airport.model_validate(json.loads(journal.saved().state[AIRPORT]))


def read_journal(place: Path | DatabaseAddress, code: str | None = None) -> AbstractContextManager[Tables]:
    """What goes wrong within the block is raised as an InputError that names the place."""
    if isinstance(place, Path):
        return read_folder(place)
    from adapters.journal.postgres.reading import read_database

    return read_database(place, code)


@contextmanager
def read_folder(folder: Path) -> Iterator[Database]:
    path = folder / JOURNAL
    if not path.is_file():
        raise InputError(f"{folder}: holds no {JOURNAL}; give the folder that the daemon uses as --state")
    try:
        with closing(Database.for_reading(path)) as database:
            yield database
    except InputError:
        raise
    except (DamagedError, sqlite3.Error, KeyError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
