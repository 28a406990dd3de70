"""Gives each scheduled time its day, where the file names days seldom or never."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import accumulate, groupby, pairwise

from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.options import ReadingOptions
from adapters.flights_file.times.column import TimeColumn
from adapters.flights_file.times.stamps import DAY, Stamp

_HOUR = 3600
_JITTER = 4 * _HOUR
"""How far out of order the rows of a list may be, as when it is sorted by actual times."""


def date_schedule(grid: Grid, column: TimeColumn, options: ReadingOptions) -> list[Stamp | None]:
    """The column's stamps, whose dates have been read, with a date on each."""
    stamps = list(column.stamps)
    present = [(index, stamp) for index, stamp in enumerate(stamps) if stamp]
    if all(stamp.day for _, stamp in present) and column.date_column is None:
        return stamps
    days = _carried_down((stamp for _, stamp in present), options.first_day)
    for day, members in groupby(zip(days, present, strict=True), key=lambda member: member[0]):
        run = dict(member for _, member in members)
        if day:
            for index, later in zip(run, _days_later(grid, run, options), strict=True):
                stamps[index] = Stamp(day + timedelta(later) if later else day, run[index].seconds, run[index].zone)
        else:
            _ask_for_date(grid, next(iter(run)))
            for index in run:
                stamps[index] = None
    if any(stamp.day for _, stamp in present):
        undated = [index for index, stamp in present if not stamp.day and stamps[index]]
        grid.notice("no date, so that of the row above is taken", undated)
    return stamps


def _carried_down(stamps: Iterable[Stamp], day: date | None) -> Iterator[date | None]:
    for stamp in stamps:
        day = stamp.day if isinstance(stamp.day, date) else day
        yield day


def _days_later(grid: Grid, run: dict[int, Stamp], options: ReadingOptions) -> list[int]:
    """For rows under one date. A date that stands in the row itself is believed; one from above gives way at 00:00."""
    if options.midnight == "same-day" or any(stamp.days_later for stamp in run.values()):
        return [stamp.days_later or 0 for stamp in run.values()]
    times = [stamp.seconds or 0 for stamp in run.values()]
    later = _midnights_passed(times)
    past_midnight = [index for index, days in zip(run, later, strict=True) if days]
    if not past_midnight or options.midnight == "next-day":
        return later
    in_order, dated = _in_order(times, later), any(run[index].day for index in past_midnight)
    if in_order and not dated:
        grid.notice("past midnight, so taken as the next day; --midnight same-day says otherwise", past_midnight)
        return later
    if in_order or not dated:
        message = "earlier than the rows above, and kept on their date; --midnight next-day says otherwise"
        grid.notice(message, past_midnight)
    return [0] * len(run)


def _midnights_passed(times: list[int]) -> list[int]:
    passed = [0]
    for above, time in pairwise(times):
        falls, climbs_back = above - time > DAY // 2, passed[-1] > 0 and time - above > DAY - _JITTER
        passed.append(passed[-1] + falls - climbs_back)
    return passed


def _in_order(times: list[int], later: list[int]) -> bool:
    moments = [time + days * DAY for time, days in zip(times, later, strict=True)]
    return all(latest - moment <= _JITTER for moment, latest in zip(moments, accumulate(moments, max), strict=True))


def _ask_for_date(grid: Grid, index: int) -> None:
    advice = f"give --date YYYY-MM-DD, or {grid.flag_for('date')} if a column has it"
    text = grid.texts("scheduled")[index]
    grid.findings.question(grid.rows[index].number, grid.name("scheduled"), f"{text!r} has no date; {advice}")
