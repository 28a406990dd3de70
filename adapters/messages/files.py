"""Messages saved as files: AIDX, JSON events, one event a line, or a folder of these."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from adapters.messages.events import REJECTIONS_SHOWN, read_events
from adapters.messages.parsed import SKIP_REASONS, Parsed
from adapters.messages.payload import is_xml, text_of
from adapters.text_file import read_bytes
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.events import EVENT_TYPES, Event
from dispatcher.flight_numbers import number_key
from dispatcher.flights import Flight
from dispatcher.limits import FIRST_YEAR, MAX_FILE_BYTES, MAX_ROWS, MAX_XML_FILE_ELEMENTS, MEBIBYTE

_SUFFIXES = (".xml", ".json", ".jsonl", ".ndjson")
_UNSTAMPED = datetime(FIRST_YEAR, 1, 1, tzinfo=UTC)
_SCHEDULE_LEAD_TIME = timedelta(hours=3)
_EVENT_TYPE = rf'"type"\s*:\s*"\s*({"|".join(EVENT_TYPES)})\s*"'
_TYPE_TEXT_OR_BRACE = re.compile(rf'{_EVENT_TYPE}|"(?:[^"\\]|\\.)*+"?|[{{}}]', re.IGNORECASE)
_XML_DECLARATION = re.compile(r"(?=<\?xml\s)")
_ANOTHER_LINE = re.compile(r"\s*[\[{].*[\]}][ \t]*\n\s*[\[{]")


def is_message_file(path: Path) -> bool:
    if path.is_dir():
        return True
    if not path.is_file():  # a look into a pipe would use up its start
        return False
    try:
        with path.open("rb") as file:
            start = file.read(65536).replace(b"\x00", b"").decode("ascii", errors="ignore").lstrip()
    except OSError:
        return False
    if is_xml(start):
        return "IATA_AIDX_" in start or path.suffix.lower() == ".xml"
    return start.startswith(("[", "{")) and _has_event_type(start)


def _has_event_type(json: str) -> bool:
    """Only in an outermost object: a list of flights may have `"type": "ETA"` further in."""
    depth = 0
    for match in _TYPE_TEXT_OR_BRACE.finditer(json):
        if match[1] and depth == 1:
            return True
        depth += (match[0] == "{") - (match[0] == "}")
    return False


def read_messages(path: Path, airport: Airport) -> Parsed:
    """The events in the order in which they were sent. All errors come at once."""
    parsed = Parsed()
    for file in _files(path):
        for place, part in _parts(text_of(read_bytes(file, MAX_FILE_BYTES), str(file))):
            parsed.extend(_read_part(part, airport), f"{file}: {place}")
            if len(parsed.rejected) > REJECTIONS_SHOWN:
                raise InputError("\n".join([*parsed.rejected[:REJECTIONS_SHOWN], "and more"]))
            if len(parsed.events) > MAX_ROWS:
                raise InputError(f"{path}: more events than the limit of {MAX_ROWS:,}")
    if parsed.rejected:
        raise InputError("\n".join(parsed.rejected))
    parsed.events = sorted(_with_sent_at(parsed.events), key=lambda event: event.sent_at)
    return parsed


def read_message_flights(path: Path, airport: Airport) -> tuple[list[Flight], list[str]]:
    """Each flight after all of its events, and notices about what was skipped."""
    from dispatcher.rolling import flights_of  # slow to load, and every other flights file does without

    parsed = read_messages(path, airport)
    flights = flights_of(parsed.events, airport)
    notices = [f"{path}: {notice}" for notice in skip_notices(parsed, airport)]
    known = {number_key(event.flight) for event in parsed.events if event.best_scheduled}
    if timeless := sorted({event.flight for event in parsed.events if number_key(event.flight) not in known} - {""}):
        notices.append(f"{path}: no message gives a time for {', '.join(timeless[:10])}")
    return flights, notices


def skip_notices(parsed: Parsed, airport: Airport) -> list[str]:
    notices = [f"skipped {SKIP_REASONS[reason]}: {count}" for reason, count in parsed.skipped.items()]
    if parsed.skipped["other_airport"] and not parsed.events:
        notices.append(f"no leg arrives at {airport.code}; check `code` and `aidx.airport_codes` in the airport file")
    return notices


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    try:
        visible = (file for file in path.iterdir() if not file.name.startswith(".") and file.is_file())
        files = sorted(file for file in visible if file.suffix.lower() in _SUFFIXES)
        size = sum(file.stat().st_size for file in files)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if not files:
        raise InputError(f"{path}: the folder holds no messages ({', '.join(_SUFFIXES)})")
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path}: the messages are larger than the limit of {MAX_FILE_BYTES // MEBIBYTE} MB")
    return files


def _parts(text: str) -> list[tuple[str, str]]:
    """The messages of a file with their places, since a saved feed holds one after another."""
    if is_xml(text) and len(documents := [part for part in _XML_DECLARATION.split(text) if part.strip()]) > 1:
        return [(f"message {number}: ", document) for number, document in enumerate(documents, start=1)]
    if _ANOTHER_LINE.match(text):
        return [(f"line {number}: ", line) for number, line in enumerate(text.split("\n"), start=1) if line.strip()]
    return [("", text)]


def _read_part(text: str, airport: Airport) -> Parsed:
    if not text.strip():
        return Parsed(rejected=["the file is empty"])
    try:
        return read_events(text, airport, _UNSTAMPED, MAX_ROWS, MAX_XML_FILE_ELEMENTS)
    except InputError as error:
        return Parsed(rejected=[str(error)])


def _with_sent_at(events: list[Event]) -> Iterator[Event]:
    """A file has no time of receipt. An event without `sent_at` gets a likely one that keeps its flight's order."""
    latest: dict[tuple[str, object], datetime] = {}
    for event in events:
        flight = number_key(event.flight), event.origin_date or event.scheduled
        previous = latest.get(flight, _UNSTAMPED)
        if event.sent_at == _UNSTAMPED:
            due = event.best_scheduled
            actual = event.last_bag or event.first_bag or event.on_block or event.touchdown
            likely = actual or (due - _SCHEDULE_LEAD_TIME if due else previous)
            event = event.model_copy(update={"sent_at": max(likely, previous + timedelta(seconds=1))})
        latest[flight] = max(previous, event.sent_at)
        yield event
