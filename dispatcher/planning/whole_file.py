"""All flights of a file as one window: with the airport's rules, but with nothing published and nothing uncertain."""

from collections.abc import Iterable, Sequence

from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.flights import Flight
from dispatcher.limits import MAX_FLIGHTS_KNOWN
from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.plan import DEFAULT_WEIGHT, Objective
from dispatcher.planning.terms import UNTUNED
from dispatcher.planning.window import Window
from dispatcher.planning.window_flight import WindowFlight

MAX_DAYS = 400


def whole_file(
    flights: Iterable[Flight], airport: Airport, weight: float | None = None, objective: Objective = "thesis"
) -> Window:
    """The weight is by default the thesis's under `thesis`, and the daemon's under `service`."""
    arrays = AirportArrays(airport)
    expected = [flight for flight in flights if flight.status == "expected"]
    if len(expected) > MAX_FLIGHTS_KNOWN:
        raise InputError(f"one plan holds at most {MAX_FLIGHTS_KNOWN:,} flights, not {len(expected):,}")
    profiles = (arrays.profile(flight) for flight in expected)
    entries = [WindowFlight(profile, to_minute(profile.flight.arrival)) for profile in profiles if profile.bags]
    entries.sort(key=lambda entry: entry.on_block)
    _check_span(entries)
    tuning = UNTUNED.model_copy(update={"objective": objective})
    usual = DEFAULT_WEIGHT if objective == "thesis" else tuning.weight
    return Window(arrays, entries, usual if weight is None else weight, tuning=tuning)


def _check_span(entries: Sequence[WindowFlight]) -> None:
    if entries and (days := (entries[-1].on_block - entries[0].on_block) // (24 * 60)) > MAX_DAYS:
        raise InputError(
            f"one plan spans at most {MAX_DAYS} days, but {entries[-1].id} lands {days:,} days after {entries[0].id}"
        )
