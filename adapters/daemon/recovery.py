"""Restores the core from the journal. Only the coordinator calls this."""

import json
from datetime import datetime

import structlog

from adapters.daemon.clocks import Clock
from adapters.daemon.faults import NOTICE_SECONDS, Faults
from adapters.daemon.storage import Storage
from adapters.journal.records import AIRPORT, CLOCK, DISPATCHER, UNSHOWN
from adapters.settings import Settings
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.rolling import Dispatcher

log = structlog.get_logger()


def recover(
    storage: Storage, airport: Airport, settings: Settings, clock: Clock, faults: Faults
) -> tuple[Dispatcher, dict[str, str]]:
    """The core, and the commitments that the broker had not confirmed, as published JSON by flight id."""
    saved, place = storage.saved(), storage.place
    if DISPATCHER not in saved.state:
        return Dispatcher(airport, tuning=settings.planning, timing=settings.timing), {}
    try:
        earlier_code = json.loads(saved.state[AIRPORT])["code"]
        if earlier_code != airport.code:
            raise InputError(f"holds the state of {earlier_code}, not of {airport.code}; choose another --state folder")
        dispatcher, notices = Dispatcher.restore(
            airport, saved.state[DISPATCHER], saved.flights.values(), tuning=settings.planning, timing=settings.timing
        )
        clock.resume(datetime.fromisoformat(saved.state[CLOCK]))
        unconfirmed = json.loads(saved.state.get(UNSHOWN, "{}"))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"{place}: the stored state is damaged ({error!r}); restore it from a backup") from None
    changed = saved.state[AIRPORT] != airport.model_dump_json()
    log.info("state restored", flights=dispatcher.known_flights, airport_file_changed=changed)
    if notices:
        faults.report("airport", f"The airport file has changed. {' '.join(notices)}", NOTICE_SECONDS)
    return dispatcher, unconfirmed
