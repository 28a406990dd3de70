"""Finds the columns that count passengers by age or by class, where none counts them all."""

from adapters.flights_file.columns.contents import Column, confirms
from adapters.flights_file.columns.vocabulary import notions_of, words_in_header

# The ways to split those on board. The first part of each must be there. Infants have no seat, and are not counted.
_SPLITS = (
    ("adult adults adt adl erwachsene adultes adultos", "child children chd chld kinder enfants ninos"),
    ("male males", "female females", "child children chd chld"),
    ("economy econ eco coach y yc", "premium prem w", "business biz bus club j jc c", "first f fc"),
)
_BESIDE = frozenset(("passengers", "count", "number", "actual", "booked", "flight"))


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
