"""Finds a table's header, and the place of each of our columns under it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from adapters.flights_file.columns.choice import Choice
from adapters.flights_file.columns.contents import Column
from adapters.flights_file.columns.headers import claims_of, is_known, our_columns, read_header
from adapters.flights_file.columns.hints import suggestion, warnings_about_unused
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.columns.ways import ARRIVALS, DEPARTURES, Way
from adapters.flights_file.findings import listing
from adapters.flights_file.formats.table import Row, Table, columns_of
from dispatcher.errors import InputError
from dispatcher.validation import quote, suggest

ROWS_ABOVE_HEADER = 60
MARKED = {"direction": ("arrival", "departure"), "cancelled": ("yes", "no"), "cargo": ("yes", "no")}
"""The columns that may be named with a mark: what a cell means if it holds the mark, and what otherwise."""
_HEADERS_TRIED = 4
_DATA = re.compile(r"^[^ ]{0,3} ?[0-9]{2}")
_POSITION = re.compile(r"#([1-9][0-9]{0,2})")


@dataclass(frozen=True)
class ColumnMap:
    table: Table
    title: list[Row]
    header: Row
    body: list[Row]
    places: dict[str, int]
    """Our name to the index of its column."""
    spares: dict[str, list[int]] = field(default_factory=dict)
    """Further columns of the same meaning."""
    choice: Choice | None = None
    """How the places were found, unless by name alone."""
    marks: dict[str, str] = field(default_factory=dict)
    """For a column that was named as `Operated=N`, the cell that means yes."""

    def name_of(self, place: int) -> str:
        return self.header.cell(place) or f"#{place + 1}"


class NoHeader(InputError):
    """The table does not have the columns that are needed."""


def find_column_map(table: Table, named: Mapping[str, str], needed: Sequence[str], way: Way) -> ColumnMap:
    """`named` holds the person's own --column flags, and `needed` the columns without which it is no header."""
    for ours in named:
        if ours not in our_columns(ARRIVALS) + our_columns(DEPARTURES):
            hint = suggest(ours, our_columns(way)) or f"; they are {', '.join(our_columns(way))}"
            raise InputError(f"--column {ours}=...: {quote(ours)} is not one of our columns{hint}")
    named = {ours: theirs for ours, theirs in named.items() if ours in our_columns(way)}
    marks = {}
    for ours in MARKED.keys() & named.keys():
        if "=" in named[ours] and not any(named[ours] in row.cells for row in table.rows[:ROWS_ABOVE_HEADER]):
            named[ours], _, marks[ours] = named[ours].rpartition("=")
    for index in _likely_headers(table, named, needed, way):
        header, body = _split(table.rows, index, named, needed, way)
        choice = _choose(header, body, named, way)
        if all(ours in choice.places for ours in needed):
            if mistakes := [*_not_found(header, named), *choice.mistakes]:
                raise InputError(f"{_where(table, header)}: " + "\n  ".join(mistakes))
            for warning in (*choice.warnings, *warnings_about_unused(choice)):
                table.findings.warn(warning)
            return ColumnMap(table, table.rows[:index], header, body, choice.places, choice.spares, choice, marks)
    raise NoHeader(_explain_missing(table, named, needed, way))


def find_named(header: Row, theirs: str) -> list[int]:
    if not theirs:
        return []
    if exact := [place for place, name in enumerate(header.cells) if name == theirs]:
        return exact
    if position := _POSITION.fullmatch(theirs):
        return [int(position[1]) - 1] if int(position[1]) <= len(header.cells) else []
    return [place for place, name in enumerate(header.cells) if spelling_of(name) == (spelling_of(theirs) or None)]


def _likely_headers(table: Table, named: Mapping[str, str], needed: Sequence[str], way: Way) -> list[int]:
    """The rows whose words allow it, from the top. A title that has far fewer of our words comes after them."""
    scores = {}
    keyed = bool(table.rows) and table.rows[0].number == 0
    for index, row in enumerate(table.rows[: 1 if keyed else ROWS_ABOVE_HEADER]):
        claimed = _claimed(row, named, way)
        if sum(map(bool, row.cells)) >= len(needed) and all(ours in claimed for ours in needed):
            scores[index] = sum(map(is_known, row.cells))
    most = max(scores.values(), default=0)
    return sorted(scores, key=lambda index: 2 * scores[index] < most)[:_HEADERS_TRIED]


def _claimed(row: Row, named: Mapping[str, str], way: Way) -> dict[str, int]:
    """For each of our columns, the first place whose words may mean it."""
    found = {ours: places[0] for ours, theirs in named.items() if (places := find_named(row, theirs))}
    for place, name in sorted(enumerate(row.cells), key=lambda cell: "flight" not in read_header(cell[1]).notions):
        for ours in () if _DATA.search(name) else claims_of(name, way).keys() - named.keys():
            found.setdefault(ours, place)
    for stand_in in ("date", "hour"):
        if stand_in in found and "scheduled" not in named:
            found.setdefault("scheduled", found[stand_in])
    return found


def _choose(header: Row, body: list[Row], named: Mapping[str, str], way: Way) -> Choice:
    texts = columns_of(body)
    texts += [[""] * len(body)] * (len(header.cells) - len(texts))
    columns = [Column(place, header.cell(place), raw) for place, raw in enumerate(texts)]
    return Choice(columns, way, {ours: next(iter(find_named(header, theirs)), None) for ours, theirs in named.items()})


def _split(
    rows: list[Row], index: int, named: Mapping[str, str], needed: Sequence[str], way: Way
) -> tuple[Row, list[Row]]:
    """The header and the rows under it. The header may take two rows, or none if columns are given by position."""
    first, rest = rows[index], rows[index + 1 :]
    claimed = _claimed(first, named, way)
    places = [claimed[ours] for ours in needed]
    by_position = {int(given[1]) - 1 for given in map(_POSITION.fullmatch, named.values()) if given}
    if by_position.issuperset(places) and all(re.search("[0-9]", first.cell(place)) for place in places):
        return Row(0, [""] * max(len(row.cells) for row in rows[index:])), rows[index:]
    if rest and _is_lower_header(rest[0], first, places[0]):
        return _join_headers(first, rest[0]), rest[1:]
    if index and _names_both_directions(rows[index - 1]):
        return _join_headers(rows[index - 1], first)._replace(number=first.number), rest
    return first, rest


def _names_both_directions(row: Row) -> bool:
    """As above the two halves of a list of turnarounds."""
    return {read_header(text).notions for text in row.cells if text} == {frozenset([way]) for way in ARRIVALS[:2]}


def _is_lower_header(row: Row, upper: Row, flight: int) -> bool:
    words = [cell for place, cell in enumerate(row.cells) if cell and cell != upper.cell(place)]
    no_flight = spelling_of(row.cell(flight)) in ("", "no", "number", spelling_of(upper.cell(flight)))
    return no_flight and len(words) > 1 and not any(re.search("[0-9]", word) for word in words)


def _join_headers(upper: Row, lower: Row) -> Row:
    """`Scheduled` over `Date` and `Time` becomes `Scheduled Date` and `Scheduled Time`."""
    names, group = [], ""
    for place in range(max(len(upper.cells), len(lower.cells))):
        group, below = upper.cell(place) or group, lower.cell(place)
        joined = f"{group} {below}" if below and below != group else upper.cell(place)
        apart = is_known(below) and not is_known(joined) and not upper.cell(place)
        names.append(below if apart and read_header(group).notions.isdisjoint(ARRIVALS[:2]) else joined)
    return Row(upper.number, names)


def _explain_missing(table: Table, named: Mapping[str, str], needed: Sequence[str], way: Way) -> str:
    if not table.rows:
        return f"{table.findings.name}: holds no rows"
    top = table.rows[:ROWS_ABOVE_HEADER]
    widest = max(sum(map(bool, row.cells)) for row in top)
    wide = [index for index, row in enumerate(top) if 2 * sum(map(bool, row.cells)) > widest]
    worded = [index for index in wide[:5] if not any(re.search("[0-9]{2}", text) for text in top[index].cells)]
    index = max(worded or wide[:1], key=lambda index: sum(map(is_known, top[index].cells)))
    header = top[index]
    headless = not worded and header.number > 0 and not any(map(is_known, header.cells))
    body = table.rows[index + (not headless) :]
    choice = _choose(Row(0, [""] * len(header.cells)) if headless else header, body, named, way)
    lines = list(_not_found(header, named))
    if missing := [ours for ours in needed if ours not in choice.places and not named.get(ours)]:
        lines.append(f"no column is known as {' or '.join(missing)}; {_advice(choice, missing)}")
    lines.append(
        f"the {'first row holds' if headless else 'headers are'} {listing(filter(None, header.cells), most=40)}"
    )
    if table.code_page:
        lines.append(f"the file is not UTF-8, and was read as {table.code_page}; --encoding names another code page")
    if table.delimiter and len(header.cells) == 1:
        lines.append("if that is several headers, --delimiter names what stands between them")
    return f"{_where(table, header)}: " + "\n  ".join(lines)


def _advice(choice: Choice, missing: list[str]) -> str:
    if missing == ["scheduled"] and choice.way.opposite in choice.places:
        return f"the file seems to list {choice.way.opposite}s only"
    flags = [suggestion(choice, ours) for ours in missing]
    if all(flags):
        return f"going by the cells, give {' '.join(filter(None, flags))}"
    return "name yours with " + " ".join(
        flag or f"--column {ours}=HEADER" for ours, flag in zip(missing, flags, strict=True)
    )


def _not_found(header: Row, named: Mapping[str, str]) -> Iterator[str]:
    for ours, theirs in named.items():
        places = find_named(header, theirs)
        if theirs and not places:
            yield f"--column {ours}={theirs}: there is no column {quote(theirs)}{suggest(theirs, header.cells)}"
        elif len(places) > 1:
            flags = " or ".join(f"--column '{ours}=#{place + 1}'" for place in places[:5])
            yield f"{len(places)} columns are headed {quote(theirs)}; choose with {flags}"


def _where(table: Table, header: Row) -> str:
    return table.findings.name + (f": {table.findings.place(header.number)}" if header.number else "")
