"""Finds the columns that are parts of a whole: of the passengers, of the bags or of a date."""

from adapters.flights_file.columns.contents import Column, confirms
from adapters.flights_file.columns.headers import claims_of
from adapters.flights_file.columns.vocabulary import notions_of, spelling_of, words_in_header
from adapters.flights_file.columns.ways import ARRIVALS

# The ways to split those on board. The first part of each must be there. Infants have no seat, and are not counted.
_SPLITS = (
    ("adult adults adt adl erwachsene adultes adultos", "child children chd chld kinder enfants ninos"),
    ("male males", "female females", "child children chd chld"),
    ("economy econ eco coach y yc", "premium prem w", "business biz bus club j jc c", "first f fc"),
)
_BESIDE = frozenset(("passengers", "count", "number", "actual", "booked", "flight"))
_DATE_PARTS = {"year": ("y",), "month": ("m",), "day": ("d", "date")}


def parts_of_date(columns: list[Column]) -> dict[str, int]:
    """The places of year, month and day, where only the three together tell: `Y,M,D` or `Year,Month,Date`."""
    places = {}
    for part, names in _DATE_PARTS.items():
        named = (each for each in columns if each.header.notions == {part} or spelling_of(each.name) in names)
        if found := next((each for each in named if confirms(each, part)), None):
            places[part] = found.place
    return places if len(places) == len(_DATE_PARTS) else {}


def whole_of(part: Column, columns: list[Column]) -> str | None:
    """Whether a bare `Transfer`, `Terminating` or `Local` counts passengers or bags, going by the file's totals."""
    totals = {
        column: whole
        for column in columns
        for whole in ("passengers", "bags")
        if whole in claims_of(column.name, ARRIVALS) and confirms(column, whole)
    }
    if "local" in part.header.notions and all(part.typical_number() > total.typical_number() for total in totals):
        return None
    wholes = [whole for column, whole in totals.items() if column.place < part.place]
    follows_bags = wholes[-1:] == ["bags"] and "transfer" not in part.header.notions
    return "bags" if follows_bags or set(totals.values()) == {"bags"} else "passengers"


def parts_of_passengers(columns: list[Column], direction: str) -> list[Column]:
    """Empty unless each part is counted once, and there are at least two."""
    for split in _SPLITS:
        parts = [set(words.split()) for words in split]
        found = {
            column: named
            for column in columns
            if (named := _parts_named(column, parts, direction)) and confirms(column, "passengers")
        }
        every = [part for named in found.values() for part in named]
        if 0 in every and 1 < len(every) == len(set(every)):
            return list(found)
    return []


def _parts_named(column: Column, parts: list[set[str]], direction: str) -> list[int]:
    words = set(words_in_header(column.name)) - {"class", "cabin"}
    if words & {"premium", "prem"}:
        words -= parts[0]
    others = map(notions_of, words.difference(*parts))
    if any(other.unknown or other.known - _BESIDE - {direction} for other in others):
        return []
    return [index for index, part in enumerate(parts) if words & part]
