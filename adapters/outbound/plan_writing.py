"""An outbound plan as JSON, CSV or a workbook.

A plan is a document: `schema`, `cost`, `assignments` and `unassigned`, in plain values and aware times.
"""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from adapters.spreadsheet import Cell, csv_text, xlsx_bytes
from adapters.text_file import write_bytes

Document = Mapping[str, Any]


def plan_json(plan: Document) -> str:
    return json.dumps(plan, indent=2, allow_nan=False, default=datetime.isoformat)


def write_plan(path: Path, plan: Document, columns: Sequence[str]) -> None:
    """In the format of the file's name. A table has `columns`, and a row for each flight, assigned or not."""
    match path.suffix.lower():
        case ".csv":
            text = csv_text(_rows(plan, columns))
            data = text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark
        case ".xlsx":
            rows = [[_with_offset(cell) for cell in row] for row in _rows(plan, columns)]
            cost = [(name, _cell(value)) for name, value in plan["cost"].items()]
            data = xlsx_bytes({"Plan": [*rows], "Cost": [("figure", "value"), *cost]})
        case _:
            data = plan_json(plan).encode() + b"\n"
    write_bytes(path, data)


def _rows(plan: Document, columns: Sequence[str]) -> list[Sequence[Cell]]:
    """Where `unassigned` holds bare ids, `unassigned_details` may say more about them."""
    left_out = plan.get("unassigned_details", plan["unassigned"])
    entries = [*plan["assignments"], *({"id": each} if isinstance(each, str) else each for each in left_out)]
    return [columns, *([_cell(entry.get(column)) for column in columns] for entry in entries)]


def _cell(value: Any) -> Cell:
    """A list or an object is written as JSON, which the reader takes back."""
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=datetime.isoformat)
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _with_offset(cell: Cell) -> Cell:
    """A workbook's times have no offset, so one in the hour that a clock change repeats is written as text."""
    if isinstance(cell, datetime) and cell.replace(fold=0).utcoffset() != cell.replace(fold=1).utcoffset():
        return cell.isoformat(timespec="minutes")
    return cell
