"""The decisions of an outbound plan, from its JSON or from a table such as `--out` writes."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any, Generic, TypeVar, cast

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, ValidationInfo

from adapters.flights_file import ReadingOptions
from adapters.flights_file.formats import read_tables
from adapters.messages.payload import load_json
from adapters.outbound.times import parse_time
from adapters.plan_document import NOT_A_PLAN, json_document
from adapters.text_file import read_bytes
from dispatcher.airport.section import Name
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES
from dispatcher.validation import describe, quote

MAX_ENTRIES = 100_000
_MISTAKES_SHOWN = 50
_GUARDED_FORMULA = re.compile(r"(^|;)'(?=[ \"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def _time(value: object, info: ValidationInfo) -> datetime:
    is_midnight = isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)  # as a workbook's cell reads
    return parse_time(f"{value}T00:00" if is_midnight else value, cast(tzinfo, info.context))


Time = Annotated[datetime, BeforeValidator(_time)]
"""A field of an entry. Without an offset it is local time."""


class Entry(BaseModel):
    """What a planner reads of one assignment; a subclass adds the decisions. Other keys are passed over."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
    id: Name


Decisions = TypeVar("Decisions", bound=Entry)


@dataclass(frozen=True)
class GivenPlan(Generic[Decisions]):
    """No flight is named twice."""

    path: Path
    assignments: list[Decisions]
    unassigned: list[str]
    document: dict[str, Any]
    """All of a JSON plan, for its other keys."""

    @property
    def ids(self) -> list[str]:
        return [*(each.id for each in self.assignments), *self.unassigned]

    def check_day(self, planned: Sequence[str]) -> None:
        """For `--from`, since which flights may have come and gone, but not all of them."""
        if planned and self.ids and set(planned).isdisjoint(self.ids):
            cause = f"has none of the flights to plan, such as {quote(planned[0])}; is it another day's?"
            raise InputError(f"{self.path}: {cause}")

    def listing_mistakes(self, planned: Collection[str]) -> Iterator[str]:
        """For `--score`, which needs each planned flight and no other."""
        named, known = dict.fromkeys(self.ids), set(planned)
        cause = "is not a flight to plan: the file lacks it, or it is cancelled or without bags"
        yield from (f"{quote(id_)} {cause}" for id_ in named if id_ not in known)
        yield from (f"{quote(id_)} is neither assigned nor listed as unassigned" for id_ in planned if id_ not in named)


def refuse(path: Path, mistakes: Sequence[str], most: int = _MISTAKES_SHOWN) -> None:
    """Raises InputError if there are any."""
    if len(mistakes) == 1:
        raise InputError(f"{path}: {mistakes[0]}")
    if mistakes:
        count, more = ("many", ["and more"]) if len(mistakes) > most else (len(mistakes), [])
        raise InputError("\n  ".join([f"{path}: {count} mistakes", *mistakes[:most], *more]))


def read_plan(path: Path, model: type[Decisions], resource: str, zone: tzinfo) -> GivenPlan[Decisions]:
    """`resource` is the key, such as `station`, that is empty for a flight that is unassigned."""
    data = read_bytes(path, MAX_FILE_BYTES)
    document = json_document(data, path)
    entries = (
        _table_entries(data, path, model, resource) if document is None else _json_entries(document, path, resource)
    )
    assignments, unassigned, mistakes = [], [], []
    for count, (place, entry) in enumerate(entries):
        if count == MAX_ENTRIES:
            raise InputError(f"{path}: lists more than the limit of {MAX_ENTRIES:,} flights")
        try:
            if isinstance(entry, dict) and entry.get(resource, ...) in (None, ""):
                unassigned.append(Entry.model_validate(entry).id)
            else:
                assignments.append(model.model_validate(entry, context=zone))
        except ValidationError as error:
            flight = f" ({quote(entry['id'])})" if isinstance(entry, dict) and entry.get("id") else ""
            mistakes += [f"{place}{flight}: {cause}" for cause in describe(error)]
    counts = Counter([*(each.id for each in assignments), *unassigned])
    refuse(path, mistakes + [f"{quote(id_)} is listed {count} times" for id_, count in counts.items() if count > 1])
    return GivenPlan(path, assignments, unassigned, document or {})


def _json_entries(document: dict[str, Any], path: Path, resource: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(document.get("assignments"), list):
        raise InputError(f"{path}: {NOT_A_PLAN}")
    if not isinstance(document.get("unassigned") or [], list):
        raise InputError(f"{path}: unassigned: must be a list")
    for number, entry in enumerate(document["assignments"], start=1):
        yield f"assignments #{number}", entry
    for number, entry in enumerate(document.get("unassigned") or [], start=1):
        yield f"unassigned #{number}", (entry if isinstance(entry, dict) else {"id": entry}) | {resource: None}


def _table_entries(data: bytes, path: Path, model: type[Entry], resource: str) -> Iterator[tuple[str, Any]]:
    wanted = {field.alias or name for name, field in model.model_fields.items()}
    for table in read_tables(data, str(path), ReadingOptions()):
        for index, header in enumerate(table.rows):
            names = ["_".join(name.lower().split()) for name in header.cells]
            if "id" not in names or resource not in names:
                continue
            if twice := sorted(name for name in wanted if names.count(name) > 1):
                raise InputError(f"{path}: has two columns named {twice[0]}")
            for row in table.rows[index + 1 :]:
                cells = {name: cell.strip() for name, cell in zip(names, row.cells, strict=False) if name in wanted}
                fields = {name: _value(cell) for name, cell in cells.items() if cell}
                if resource in fields or re.search(r"\d", cells.get("id", "")):  # else a note, or a row of totals
                    yield f"row {row.number}", {resource: None} | fields
            return
    raise InputError(f"{path}: a plan is JSON, or a table with the columns id and {resource}")


def _value(cell: str) -> Any:
    """Undoes what the writer does to a cell."""
    if cell.startswith(("{", "[")):
        with suppress(InputError):
            if isinstance(value := load_json(cell), dict | list):
                return value
    return _GUARDED_FORMULA.sub(r"\1", cell)
