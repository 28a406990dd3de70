"""From bytes to tables of text, whatever the format. The contents tell the format, since names often lie."""

from adapters.flights_file.columns.ways import ARRIVALS, Way
from adapters.flights_file.formats.delimited import read_delimited
from adapters.flights_file.formats.markup import declared_encoding, looks_like_json, looks_like_xml, read_json, read_xml
from adapters.flights_file.formats.records import tabulate
from adapters.flights_file.formats.table import Row, Table
from adapters.flights_file.formats.workbook import SIGNATURES, read_workbook
from adapters.flights_file.options import ReadingOptions
from adapters.text_file import decode
from dispatcher.errors import InputError

__all__ = ["Row", "Table", "read_tables"]

_FOREIGN = {
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"%PDF": "a PDF; export the flights as CSV or .xlsx",
}


def read_tables(data: bytes, name: str, options: ReadingOptions, way: Way = ARRIVALS) -> list[Table]:
    """One table, or one for each sheet of a workbook."""
    if data.startswith(SIGNATURES):
        return read_workbook(data, name, options.sheet)
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {what}")
    text, encoding, guessed = decode(data, name, options.encoding or declared_encoding(data))
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    is_json = looks_like_json(text) or (name.lower().endswith(".json") and "{" in text)
    if looks_like_xml(text):
        table = tabulate([read_xml(text, name)], name, way, options)
    elif is_json:
        table = tabulate(read_json(text, name), name, way, options)
    else:
        table = read_delimited(text, name, options)
    if guessed:
        table.code_page = encoding
        table.findings.notice(f"not UTF-8, so read as {encoding}; --encoding names another code page")
    return [table]
