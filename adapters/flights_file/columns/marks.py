"""Speaks of unused columns whose two values split the rows, and may mark departures or flights that need no belt."""

from collections.abc import Iterator
from itertools import compress

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.choice import Choice
from adapters.flights_file.columns.contents import Column, is_yes_or_no
from adapters.flights_file.columns.vocabulary import spelling_of, words_in_header
from dispatcher.validation import quote

_VAGUE = frozenset(("flight", "arrival", "type", "code", "flag", "operating", "count", "cargo", "train"))
_HARMLESS = frozenset(
    """vip heavy wide widebody narrowbody etops tow towed towing remote contact bridge jetbridge airbridge bussed
    charter lcc lowcost weekend holiday night peak late early ontime otp punctual priority security visa eu
    slot wave shift zone area level deice deicing catering cleaning gpu checked verified locked manual""".split()  # noqa: SIM905
)
_OPERATES = frozenset(("operated", "operating", "operates", "active", "flown", "valid", "revenue", "commercial"))
_MOST_NAMED = 3


def warnings_about_marks(choice: Choice, unused: list[Column]) -> Iterator[str]:
    """`Operated` has the words of a codeshare's column, and is doubted too."""
    operated = [
        choice.columns[choice.places[ours]] for ours in {"operated_by"} & choice.places.keys() - {*choice.given}
    ]
    doubted = [column for column in (*operated, *unused) if _may_mark(column)]
    doubted.sort(key=lambda column: _OPERATES.isdisjoint(words_in_header(column.name)))
    found = [warning for column in doubted if (warning := _of_no_belt(choice, column) or _of_direction(choice, column))]
    yield from found[:_MOST_NAMED]


def _may_mark(column: Column) -> bool:
    splits = len(column.sample) == 2 or (len(column.sample) == 1 and "" in column.raw)
    return splits and column.header.notions <= _VAGUE and _HARMLESS.isdisjoint(words_in_header(column.name))


def _of_no_belt(choice: Choice, column: Column) -> str | None:
    spare = [ours for ours in ("cancelled", "cargo") if ours not in choice.places]
    if not spare or {"cancelled", "cargo"} & choice.given.keys() or column.share(is_yes_or_no) < 1:
        return None
    words = set(words_in_header(column.name))
    if words & _OPERATES:
        marks = [text for text in column.sample if cells.yes_or_no(text) == bool(words & {"non", "not"})]
    else:
        marks = sorted(column.sample, key=lambda text: (column.sample[text], not cells.yes_or_no(text)))
    if not marks:
        return None
    marked = [text == marks[0] for text in cells.tidied(column.raw)]
    if words.isdisjoint(("revenue", "commercial")) and _any_has(choice, marked, choice.way.actual, "touchdown"):
        return None
    if "bus" in words and "train" not in column.header.notions and _any_has(choice, marked, "stand"):  # a remote one
        return None
    has_statuses = choice.places.keys() & {"status", "cancelled"}
    if has_statuses and words.isdisjoint(_OPERATES) and _any_has(choice, marked, "bags", "passengers"):
        return None
    if "operating" in column.header.notions and _are_codeshares(choice, marked):
        return None
    flag = choice.flag(spare[0], column, marks[0])
    return f"{_subject(column)}; if {quote(marks[0])} marks flights that need no belt, give {flag}"


def _of_direction(choice: Choice, column: Column) -> str | None:
    """Arrivals and departures are about as many. Under a header that we do not know, only 1 and 2 are doubted."""
    codes = sorted(column.sample)
    coded = codes == ["1", "2"] or (not column.header.unknown and all(len(spelling_of(code)) < 4 for code in codes))
    even = len(codes) == 2 and 3 * min(column.sample.values()) >= column.sample.total()
    if not (coded and even) or column.share(is_yes_or_no) == 1 or choice.tells_direction():
        return None
    flag = choice.flag("direction", column, codes[0])
    return f"{_subject(column)}; if {quote(codes[0])} marks arrivals and {quote(codes[1])} departures, give {flag}"


def _subject(column: Column) -> str:
    return f"column {quote(column.name or f'#{column.place + 1}')} splits the rows, and leaves none out"


def _any_has(choice: Choice, marked: list[bool], *ours: str) -> bool:
    """Whether a marked row has a time or a count in one of these columns."""
    columns = (choice.columns[choice.places[name]] for name in ours if name in choice.places)
    return any(cells.tidy(text).strip("0:.") for each in columns for text in compress(each.raw, marked))


def _are_codeshares(choice: Choice, marked: list[bool]) -> bool:
    """Whether each marked row has the scheduled time of one that is not marked."""
    if "scheduled" not in choice.places:
        return False
    rows = list(zip(marked, choice.columns[choice.places["scheduled"]].raw, strict=True))
    return {time for mark, time in rows if mark} <= {time for mark, time in rows if not mark}
