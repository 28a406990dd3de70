"""Validates whichever tables an airport file has."""

from pathlib import Path
from typing import NamedTuple

from adapters.airport_file.reading import OUTBOUND_TABLES, has_inbound, parse_airport, parse_toml, read_with
from adapters.airport_file.summary import airport_warnings, summarise
from dispatcher.airport import Airport
from dispatcher.errors import InputError


class Checked(NamedTuple):
    airport: Airport | None
    """None if the file describes outbound bags only."""
    timezone: str
    summary: str
    warnings: list[str]


def check_airport_file(path: Path) -> Checked:
    """Raises InputError with the mistakes of all tables."""
    checked, notices = read_with(_check, path)
    return checked._replace(warnings=[*notices, *checked.warnings])


def _check(text: str, name: str) -> Checked:
    document = parse_toml(text, name)
    if not (keys := [key for key in OUTBOUND_TABLES if key in document]):
        return _inbound(text, name)
    if not has_inbound(document):
        return _with_outbound(None, text, name, keys)
    try:
        inbound = _inbound(text, name)
    except InputError as first:
        try:
            _with_outbound(None, text, name, keys)
        except InputError as second:
            raise InputError("\n".join(dict.fromkeys([str(first), str(second)]))) from None
        raise
    return _with_outbound(inbound, text, name, keys)


def _inbound(text: str, name: str) -> Checked:
    airport = parse_airport(text, name)
    return Checked(airport, airport.timezone, summarise(airport), list(airport_warnings(airport)))


def _with_outbound(inbound: Checked | None, text: str, name: str, keys: list[str]) -> Checked:
    from adapters.outbound.airport_file import parse_tables, table_model  # an inbound file loads none of it

    site = parse_tables(text, name, [table_model(key) for key in keys])
    if "transfer" in keys and (inbound or not has_inbound(parse_toml(text, name))):
        from adapters.outbound.transfer.inputs import parse_transfer_airport

        parse_transfer_airport(text, name)  # its stations must fit the file's zones and infeeds
    tables = [getattr(site, key) for key in keys]
    summary = "; ".join(table.summary() for table in tables)
    warnings = [f"[{table.key}]: {warning}" for table in tables for warning in table.warnings()]
    if inbound:
        return inbound._replace(summary=f"{inbound.summary}; {summary}", warnings=inbound.warnings + warnings)
    return Checked(None, site.timezone, f"{site.name} ({site.code}, {site.timezone}): {summary}", warnings)
