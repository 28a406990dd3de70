"""Writes an airport file again with other durations. All else stays: comments, order, encoding and line ends."""

import codecs
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Array

from adapters.airport_file.reading import decode_airport, parse_airport
from adapters.text_file import read_bytes, write_bytes
from dispatcher.airport import Airport
from dispatcher.airport.section import Section
from dispatcher.errors import InputError
from dispatcher.limits import MAX_AIRPORT_FILE_BYTES

_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-8": codecs.BOM_UTF8,
}


def rewrite_durations(source: Path, target: Path, airport: Airport) -> None:
    """Writes `source` to `target` with the `[handling]` and `[[durations]]` of `airport`, which may have added some."""
    data = read_bytes(source, MAX_AIRPORT_FILE_BYTES)
    text, encoding, _ = decode_airport(data, str(source))
    before = parse_airport(text, str(source))
    if before.model_dump() != airport.model_dump():
        text = _edited(text.replace("\N{NO-BREAK SPACE}", " "), before, airport)
        if parse_airport(text, f"{target} (not written)").model_dump() != airport.model_dump():
            raise InputError(f"{source}: has changed meanwhile, so {target} was not written; try again")
        data = _encoded_like(data, encoding, text)
    write_bytes(target, data)


def _edited(text: str, before: Airport, after: Airport) -> str:
    document: Any = tomlkit.parse(text)
    _set(document["handling"], before.handling, after.handling)
    for index, entry in enumerate(before.durations):
        _set(document["durations"][index], entry, after.durations[index])
    added = [entry.model_dump(mode="json", exclude_defaults=True) for entry in after.durations[len(before.durations) :]]
    if isinstance(document.get("durations"), Array):
        document["durations"].extend(added)
        added = []
    # Appended as text, since tomlkit would put them between a table and the comments that close the file.
    tables = (f"\n[[durations]]  # from `dispatcher learn`\n{tomlkit.dumps(entry)}" for entry in added)
    return tomlkit.dumps(document).removesuffix("\n") + "\n" + "".join(tables)


def _set(table: Any, before: Section, after: Section) -> None:
    for key, value in after:
        if value != getattr(before, key):
            table[key] = value


def _encoded_like(data: bytes, encoding: str, text: str) -> bytes:
    """What the file's own encoding cannot spell is written as UTF-8, with the mark that says so."""
    encoding, mark = next(((name, mark) for name, mark in _MARKS.items() if data.startswith(mark)), (encoding, b""))
    if "\r\n".encode(encoding) in data:
        text = text.replace("\n", "\r\n")
    with suppress(UnicodeError):
        return mark + text.encode(encoding)
    return codecs.BOM_UTF8 + text.encode()
