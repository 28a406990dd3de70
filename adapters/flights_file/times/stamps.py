"""What one cell says about a date and a time of day. It may say only part, and its date may have two readings."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from adapters.flights_file.findings import Unreadable
from adapters.flights_file.options import DateOrder
from dispatcher.limits import FIRST_YEAR, LAST_YEAR

DAY = 86_400
NO_YEAR = 4
"""The year of a date that names none. It is a leap year, so that 29 February can be read."""


class Readings(NamedTuple):
    """A date in figures, such as 01/02/2025, under each order in which it exists."""

    dmy: date | None
    mdy: date | None
    ymd: date | None
    dotted: bool

    def under(self, order: DateOrder) -> date | None:
        return self.dmy if order == "dmy" else self.mdy if order == "mdy" else self.ymd


class Stamp(NamedTuple):
    day: date | Readings | None = None
    seconds: int | None = None
    """Since midnight; 24:00 is a whole day's worth."""
    zone: tzinfo | str | None = None
    """An offset, or an abbreviation such as `CEST`."""
    days_later: int | None = None
    """As in `00:15+1`."""


_MONTH_NAMES = """jan januar janv ene gen|feb februar fevr fev févr|mar marz mär märz mrz mars|apr avr abr|may mai mei
    |jun juni juin|jul juli juil|aug ago aout août|sep sept|oct okt oktober|nov|dec dez dezember dic déc"""
_IN_FULL = """january february march april may june july august september october november december
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
    janvier février mars avril mai juin juillet août septembre octobre novembre décembre"""
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES.split("|"), start=1) for name in names.split()}
_MONTHS |= {name: index % 12 + 1 for index, name in enumerate(_IN_FULL.split())}

_WEEKDAY = re.compile(r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]?")
_ZONE = r"(?: ?\(?(?P<name>(?!am\b|pm\b)[a-z]{1,5})\)?)?(?: ?\(?(?P<offset>[-+]\d\d?(?::?\d\d)?)\)?)?"
_CLOCK = (
    r"(?:(?P<hour>\d\d?)(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]\.?m))"
    r"|(?P<figures>\d{3,4}|(?<=t)\d{6}))(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?:h|hrs|uhr)\b)?" + _ZONE
)
_MONTH = rf"(?P<month>{'|'.join(sorted(_MONTHS, key=len, reverse=True))})\.?"
_DAYS = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-/. ])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<first>\d\d?)(?:/|(?P<mark>\.)(?=\d\d?\.))(?P<second>\d\d?)\.?",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH}[-/ ](?P<day>\d\d?)",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?{_MONTH}(?:,?[-/ ]?(?P<year>\d{{4}}|\d\d))?",
        rf"{_MONTH}[-/ ]?(?P<day>\d\d?)(?:st|nd|rd|th)?(?:,?[-/ ](?P<year>\d{{4}}))?",
    )
]
_TIME = re.compile(_CLOCK)
_TIME_LAST = re.compile(rf"(?:(?<=\d)t|(?<=[\d.])[_:](?=\d\d:\d\d:)|,? (?:at |- )?)(?:{_CLOCK})$")
_NUMBER = re.compile(r"(\d+)(?:[.,](\d+))?(e-\d\d?)?", re.ASCII)
_DOTTED_DATE = re.compile(r"\d\d?\.(0[1-9]|1[0-2])\.\d\d")
"""19.12.25 could be a time with seconds, but hardly ever is."""
_DAY_ZERO = re.compile(r"(1899-12-3[01]|1900-01-01|1970-01-01|30[./]12[./]1899|12/30/1899)[T ]")
"""What databases and spreadsheets put before a time that has no date."""
_DOT_NET = re.compile(r"/Date\((\d{13})(?:[-+]\d{4})?\)/")
_SERIAL_ZERO = datetime(1899, 12, 30)  # noqa: DTZ001 (a spreadsheet's times have no zone)
_LONGEST = 64
_NEITHER = "is not a date or a time that we can read, such as 2025-12-19 14:40"


def read_stamp(text: str) -> Stamp:
    if len(text) > _LONGEST:
        raise Unreadable(_NEITHER)
    # Most cells are a date and a time with one sign between, and a file has few different ones of either.
    head, _, tail = text.partition("T" if text[10:11] == "T" else " ")
    if tail[2:3] == ":" and (time := _plain_time(tail)) and (day := _plain_day(head)):
        return Stamp(day, time.seconds, time.zone)
    if dot_net := _DOT_NET.fullmatch(text):
        return _read_any_form(dot_net[1])
    if day_zero := _DAY_ZERO.match(text):
        return _read_any_form(text[day_zero.end() :])
    return _read_any_form(text)


@lru_cache(maxsize=8192)
def _plain_time(text: str) -> Stamp | None:
    time = _time(text.lower())
    return time if time and time.days_later is None else None


@lru_cache(maxsize=4096)
def _plain_day(text: str) -> date | Readings | None:
    return None if _DAY_ZERO.match(f"{text} ") else _day(text.lower())


def _read_any_form(text: str) -> Stamp:
    words = " ".join(_WEEKDAY.sub(" ", text.lower()).split()).strip(" ,")
    if (number := _NUMBER.fullmatch(words)) and (stamp := _from_number(number)):
        return stamp
    if not _DOTTED_DATE.fullmatch(words) and (stamp := _time(words)):
        return stamp
    if (clock := _TIME_LAST.search(words)) and (day := _day(words[: clock.start()])) and not _is_year(clock, day):
        return _with_clock(day, clock)
    if day := _day(words):
        return Stamp(day)
    for clock in filter(None, (_TIME.fullmatch(words, 0, gap.start()) for gap in re.finditer(",? ", words))):
        if day := _day(words[clock.end() :].lstrip(", ")):
            return _with_clock(day, clock)
    raise Unreadable(_NEITHER)


def month_of(text: str) -> int | None:
    """From a cell that holds nothing else: `4`, `04` or `Apr`."""
    if figures := re.fullmatch(r"0?([1-9]|1[0-2])([.,]0+)?", text):
        return int(figures[1])
    return _MONTHS.get(text.lower().rstrip("."))


def day_fraction(text: str) -> Stamp:
    """A spreadsheet's time that has lost its format: 0.25 is 06:00."""
    return Stamp(seconds=round(float(text.replace(",", ".")) * DAY))


def _from_number(number: re.Match[str]) -> Stamp | None:
    whole, decimals, exponent = number.groups()
    if len(whole) == 5 and not exponent:
        stamp = _stamp_of(_SERIAL_ZERO + timedelta(seconds=round(float(f"{whole}.{decimals or 0}") * DAY)))
        return stamp if decimals else Stamp(stamp.day)
    if decimals and len(whole) == 1 and (exponent or (whole == "0" and len(decimals) != 2)):
        return day_fraction(number[0])
    if exponent or (decimals and (decimals.strip("0") or len(decimals) == 2 >= len(whole))):
        return None
    if len(whole) <= 4:
        return Stamp(seconds=_seconds(*divmod(int(whole), 100), 0))
    if len(whole) in (10, 13) and whole.startswith("1"):
        return _stamp_of(datetime.fromtimestamp(int(whole[:10]), UTC))
    if len(whole) in (12, 14):
        return read_stamp(f"{whole[:8]}t{whole[8:]}")
    return None


def _stamp_of(moment: datetime) -> Stamp:
    _check_year(moment.year)
    return Stamp(moment.date(), moment.hour * 3600 + moment.minute * 60 + moment.second, moment.tzinfo)


def _is_year(clock: re.Match[str], day: date | Readings) -> bool:
    """Whether the 2025 of `19 Dec 2025` was taken for 20:25, which it is in `19DEC 2025`."""
    yearless = isinstance(day, date) and day.year == NO_YEAR and " " in clock.string[: clock.start()]
    return yearless and clock[0].lstrip(", ") == clock["figures"] and clock["figures"].startswith("20")


@lru_cache(maxsize=8192)
def _time(text: str) -> Stamp | None:
    clock = _TIME.fullmatch(text)
    return _with_clock(None, clock) if clock else None


def _with_clock(day: date | Readings | None, clock: re.Match[str]) -> Stamp:
    figures = (clock["figures"] or "").zfill(4)
    hour, minute = int(clock["hour"] or figures[:2]), int(clock["minute"] or figures[2:4])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise Unreadable("is a time that does not exist")
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = _seconds(hour, minute, int(clock["second"] or figures[4:] or 0))
    name, offset = clock["name"], clock["offset"]
    in_utc = name in ("z", "utc", "gmt")
    if not offset:
        return Stamp(day, seconds, UTC if in_utc else name and name.upper())
    if len(offset) > 2 or name in ("utc", "gmt"):
        return Stamp(day, seconds, _offset(offset))
    if day is not None or abs(int(offset)) > 2:
        raise Unreadable("ends in what may be days or an offset; write an offset as +08:00")
    return Stamp(None, seconds, UTC if in_utc else name and name.upper(), int(offset))


def _seconds(hour: int, minute: int, second: int) -> int:
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or seconds > DAY:
        raise Unreadable("is a time that does not exist")
    return seconds


@lru_cache(maxsize=128)
def _offset(text: str) -> tzinfo:
    figures = text[1:].replace(":", "")
    hours, minutes = divmod(int(figures), 100) if len(figures) > 2 else (int(figures), 0)
    if hours > 14 or minutes > 59:
        raise Unreadable("has an offset that does not exist")
    return timezone(timedelta(hours=hours, minutes=minutes) * (-1 if text[0] == "-" else 1))


@lru_cache(maxsize=4096)
def _day(text: str) -> date | Readings | None:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DAYS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    year = _year(parts.get("year"))
    day: date | Readings | None
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        short = len(parts.get("year") or "") == 2
        year_first = _date(2000 + first, second, year - 2000) if short else None
        day = Readings(_date(year, second, first), _date(year, first, second), year_first, parts["mark"] == ".")
        day = day if any(day[:3]) else None
    else:
        day = _date(year, _MONTHS.get(parts["month"]) or int(parts["month"]), int(parts["day"]))
    if day is None:
        raise Unreadable("is a date that does not exist")
    return day


def _year(text: str | None) -> int:
    if text is None:
        return NO_YEAR
    year = int(text) + 2000 * (len(text) == 2)
    _check_year(year)
    return year


def _check_year(year: int) -> None:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise Unreadable(f"is not in the years {FIRST_YEAR} to {LAST_YEAR}")


def _date(year: int, month: int, day: int) -> date | None:
    with suppress(ValueError):
        return date(year, month, day)
    return None
