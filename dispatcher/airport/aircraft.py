"""Common aircraft types. Seats are round figures for a usual airline layout."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

Size = Literal["regional", "narrow", "wide"]


class AircraftType(NamedTuple):
    code: str
    seats: int
    size: Size


# Size, seats, then the IATA codes, the ICAO codes and the everyday names of a type.
_TYPES: tuple[tuple[Size, int, str], ...] = (
    ("regional", 34, "SF3 SF34"),
    ("regional", 48, "AT4 AT5 AT43 AT45 AT46 ATR42"),
    ("regional", 50, "DH3 DH8C"),
    ("regional", 50, "ER4 ERJ E145 ERJ145"),
    ("regional", 50, "CR2 CRJ CRJ2 CRJ200"),
    ("regional", 70, "AT7 ATR AT72 AT75 AT76 ATR72"),
    ("regional", 70, "CR7 CRJ7 CRJ700"),
    ("regional", 72, "E70 E170"),
    ("regional", 78, "DH4 DH8 DH8D Q400"),
    ("regional", 80, "E75 E7W E175 E75L E75S"),
    ("regional", 85, "CR9 CRJ9 CRJ900"),
    ("regional", 90, "C27 909 AJ27 ARJ21 C909"),
    ("regional", 100, "CRK CRJX CRJ1000"),
    ("regional", 100, "100 F100"),
    ("regional", 100, "E90 290 E190 E290"),
    ("regional", 125, "E95 295 E195 E295"),
    ("narrow", 115, "717 B712"),
    ("narrow", 120, "221 BCS1"),
    ("narrow", 140, "223 220 BCS3"),
    ("narrow", 120, "318 A318"),
    ("narrow", 140, "319 31N A319 A19N"),
    ("narrow", 175, "320 32A 32N 32S A320 A20N"),
    ("narrow", 210, "321 32B 32Q A321 A21N"),
    ("narrow", 140, "733 734 735 736 B733 B734 B735 B736"),
    ("narrow", 140, "73G 73W 7M7 B37M 737700"),
    ("narrow", 180, "738 737 73H 7S8 7M8 B738 B38M"),
    ("narrow", 190, "739 73J 7M9 7MJ B739 B39M B3XM"),
    ("narrow", 200, "752 757 75W B752"),
    ("narrow", 240, "753 75T B753"),
    ("narrow", 165, "919 C919"),
    ("wide", 240, "763 767 762 764 76W B762 B763 B764"),
    ("wide", 260, "332 338 A332 A338"),
    ("wide", 300, "333 330 339 A333 A339"),
    ("wide", 270, "343 340 342 345 A342 A343 A345"),
    ("wide", 310, "346 A346"),
    ("wide", 310, "359 350 A359"),
    ("wide", 350, "351 35K A35K"),
    ("wide", 240, "788 B788"),
    ("wide", 290, "789 787 B789"),
    ("wide", 330, "781 78J 78X B78X"),
    ("wide", 300, "772 77L B772 B77L"),
    ("wide", 370, "77W 777 773 779 B773 B77W B779"),
    ("wide", 390, "744 747 748 74H B744 B748"),
    ("wide", 500, "388 380 A388"),
)
AIRCRAFT = {
    code: AircraftType(codes.split()[0], seats, size) for size, seats, codes in _TYPES for code in codes.split()
}

_MAKER = re.compile(r"AIRBUS|BOEING|EMBRAER|BOMBARDIER|COMAC|[^A-Z0-9]")
_FAMILY_AND_SERIES = re.compile(r"[AB]?([237][0-9][0-9])([0-9]?).*")


@lru_cache(maxsize=1024)
def aircraft_type(name: str) -> AircraftType | None:
    """Looks up `77W`, `B77W` or `Boeing 777-300ER`."""
    code = _MAKER.sub("", name.upper())
    if known := AIRCRAFT.get(code) or AIRCRAFT.get(code[:5]):
        return known
    if not (match := _FAMILY_AND_SERIES.fullmatch(code)):
        return None
    family, series = match.groups()
    # A series takes the family's last digit (777-300 is 773), except in the A320 family, where that digit is the type.
    by_series = None if family[:2] in ("31", "32") else AIRCRAFT.get(family[:2] + series)
    return AIRCRAFT.get(code.lstrip("AB")[:6]) or by_series or AIRCRAFT.get(family)


def type_key(name: str) -> str:
    """A key that is equal for all names of one aircraft type, known or not."""
    known = aircraft_type(name)
    return known.code if known else _MAKER.sub("", name.upper())
