"""Terminals, whose names are spelt in many ways."""

import re
from collections.abc import Iterable

from dispatcher.airport.stands import stand_key

_PREFIX = re.compile(r"^(?:(?:TERMINAL|TERM\.)[-_.:]?(?=.)|T[-_.]?(?=[0-9]))+")
_DECIMAL_ZERO = re.compile(r"(?<=[0-9])\.0$")


def terminal_key(name: str) -> str:
    """A key that is equal for all spellings of a terminal: `T2`, `Terminal 2` and `02` all give `2`."""
    return _DECIMAL_ZERO.sub("", _PREFIX.sub("", stand_key(name)))


def is_among(terminal: str | None, terminals: Iterable[str]) -> bool:
    """Whether a flight of this terminal is kept. It is if it names none, or if `terminals` is empty."""
    keys = set(map(terminal_key, terminals))
    return not terminal or not keys or terminal_key(terminal) in keys
