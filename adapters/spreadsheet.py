"""Tables for spreadsheets to open, in which no text can become a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime

from adapters.text_file import one_line

Cell = str | int | float | datetime | None

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")  # noqa: RUF001 (Asian Excel takes the wide ones too)
_WIDEST_COLUMN = 40


def csv_text(rows: Iterable[Sequence[Cell]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def xlsx_bytes(sheets: dict[str, list[Sequence[Cell]]]) -> bytes:
    """Each sheet starts with its header. Times lose their offset, since a workbook knows none."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([_xlsx_cell(cell) for cell in row])
        for column in sheet.columns:
            column[0].font = Font(bold=True)
            widest = max(len(str(cell.value or "")) for cell in column)
            sheet.column_dimensions[column[0].column_letter].width = min(widest + 2, _WIDEST_COLUMN)
            for cell in column:
                if isinstance(cell.value, str):
                    cell.data_type, cell.number_format = "s", "@"
                elif isinstance(cell.value, datetime):
                    cell.number_format = "yyyy-mm-dd hh:mm"
        sheet.freeze_panes = "A2"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="seconds" if cell.second else "minutes")
    if not isinstance(cell, str):
        return cell
    # Where lists are separated by semicolons, a spreadsheet starts a new cell at each one.
    return ";".join(map(_escape_formula, one_line(cell).split(";")))


def _xlsx_cell(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=None)
    return one_line(cell) if isinstance(cell, str) else cell


def _escape_formula(text: str) -> str:
    return f"'{text}" if text.lstrip(' "').startswith(_FORMULA_SIGNS) else text
