"""Stands given as names (`N5`), ranges (`N1-N12`) and patterns (`N*`)."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from unicodedata import normalize

from dispatcher.limits import MAX_RANGE

_RANGE = re.compile(r"([A-Z]*)([0-9]{1,5})([A-Z]*)(?:-|–|\.\.)([A-Z]*)([0-9]{1,5})([A-Z]*)")
_LEADING_ZEROS = re.compile(r"(?<![0-9])0+(?=[0-9])")


def stand_key(stand: str) -> str:
    """A key that is equal for all spellings of a stand: `n 05` and `N5` both give `N5`."""
    return _LEADING_ZEROS.sub("", _squeeze(stand))


def is_pattern(entry: str) -> bool:
    return any(sign in entry for sign in "*?[")


def expand(entry: str) -> list[str]:
    """The stands that a name or a range lists. A pattern lists none."""
    if is_pattern(entry):
        return []
    if not (parts := _range_of(entry)):
        return [entry]
    spelling, numbers = parts
    return [spelling.format(number) for number in numbers]


def _range_of(entry: str) -> tuple[str, range] | None:
    if not (match := _RANGE.fullmatch(_squeeze(entry))):
        return None
    prefix, first, suffix, last_prefix, last, last_suffix = match.groups()
    if last_prefix not in ("", prefix) or suffix not in ("", last_suffix):
        raise ValueError(f"the two ends of the range {entry!r} must have the same letters")
    if int(first) > int(last):
        raise ValueError(f"the range {entry!r} runs backwards; a stand of that name is written {as_name(entry)!r}")
    if int(last) - int(first) >= MAX_RANGE:
        raise ValueError(f"the range {entry!r} has more than {MAX_RANGE} stands")
    return f"{prefix}{{:0{len(first)}}}{last_suffix}", range(int(first), int(last) + 1)


def as_name(stand: str) -> str:
    """The entry that means this one stand, even if its name looks like a range or a pattern."""
    if is_pattern(stand) or _RANGE.fullmatch(_squeeze(stand)):
        return re.sub(r"[-–.*?\[]", r"[\g<0>]", stand)
    return stand


def check_stands(entry: str) -> str:
    _range_of(entry)
    return entry


class StandIndex:
    """Finds a stand's zone. Names and ranges go before patterns, and of two patterns the earlier wins."""

    def __init__(self, stands_by_zone: Iterable[Iterable[str]]) -> None:
        self._named: dict[str, int] = {}
        self._patterns: list[tuple[str, int]] = []
        for zone, entries in enumerate(stands_by_zone):
            for entry in entries:
                self._named.update((stand_key(stand), zone) for stand in expand(entry))
                if is_pattern(entry):
                    self._patterns.append((_squeeze(entry), zone))

    def find(self, stand: str) -> int | None:
        if (zone := self._named.get(stand, self._named.get(stand_key(stand)))) is not None:
            return zone
        spellings = {_squeeze(stand), stand_key(stand)}
        return next((zone for pattern, zone in self._patterns if any(fnmatchcase(s, pattern) for s in spellings)), None)


def example_of(pattern: str) -> str:
    """One stand that fits an ordinary pattern."""
    return re.sub(r"\[(.)[^\]]*\]|[*?]", lambda match: match[1] or "1", pattern)


def _squeeze(stand: str) -> str:
    return normalize("NFKC", "".join(stand.split())).upper()
