"""How flight numbers are spelled and compared, and how a flight gets its id."""

import re
from collections import Counter
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple

from dispatcher.airlines import IATA_OF_ICAO
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FLIGHT_NUMBER_LENGTH

SAME_FLIGHT = timedelta(hours=6)
TOPIC_SYNTAX = frozenset("/+#")

_DESIGNATOR = re.compile(r"([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])-?([0-9]{1,5})([A-Z]?)")


class Designator(NamedTuple):
    airline: str
    digits: str
    suffix: str


def designator_of(number: str) -> Designator | None:
    """The parts of `VS808P`, or None for a name of another form, such as a registration."""
    match = _DESIGNATOR.fullmatch(number)
    return Designator(*match.groups()) if match else None


@lru_cache(maxsize=8192)
def normalise(text: str) -> str:
    """`cx 300` and `CX-300` become `CX300`. A name with other signs in it stays as it was written."""
    name = " ".join(text.split())
    if not name:
        raise InputError("a flight number cannot be empty")
    if len(name) > MAX_FLIGHT_NUMBER_LENGTH:
        raise InputError(f"a flight number has at most {MAX_FLIGHT_NUMBER_LENGTH} characters, not {len(name)}")
    for character in name:
        if character in TOPIC_SYNTAX or not character.isprintable():
            raise InputError(f"a flight number cannot contain {character!r}, as {name!r} does")
    squeezed = name.replace(" ", "").upper()
    if parts := designator_of(squeezed):
        return "".join(parts)
    return squeezed if squeezed.isascii() and squeezed.isalnum() else name


@lru_cache(maxsize=8192)
def number_key(number: str) -> str:
    """A key that is equal for all spellings of a normalised number: `CX0300` and ICAO's `CPA300` give `CX300`."""
    parts = designator_of(number)
    if parts is None:
        return number.upper()
    return f"{IATA_OF_ICAO.get(parts.airline, parts.airline)}{int(parts.digits)}{parts.suffix}"


def are_twins(one: str, other: str) -> bool:
    """Whether these can be the IATA and the ICAO number of one flight, also of an airline that the table lacks."""
    first, second = designator_of(one), designator_of(other)
    if first is None or second is None or len(first.airline) == len(second.airline):
        return False
    return (int(first.digits), first.suffix) == (int(second.digits), second.suffix)


def airline_of(number: str) -> str:
    parts = designator_of(number)
    return parts.airline if parts else ""


def flight_id(number: str, scheduled: datetime, zone: tzinfo, ordinal: int = 1) -> str:
    first = f"{number}_{scheduled.astimezone(zone).date()}"
    return first if ordinal == 1 else f"{first}_{ordinal}"


class FlightIds:
    """Gives ids in the order in which flights become known. An id keeps the spelling and the date that came first."""

    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone
        self._by_slot: dict[tuple[str, int], tuple[float, str]] = {}
        self._landings: Counter[tuple[str, int]] = Counter()

    def id_of(self, number: str, scheduled: datetime) -> str:
        key, moment, reach = number_key(number), scheduled.timestamp(), SAME_FLIGHT.total_seconds()
        # A slot is as long as SAME_FLIGHT, so it holds one flight at most and only its neighbours can match.
        slot = int(moment // reach)
        known = filter(None, (self._by_slot.get((key, near)) for near in (slot - 1, slot, slot + 1)))
        if matches := [(abs(moment - first), id_) for first, id_ in known if abs(moment - first) <= reach]:
            return min(matches)[1]
        day = key, scheduled.astimezone(self._zone).toordinal()
        self._landings[day] += 1
        id_ = flight_id(number, scheduled, self._zone, self._landings[day])
        self._by_slot[key, slot] = moment, id_
        return id_
