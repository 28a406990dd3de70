"""A payload of the `events` topics: one JSON event, a list of them, or AIDX."""

from datetime import datetime

from adapters.messages.aidx.document import parse_xml
from adapters.messages.aidx.legs import read_legs
from adapters.messages.parsed import Parsed, to_event
from adapters.messages.payload import is_xml, load_json, message_text
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.limits import MAX_EVENTS_PER_MESSAGE, MAX_XML_ELEMENTS
from dispatcher.validation import quote

REJECTIONS_SHOWN = 100


def parse_events(payload: bytes, airport: Airport, received_at: datetime) -> Parsed:
    """Never raises. A bad entry is rejected by itself, and the others of its message count."""
    try:
        parsed = read_events(message_text(payload), airport, received_at, MAX_EVENTS_PER_MESSAGE, MAX_XML_ELEMENTS)
    except InputError as error:
        return Parsed(rejected=[str(error)])
    if (more := len(parsed.rejected) - REJECTIONS_SHOWN) > 1:
        parsed.rejected[REJECTIONS_SHOWN:] = [f"{more} more entries of this message were rejected"]
    return parsed


def read_events(text: str, airport: Airport, received_at: datetime, most: int, most_elements: int) -> Parsed:
    """Reads AIDX or JSON. Raises InputError if the message as a whole is malformed or past a limit."""
    if is_xml(text):
        return read_legs(parse_xml(text, most_elements), airport, received_at, most)
    value = load_json(text)
    entries = value if isinstance(value, list) else [value]
    if len(entries) > most:
        raise InputError(f"the list has {len(entries):,} events, and the limit is {most:,}")
    parsed = Parsed()
    for index, entry in enumerate(entries):
        try:
            if not isinstance(entry, dict):
                raise InputError(f"an event must be a JSON object, not {quote(entry)}")
            stamp = {"sent_at": received_at} if entry.get("sent_at") in (None, "") else {}
            parsed.events.append(to_event(entry | stamp, airport.tz, received_at))
        except InputError as error:
            parsed.rejected.append(f"event at index {index}: {error}" if entries is value else str(error))
    return parsed
