"""Workbooks: xlsx, xlsb, xls and ods, read by calamine within limits on size."""

import io
import marshal
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from adapters.flights_file.findings import Findings, listing
from adapters.flights_file.formats.table import Table
from adapters.flights_file.formats.xlsx_marks import Marks, read_marks
from adapters.flights_file.formats.xlsx_parts import with_usual_names
from adapters.flights_file.limits import MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_BYTES, past_limit
from dispatcher.errors import InputError
from dispatcher.limits import MEBIBYTE
from dispatcher.validation import quote

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_PROGRAM = Path(__file__).with_name("sheet_process.py")
_LEAST_MEMORY = 512 * MEBIBYTE
_MOST_MEMORY = 2048 * MEBIBYTE
_MEMORY_PER_BYTE = 16
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, OSError, RuntimeError, ValueError)

Cell = tuple[int, int]


def read_workbook(data: bytes, name: str, wanted: str | None) -> list[Table]:
    """The sheet that is wanted, else all that are not hidden."""
    size, marks = len(data), {}
    if data.startswith(SIGNATURES[0]):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                size = sum(part.file_size for part in archive.infolist())
                if size > MAX_UNPACKED_BYTES:
                    raise InputError(f"{name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEBIBYTE} MB")
                data = with_usual_names(archive) or data
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                marks = read_marks(archive)
        except InputError:
            raise
        except _DAMAGE as error:
            raise _unreadable(name, str(error)) from error
    memory = min(_LEAST_MEMORY + _MEMORY_PER_BYTE * size, _MOST_MEMORY)
    with closing(_from_process(data, (wanted or "").strip().casefold(), memory)) as messages:
        return _tables(messages, name, wanted, marks, memory)


def _from_process(data: bytes, wanted: str, memory: int) -> Generator[tuple[Any, ...], None, None]:
    command = [sys.executable, "-I", "-S", str(_PROGRAM), str(memory), wanted, *filter(None, sys.path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdin and process.stdout
        try:
            with suppress(BrokenPipeError), process.stdin:
                process.stdin.write(data)
            while size := int.from_bytes(process.stdout.read(8), "little"):
                if len(message := process.stdout.read(size)) == size:
                    yield marshal.loads(message)
        finally:
            process.kill()


def _tables(
    messages: Iterator[tuple[Any, ...]], name: str, wanted: str | None, marks: dict[str, Marks], memory: int
) -> list[Table]:
    tables: list[Table] = []
    merged: list[list[tuple[Cell, Cell]]] = []
    titles: list[str] = []
    margin: list[str] = []
    cells = 0
    for kind, *content in messages:
        if kind == "titles":
            (titles,) = content
        elif kind == "sheet":
            title, start, end, ranges = content
            tables.append(
                Table(
                    Findings(f"{name}, sheet {quote(title)}" if len(titles) > 1 else name), title, drops_midnight=True
                )
            )
            merged.append(ranges)
            margin = [""] * (start[1] if start else 0)
            if end and end[1] >= MAX_COLUMNS:
                raise tables[-1].past_limit(MAX_COLUMNS, "columns")
            if (cells := cells + ((end[0] + 1) * (end[1] + 1) if end else 0)) > MAX_CELLS:
                raise tables[-1].past_limit(MAX_CELLS, "cells")
        elif kind == "rows":
            for number, texts in content[0]:
                tables[-1].add(number, margin + texts if margin else texts)
        elif kind == "damaged" and content[0].startswith("Cell limit"):
            raise past_limit(name, MAX_CELLS, "cells; delete stray cells far from the table")
        elif kind == "damaged":
            raise _unreadable(name, content[0])
        elif not tables:
            raise InputError(
                f"{name}: has no sheet {quote(wanted)}, only {listing(titles)}" if titles else f"{name}: has no sheets"
            )
        else:
            for table, ranges in zip(tables, merged, strict=True):
                _complete(table, marks.get(table.sheet or "", Marks()), ranges)
            return tables
    advice = "delete stray cells far from the table, or save it as CSV"
    raise InputError(f"{name}: takes more than the limit of {memory // MEBIBYTE} MB of memory to open; {advice}")


def _complete(table: Table, marks: Marks, merged: list[tuple[Cell, Cell]]) -> None:
    """A cell that is merged downwards, such as one date beside a day's flights, counts for each of its rows."""
    rows = {row.number: row for row in table.rows} if merged or marks.hidden_rows or marks.errors else {}
    for (number, column), text in marks.errors.items():
        if number in rows and column < MAX_COLUMNS:
            rows[number].put(column, text)
    if hidden := [number for number in marks.hidden_rows if number in rows]:
        table.findings.notice("hidden in the sheet, and read all the same", *hidden)
    filled = 0
    for (top, column), (bottom, _) in merged:
        if top + 1 in rows and column < MAX_COLUMNS:
            filled += max(0, bottom - top)
            if filled > MAX_CELLS:
                raise table.past_limit(MAX_CELLS, "cells")
            for row in filter(None, map(rows.get, range(top + 2, bottom + 2))):
                row.put(column, rows[top + 1].cell(column))


def _unreadable(name: str, cause: str) -> InputError:
    return InputError(f"{name}: not a readable workbook ({cause}); save it without a password as .xlsx or CSV")
