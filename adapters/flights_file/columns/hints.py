"""Speaks of the columns that are not used, and of the flags that would use them."""

from collections.abc import Iterator
from itertools import compress, pairwise

from adapters.flights_file.columns import cells, contents
from adapters.flights_file.columns.choice import MOST_ABOARD, Choice
from adapters.flights_file.columns.contents import FEWEST_ABOARD, Column, confirms
from adapters.flights_file.columns.headers import claims_of, our_columns, seen_from
from adapters.flights_file.columns.marks import warnings_about_marks
from adapters.flights_file.columns.status_words import stage_of
from dispatcher.validation import quote

_LOOKS = {
    "status": "a status",
    "cancelled": "a mark of cancellation",
    "direction": "a direction",
    "on_block": "an actual time",
    "off_block": "an actual time",
    "estimated": "an estimated time",
    "bags": "a count of bags",
    "passengers": "a count of passengers",
    "transfer_passengers": "a count of transfer passengers",
    "transfer_bags": "a count of transfer bags",
    "stand": "a stand",
}
_NEUTRAL = frozenset(("flight", "own", "both", "type", "code", "name", "flag", "time", "date", "utc", "local", "count"))
_NEVER = frozenset(("else", "other", "there", "transfer", "transit", "belt", "first", "last", "minutes", "cancelled"))


def warnings_about_unused(choice: Choice) -> Iterator[str]:
    """One for each column that would change the plan."""
    free = [column for column in choice.columns if choice.is_free(column) and column.place not in choice.twins]
    unexplained = []
    for column in filter(lambda column: column.sample, free):
        if ours := _by_header(choice, column) or _by_cells(choice, column) or _by_nearness(choice, column):
            name = quote(column.name or f"#{column.place + 1}")
            if ours == "count":
                flags = " or ".join(choice.flag(each, column) for each in ("passengers", "bags"))
                yield f"column {name} looks like a count, and is not used; if it is one, give {flags}"
            else:
                yield f"column {name} looks like {_LOOKS[ours]}, and is not used; {choice.flag(ours, column)} uses it"
        else:
            unexplained.append(column)
    yield from warnings_about_marks(choice, unexplained)


def suggestion(choice: Choice, ours: str, *, only_unused: bool = False) -> str | None:
    """The flag for the column that comes nearest to a flight number, an airline or a scheduled time."""

    def fits(column: Column) -> bool:
        if ours == "flight":
            varied = 2 * len(column.sample) > min(column.filled, 80)
            return varied and column.mostly(contents.is_whole_flight_number) and not column.header.notions & _NO_FLIGHT
        notions = seen_from(choice.way, column.header.notions)
        timed = ours != "scheduled" or not column.mostly(contents.is_whole_number) or _holds_clock_figures(column)
        return confirms(column, ours) and timed and not notions & {"other", "else", "span", "there", "here", "delay"}

    spoken_for = {place for name, place in choice.places.items() if only_unused or name not in choice.way.times[1:]}
    found = [column for column in choice.columns if column.place not in spoken_for and fits(column)]
    known = [column.place for column in found if not choice.is_free(column)]
    if ours == "scheduled" and known:  # a schedule stands before the estimate and the actual time
        found = [column for column in found if column.place <= known[0]]
    best = max(found, key=lambda column: (choice.is_free(column), column.filled), default=None)
    if best is None and ours == "flight":
        return _airline_and_number(choice)
    return choice.flag(ours, best) if best else None


def _airline_and_number(choice: Choice) -> str | None:
    for airline, number in pairwise(choice.columns):
        coded = confirms(airline, "airline") and airline.mostly(lambda text: len(text) == 2)
        if coded and confirms(number, "flight") and choice.is_free(number):
            return f"{choice.flag('airline', airline)} {choice.flag('flight', number)}"
    return None


_NO_FLIGHT = frozenset(("aircraft", "stand", "gate", "bay", "registration", "codeshare"))


def _is_missing(choice: Choice, ours: str) -> bool:
    if ours in choice.given or ours not in our_columns(choice.way):
        return False
    if ours.startswith("transfer_") and ours.removeprefix("transfer_") not in choice.places:
        return False
    stand_ins = {"bags": ("local_bags",), "passengers": ("local_passengers", "bags", "local_bags")}.get(ours, ())
    present = (choice.places[name] for name in (ours, *stand_ins) if name in choice.places)
    return not any(choice.columns[place].sample for place in present)


def _by_header(choice: Choice, column: Column) -> str | None:
    """It has the words of one of our columns, and others that we lack."""
    notions = column.header.notions
    if "passengers" in notions and column.typical_number() >= MOST_ABOARD:  # such as their fares
        return None
    if {"cancelled", "blank"} <= notions and _is_missing(choice, "cancelled"):
        return "cancelled"
    for ours, claim in claims_of(column.name, choice.way).items():
        outright = not claim.needs_proof or ours == "bags"
        if (
            ours in _LOOKS
            and outright
            and _is_missing(choice, ours)
            and (ours in notions & {"status"} or confirms(column, ours))
        ):
            return ours
    seen = seen_from(choice.way, notions)
    if part := _part_that_flies_on(choice, column):
        return part
    if seen & _NEVER:
        return None
    for notion, ours in (("bags", "bags"), ("baggage", "bags"), ("passengers", "passengers")):
        if (
            notion in seen
            and _is_missing(choice, ours)
            and confirms(column, ours)
            and column.typical_number() >= FEWEST_ABOARD
        ):
            return ours
    actual = choice.way.actual
    if (
        "actual" in seen
        and _is_missing(choice, actual)
        and confirms(column, actual)
        and choice.follows_schedule(column)
    ):
        return actual
    return None


def _part_that_flies_on(choice: Choice, column: Column) -> str | None:
    """A second count of passengers or bags, which is well below the first and has a word that may mean transfer."""
    notions = column.header.notions
    total = "bags" if notions & {"bags", "baggage"} else "passengers"
    if {"transfer", "percent"} <= notions:
        total = total if "passengers" in choice.places else "bags"
        wanted = _is_missing(choice, f"transfer_{total}") and f"local_{total}" not in choice.places
        return f"transfer_{total}" if wanted and column.mostly(cells.percentage) else None
    part = f"transfer_{total}"
    strange = any(len(word) > 2 for word in column.header.unknown) and notions & {"passengers", "bags"}
    if "else" in notions or not (strange or "transfer" in notions) or f"local_{total}" in choice.places:
        return None
    if not _is_missing(choice, part) or not confirms(column, part):
        return None
    whole = choice.columns[choice.places[total]].typical_number()
    return part if (0.05 * whole if strange else 0) < column.typical_number() < 0.7 * whole else None


def _by_cells(choice: Choice, column: Column) -> str | None:
    notions = seen_from(choice.way, column.header.notions)
    if not notions & {"other", "there", "codeshare", "bags", "baggage"} and "status" not in choice.given:
        texts = (text for text in set(column.raw) if len(text) > 2 and text[:2].isalpha() and text != column.name)
        wordy = not column.mostly(lambda text: text.isupper() and len(text) < 5) or column.mostly(stage_of)
        if wordy and _is_missing(choice, "status") and any(stage_of(text) == "cancelled" for text in texts):
            return "status"
    if not notions <= _NEUTRAL:
        return None
    if _is_missing(choice, "direction") and _holds_two_directions(column):
        return "direction"
    if column.mostly(contents.is_whole_number) and not _holds_clock_figures(column):
        counted = confirms(column, "bags") and len(column.sample) > 1 and column.typical_number() >= FEWEST_ABOARD
        wanted = _is_missing(choice, "bags") and _is_missing(choice, "passengers") and notions <= {"count", "own"}
        return "count" if counted and wanted and column.typical_number() < MOST_ABOARD else None
    actual = choice.way.actual
    timed = confirms(column, actual) and choice.follows_schedule(column)
    return actual if timed and _is_missing(choice, actual) and "touchdown" not in choice.places else None


def _by_nearness(choice: Choice, column: Column) -> str | None:
    """Times near the schedule, under a header that may mean something else, such as `Updated` or `Block time`."""
    notions, actual = seen_from(choice.way, column.header.notions), choice.way.actual
    if notions == {"span", "time"}:
        at_stand = actual in choice.places and "block" in choice.columns[choice.places[actual]].header.notions
        ours, wanted = actual, not at_stand and actual not in choice.given
    else:
        harmless = (notions - {"else"} if "changed" in notions else notions) & (_NEVER | {"scheduled", "planned"})
        untimed = _is_missing(choice, "estimated") and "touchdown" not in choice.places
        untimed = untimed and (_is_missing(choice, actual) or _tells_of_those_to_come(choice, column))
        ours, wanted = "estimated", untimed and not harmless
    if not wanted or (column.mostly(contents.is_whole_number) and not _holds_clock_figures(column)):
        return None
    return ours if confirms(column, ours) and choice.follows_schedule(column, share=0.75) else None


def _tells_of_those_to_come(choice: Choice, column: Column) -> bool:
    """Whether it is filled in a row without an actual time, where no estimated touch-down is there to do that."""
    place = choice.places.get(choice.way.actual)
    if place is None or "estimated_touchdown" in choice.places or "changed" in column.header.notions:
        return False
    return "" in compress(choice.columns[place].raw, column.raw)


def _holds_two_directions(column: Column) -> bool:
    return column.share(cells.direction) == 1 and len(set(map(cells.direction, column.sample))) == 2 == len(
        column.sample
    )


def _holds_clock_figures(column: Column) -> bool:
    return column.share(contents.has_clock) == 1 and any(len(text) == 4 for text in column.sample)
