"""How terminals' names are compared."""

import re
from collections.abc import Iterable
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]0+\b)?")
_NUMBER = re.compile(r"0*([0-9]+)(?:[.,]0+)?")
_TERMINAL = {"terminal", "terminale", "term", "trm", "aerogare", "aérogare", "терминал", "터미널", "ターミナル"}
_TERMINAL |= {"航站楼", "号航站楼", "航廈", "號客運大樓", "第", "제", "여객터미널"}
_INITIALS = {"north": "n", "south": "s", "east": "e", "west": "w"}


@lru_cache(maxsize=1024)
def terminal_key(name: str) -> str:
    """A key that is equal for `2`, `02`, `T2` and `Terminal 2`, and for `N` and `North Terminal`. `2E` is not `2`."""
    words = [_INITIALS.get(word, word) for word in _WORD.findall(name.casefold()) if word not in _TERMINAL]
    if len(words) > 1 and words[0] == "t":
        del words[0]
    return "".join(number[1] if (number := _NUMBER.fullmatch(word)) else word for word in words) or name.casefold()


def is_among(terminal: str | None, terminals: Iterable[str]) -> bool:
    """Whether a flight passes the filter. An empty filter passes all, and so does a flight that names no terminal."""
    keys = set(map(terminal_key, terminals))
    return not keys or not terminal or terminal_key(terminal) in keys
