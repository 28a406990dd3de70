"""The stamps of one of our times, from its column and that of its date."""

import re
from dataclasses import dataclass

from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.times.stamps import Stamp, day_fraction, read_stamp
from dispatcher.validation import quote

_SHORT = re.compile(r"[0-9]{1,2}")
_FIGURES = re.compile(r"[0-9]{3,4}")
_HUNDREDTHS = re.compile(r"0[.,][0-9]{2}")
_FRACTION = re.compile(r"0[.,]([0-9]|[0-9]{3,})")
_DOTTED_CLOCK = re.compile(r"(0?[1-9]|[12][0-9]|00)\.[0-9]{2}")


@dataclass(frozen=True)
class TimeColumn:
    ours: str
    stamps: list[Stamp | None]
    date_column: str | None
    """Where a stamp's date comes from when its own cell has none."""

    def source_of_date(self, grid: Grid, index: int) -> str:
        """The column to name when a row's date is in question."""
        return self.date_column if self.date_column and grid.texts(self.date_column)[index] else self.ours


def read_time_column(grid: Grid, ours: str) -> TimeColumn:
    stamps = _stamps(grid, ours)
    partners = (f"{ours}_date", "date") if ours == "scheduled" else (f"{ours}_date",)
    partner = next((each for each in partners if each in grid), None)
    if partner and any(stamp and (stamp.day is None or stamp.seconds is None) for stamp in stamps):
        beside = zip(stamps, _stamps(grid, partner), grid.texts(partner), strict=True)
        stamps = [_combine(stamp, other) if text else stamp for stamp, other, text in beside]
    else:
        partner = None
    return TimeColumn(ours, _with_time_of_day(grid, ours, stamps), partner)


def _combine(stamp: Stamp | None, beside: Stamp | None) -> Stamp | None:
    """Whichever of the two cells holds the date, and whichever the time."""
    if stamp is None or beside is None:
        return None
    if stamp.day is None:
        return Stamp(beside.day, *stamp[1:])
    if stamp.seconds is None and beside.day is None:
        return beside._replace(day=stamp.day)
    return stamp


def _with_time_of_day(grid: Grid, ours: str, stamps: list[Stamp | None]) -> list[Stamp | None]:
    """A whole serial number is midnight. Any other date without a time is a mistake."""
    lacking = [index for index, stamp in enumerate(stamps) if stamp and stamp.seconds is None]
    texts, flag = grid.texts(ours), grid.flag_for(ours) if lacking else ""
    among_times = (
        bool(lacking) and grid.column_map.table.drops_midnight and any(each and each.seconds for each in stamps)
    )
    for index in lacking:
        stamp = stamps[index]
        if stamp and (among_times or (texts[index].isdigit() and len(texts[index]) == 5)):
            stamps[index] = stamp._replace(seconds=0)
        else:
            stamps[index] = None
            grid.error(index, ours, f"has no time of day; if it is the date, give {flag} for the time")
    return stamps


def _stamps(grid: Grid, ours: str) -> list[Stamp | None]:
    """A few short forms mean what the rest of their column shows them to mean."""
    texts = set(grid.texts(ours))
    if not any(0 < len(text) <= 4 for text in texts):
        return grid.values(ours, read_stamp)
    in_figures, in_fractions, dotted = (
        any(map(form.fullmatch, texts)) for form in (_FIGURES, _FRACTION, _DOTTED_CLOCK)
    )

    def read(text: str) -> Stamp:
        if len(text) > 4:
            return read_stamp(text)
        if _SHORT.fullmatch(text) and not in_figures and int(text):
            raise Unreadable("may be an hour, or minutes past midnight; write it as 05:00 or 00:05")
        if _HUNDREDTHS.fullmatch(text) and in_fractions == dotted:
            raise Unreadable(f"may be a time or a share of a day; write {quote(grid.name(ours))} as hours:minutes")
        return day_fraction(text) if _HUNDREDTHS.fullmatch(text) and in_fractions else read_stamp(text)

    return grid.values(ours, read)
