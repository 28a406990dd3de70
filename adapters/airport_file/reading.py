"""Reads an airport file, and names all of its mistakes at once."""

import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from adapters.airport_file.locations import Locations
from adapters.text_file import Decoded, decode, read_bytes
from dispatcher.airport import Airport
from dispatcher.airport.consistency import KeyPath, Mistake, find_mistakes
from dispatcher.errors import InputError
from dispatcher.limits import MAX_AIRPORT_FILE_BYTES, MAX_NESTING
from dispatcher.validation import cause_of, quote, suggest

MISTAKES_SHOWN = 50
OUTBOUND_TABLES = ("sorting", "makeup", "checkin", "transfer")
"""Each is read by its own planner, and passed over by everything else."""

_SHARED_KEYS = ("name", "code", "timezone", "terminals")
_DECLARED_ENCODING = re.compile(rb"# *encoding *[:=] *([\w-]{1,30})")
_GUESSED_ENCODING = (
    "not UTF-8, so read as Windows-1252; if that is wrong, save it as UTF-8 or start it with `# encoding: cp1251`"
)
# The standard parser takes quadratic time over the parts of a dotted key.
_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{MAX_NESTING}}}""")
_SYNTAX_HINTS = (
    (r"[\u2018-\u201e]", 'use straight quotes (") and not curly ones'),
    (r"=\s*\d+,\d+\s*(#|$)", "write decimals with a point"),
    (r"(?i)=\s*(true|false|yes|no)\s*(#|$)", "write true or false, in lower case"),
    (r"=\s*[A-Za-z]", "put text in quotes"),
    (
        r"^\s*\[(carousels|infeeds|zones|rules|\w+\.(sides|carousels|aisles|stations))\]",
        "each entry of a list takes double brackets",
    ),
)

Parsed = TypeVar("Parsed")


class AirportFile(NamedTuple):
    airport: Airport
    notices: list[str]


def read_airport(path: Path) -> Airport:
    return read_airport_file(path).airport


def read_airport_file(path: Path) -> AirportFile:
    return AirportFile(*read_with(parse_airport, path))


def decode_airport(data: bytes, name: str) -> Decoded:
    declared = _DECLARED_ENCODING.match(data)
    return decode(data, name, declared[1].decode() if declared else None)


def read_with(parse: Callable[[str, str], Parsed], path: Path) -> tuple[Parsed, list[str]]:
    """What `parse` makes of the file's text and name, and notices about the encoding."""
    text, _, guessed = decode_airport(read_bytes(Path(path), MAX_AIRPORT_FILE_BYTES), str(path))
    notices = [f"{path}: {_GUESSED_ENCODING}"] if guessed else []
    try:
        return parse(text, str(path)), notices
    except InputError as error:
        raise InputError("\n".join([str(error), *notices])) from None


def parse_airport(text: str, name: str) -> Airport:
    document = parse_toml(text, name)
    inbound = {key: value for key, value in document.items() if key not in OUTBOUND_TABLES}
    if len(inbound) < len(document) and not has_inbound(document):
        raise InputError(f"{name}: describes outbound bags only; this command needs carousels, infeeds and zones")
    try:
        return Airport.model_validate(inbound)
    except ValidationError as error:
        raise refusal(text, name, [*mistakes_in_values(error, Airport), *find_mistakes(inbound)]) from None


def has_inbound(document: dict[str, Any]) -> bool:
    shared = (*_SHARED_KEYS, "zones", "default_zone") if "transfer" in document else _SHARED_KEYS
    return any(key in Airport.model_fields and key not in shared for key in document)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    text = text.replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page or a mail
    if _DEEP_KEY.search(text):
        raise InputError(f"{name}: a key is nested too deeply; the limit is {MAX_NESTING} levels")
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name}: {_syntax_mistake(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: a value is nested too deeply or has too many digits") from None
    if not document:
        raise InputError(f"{name}: the file is empty; `dispatcher init` writes one to start from")
    return document


def _syntax_mistake(text: str, message: str) -> str:
    if not (match := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", message)):
        return f"not valid TOML: {message[:200]}"
    cause, number, column = match.groups()
    line = text.split("\n")[int(number) - 1]
    hint = next((f"; {hint}" for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line[:500])), "")
    return f"line {number}, column {column}: not valid TOML ({cause[:200]}) in {quote(line.strip())}{hint}"


def mistakes_in_values(error: ValidationError, model: type[BaseModel]) -> Iterator[Mistake]:
    """`model` is that of the whole file."""
    findings = [finding for finding in error.errors() if finding["loc"]][: 10 * MISTAKES_SHOWN]
    hints = {each["loc"]: _key_hint(each["loc"], model) for each in findings if each["type"] == "extra_forbidden"}
    for finding in findings:
        place = finding["loc"]
        misspelt = any(other[:-1] == place[:-1] and f"mean {place[-1]!r}" in hint for other, hint in hints.items())
        if inner := getattr(finding.get("ctx", {}).get("error"), "mistakes", None):
            yield from (Mistake((*place, *each.place), each.cause) for each in inner)
        elif not (finding["type"] == "missing" and misspelt):
            yield Mistake(place, cause_of(finding) + hints.get(place, ""))


def _key_hint(place: KeyPath, model: type[BaseModel]) -> str:
    *tables, key = (step for step in place if isinstance(step, str))
    if key in model.model_fields:
        return " here; it belongs at the top of the file"
    if home := next((name for name, section in _sections(model) if key in section.model_fields), None):
        return f" here; it belongs under [{home}]"
    keys = list(dict(_sections(model)).get(".".join(tables), model).model_fields)
    if not tables:
        keys += [name for name in OUTBOUND_TABLES if name not in keys]
    return suggest(key, keys) or f"; the keys here are {', '.join(keys)}"


def _sections(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """The dotted name and the model of each table, or list of tables, inside a model."""
    for key, field in model.model_fields.items():
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield prefix + key, kind
                yield from _sections(kind, f"{prefix}{key}.")


def refusal(text: str, name: str, mistakes: list[Mistake]) -> InputError:
    """The error that lists the mistakes with their lines."""
    return InputError(_report(name, mistakes, Locations(text, parse_toml(text, name))))


def _report(name: str, mistakes: list[Mistake], locations: Locations) -> str:
    located = sorted((locations.line(place), locations.name(place), cause) for place, cause in mistakes)
    lines = [f"{f'line {line}, ' if line else ''}{place}: {cause}" for line, place, cause in located]
    if len(lines) == 1:
        return f"{name}: {lines[0]}"
    more = ["and more"] if len(lines) > MISTAKES_SHOWN else []
    return "\n  ".join([f"{name}: {'many' if more else len(lines)} mistakes", *lines[:MISTAKES_SHOWN], *more])
