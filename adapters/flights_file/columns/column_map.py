"""Finds a table's header, and the place of each of our columns under it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.vocabulary import OURS, TIMES, is_known, read_header, spelling_of
from adapters.flights_file.findings import listing
from adapters.flights_file.formats.table import Row, Table
from dispatcher.airport.aircraft import aircraft_type
from dispatcher.errors import InputError
from dispatcher.validation import quote, suggest

_ROWS_ABOVE_HEADER = 60
_POSITION = re.compile(r"#([1-9][0-9]{0,2})")
# Headers that mean different things in different systems. Their cells tell which.
_VAGUE = {"type", "flighttype", "id", "movement", "movementtype", "mvt", "nature", "sector", "category", "traffic"}


@dataclass(frozen=True)
class ColumnMap:
    table: Table
    title: list[Row]
    header: Row
    body: list[Row]
    places: dict[str, int]
    """Our name to the index of its column."""

    def name_of(self, place: int) -> str:
        return self.header.cell(place) or f"#{place + 1}"


class NoHeader(InputError):
    """The table does not have the columns that are needed."""


def find_column_map(table: Table, named: Mapping[str, str], needed: Sequence[str]) -> ColumnMap:
    """`named` holds the person's own --column flags, and `needed` the columns without which it is no header."""
    for ours in named:
        if ours not in OURS:
            hint = suggest(ours, OURS) or f"; they are {', '.join(OURS)}"
            raise InputError(f"--column {ours}=...: {quote(ours)} is not one of our columns{hint}")
    for index, row in enumerate(table.rows[:_ROWS_ABOVE_HEADER]):
        candidates = _candidates(row, named)
        if sum(map(bool, row.cells)) >= len(needed) and all(ours in candidates for ours in needed):
            header, body = _split(table.rows[index:], [candidates[ours][0] for ours in needed], named)
            places = _places(table, header, body, named)
            if all(ours in places for ours in needed):
                return ColumnMap(table, table.rows[:index], header, body, places)
    raise NoHeader(_explain_missing(table, named, needed))


def _split(rows: list[Row], needed: list[int], named: Mapping[str, str]) -> tuple[Row, list[Row]]:
    """The header and the rows under it. The header may take two rows, or none if columns are given by position."""
    first, rest = rows[0], rows[1:]
    by_position = {int(given[1]) - 1 for given in map(_POSITION.fullmatch, named.values()) if given}
    if by_position.issuperset(needed) and all(re.search("[0-9]", first.cell(place)) for place in needed):
        return Row(0, [""] * max(len(row.cells) for row in rows)), rows
    if rest and _is_lower_header(rest[0], first, needed[0]):
        return _join_headers(first, rest[0]), rest[1:]
    return first, rest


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
        names.append(below if is_known(below) and not is_known(joined) and not upper.cell(place) else joined)
    return Row(upper.number, names)


def _candidates(header: Row, named: Mapping[str, str]) -> dict[str, list[int]]:
    """For each of our columns, the places that have the best claim to it."""
    found = {ours: places for ours, theirs in named.items() if (places := find_named(header, theirs))}
    taken = {place for places in found.values() for place in places}
    claims: dict[str, list[tuple[int, bool, int]]] = {}
    for place, (meanings, zone, _) in enumerate(map(read_header, header.cells)):
        for ours, rank in meanings:
            claims.setdefault(ours, []).append((rank, zone == "utc", place))
    for ours in OURS:
        open_claims = [claim for claim in claims.get(ours, ()) if claim[2] not in taken]
        if open_claims and ours not in named:
            found[ours] = [claim[2] for claim in open_claims if claim[:2] == min(open_claims)[:2]]
            taken.update(found[ours])
    for time in TIMES:  # a column such as `Scheduled date` that stands alone holds the time too
        if time not in found and time not in named and f"{time}_date" in found:
            found[time] = found.pop(f"{time}_date")
    return found


def find_named(header: Row, theirs: str) -> list[int]:
    if not theirs:
        return []
    if exact := [place for place, name in enumerate(header.cells) if name == theirs]:
        return exact
    if position := _POSITION.fullmatch(theirs):
        return [int(position[1]) - 1] if int(position[1]) <= len(header.cells) else []
    return [place for place, name in enumerate(header.cells) if spelling_of(name) == (spelling_of(theirs) or None)]


def _places(table: Table, header: Row, body: list[Row], named: Mapping[str, str]) -> dict[str, int]:
    candidates = _candidates(header, named)
    mistakes = [_not_found(ours, theirs, header) for ours, theirs in named.items() if theirs and ours not in candidates]
    places = {}
    for ours, rivals in candidates.items():
        filled = _distinct_columns(rivals, body)
        places[ours] = filled[0]
        if len(filled) > 1:
            names = " and ".join(f"{quote(header.cell(place))} (#{place + 1})" for place in filled[:5])
            mistakes.append(f"columns {names} could each be {ours}; choose with --column '{ours}=#{filled[0] + 1}'")
    if mistakes:
        raise InputError(f"{_where(table, header)}: " + "\n  ".join(mistakes))
    for place, name in enumerate(header.cells):
        if spelling_of(name) in _VAGUE and place not in places.values():
            meaning = _meaning_of_cells({cells.tidy(text) for text in {row.cell(place) for row in body}} - {""})
            if meaning and meaning not in named:
                places.setdefault(meaning, place)
    return places


def _distinct_columns(places: list[int], body: list[Row]) -> list[int]:
    """Without those that are empty or repeat another."""
    if len(places) == 1:
        return places
    by_contents = {tuple(row.cell(place) for row in body): place for place in reversed(places)}
    return sorted(place for contents, place in by_contents.items() if any(contents)) or places[:1]


def _meaning_of_cells(texts: set[str]) -> str | None:
    border = all(cells.border_word(text) is not None for text in texts)
    direction = all(map(cells.direction_word, texts))
    if border and direction:  # I is international rather than inbound, but a lone D may be domestic or departure
        return "international" if any(map(cells.border_word, texts)) else None
    if border or direction:
        return "international" if border else "direction"
    if 2 * sum(aircraft_type(text) is not None for text in texts) >= len(texts):
        return "aircraft"
    return "service" if any(len(text) > 1 and not cells.carries_passengers(text) for text in texts) else None


def _explain_missing(table: Table, named: Mapping[str, str], needed: Sequence[str]) -> str:
    if not table.rows:
        return f"{table.findings.name}: holds no rows"
    top = table.rows[:_ROWS_ABOVE_HEADER]
    header = max(top, key=lambda row: (len(_candidates(row, named)), sum(map(bool, row.cells))))
    found = _candidates(header, named)
    missing = [ours for ours in needed if ours not in found and not named.get(ours)]
    lines = [_not_found(ours, theirs, header) for ours, theirs in named.items() if theirs and ours not in found]
    if missing:
        flags = " ".join(f"--column {ours}=HEADER" for ours in missing)
        lines.append(f"no column is known as {' or '.join(missing)}; name yours with {flags}")
    lines.append(f"the headers are {listing(filter(None, header.cells), most=40)}")
    if table.delimiter and len(header.cells) == 1:
        lines.append("if that is several headers, --delimiter names what stands between them")
    return f"{_where(table, header)}: " + "\n  ".join(lines)


def _not_found(ours: str, theirs: str, header: Row) -> str:
    return f"--column {ours}={theirs}: there is no column {quote(theirs)}{suggest(theirs, header.cells)}"


def _where(table: Table, header: Row) -> str:
    return table.findings.name + (f": {table.findings.place(header.number)}" if header.number else "")
