"""The decisions of a plan, from its JSON or from a table such as `solve --out` writes."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from adapters.flights_file import ReadingOptions
from adapters.flights_file.columns.cells import tidy, without_decimals
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.formats import Row, read_tables
from adapters.plan_document import json_document
from adapters.text_file import read_bytes
from dispatcher.errors import InputError
from dispatcher.limits import MAX_FILE_BYTES
from dispatcher.planning import GivenPlan
from dispatcher.validation import cause_of, quote

_DECISIONS = ("id", "carousel", "infeed")
_MISTAKES_SHOWN = 50


def read_plan(path: Path) -> GivenPlan:
    data = read_bytes(path, MAX_FILE_BYTES)
    if (document := json_document(data, path)) is None:
        document = _from_table(data, path)
    elif "alternatives" in document and "assignments" not in document:
        raise InputError(f"{path}: holds alternatives; save one of them as a file of its own")
    try:
        return GivenPlan.model_validate(document)
    except ValidationError as error:
        mistakes = [f"{_place(each, document)}: {cause_of(each)}" for each in error.errors()[:_MISTAKES_SHOWN]]
        more = [f"and {error.error_count() - len(mistakes)} more"] if error.error_count() > len(mistakes) else []
        raise InputError(f"{path}: " + "\n  ".join(mistakes + more)) from None


def _from_table(data: bytes, path: Path) -> dict[str, Any]:
    tables = read_tables(data, str(path), ReadingOptions())
    for table in tables:
        for index, header in enumerate(table.rows):
            names = [spelling_of(name) for name in header.cells]
            if set(_DECISIONS) <= set(names):
                rows = [_fields(names, row) for row in table.rows[index + 1 :]]
                weights = (row.cell(1) for each in tables for row in each.rows if row.cells[0] == "weight")
                return {
                    "weight": next(weights, None),
                    "assignments": [_assignment(row) for row in rows if _has_route(row)],
                }
    raise InputError(f"{path}: a plan is JSON, or a table with the columns {', '.join(_DECISIONS)}")


def _fields(names: list[str], row: Row) -> dict[str, str]:
    return {name: text for name, text in zip(names, map(tidy, row.cells), strict=False) if text}


def _has_route(fields: dict[str, str]) -> bool:
    return "carousel" in fields or "infeed" in fields


def _assignment(fields: dict[str, str]) -> dict[str, Any]:
    trips = [{"start": start} for start in fields.get("tripstarts", "").split()]
    route = {name: without_decimals(fields[name]) for name in _DECISIONS if name in fields}
    return route | {"trips": trips or None, "not_before": fields.get("notbefore")}


def _place(finding: ErrorDetails, document: dict[str, Any]) -> str:
    """A person finds a flight sooner than the number of an entry."""
    steps = [f"#{step + 1}" if isinstance(step, int) else step for step in finding["loc"]]
    match finding["loc"]:
        case ("assignments", int(index), *_) if isinstance(entry := document["assignments"][index], dict):
            steps[1] += f" ({quote(entry['id'])})" if "id" in entry else ""
    return " ".join(steps)
