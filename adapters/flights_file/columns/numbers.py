"""Flight numbers, from one column or from the airline's, the number's and the suffix's."""

import re
from functools import cache, lru_cache

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from dispatcher.errors import InputError
from dispatcher.flight_numbers import designator_of, normalise

_LIST = re.compile(r"""[\[ '"]*#(?:[/,;|+&( '"]+#)+[]) '",;]*""")
_NUMBER = re.compile(r"\b(?:[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])[ -]?[0-9]{1,5}[A-Z]?\b")
_AIRLINE = re.compile(r"[A-Za-z]{3}|[A-Za-z][A-Za-z0-9]|[0-9][A-Za-z]")
_IN_PAIRS = re.compile(r"([A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z]), ([0-9]{1,5})(?:, \w{2,3}, [0-9]{1,5})*")
"""What JSON's `[["ZQ", 1], ["XA", 9001]]` is joined to."""
_WITHOUT_AIRLINE = re.compile(r"[0-9]{1,5}[A-Za-z]?")


class _NoAirline(Exception):
    """The airline's column holds a name, where a number of digits alone needs its code."""


def read_numbers(grid: Grid) -> list[str | None]:
    rows = list(zip(grid.values("flight", _operating_number), grid.texts("airline"), grid.texts("suffix"), strict=True))
    known: dict[tuple[str | None, str, str], str] = {}
    causes: dict[tuple[str | None, str, str], str] = {}
    lacks_airline = cache(
        lambda: f"it lacks an airline's code; {grid.flag_for('airline')} names the column that has it"
    )
    for text, airline, suffix in set(rows):
        try:
            if text is not None:
                known[text, airline, suffix] = _number(text, airline, suffix)
        except (_NoAirline, InputError) as cause:
            causes[text, airline, suffix] = f"cannot be used: {str(cause) or lacks_airline()}"
    numbers = list(map(known.get, rows))
    for index, text in enumerate(grid.texts("flight") if None in numbers else ()):
        if not text or rows[index] in causes:
            grid.error(index, "flight", causes.get(rows[index], "is blank, and every flight needs a number"))
    unusual = {number for number in set(numbers) if number and not designator_of(number)}
    odd = [index for index, number in enumerate(numbers) if number in unusual]
    if len(odd) == len(numbers) > 0 and "airline" not in grid and "HEADER" not in (flag := grid.flag_for("airline")):
        grid.findings.warn(f"the flight numbers lack an airline, so those of two may be taken for one; try {flag}")
    grid.notice("the flight is not an airline's code and a number, and is taken as written", odd)
    return numbers


@lru_cache(maxsize=8192)
def numbers_in(text: str) -> tuple[str, ...]:
    """Those of a cell such as `BA4567, QF 8812`."""
    return tuple(map(normalise, _NUMBER.findall(text.upper())))


def _operating_number(text: str) -> str:
    """The first of a list: the operating flight, which its codeshares follow."""
    if ", " in text and (pairs := _IN_PAIRS.fullmatch(text)):
        return pairs[1] + pairs[2]
    listed = _NUMBER.findall(text.upper()) or text.split(", ")
    if len(listed) > 1 and _LIST.fullmatch(_WITHOUT_AIRLINE.sub("#", _NUMBER.sub("#", text.upper()))):
        return str(listed[0])
    return cells.code(text)


def _number(text: str, airline: str, suffix: str) -> str:
    if _WITHOUT_AIRLINE.fullmatch(text) and airline:
        airline = airline.partition(",")[0]
        if not _AIRLINE.fullmatch(airline):
            raise _NoAirline
        text = airline + text
    number = normalise(text)
    return normalise(number + suffix) if len(suffix) == 1 and suffix.isalpha() and number[-1].isdigit() else number
