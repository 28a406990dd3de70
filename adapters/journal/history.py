"""The journal read back as flights, for `replay`."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from adapters.journal.database import DamagedError, Database
from adapters.journal.folder import JOURNAL
from adapters.journal.records import AIRPORT
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.rolling import flights_of


def read_history(folder: Path) -> tuple[Airport, list[Flight]]:
    """The stored airport, and each flight after its last event with its committed carousel. A daemon may be running."""
    path = folder / JOURNAL
    if not path.is_file():
        raise InputError(f"{folder}: holds no {JOURNAL}; give the folder that the daemon uses as --state")
    try:
        with closing(Database.for_reading(path)) as database:
            airport = Airport.model_validate(json.loads(database.saved().state[AIRPORT]))
            events = [Event.model_validate_json(stored.json) for stored in database.events()]
            carousels = database.committed_carousels()
    except InputError:
        raise
    except (DamagedError, sqlite3.Error, KeyError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    return airport, [replace(each, recorded_carousel=carousels.get(each.id)) for each in flights_of(events, airport)]
