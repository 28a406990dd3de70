"""Finds the line of a value in a TOML text, since the standard parser keeps no positions."""

import re
from collections import Counter
from typing import Any

from dispatcher.airport.consistency import KeyPath
from dispatcher.validation import quote

_HEADER = re.compile(r"(\[\[?)([\w.\"' -]+)\]\]?\s*(?:#.*)?")
_KEY = re.compile(r"([\w.\"' \t-]+)=")
_INLINE_ENTRY = re.compile(r"(?:^|[,\[])\s*\{")
_BARE = re.compile(r"[\w-]{1,60}")


class Locations:
    def __init__(self, text: str, document: dict[str, Any]) -> None:
        self._lines = _first_lines(text.replace("\N{NO-BREAK SPACE}", " "))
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
                value = value[step] if isinstance(value, list) and step < len(value) else None
                label = value.get("id", value.get("name")) if isinstance(value, dict) else None
                name += f"[{quote(str(label))}]" if label else f"[entry {step + 1}]"
            elif step != "[key]":
                value = value.get(step) if isinstance(value, dict) else None
                name += f".{step if _BARE.fullmatch(step) else quote(step)}"
        return name.removeprefix(".")


def _first_lines(text: str) -> dict[KeyPath, int]:
    lines: dict[KeyPath, int] = {}
    entries: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    latest: KeyPath = ()
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if header := _HEADER.fullmatch(line):
            table, steps = (), _steps(header[2])
            for depth, step in enumerate(steps, start=1):
                table = (*table, step)
                lines.setdefault(table, number)
                entries[table] += header[1] == "[[" and depth == len(steps)
                if entries[table]:
                    table = (*table, entries[table] - 1)
            lines.setdefault(table, number)
        elif key := _KEY.match(line):
            latest = (*table, *_steps(key[1]))
            lines.setdefault(latest, number)
            entries[latest] = len(_INLINE_ENTRY.findall(line))
        elif line.startswith("{"):  # a list of inline tables, written over several lines
            for _ in _INLINE_ENTRY.findall(line):
                lines.setdefault((*latest, entries[latest]), number)
                entries[latest] += 1
    return lines


def _steps(dotted: str) -> list[str]:
    return [step.strip("\"' \t") for step in dotted.split(".")]
