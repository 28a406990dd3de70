"""The date of a row, where it stands in three columns or is that of the departure."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from adapters.flights_file.columns.cells import without_decimals, yes_or_no
from adapters.flights_file.columns.contents import stamp_of
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.options import DatedBy
from adapters.flights_file.times.column import TimeColumn
from adapters.flights_file.times.stamps import DAY, month_of
from dispatcher.validation import quote

_WESTWARD = 90 * 60
"""By the two airports' clocks, a flight to the west may arrive so many seconds before it left."""
_ON_THE_GROUND = 3 * 3600
"""A list that may be one of turnarounds is refused only if a gap is longer than this."""
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def join_date_parts(grid: Grid) -> None:
    """Makes a time of hour and minute, and `date` of year, month and day, or else of a departure's date."""
    if "minute" in grid:
        hours, minutes = (map(cache(without_decimals), grid.texts(ours)) for ours in ("scheduled", "minute"))
        clocks = [
            f"{hour}:{minute:0>2}" if hour and minute else hour for hour, minute in zip(hours, minutes, strict=True)
        ]
        grid.put("scheduled", f"{grid.name('scheduled')}:{grid.name('minute')}", clocks)
    if "month" in grid and "day" in grid:
        parts = [ours for ours in ("year", "month", "day") if ours in grid]
        texts = map(cache(_joined), grid.texts("year"), grid.texts("month"), grid.texts("day"))
        grid.put("date", "/".join(map(grid.name, parts)), list(texts))
    elif "departure" in grid and not any(map(grid.__contains__, ("date", "scheduled_date"))):
        undated = not any(stamp_of(text).day for text in grid.texts("scheduled")[:100])
        if undated and any(dates := [text if stamp_of(text).day else "" for text in grid.texts("departure")]):
            grid.put("date", grid.name("departure"), dates)


def _joined(year: str, month: str, day: str) -> str:
    number = month_of(month)
    return " ".join(
        filter(None, (without_decimals(day), _MONTHS[number - 1] if number else month, without_decimals(year)))
    )


def past_midnight_in_the_air(grid: Grid, schedule: TimeColumn, dated_by: DatedBy | None) -> TimeColumn:
    """Moves to the next day the arrivals that are earlier on the clock than their departure, whose date they have."""
    if schedule.date_column != "date" or dated_by == "arrival":
        return schedule
    of_departure = read_header(grid.name("date")).notions & {"arrival", "departure"} == {"departure"}
    if "departure" not in grid and not (of_departure and "days_later" in grid):
        if of_departure:
            cause = f"{quote(grid.name('date'))} dates the arrivals, so one that lands after midnight is a day early"
            grid.findings.warn(f"{cause}; write its time as 01:15+1, or give --dated-by arrival if there is none")
        return schedule
    if any(grid.texts("days_later")) and (dated_by or _dated_by(grid, [0])) != "arrival":
        return _moved(schedule, dict(enumerate(grid.values("days_later", _days))))
    read = cache(stamp_of)
    gaps = {
        index: stamp.seconds - left.seconds
        for index, (stamp, own, left) in enumerate(
            zip(schedule.stamps, grid.texts("scheduled"), map(read, grid.texts("departure")), strict=True)
        )
        if stamp and stamp.seconds is not None and left.seconds is not None and read(own).day is None
    }
    overnight = [index for index, gap in gaps.items() if gap < -_WESTWARD]
    if not overnight:
        return schedule
    earlier = f"{quote(grid.name('scheduled'))} is before {quote(grid.name('departure'))}"
    match dated_by or _dated_by(grid, list(gaps.values())):
        case "arrival":
            return schedule
        case None if min(gaps.values()) >= -_ON_THE_GROUND:
            grid.warn(f"{earlier}; give --dated-by departure if they arrive the next day", overnight)
            return schedule
        case None:
            rows = ", ".join(str(grid.rows[index].number) for index in overnight[:6]) + ", ..." * (len(overnight) > 6)
            choice = "give --dated-by departure if they arrive the next day, else --dated-by arrival"
            grid.findings.question(
                grid.rows[overnight[0]].number, grid.name("date"), f"{earlier} in rows {rows}; {choice}"
            )
    if not dated_by:
        grid.notice(f"{earlier}, so taken to arrive the next day; --dated-by arrival keeps the date", overnight)
    return _moved(schedule, dict.fromkeys(overnight, 1))


def _days(text: str) -> int:
    number = without_decimals(text.removeprefix("+"))
    return int(number) if number in ("-1", "2") else yes_or_no(number)


def _moved(schedule: TimeColumn, days_by_index: Mapping[int, int | None]) -> TimeColumn:
    stamps = list(schedule.stamps)
    for index, days in days_by_index.items():
        if days and (stamp := stamps[index]) and isinstance(stamp.day, date):
            stamps[index] = stamp._replace(day=stamp.day + timedelta(days=days))
    return replace(schedule, stamps=stamps)


def _dated_by(grid: Grid, gaps: list[int]) -> DatedBy | None:
    """A list of legs goes by the day of departure. In a list of turnarounds, the departure is the next leg's."""
    notions = read_header(grid.name("date")).notions
    if "arrival" in notions:
        return "arrival"
    ends_here = len(set(grid.texts("destination")) - {""}) == 1 and "origin" in grid
    if notions & {"departure", "origin"} or ends_here:
        return "departure"
    places = grid.column_map.places
    in_the_air = sum(gap % DAY < DAY // 2 for gap in gaps)
    leaves_first = places["departure"] < places["scheduled"]
    if not leaves_first and ("destination" in grid or 2 * in_the_air <= len(gaps)):
        return "arrival"
    return "departure" if leaves_first and notions & {"flight", "month", "operating"} else None
