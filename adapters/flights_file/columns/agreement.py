"""Whether two columns say the same, however each spells it."""

import re
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import islice

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.contents import TIMES, Column, stamp_of
from adapters.flights_file.columns.vocabulary import spelling_of

_ROWS_COMPARED = 2_000


def agree(ours: str, one: Column, other: Column) -> bool:
    """Wherever both are filled."""
    differing = (pair for pair in zip(one.raw, other.raw, strict=True) if pair[0] != pair[1] and all(pair))
    for pair in islice(differing, _ROWS_COMPARED):
        first, second = map(cells.tidy, pair)
        if first and second and pair != (one.name, other.name) and not _say_the_same(ours, first, second):
            return False
    return True


def _say_the_same(ours: str, first: str, second: str) -> bool:
    if ours in TIMES or ours.endswith("date"):
        return _same_time(first, second)
    if ours == "direction":
        return cells.direction_word(first) == cells.direction_word(second)
    one, other = (re.sub(r"(?<![0-9])0+", "", spelling_of(cells.without_decimals(text))) for text in (first, second))
    return one == other


def _same_time(first: str, second: str) -> bool:
    """To the minute, in all that both state."""
    stamps = list(map(stamp_of, (first, second)))
    moments = {
        datetime.combine(day, time(), zone) + timedelta(minutes=seconds // 60)
        for day, seconds, zone, _ in stamps
        if isinstance(day, date) and seconds is not None and isinstance(zone, tzinfo)
    }
    if all(isinstance(stamp.zone, tzinfo) and stamp.day for stamp in stamps) and moments:
        return len(moments) == 1
    clocks = {stamp.seconds // 60 for stamp in stamps if stamp.seconds is not None}
    days = [{day} if isinstance(day, date) else set(day[:3]) for day, *_ in stamps if day]
    return len(clocks) < 2 and (len(days) < 2 or bool(days[0] & days[1] - {None})) and all(map(any, stamps))
