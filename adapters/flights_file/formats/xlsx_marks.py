"""What calamine leaves out of an xlsx sheet: which rows are hidden, and which blanks are formulas without a result."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import IO

from adapters.flights_file.formats.xlsx_parts import BOOK, LINKS, read_part
from dispatcher.limits import MAX_ROWS, MEBIBYTE

_BLOCK_BYTES = MEBIBYTE
_HIDDEN = re.compile(rb'row r="([0-9]{1,7})"[^<>]{0,300} hidden="(?:1|true)"')
_CELL = rb'c r="([A-Z]{1,3})([0-9]{1,7})"'
_ERROR = re.compile(_CELL + rb'[^<>]{0,99} t="e"[^<>]{0,99}>(?:<[^<>]{0,300}>[^<#]{0,999}){0,4}?(#[^<]{1,20})<')
_UNCOMPUTED = re.compile(
    _CELL + rb'(?![^<>]{0,99} t="str")[^<>]{0,99}><f\b[^<>]{0,300}(?:/>|>[^<]{0,8192}</f>)(?:<v ?/>|<v></v>)?</c>'
)
_OVERLAP = 10_000
"""Blocks overlap by more than any match is long."""


@dataclass
class Marks:
    hidden_rows: set[int] = field(default_factory=set)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """By the row's number and the column's index."""


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """By the sheet's title. It unpacks every part of any archive, and so finds one that is larger than it says."""
    titles = _titles(archive) if BOOK in archive.namelist() else {}
    marks = {}
    for part in archive.infolist():
        with archive.open(part) as stream:
            found = _scan(stream)
        if part.filename in titles:
            marks[titles[part.filename]] = found
    return marks


def _titles(archive: zipfile.ZipFile) -> dict[str, str]:
    targets = {link.get("Id"): link.get("Target", "") for link in read_part(archive, LINKS)}
    titles = {}
    for sheet in read_part(archive, BOOK).iterfind(".//{*}sheet"):
        attributes = {key.rpartition("}")[2]: value for key, value in sheet.items()}
        titles[posixpath.normpath(posixpath.join("xl", targets[attributes["id"]])).lstrip("/")] = attributes["name"]
    return titles


def _scan(stream: IO[bytes]) -> Marks:
    marks, block = Marks(), b""
    while more := stream.read(_BLOCK_BYTES):
        if not block and b"<!ENTITY" in more:
            raise ValueError("it declares a document type")
        block = block[-_OVERLAP:] + more
        if b' hidden="1"' in block or b' hidden="true"' in block:
            marks.hidden_rows.update(map(int, _HIDDEN.findall(block)))
        cells = _ERROR.findall(block) if b' t="e"' in block else []
        cells += [(*cell, b"#FORMULA!") for cell in _UNCOMPUTED.findall(block)] if b"><f" in block else []
        for letters, row, text in cells:
            column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            marks.errors[int(row), column - 1] = text.decode(errors="replace")
        if len(marks.errors) > MAX_ROWS:
            raise ValueError(f"it has more than {MAX_ROWS:,} formulas without a result")
    return marks
