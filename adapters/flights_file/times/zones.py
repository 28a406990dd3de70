"""From what a clock showed to the moment in UTC, also on the two nights when clocks change."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, lru_cache
from itertools import pairwise

from adapters.flights_file.columns.contents import stamp_of
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.options import ReadingOptions
from adapters.flights_file.times.column import TimeColumn
from adapters.flights_file.times.stamps import NO_YEAR, Stamp
from dispatcher.validation import quote

_UTC = re.compile(r"\b(UTC|GMT|zulu)\b(?! ?[-+−] ?[0-9])", re.IGNORECASE)
_ALL_IN_UTC = re.compile(r"(\btimes?\b[a-z :]{0,20}|\btime ?zone:? ?|\()(UTC|GMT|zulu)\b(?! ?[-+−] ?[0-9])", re.I)
_SECOND = timedelta(seconds=1)
_BLANK = Stamp()
_LOCAL = ("L", "LT", "LOC", "LOCAL")


def zone_of_file(grid: Grid, local: tzinfo, given: tzinfo | None) -> tzinfo:
    """The zone of times without an offset: the airport's, unless the flag or the title says otherwise."""
    if given:
        return given
    for row in grid.column_map.title:
        title = " ".join(row.cells)
        if _ALL_IN_UTC.search(title) and "local" not in title.lower():
            grid.findings.notice("says that times are in UTC, so they are read so; --times-in overrides it", row.number)
            return UTC
        if _UTC.search(title):
            grid.findings.notice("mentions UTC, but times are read as local; --times-in UTC overrides it", row.number)
    return local


def zone_of_column(grid: Grid, ours: str, local: tzinfo, otherwise: tzinfo) -> tzinfo:
    stated = read_header(grid.name(ours)).zone
    return otherwise if stated is None else UTC if stated == "utc" else local


def zone_as_written(grid: Grid, options: ReadingOptions) -> tzinfo:
    """Stands in for the airport's zone, where there is no airport file yet."""
    stated = next(filter(None, (stamp_of(text).zone for text in grid.texts("scheduled")[:100])), None)
    return options.times_in or (stated if isinstance(stated, tzinfo) else UTC)


def doubt_offsets(grid: Grid, schedule: TimeColumn, local: tzinfo | None, options: ReadingOptions) -> None:
    """Some systems stamp local times with Z. Only a flag or a remark in the file can hint at it."""
    stamps = list(filter(None, schedule.stamps))
    if options.ignore_offsets or not stamps or not all(stamp.zone for stamp in stamps):
        return
    name = quote(grid.name("scheduled"))
    if options.times_in:
        grid.findings.warn(f"--times-in does not apply to {name}, which has offsets; --ignore-offsets sets them aside")
    elif all(stamp.zone == UTC for stamp in stamps) and isinstance(day := stamps[0].day, date):
        if grid.texts("scheduled")[0].replace(".", "").isdigit():  # Unix time
            return
        named = set(grid.texts("timezone")) - {"", "UTC", "GMT", "Z", "Etc/UTC"}
        if named and not grid.name("scheduled").startswith(grid.name("timezone").rpartition(".")[0]):
            named = set()  # `destination.timezone` describes the airport, and not the times outside that object
        differs = local is None or local.utcoffset(datetime.combine(day, time()))
        if differs and (named or read_header(grid.name("scheduled")).zone == "local"):
            advice = "if they are local, give --ignore-offsets"
            grid.findings.warn(
                f"times in {name} are read as UTC, as written, though the file speaks of local time; {advice}"
            )


def moments_of(day: date, seconds: int, stated: tzinfo | str | None, usual: tzinfo, local: tzinfo) -> list[datetime]:
    """One moment, or two in the hour that is repeated when clocks go back."""
    if isinstance(stated, str):
        return _by_abbreviation(day, seconds, stated, local)
    zone = stated or usual
    if start := _start_of_plain_day(day, zone):
        return [start + _SECOND * seconds]
    shown = datetime.combine(day, time()) + _SECOND * seconds
    before, after = zone.utcoffset(shown), zone.utcoffset(shown.replace(fold=1))
    assert before is not None and after is not None
    if before < after:
        raise Unreadable("is in the hour that is skipped when clocks go forward; if it is not local, give --times-in")
    first = (shown - before).replace(tzinfo=UTC)
    return [first] if before == after else [first, first + before - after]


def plain_moments(stamps: list[Stamp | None], usual: tzinfo) -> list[datetime | None]:
    """Quickly, for the stamps that have a whole date on which the clocks do not change. None for the others."""
    start_of, since_midnight = _start_of_plain_day, cache(lambda seconds: timedelta(seconds=seconds))
    moments: list[datetime | None] = []
    for stamp in stamps:
        day, seconds, zone, _ = stamp or _BLANK
        whole = isinstance(day, date) and day.year != NO_YEAR and not isinstance(zone, str)
        start = start_of(day, zone or usual) if whole else None
        moments.append(start and start + since_midnight(seconds))
    return moments


def settle_by_order(candidates: list[list[datetime]]) -> None:
    """Picks the readings of the repeated hour if the list is in order of time and steps back there, once."""
    doubtful = [index for index, moments in enumerate(candidates) if len(moments) > 1]
    nights: dict[int, list[int]] = {}
    for index in doubtful:
        nights.setdefault(candidates[index][0].year, []).append(index)
    for night in nights.values():
        around = [moments[0] for moments in candidates[max(0, night[0] - 1) : night[-1] + 2] if moments]
        steps_back = [later for earlier, later in pairwise(night) if candidates[later][0] < candidates[earlier][0]]
        if len(steps_back) == 1 == sum(later < earlier for earlier, later in pairwise(around)):
            for index in night:
                candidates[index] = [candidates[index][index >= steps_back[0]]]


def _by_abbreviation(day: date, seconds: int, name: str, local: tzinfo) -> list[datetime]:
    if name in _LOCAL:
        return moments_of(day, seconds, None, local, local)
    shown = datetime.combine(day, time()) + _SECOND * seconds
    for fold in (0, 1):
        if (moment := shown.replace(tzinfo=local, fold=fold)).tzname() == name:
            return [moment.astimezone(UTC)]
    raise Unreadable("ends in a time zone that is not the airport's on that day; write an offset such as +08:00")


@lru_cache(maxsize=1024)
def _start_of_plain_day(day: date, zone: tzinfo) -> datetime | None:
    """None on and next to a day on which clocks change."""
    midnight = datetime.combine(day, time(), zone)
    before, after = (midnight + timedelta(days=days) for days in (-1, 2))
    return midnight.astimezone(UTC) if before.utcoffset() == after.utcoffset() else None
