"""The key by which AIDX knows a flight leg."""

import re
from typing import NamedTuple, Self

from dispatcher.flight_numbers import number_key

_KEY = re.compile(r"(.*) (\d{4}-\d\d-\d\d) (.*?)(?: #(\d+))?")


class Leg(NamedTuple):
    """Equal for all messages about one leg, whichever times they carry. Its text is part of the stored state."""

    number: str
    origin_date: str
    origin: str
    attempt: int = 1
    """AIDX's RepeatNumber: it rises when an aircraft turns back and departs again."""

    @classmethod
    def parse(cls, key: str) -> Self:
        match = _KEY.fullmatch(key)
        if match is None:
            raise ValueError(f"{key!r} is not the key of a leg")
        return cls(number_key(match[1]), match[2], match[3], int(match[4] or 1))

    def __str__(self) -> str:
        return f"{self.number} {self.origin_date} {self.origin}" + (f" #{self.attempt}" if self.attempt > 1 else "")

    def differs_from(self, other: "Leg") -> bool:
        """Whether these are two legs, and not one in the spellings of two feeds."""
        is_same = (self.origin_date, self.attempt) == (other.origin_date, other.attempt)
        return not is_same or origins_differ(self.origin, other.origin)


def origins_differ(one: str | None, other: str | None) -> bool:
    """Only two codes of one kind can tell: `SIN`, `WSSS` and `Singapore` are one airport."""
    return bool(one and other and len(one) == len(other) <= 4 and one.upper() != other.upper())
