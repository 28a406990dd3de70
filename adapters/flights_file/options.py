"""Options that settle what a flights file leaves ambiguous."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from typing import Literal, NamedTuple

DateOrder = Literal["dmy", "mdy", "ymd"]
Midnight = Literal["next-day", "same-day"]
Which = Literal["first", "last"]
DecimalMark = Literal["point", "comma"]
DatedBy = Literal["departure", "arrival"]
ZeroPassengers = Literal["empty", "uncounted"]
Codeshares = Literal["marked", "evident", "likely"]


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """Each is a flag; docs/flights-file.md explains them."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Our name to their header, to `#3` for the third column, or to nothing for "the file has no such column"."""
    first_day: date | None = None
    """--date"""
    date_order: DateOrder | None = None
    times_in: tzinfo | None = None
    ignore_offsets: bool = False
    dated_by: DatedBy | None = None
    terminals: tuple[str, ...] = ()
    """--terminal, in place of the airport's own."""
    zero_passengers: ZeroPassengers | None = None
    midnight: Midnight | None = None
    repeated_hour: Which | None = None
    codeshares: Codeshares = "evident"
    duplicates: Which | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    skip_bad_rows: bool = False


NO_OPTIONS = ReadingOptions()


class Site(NamedTuple):
    """What the reader takes from the airport file."""

    zone: tzinfo | None = None
    """None before there is an airport file."""
    codes: tuple[str, ...] = ()
    terminals: tuple[str, ...] = ()
    taxi: timedelta = timedelta(minutes=6)
