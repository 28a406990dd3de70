"""Finds the line of a value in a TOML text, since the standard parser keeps no positions."""

import re
from collections import Counter
from typing import Any

from dispatcher.airport.consistency import KeyPath
from dispatcher.validation import quote

_HEADER = re.compile(r"(\[\[?)([\w.\"' -]+)\]\]?\s*(?:#.*)?")
_KEY = re.compile(r"([\w.\"' \t-]+)=")
_BARE = re.compile(r"[\w-]{1,60}")


class Locations:
    def __init__(self, text: str, document: dict[str, Any]) -> None:
        self._lines = _first_lines(text)
        self._document = document

    def line(self, place: KeyPath) -> int:
        """The line of the value, else of the nearest table around it, else 0."""
        return next((self._lines[place[:end]] for end in range(len(place), 0, -1) if place[:end] in self._lines), 0)

    def name(self, place: KeyPath) -> str:
        """Such as `zones['N'].walk_minutes`. An entry goes by its id or name, else by its number."""
        name = ""
        value: Any = self._document
        for step in place:
            if isinstance(step, int):
                value = value[step] if isinstance(value, list) else None
                label = value.get("id", value.get("name")) if isinstance(value, dict) else None
                name += f"[{quote(str(label))}]" if label else f"[entry {step + 1}]"
            elif step != "[key]":
                value = value.get(step) if isinstance(value, dict) else None
                name += f".{step if _BARE.fullmatch(step) else quote(step)}"
        return name.removeprefix(".")


def _first_lines(text: str) -> dict[KeyPath, int]:
    lines: dict[KeyPath, int] = {}
    entries: Counter[str] = Counter()
    table: KeyPath = ()
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if header := _HEADER.fullmatch(line):
            first, *rest = _steps(header[2])
            entries[first] += header[1] == "[[" and not rest
            table = (first, entries[first] - 1, *rest) if entries[first] else (first, *rest)
            lines.setdefault(table[:1], number)
            lines.setdefault(table, number)
        elif key := _KEY.match(line):
            lines.setdefault((*table, *_steps(key[1])), number)
    return lines


def _steps(dotted: str) -> list[str]:
    return [step.strip("\"' \t") for step in dotted.split(".")]
