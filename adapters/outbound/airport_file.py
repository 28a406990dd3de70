"""Reads the part of an airport file that an outbound planner needs."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError, create_model

from adapters.airport_file.reading import OUTBOUND_TABLES, mistakes_in_values, parse_toml, read_with, refusal
from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.outbound.table import PlannerTable, Site
from dispatcher.validation import quote, suggest

Table = TypeVar("Table", bound=PlannerTable)


def read_table(path: Path, model: type[Table]) -> tuple[Site, Table, list[str]]:
    """The airport's name and zone, one planner's table, and notices. Other jobs' tables are passed over."""
    site, notices = read_with(lambda text, name: parse_tables(text, name, [model]), path)
    return site, getattr(site, model.key), notices


def parse_tables(text: str, name: str, models: Sequence[type[PlannerTable]]) -> Site:
    """A site that has each of the tables as an attribute."""
    fields: dict[str, Any] = {model.key: (model, ...) for model in models}
    whole = create_model("OutboundAirport", __base__=Site, **fields)
    others = {*Airport.model_fields, *OUTBOUND_TABLES} - set(whole.model_fields)
    document = parse_toml(text, name)
    if missing := [key for key in fields if key not in document]:
        hint = next((f"; is {quote(key)} a misspelling?" for key in document if suggest(key, missing)), "")
        raise InputError(f"{name}: has no [{missing[0]}] table{hint}")
    try:
        return whole.model_validate({key: value for key, value in document.items() if key not in others})
    except ValidationError as error:
        raise refusal(text, name, list(mistakes_in_values(error, whole))) from None


def table_model(key: str) -> type[PlannerTable]:
    """The model of `[sorting]` is `dispatcher.outbound.sorting.table.SortingTable`, and likewise for the others."""
    model: type[PlannerTable] = getattr(import_module(f"dispatcher.outbound.{key}.table"), f"{key.capitalize()}Table")
    return model
