"""Each row's scheduled, estimated and actual time, in UTC."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.contents import is_yes_or_no
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.status_words import minutes_late
from adapters.flights_file.columns.statuses import IN_STATUS
from adapters.flights_file.columns.ways import ARRIVALS, Way
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.options import DateOrder, ReadingOptions
from adapters.flights_file.times.column import TimeColumn, read_time_column
from adapters.flights_file.times.date_order import ORDER_NAMES, find_date_order
from adapters.flights_file.times.midnight import date_schedule
from adapters.flights_file.times.placeholders import blank_null_dates, without_false_midnights
from adapters.flights_file.times.row_dates import join_date_parts, past_midnight_in_the_air
from adapters.flights_file.times.stamps import DAY, NO_YEAR, Readings, Stamp
from adapters.flights_file.times.zones import (
    doubt_offsets,
    moments_of,
    plain_moments,
    settle_by_order,
    zone_as_written,
    zone_of_column,
    zone_of_file,
)
from dispatcher.limits import MAX_DELAY
from dispatcher.validation import quote

Moments = list[datetime | None]

_MOST_EARLY = 6 * 3600
"""A time without a date is put at most this many seconds before the schedule, since flights are far more often late."""
_TWICE = "comes twice on the night when clocks go back"
_WHICH = "--repeated-hour first or --repeated-hour last"


def read_timetable(grid: Grid, way: Way, zone: tzinfo | None, options: ReadingOptions) -> dict[str, Moments]:
    """For each of the way's times. Without a zone, the file's first offset is taken for it."""
    join_date_parts(grid)
    names = [name for ours in way.times for name in (ours, ours + IN_STATUS) if name in grid]
    names[1:] = [name for name in names[1:] if any(grid.texts(name))]
    for name in names[1:]:
        blank_null_dates(grid, name)
    columns = [read_time_column(grid, name) for name in names]
    for index, text in enumerate(grid.texts("scheduled")):
        if not text:
            grid.error(index, "scheduled", "is blank, and every flight needs a scheduled time")
    found: dict[str, Moments] = {ours: [None] * len(grid.rows) for ours in way.times}
    order = find_date_order(grid, columns, options.date_order)
    if order is None:
        return found
    doubt_offsets(grid, columns[0], zone, options)
    schedule, *others = (_as_meant(grid, column, order, options.ignore_offsets) for column in columns)
    clock = _Clock(grid, zone or zone_as_written(grid, options), options)
    found["scheduled"] = scheduled = clock.scheduled(schedule, way)
    for column in others:
        moments = without_false_midnights(grid, column, clock.beside(scheduled, column), scheduled)
        if column.ours in found:
            found[column.ours] = moments
        else:
            _fill_from_status(grid, found, column.ours, moments, way)
    _add_delays(grid, found, way)
    _add_column_of_delays(grid, found, way)
    return found


def with_taxi_time(found: dict[str, Moments], taxi: timedelta) -> Moments:
    """The estimates of on-block, of which a touch-down is the best."""
    if not any(found["touchdown"]) and not any(found["estimated_touchdown"]):
        return found["estimated"]
    return [
        landed + taxi if landed and not on_block else estimate or (landing and landing + taxi)
        for on_block, landed, estimate, landing in zip(
            found["on_block"], found["touchdown"], found["estimated"], found["estimated_touchdown"], strict=True
        )
    ]


def _fill_from_status(grid: Grid, found: dict[str, Moments], source: str, moments: Moments, way: Way) -> None:
    """A time in a column of its own goes first, unless it is an estimate that only repeats the schedule."""
    ours, at_stand = source.removesuffix(IN_STATUS), grid.texts(way.actual)
    times = found[ours]
    silent = found["scheduled"] if ours == "estimated" else [None] * len(times)
    used = [
        i
        for i, moment in enumerate(moments)
        if moment and times[i] in (None, silent[i]) and not (at_stand[i] and "bag" not in ours)
    ]
    for index in used:
        times[index] = moments[index]
    grid.notice(f"the time in {quote(grid.name(source))} is read", used)


def _add_delays(grid: Grid, found: dict[str, Moments], way: Way) -> None:
    """`Delayed 45 min` is the estimate of a flight that has no other."""
    for name, texts in grid.each("status"):
        if delays := {text: timedelta(minutes=late) for text in set(texts) if (late := minutes_late(text))}:
            rows = zip(found["scheduled"], texts, found.get("estimated_touchdown", [None] * len(texts)), strict=True)
            moments = [due + delays[text] if due and text in delays and not eldt else None for due, text, eldt in rows]
            grid.put("estimated" + IN_STATUS, name, texts)
            _fill_from_status(grid, found, "estimated" + IN_STATUS, moments, way)


def _add_column_of_delays(grid: Grid, found: dict[str, Moments], way: Way) -> None:
    """A bare `Delay` may hold seconds, codes or the delay at the other end, so it takes a flag to use it."""
    choice = grid.column_map.choice
    if not choice or "delay" not in grid:
        return
    column = choice.columns[grid.column_map.places["delay"]]
    better = [found[ours] for ours in ("estimated", way.actual, "touchdown", "estimated_touchdown") if ours in found]
    timed = any(
        moment not in (None, due) for each in better for moment, due in zip(each, found["scheduled"], strict=True)
    )
    if "delay" not in choice.given and (timed or column.share(is_yes_or_no) == 1):
        return
    if "delay" not in choice.given and "minutes" not in column.header.notions:
        way_out = f"{choice.flag('delay', column)} adds its minutes to the schedule"
        grid.findings.warn(f"column {quote(column.name)} looks like a delay, and is not used; {way_out}")
        return
    used = []
    for index, (late, due) in enumerate(zip(grid.values("delay", cells.delay), found["scheduled"], strict=True)):
        if late and due and all(each[index] in (None, due) for each in better):
            found["estimated"][index] = due + late
            used.append(index)
    grid.notice(f"the minutes in {quote(column.name)} are added to the schedule", used)


def _as_meant(grid: Grid, column: TimeColumn, order: DateOrder, ignore_offsets: bool) -> TimeColumn:
    stamps = list(column.stamps)
    reading = Readings._fields.index(order)
    for index, stamp in enumerate(stamps):
        if stamp and (ignore_offsets or type(stamp.day) is Readings):
            written, seconds, zone, days_later = stamp
            day = written[reading] if type(written) is Readings else written
            stamps[index] = Stamp._make((day, seconds, None if ignore_offsets else zone, days_later))
            if written and day is None:
                stamps[index] = None
                grid.error(index, column.source_of_date(grid, index), f"is no date when read {ORDER_NAMES[order]}")
    return replace(column, stamps=stamps)


class _Clock:
    """Completes stamps with the year, day and zone that they leave out."""

    def __init__(self, grid: Grid, local: tzinfo, options: ReadingOptions) -> None:
        self._grid, self._local, self._options = grid, local, options
        self._file_zone = zone_of_file(grid, local, options.times_in or (local if options.ignore_offsets else None))
        self._days_shifted: list[int] = []
        """A `+1` counts from the row's date, which the schedule may have left already."""
        if "date" in grid and not options.ignore_offsets:
            self._file_zone = zone_of_column(grid, "date", local, self._file_zone)

    def scheduled(self, column: TimeColumn, way: Way) -> Moments:
        grid, zone = self._grid, self._zone(column)
        self._days_shifted = [(stamp and stamp.days_later) or 0 for stamp in column.stamps]
        column = self._with_years(column)
        column = replace(column, stamps=date_schedule(grid, column, self._options))
        if way is ARRIVALS and not any(self._days_shifted):
            column = past_midnight_in_the_air(grid, column, self._options.dated_by)
        stamps = column.stamps
        plain = plain_moments(stamps, zone)
        if all(plain):
            return plain
        candidates = [
            [moment] if moment else self._moments(index, column, stamp, zone) if stamp else []
            for index, (moment, stamp) in enumerate(zip(plain, stamps, strict=True))
        ]
        doubtful = [index for index, moments in enumerate(candidates) if len(moments) > 1]
        settle_by_order(candidates)
        for index in doubtful:
            if len(candidates[index]) > 1:
                grid.error(index, column.ours, f"{_TWICE}; give {_WHICH}, or write its offset")
            else:
                grid.notice(f"{quote(grid.name(column.ours))} {_TWICE}; the order of the rows shows which", [index])
        return [moments[0] if len(moments) == 1 else None for moments in candidates]

    def beside(self, scheduled: Moments, column: TimeColumn) -> Moments:
        """An estimated or actual time, which takes what it lacks from its flight's schedule."""
        zone = self._zone(column)
        rows = enumerate(zip(plain_moments(column.stamps, zone), column.stamps, scheduled, strict=True))
        return [
            None
            if not (stamp and due)
            else moment
            if moment and abs(moment - due) <= MAX_DELAY
            else self._near(index, column, stamp, due, zone)
            for index, (moment, stamp, due) in rows
        ]

    def _near(self, index: int, column: TimeColumn, stamp: Stamp, due: datetime, zone: tzinfo) -> datetime | None:
        grid = self._grid
        if not isinstance(stamp.day, date) or stamp.day.year == NO_YEAR:
            stamp = self._dated_by(due.astimezone(self._clock_of(stamp, zone)), stamp, index, column)
        moments = self._moments(index, column, stamp, zone)
        if not moments:
            return None
        if len(moments) > 1:
            moments.sort(key=lambda moment: abs(moment - due))
            nearer = f"the one nearer the schedule is taken, unless you give {_WHICH}"
            grid.notice(f"{quote(grid.name(column.ours))} {_TWICE}; {nearer}", [index])
        if abs(moments[0] - due) > MAX_DELAY:
            grid.error(index, column.ours, f"is more than {MAX_DELAY.days} days from the scheduled time")
        return moments[0]

    def _dated_by(self, due: datetime, stamp: Stamp, index: int, column: TimeColumn) -> Stamp:
        if isinstance(stamp.day, date):
            return stamp._replace(day=_in_nearest_year(stamp.day, due.date()))
        late = (stamp.seconds or 0) - (due.hour * 3600 + due.minute * 60)
        later = -((late + _MOST_EARLY) // DAY)
        if stamp.days_later:
            later = stamp.days_later - self._days_shifted[index]
        elif late + later * DAY > DAY // 2:
            message = "has no date, and is taken as over 12 hours late rather than over 6 hours early"
            self._grid.notice(f"{quote(self._grid.name(column.ours))} {message}", [index])
        return Stamp(due.date() + timedelta(days=later), stamp.seconds, stamp.zone)

    def _with_years(self, column: TimeColumn) -> TimeColumn:
        """Dates without a year start from --date and follow one another, also over New Year."""
        stamps, last = list(column.stamps), self._options.first_day
        for index, stamp in enumerate(stamps):
            if stamp and isinstance(stamp.day, date) and stamp.day.year == NO_YEAR:
                ours = column.source_of_date(self._grid, index)
                if last is None:
                    self._grid.error(index, ours, "has no year; give the file's first day as --date YYYY-MM-DD")
                    stamps[index] = None
                else:
                    last = _in_nearest_year(stamp.day, last)
                    stamps[index] = stamp._replace(day=last)
        return replace(column, stamps=stamps)

    def _moments(self, index: int, column: TimeColumn, stamp: Stamp, zone: tzinfo) -> list[datetime]:
        assert isinstance(stamp.day, date) and stamp.seconds is not None
        try:
            moments = moments_of(stamp.day, stamp.seconds, stamp.zone, zone, self._local)
        except Unreadable as cause:
            self._grid.error(index, column.ours, str(cause))
            return []
        which = self._options.repeated_hour
        return moments if which is None else moments[:1] if which == "first" else moments[-1:]

    def _zone(self, column: TimeColumn) -> tzinfo:
        if self._options.ignore_offsets:
            return self._file_zone
        return zone_of_column(self._grid, column.ours, self._local, self._file_zone)

    def _clock_of(self, stamp: Stamp, usual: tzinfo) -> tzinfo:
        return self._local if isinstance(stamp.zone, str) else stamp.zone or usual


def _in_nearest_year(day: date, near: date) -> date:
    candidates = []
    for year in range(near.year - 2, near.year + 3):
        with suppress(ValueError):  # 29 February
            candidates.append(day.replace(year=year))
    return min(candidates, key=lambda candidate: abs(candidate - near))
