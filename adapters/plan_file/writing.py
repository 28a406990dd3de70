"""A plan in the format that its file's name asks for."""

from collections.abc import Sequence
from pathlib import Path

from adapters.spreadsheet import Cell, csv_text, xlsx_bytes
from adapters.text_file import check_destination, write_bytes
from dispatcher.errors import InputError
from dispatcher.planning import Assignment, Plan, Unassigned

_HEADER = (
    "id",
    "flight",
    "on_block",
    "bags",
    "bags_estimated",
    "infeed",
    "carousel",
    "first_bag",
    "last_bag",
    "state",
    "trip_starts",
    "note",
    "not_before",
)


def check_plan_destination(path: Path, inputs: Sequence[Path]) -> None:
    """Called before the search, so that none is wasted on a plan that cannot be saved."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"--out {path}: the name must end in {', '.join(_WRITERS)}")
    check_destination("--out", path, inputs)


def write_plan(path: Path, plan: Plan) -> None:
    write_bytes(path, _WRITERS[path.suffix.lower()](plan))


def _as_csv(plan: Plan) -> bytes:
    text = csv_text(_rows(plan))
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel takes it for a code page


def _as_xlsx(plan: Plan) -> bytes:
    figures = {"weight": plan.weight} | plan.cost.model_dump(exclude={"further"}) | plan.cost.further
    return xlsx_bytes({"Plan": _rows(plan), "Cost": [("figure", "value"), *figures.items()]})


def _as_json(plan: Plan) -> bytes:
    return plan.model_dump_json(indent=2).encode() + b"\n"


def _rows(plan: Plan) -> list[Sequence[Cell]]:
    return [_HEADER, *map(_assigned, plan.assignments), *map(_unassigned, plan.unassigned)]


def _assigned(assignment: Assignment) -> list[Cell]:
    fields = dict(assignment) | {
        "bags_estimated": "yes" if assignment.bags_estimated else "no",
        "trip_starts": " ".join(trip.start.isoformat(timespec="minutes") for trip in assignment.trips),
    }
    return [fields.get(name) for name in _HEADER]


def _unassigned(flight: Unassigned) -> list[Cell]:
    fields = dict(flight) | {"state": "unassigned", "note": flight.reason}
    return [fields.get(name) for name in _HEADER]


_WRITERS = {".csv": _as_csv, ".xlsx": _as_xlsx, ".json": _as_json}
