"""Terminals, whose names are spelt in many ways."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]0+\b)?")
_NUMBER = re.compile(r"0*([0-9]+)(?:[.,]0+)?")
_TERMINAL = {"TERMINAL", "TERMINALE", "TERM", "AEROGARE", "AÉROGARE", "ТЕРМИНАЛ", "터미널", "여객터미널", "제"}
_TERMINAL |= {"第", "ターミナル", "航站楼", "号航站楼", "航廈", "號客運大樓"}
_INITIALS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_UNNAMED = {"", "TBA", "TBC", "TBD", "NA", "NONE", "NULL", "UNKNOWN"}


@lru_cache(maxsize=1024)
def terminal_key(name: str) -> str:
    """A key that is equal for `2`, `02`, `T2` and `Terminal 2`, and for `N` and `North Terminal`. `2E` is not `2`."""
    every = _WORD.findall(unicodedata.normalize("NFKC", name).upper())
    words = [_INITIALS.get(word, word) for word in every if word not in _TERMINAL] or every
    if len(words) > 1 and words[0] == "T":
        del words[0]
    return "".join(number[1] if (number := _NUMBER.fullmatch(word)) else word for word in words)


def is_unnamed(terminal: str | None) -> bool:
    return terminal_key(terminal or "") in _UNNAMED


def is_among(terminal: str | None, terminals: Iterable[str]) -> bool:
    """Whether a flight of this terminal is kept. It is if it names none, as with `TBA`, or if `terminals` is empty."""
    keys = set(map(terminal_key, terminals))
    return is_unnamed(terminal) or not keys or terminal_key(terminal or "") in keys
