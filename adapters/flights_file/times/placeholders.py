"""Estimated and actual times that stand for "none": 00:00, and the first or last day of a database's calendar."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.times.column import TimeColumn
from dispatcher.validation import quote

_NO_DATE = re.compile(
    r"(0000-00-00|0001-01-01|1753-01-01|9999-12-31|0?1/0?1/0001|00[./]00[./]0000).*|99:?99|-1"
    r"|(1899-12-3[01]|1900-01-0[01]|1970-01-01)(T00:00:00(\.0+)?(Z|\+00:00))?"
)
_LIKELY = (timedelta(hours=-1), timedelta(hours=3))
"""How far off its schedule a flight may be for a time of 00:00 to be believed."""
_LIKELY_AMONG_PLACEHOLDERS = (timedelta(minutes=-20), timedelta(minutes=30))


def blank_null_dates(grid: Grid, ours: str) -> None:
    texts = grid.texts(ours)
    if nulls := set(filter(_NO_DATE.fullmatch, (text for text in set(texts) if not text.startswith("20")))):
        grid.put(ours, grid.name(ours), ["" if text in nulls else text for text in texts])


def without_false_midnights(
    grid: Grid, column: TimeColumn, moments: list[datetime | None], scheduled: list[datetime | None]
) -> list[datetime | None]:
    """A column of delays decides. Without one, the distance from the schedule does, unless all are 00:00."""
    off_schedule = {
        index: moment - due
        for index, stamp in enumerate(column.stamps)
        if stamp and stamp.seconds == 0 and (moment := moments[index]) and (due := scheduled[index])
        if not stamp.days_later and (stamp.day is None or moment < due + _LIKELY[0] * 3)
    }
    stated = {}
    for index in off_schedule if "delay" in grid else ():
        with suppress(Unreadable):
            stated[index] = cells.delay(grid.texts("delay")[index])
    real = {index for index, delay in stated.items() if abs(delay - off_schedule[index]) <= timedelta(minutes=15)}
    false = {index for index, delay in stated.items() if not delay and off_schedule[index]}
    if len(off_schedule) > 1 and not any(stamp and stamp.seconds for stamp in column.stamps):
        false |= off_schedule.keys() - real
    for earliest, latest in (_LIKELY, _LIKELY_AMONG_PLACEHOLDERS):
        false |= {index for index, off in off_schedule.items() if index not in real and not earliest <= off <= latest}
        if not false:
            return moments
    grid.notice(f"00:00 in {quote(grid.name(column.ours))} is taken as no time; write a true midnight as 24:00", false)
    return [None if index in false else moment for index, moment in enumerate(moments)]
