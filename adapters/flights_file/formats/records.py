"""Finds the list of flights in a JSON or XML tree, and makes a table of it."""

import shlex
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from adapters.flights_file.columns.headers import claims_of, read_header
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.columns.ways import ARRIVALS, DEPARTURES, Way
from adapters.flights_file.findings import Findings, listing
from adapters.flights_file.formats.markup import Object
from adapters.flights_file.formats.table import Table
from adapters.flights_file.limits import MAX_COLUMNS
from adapters.flights_file.options import ReadingOptions
from dispatcher.errors import InputError
from dispatcher.limits import MAX_NESTING, MAX_ROWS
from dispatcher.validation import quote

Keys = tuple[str, ...]
Pairs = list[tuple[str, Any]]

_LIST_NAMES = ("arrivals", "departures", "flights", "data")
_HANDED_DOWN = frozenset(("date", "direction", "cargo", "terminal"))
"""What a group may say once for all of its flights."""
_ENTRIES_LOOKED_AT = 5
_ENDS = {"origin": "departure", "departure": "departure", "destination": "arrival", "arrival": "arrival"}
_KINDS = {
    spelling: key
    for word, key in (
        _ENDS | {time: time for time in ("scheduled", "estimated", "actual", "sta", "eta", "ata")}
    ).items()
    for spelling in (word, word.title(), word.upper())
}


def tabulate(documents: list[Any], name: str, way: Way, options: ReadingOptions) -> Table:
    table = Table(Findings(name, unit="entry"))
    try:
        entries = _entries(documents[0] if len(documents) == 1 else documents, table, way, options)
        if len(entries) > MAX_ROWS:
            raise table.past_limit(MAX_ROWS, "entries")
        if entries and all(map(_is_row_of_cells, entries)):
            entries = [entry[0][1] for entry in entries]
        if entries and all(type(entry) is list for entry in entries):
            for number, cells in enumerate(entries, start=1):
                table.add(number, [_text(cell) for cell in cells])
        else:
            _add_objects(entries, table)
    except RecursionError as error:
        raise table.past_limit(MAX_NESTING, "levels of nesting") from error
    return table


def _is_row_of_cells(entry: Any) -> bool:
    """As `<row><cell>` is."""
    only = entry[0][1] if isinstance(entry, Object) and len(entry) == 1 else None
    return type(only) is list and not any(isinstance(cell, Object) for cell in only)


def _entries(document: Any, table: Table, way: Way, options: ReadingOptions) -> list[Any]:
    if isinstance(document, Object) and (columns := _by_columns(document)):
        return columns
    lists: dict[Keys, list[Any]] = {}
    handed_down = _HANDED_DOWN - {"date"} if options.first_day else _HANDED_DOWN
    for keys, entries in _lists_in(document, (), [], handed_down):
        lists.setdefault(keys, []).extend(entries)
    if not lists:
        return document if type(document) is list else [document]
    keys = _choose_list(lists, table, way, options.sheet)
    table.sheet = ".".join(keys)
    if len(lists) > 1:
        table.findings.notice(f"read the list {quote(table.sheet)}")
    return lists[keys]


def _choose_list(lists: dict[Keys, list[Any]], table: Table, way: Way, wanted: str | None) -> Keys:
    left = list(lists)
    for is_better in (
        lambda keys: wanted in (".".join(keys), *keys),
        lambda keys: not lists[keys] or _has_flights(lists[keys]),
        lambda keys: not way.names_opposite(" ".join(keys)),
        lambda keys: way.is_named_in(" ".join(keys)),
        lambda keys: bool(lists[keys]),
        lambda keys: keys[-1:] == ("flights",),
        lambda keys: keys[-1:] == ("data",),
    ):
        left = list(filter(is_better, left)) or left
    if len(left) > 1:
        names = [".".join(keys) for keys in left]
        advice = f"choose one with --sheet {shlex.quote(names[0])}"
        raise InputError(f"{table.findings.name}: holds several lists ({listing(names)}); {advice}")
    return left[0]


def _lists_in(node: Any, keys: Keys, above: Pairs, handed_down: frozenset[str]) -> Iterator[tuple[Keys, list[Any]]]:
    """Each list with the keys that lead to it. The groups of a list, such as days, yield theirs under the same keys."""
    if len(keys) > MAX_NESTING:
        raise RecursionError
    if isinstance(node, Object) and _is_keyed_list(node):
        node = [Object([("date", key), ("flights", value)]) if _is_date(key) else value for key, value in node]
    if isinstance(node, Object):
        if _is_flight(node) and not _is_group(node):
            yield keys, [_with(above, node)]
            return
        own = [(key, value) for key, value in node if _is_text(value) and _is_about(key, handed_down)]
        for key, value in node:
            if isinstance(value, list):
                yield from _lists_in(value, (*keys, key), own + above, handed_down)
    elif type(node) is list and node and isinstance(node[0], list):
        if any(_is_group(each) if isinstance(each, Object) else _is_page(each) for each in node[:_ENTRIES_LOOKED_AT]):
            for entry in node:
                yield from _lists_in(entry, keys, above, handed_down)
        else:
            yield keys, [_with(above, entry) for entry in node] if above else node
    elif node == [] and keys and keys[-1].lower() in _LIST_NAMES:
        yield keys, []


def _with(above: Pairs, entry: Any) -> Any:
    if not isinstance(entry, Object) or not above:
        return entry
    own = dict(entry)
    return Object([*entry, *(pair for pair in dict(reversed(above)).items() if pair[0] not in own)])


def _is_text(value: Any) -> bool:
    return not isinstance(value, list)


def _is_about(key: str, columns: frozenset[str]) -> bool:
    return not read_header(key).unknown and not columns.isdisjoint(claims_of(key, ARRIVALS))


def _is_date(key: str) -> bool:
    return len(key) == 10 and key.startswith("20") and key[4] == key[7] == "-"


def _is_keyed_list(node: Object) -> bool:
    """An object of flights under their ids, or of lists under their dates."""
    if node and all(_is_date(key) and type(value) is list for key, value in node):
        return True
    numbered = all(isinstance(value, Object) and not key.isalpha() for key, value in node)
    return numbered and len(node) > 1 and _is_flight(node[0][1]) and any(map(str.isdigit, node[0][0]))


def _is_group(node: Object) -> bool:
    """Whether it holds flights, and is none itself. A list of codeshares does not count, since it has no times."""
    if _has_number(Object(pair for pair in node if _is_text(pair[1]))):
        return False
    lists = [value for _, value in node if type(value) is list and value]
    objects = [value for _, value in node if isinstance(value, Object)]
    if any(map(_has_flights, lists)):
        return not _has_number(Object(pair for pair in node if type(pair[1]) is not list)) or any(
            map(_is_flight, objects)
        )
    return any(map(_is_group, objects)) or (not lists and any(map(_is_whole_flight, objects)))


def _is_page(node: Any) -> bool:
    return type(node) is list and _has_flights(node)


def _is_whole_flight(node: Object) -> bool:
    return _is_flight(node) and _has_number(Object(pair for pair in node if _is_text(pair[1])))


def _has_number(node: Object) -> bool:
    """A flight's own, unlike a count of flights."""
    fields = [(claims_of(key, ARRIVALS), text) for key, text in _fields(node, most=_ENTRIES_LOOKED_AT)]
    has_airline = any("airline" in claims for claims, _ in fields)
    numbers = (text for claims, text in fields if "flight" in claims and not claims["flight"].needs_proof)
    return any(text and (has_airline or not text.isdigit()) for text in numbers)


def _has_flights(entries: list[Any]) -> bool:
    return any(isinstance(entry, Object) and _is_flight(entry) for entry in entries[:_ENTRIES_LOOKED_AT])


def _is_flight(node: Object) -> bool:
    keys = tuple(key for key, _ in _fields(node, most=_ENTRIES_LOOKED_AT))
    claims = {ours for key in keys for way in (ARRIVALS, DEPARTURES) for ours in claims_of(key, way)}
    return "flight" in claims and "scheduled" in claims


@lru_cache(maxsize=256)
def _names_a_flight(keys: Keys) -> bool:
    return any(
        "flight" in claims_of(key, ARRIVALS) and read_header(key).notions & {"flight", "callsign"} for key in keys
    )


def _by_columns(document: Object) -> list[list[Any]]:
    """The rows of `{"columns": [...], "data": [[...]]}`, or of an object with a list or an object for each column."""
    parts = dict(document)
    names, rows = parts.get("columns"), parts.get("data", parts.get("rows"))
    if (
        type(names) is list
        and type(rows) is list
        and all(map(_is_text, names))
        and all(type(row) is list for row in rows)
    ):
        return [names, *rows]
    if (
        len(parts) < 2
        or not all(isinstance(value, list) for value in parts.values())
        or not _names_a_flight(tuple(parts))
    ):
        return []
    if (
        all(isinstance(value, Object) for value in parts.values())
        and len({tuple(dict(value)) for value in parts.values()}) > 1
    ):
        return []
    columns = [[text for _, text in value] if isinstance(value, Object) else value for value in parts.values()]
    if len(set(map(len, columns))) > 1 or not all(all(map(_is_text, column)) for column in columns):
        return []
    return [list(parts), *map(list, zip(*columns, strict=True))]


def _add_objects(entries: list[Any], table: Table) -> None:
    """One column for each key, however it is spelled, under a header in row 0."""
    headers: list[str] = []
    columns: dict[str, int] = {}
    in_order: Keys = ()
    layouts: dict[Keys, list[int]] = {}
    for number, entry in enumerate(entries, start=1):
        if not isinstance(entry, Object):
            table.findings.error(number, "is not an object with a flight's fields")
            continue
        fields = _fields(entry)
        keys, texts = zip(*fields, strict=True) if fields else ((), ())
        layouts.setdefault(keys, []).append(number)
        if keys == in_order:
            table.add(number, list(texts))
            continue
        cells = [""] * len(headers)
        for key, value in fields:
            column = columns.setdefault(spelling_of(key), len(headers))
            if column == len(headers):
                headers.append(key)
                cells.append("")
                if column >= MAX_COLUMNS:
                    raise table.past_limit(MAX_COLUMNS, "different keys")
            if cells[column] and value and cells[column] != value:
                table.findings.error(number, "comes twice, with different values", key)
            cells[column] = value or cells[column]
        in_order = tuple(headers)
        table.add(number, cells)
    _keep_empty_marks(table, headers, layouts)
    table.add(0, headers or ["flight", "scheduled"])
    table.rows.sort(key=lambda row: row.number)


def _keep_empty_marks(table: Table, headers: list[str], layouts: dict[Keys, list[int]]) -> None:
    """An empty `<cancelled/>` on only some entries may be a mark, or nothing. So it counts only if it is named."""
    for column, key in enumerate(headers):
        if "cancelled" not in claims_of(key, ARRIVALS) or any(row.cell(column) for row in table.rows):
            continue
        having = [numbers for keys, numbers in layouts.items() if key in keys]
        if len(having) < len(layouts):
            headers[column], marked = f"{key} (blank)", set[int]().union(*having)
            for row in table.rows:
                row.put(column, "yes" if row.number in marked else "")


def _fields(entry: Object, prefix: str = "", depth: int = 1, most: int | None = None) -> list[tuple[str, str]]:
    """Inner objects are flattened: {"arrival": {"stand": ...}} has the key `arrival.stand`. Lists are joined."""
    if depth > MAX_NESTING:
        raise RecursionError
    fields: list[tuple[str, str]] = []
    for key, value in entry:
        name = (prefix + key if key else prefix[:-1]) if prefix else key
        if type(value) is str:
            fields.append((name, value))
        elif isinstance(value, Object):
            fields += _fields(value, f"{name}.", depth + 1, most)
        elif type(value) is list and Object in map(type, value[:most]):
            if (named := _by_kind(value)) is not None:
                fields += _fields(named, "" if named[0][0] in _ENDS.values() else f"{name}.", depth + 1, most)
                continue
            joined: dict[str, list[str]] = {}
            for item in sorted(value[:most], key=_is_marketed):
                for inner, text in _fields(
                    item if isinstance(item, Object) else Object([("", item)]), f"{name}.", depth + 1, most
                ):
                    joined.setdefault(inner, []).append(text)
            fields += [(inner, ", ".join(filter(None, dict.fromkeys(texts)))) for inner, texts in joined.items()]
        else:
            fields.append((name, "" if value is None else _text(value)))
    return fields


def _by_kind(items: list[Any]) -> Object | None:
    """A list whose entries say what each is, by `"type": "actual"` or `"portType": "ORIGIN"`, as one object."""
    named: dict[str, Object] = {}
    for item in items:
        kinds = [pair for pair in item if type(pair[1]) is str and pair[1] in _KINDS] if type(item) is Object else []
        if not kinds or not kinds[0][0].lower().endswith(("type", "kind")) or _KINDS[kinds[0][1]] in named:
            return None
        named[_KINDS[kinds[0][1]]] = Object([pair for pair in item if pair is not kinds[0]])
    return Object(named.items())


def _is_marketed(item: Any) -> bool:
    """In a list of a flight's numbers, the one that is marked as operating goes first."""
    for key, value in item if isinstance(item, Object) else ():
        notions = read_header(key).notions - {"flag", "flight"}
        if notions in ({"operating"}, {"codeshare"}) and str(value).lower() in ("true", "false"):
            return (str(value).lower() == "true") == ("codeshare" in notions)
    return False


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    return "" if value is None else str(value)
