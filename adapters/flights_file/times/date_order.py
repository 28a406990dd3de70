"""Day first or month first, as the whole file shows."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.options import DateOrder
from adapters.flights_file.times.column import TimeColumn
from adapters.flights_file.times.stamps import NO_YEAR, Readings, Stamp
from dispatcher.limits import MAX_DELAY
from dispatcher.validation import quote

ORDER_NAMES: dict[DateOrder, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_USUAL: tuple[DateOrder, ...] = ("dmy", "mdy")


class _FirstDate(NamedTuple):
    """The first cell that holds a date."""

    row: int
    column: str
    text: str


def find_date_order(grid: Grid, columns: list[TimeColumn], given: DateOrder | None) -> DateOrder | None:
    """None if the file leaves it open, which is then among the findings. `columns` starts with the scheduled time."""
    witnesses = _witnesses(grid, columns)
    if given or not witnesses:
        return given or "dmy"
    for witness in witnesses.values():
        if stated := read_header(witness.column).date_order:
            return stated
    proofs = {order: [day for day in witnesses if _exists_only_under(order, day)] for order in _USUAL}
    if all(proofs.values()):
        _ask_about_conflict(grid, witnesses[proofs["dmy"][0]], witnesses[proofs["mdy"][0]])
        return None
    orders = [order for order in _USUAL if proofs[order]] or _orders_that_fit(columns)
    open_days = [day for day in witnesses if day.dmy and day.mdy and day.dmy != day.mdy]
    if len(orders) > 1 and open_days and not all(day.dotted for day in open_days):
        _ask(grid, witnesses[open_days[0]], open_days[0], _USUAL)
        return None
    return _unless_year_first(grid, witnesses, orders[0], proven=len(orders) == 1 or not open_days)


def _witnesses(grid: Grid, columns: list[TimeColumn]) -> dict[Readings, _FirstDate]:
    found: dict[Readings, _FirstDate] = {}
    for column in columns:
        for index, stamp in enumerate(column.stamps):
            if stamp and isinstance(stamp.day, Readings) and stamp.day not in found:
                ours = column.source_of_date(grid, index)
                found[stamp.day] = _FirstDate(grid.rows[index].number, grid.name(ours), grid.texts(ours)[index])
    return found


def _exists_only_under(order: DateOrder, day: Readings) -> bool:
    return [each for each in _USUAL if day.under(each)] == [order]


def _orders_that_fit(columns: list[TimeColumn]) -> list[DateOrder]:
    """A flight due on 01/02 that lands on 02/02 is a day late, not a month."""
    fitting = [order for order in _USUAL if all(gap <= MAX_DELAY.days for gap in _days_off_schedule(columns, order))]
    return fitting or list(_USUAL)


def _days_off_schedule(columns: list[TimeColumn], order: DateOrder) -> Iterator[int]:
    def day_of(stamp: Stamp | None) -> date | None:
        return stamp and (stamp.day.under(order) if isinstance(stamp.day, Readings) else stamp.day)

    for column in columns[1:]:
        for due, day in zip(map(day_of, columns[0].stamps), map(day_of, column.stamps), strict=True):
            if due and day and (due.year == NO_YEAR) == (day.year == NO_YEAR):
                yield abs((day - due).days)


def _unless_year_first(
    grid: Grid, witnesses: dict[Readings, _FirstDate], order: DateOrder, proven: bool
) -> DateOrder | None:
    """25/12/19 and 25/12/20 are Christmas a year apart, or two days in a row. A lone 25/12/19 takes the usual order."""
    usual, year_first = ([day.under(each) for day in witnesses] for each in (order, "ymd"))
    first = next(iter(witnesses))
    doubtful = all(year_first) and year_first != usual
    if doubtful and (not all(usual) or _span(year_first) < _span(usual) > 300):
        _ask(grid, witnesses[first], first, (order, "ymd"))
        return None
    if doubtful or not proven:
        example = f"{quote(witnesses[first].text)} is {_spelled(first.under(order))}"
        grid.findings.notice(f"dates are read {ORDER_NAMES[order]}, so {example}; --date-order says otherwise")
    return order


def _span(days: list[date | None]) -> int:
    ordinals = [day.toordinal() for day in days if day]
    return max(ordinals) - min(ordinals)


def _ask(grid: Grid, witness: _FirstDate, day: Readings, orders: tuple[DateOrder, ...]) -> None:
    choices = " or ".join(f"{_spelled(day.under(order))} (--date-order {order})" for order in orders)
    message = f"{quote(witness.text)} may be {choices}, and nothing in the file shows which"
    grid.findings.question(witness.row, witness.column, message)


def _ask_about_conflict(grid: Grid, day_first: _FirstDate, month_first: _FirstDate) -> None:
    other = f"{quote(day_first.text)} in {grid.findings.place(day_first.row)} has the day first"
    advice = "--date-order dmy or --date-order mdy lists the dates to mend"
    message = f"{quote(month_first.text)} has the month first, but {other}; {advice}"
    grid.findings.question(month_first.row, month_first.column, message)


def _spelled(day: date | None) -> str:
    if day is None:
        return "no date"
    return f"{day.day} {day:%B}" + (f" {day.year}" if day.year != NO_YEAR else "")
