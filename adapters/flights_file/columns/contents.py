"""What a column's cells show it to be, whatever its header says."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import islice
from statistics import median

from adapters.flights_file.columns import cells, services
from adapters.flights_file.columns.headers import our_columns, read_header
from adapters.flights_file.columns.status_words import stage_of
from adapters.flights_file.columns.ways import ARRIVALS, DEPARTURES
from adapters.flights_file.findings import Unreadable
from adapters.flights_file.times.stamps import DAY, Stamp, month_of, read_stamp
from dispatcher.airport.aircraft import aircraft_type
from dispatcher.limits import MAX_BAGS

TIMES = frozenset((*ARRIVALS.times, *DEPARTURES.times, "arrival", "departure", "status_time"))
COUNTS = frozenset(
    ours
    for ours in our_columns(ARRIVALS) + our_columns(DEPARTURES)
    if ours.endswith(("bags", "passengers", "containers"))
)
FEWEST_ABOARD = 20
"""A column whose typical number is lower is no count of all on board."""
_SAMPLE = 80
_MOST = 0.7
"""The share of its cells that confirms a column. The rest may be mistakes, totals and repeated headers."""
_HIGHEST_BELT = 40
_FLIGHT = re.compile(r"([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])[ -]?[0-9]{1,5}[A-Z]?( ?[/,;| ].*)?", re.IGNORECASE)
_CALLSIGN = re.compile(r"[A-Z]{3}[0-9][0-9A-Z]{0,3}")
_DIGITS = re.compile(r"[0-9]{1,5}(\.0|[A-Za-z])?(, .*)?")
_AIRLINE = re.compile(r"([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])(, .*)?", re.IGNORECASE)
_ALSO_A_PLACE = re.compile(r"gate|r(un)?wa?y", re.IGNORECASE)
_TERMINAL = re.compile(r"T[1-5]|(?i:terminal) \w{1,2}")
_WHOLE = re.compile(r"[-+]?[0-9]{1,4}([.,]0+)?")


class Column:
    def __init__(self, place: int, name: str, raw: list[str]) -> None:
        self.place, self.name, self.header, self.raw = place, name, read_header(name), raw

    @cached_property
    def sample(self) -> Counter[str]:
        """Its commonest cells that are not blank, each with its count."""
        found: Counter[str] = Counter()
        for text, count in Counter(self.raw).most_common(_SAMPLE):
            if text != self.name and (tidied := cells.tidy(text)):
                found[tidied] += count
        return found

    @cached_property
    def filled(self) -> int:
        return len(self.raw) - self.raw.count("") if self.sample else 0

    def share(self, test: Callable[[str], object]) -> float:
        return sum(count for text, count in self.sample.items() if _passes(test, text)) / (self.sample.total() or 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return self.share(test) >= _MOST

    def typical_number(self) -> float:
        numbers = [_number(text) for text in self.sample if _WHOLE.fullmatch(text)]
        return median(numbers) if numbers else 0


def confirms(column: Column, ours: str) -> bool:
    """Whether the cells are what such a column holds."""
    if ours in TIMES:
        clocks = column.share(has_clock)
        timed = clocks + (column.share(stage_of) if clocks else 0)
        return timed >= _MOST and not contradicts(column, ours)
    if ours in COUNTS:
        vague = column.header.notions - {"number", "arrival", "departure", "destination", "flight", "airport"} == {
            "baggage"
        }
        return column.mostly(_is_count) and not (vague and not column.share(_between(_HIGHEST_BELT + 1, MAX_BAGS)))
    if ours in ("origin", "destination"):
        named_outright = bool(column.header.notions & {"origin", "destination", "arrival", "departure"})
        return column.mostly(_is_place) and (named_outright or len(column.sample) > 1)
    if ours == "direction":
        lone = len(column.header.notions & {"arrival", "departure"}) == 1
        return column.mostly(cells.direction) or (lone and column.mostly(is_yes_or_no))
    if ours == "diverted" and "destination" in column.header.notions:
        return column.mostly(_is_place) and 2 * column.filled < len(column.raw)
    if ours == "terminal" and "passengers" in column.header.notions:  # else it counts those who stay here
        return bool(column.sample) and column.typical_number() < 10
    test = _TESTS.get("date" if ours.endswith("_date") else ours)
    return (column.mostly(test) if test else bool(column.sample)) and not contradicts(column, ours)


def contradicts(column: Column, ours: str) -> bool:
    """Whether the cells are plainly something else. Cells that are only unreadable are mistakes, to be reported."""
    if ours in TIMES:
        if _ALSO_A_PLACE.search(column.name) and "time" not in column.header.notions:
            return column.mostly(lambda text: len(text) < 4 or not has_clock(text))
        only_zeros = set(column.sample) == {"0"}
        return (column.mostly(is_yes_or_no) and not only_zeros) or _holds_durations(column)
    if ours in COUNTS:
        return column.mostly(
            lambda text: (
                (text.isalpha() and text not in "xX" and is_yes_or_no(text)) or (":" in text and has_clock(text))
            )
        )
    if ours in ("stand", "terminal", "carousel", "origin", "destination"):
        return column.mostly(lambda text: (":" in text and has_clock(text)) or text.lower() in ("true", "false"))
    if ours == "cancelled" and "cnx" in column.header.notions:
        return column.share(_between(2, MAX_BAGS)) > 0
    if ours == "date":
        return "day" in column.header.notions and not column.share(has_day)
    if ours == "service":
        return holds_directions(column) or _holds_both_directions(column)
    return ours == "status" and holds_directions(column)


def _holds_both_directions(column: Column) -> bool:
    """`I` and `D` are international and domestic."""
    both = set(map(cells.direction_word, column.sample)) == {"arrival", "departure"}
    return both and set(map(str.upper, column.sample)) != {"I", "D"}


def holds_directions(column: Column) -> bool:
    """In whole words, which no other column has."""
    return column.mostly(lambda text: len(text) > 4 and cells.direction_word(text) and not stage_of(text))


def says_itself(column: Column) -> bool:
    """Whether its cells leave no doubt, under any header."""
    named = {cells.direction_word(text) if len(text) > 3 else None for text in column.sample}
    if holds_directions(column) or (named == {"arrival", "departure"} and not all(map(stage_of, column.sample))):
        return True
    if column.header.notions & {"type", "service", "origin"} and _holds_both_directions(column):
        return True
    if column.header.notions.isdisjoint(("else", "arrival", "departure")) and services.names_both_kinds(column.sample):
        return True
    return _holds_terminals(column) or column.mostly(lambda text: text.lower() in ("international", "domestic"))


def _holds_terminals(column: Column) -> bool:
    """`Hall` over `T2`. A header with other words of ours, as in `Dep terminal` or `Gate`, says what it is."""
    return column.header.notions <= {"else"} and column.share(_TERMINAL.fullmatch) == 1


def meaning_of(column: Column) -> str | None:
    """For a column whose header says little or nothing that we know."""
    texts = {text.upper() for text in column.sample}
    vague = not column.header.unknown
    if not texts:
        return None
    if _holds_terminals(column):
        return "terminal"
    if all(map(cells.direction_word, texts)) and texts != {"D"} and not texts <= {"I", "D"}:
        both = len(set(map(cells.direction_word, texts))) == 2
        return "direction" if vague or both or holds_directions(column) else None
    if all(cells.border_word(text) is not None for text in texts) and not texts <= {"D", "S"}:
        return "international" if vague or len(texts) > 1 or len(min(texts)) > 1 else None
    if vague and column.share(_is_aircraft) >= 0.5 and "type" in column.header.notions:
        return "aircraft"
    if len(texts) < 12 and any(len(text) > 2 and services.by_status(text) for text in texts):
        return "service"
    if (
        vague
        and texts & {"AIR", "FLIGHT", "PLANE", "AIRCRAFT", "PASSENGER", "PAX"}
        and any(map(services.by_words, texts))
    ):
        return "service"
    if vague and "type" in column.header.notions and ("J" in texts or texts in ({"P", "C"}, {"P", "F"})):
        return "service" if all(len(text) == 1 for text in texts) else None
    return "status" if column.share(lambda text: len(text) > 2 and stage_of(text)) >= 0.5 else None


def gaps_between(one: Column, other: Column) -> list[int]:
    """The seconds between the two columns' clocks, in the first rows that have both."""
    pairs = islice(filter(all, zip(one.raw, other.raw, strict=True)), _SAMPLE)
    clocks = [[stamp_of(text).seconds for text in pair] for pair in pairs]
    return [abs((a - b + DAY // 2) % DAY - DAY // 2) for a, b in clocks if a is not None and b is not None]


def stamp_of(text: str) -> Stamp:
    """Empty if the cell is no date or time."""
    try:
        return read_stamp(text)
    except Unreadable:
        return Stamp()


def has_clock(text: str) -> bool:
    return stamp_of(text).seconds is not None


def has_day(text: str) -> bool:
    return stamp_of(text).day is not None


def is_moment(text: str) -> bool:
    """Beyond doubt, unlike `1200` or `00:00`."""
    return ":" in text and (has_day(text) or bool(stamp_of(text).seconds))


def is_whole_flight_number(text: str) -> bool:
    return bool(_FLIGHT.fullmatch(text) or _CALLSIGN.fullmatch(text))


def is_whole_number(text: str) -> bool:
    return bool(_WHOLE.fullmatch(text))


def _holds_durations(column: Column) -> bool:
    """Minutes such as 95, 180 or -6 are no times of day."""
    odd = [text for text in column.sample if is_whole_number(text) and not has_clock(text)]
    return (
        column.share(is_whole_number) >= _MOST and 5 * len(odd) >= len(column.sample) and column.typical_number() < 900
    )


def _passes(test: Callable[[str], object], text: str) -> bool:
    try:
        return bool(test(text))
    except Unreadable:
        return False


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _is_count(text: str) -> bool:
    return cells.count(text, MAX_BAGS, "point") >= 0


def is_yes_or_no(text: str) -> bool:
    return _passes(lambda each: cells.yes_or_no(each) is not None, text)


def _is_place(text: str) -> bool:
    return text[0].isalpha() and not is_yes_or_no(text) and stamp_of(text) == Stamp()


def _is_aircraft(text: str) -> bool:
    return bool(aircraft_type(text) or (not text.isalpha() and services.by_aircraft(text)))


def _between(least: int, most: int) -> Callable[[str], bool]:
    return lambda text: is_whole_number(text) and least <= _number(text) <= most


_TESTS: dict[str, Callable[[str], object]] = {
    "flight": lambda text: is_whole_flight_number(text) or _DIGITS.fullmatch(text),
    "airline": _AIRLINE.fullmatch,
    "date": has_day,
    "year": lambda text: _between(2000, 2099)(text) or _between(10, 99)(text),
    "month": month_of,
    "day": _between(1, 31),
    "days_later": lambda text: _between(-1, 2)(text) or is_yes_or_no(text),
    "hour": lambda text: _between(0, 24)(text) or (":" in text and has_clock(text)),
    "minute": _between(0, 59),
    "delay": lambda text: cells.delay(text) is not None,
    "status": stage_of,
    "aircraft": _is_aircraft,
    "terminal": lambda text: len(text) < 30,
    "stand": lambda text: len(text) < 12,
    "carousel": lambda text: len(text) < 12,
    "international": lambda text: cells.crosses_border(text) is not None,
    "domestic": lambda text: cells.crosses_border(text) is not None,
    "service": lambda text: not is_whole_number(text),
    "cargo": lambda text: is_yes_or_no(text) or services.by_status(text),
    "passenger_flight": is_yes_or_no,
    **dict.fromkeys(("cancelled", "diverted"), lambda text: is_yes_or_no(text) or stage_of(text) or is_moment(text)),
}
