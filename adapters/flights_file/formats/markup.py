"""Parses JSON and plain XML into one kind of tree: objects, lists and texts."""

import codecs
import json
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.limits import MAX_CELLS, MAX_XML_TAGS, past_limit
from dispatcher.errors import InputError
from dispatcher.limits import MAX_NESTING

_JSON_OPENING = re.compile(r'\s*(\{|\[\s*([{\["\]]|$))')
_XML_OPENING = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|[^\W\d][\w.:-]*(\s[^<>]*)?/?>\s*(<|$))", re.IGNORECASE)
_WEB_PAGE = re.compile(r"<(!DOCTYPE html|html|table)\b", re.IGNORECASE)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,30})""")
_NAMING = ("type", "kind", "name", "key")
"""Attributes that may say what an element holds: `<time type="actual">`."""
_SCHEMA = "XMLSchema-instance}"
_DOCTYPE = re.compile(r"""<!DOCTYPE[^<>\[]*+(\[[^\]"']*+\]\s*+)?>""")
"""One that declares no entity or default, both of which take quotes."""
_SPACE = re.compile(r"\s*")


class Object(list[tuple[str, Any]]):
    """An object's pairs as they were written. A dict would hide a key that comes twice."""

    __slots__ = ()


def looks_like_json(text: str) -> bool:
    return bool(_JSON_OPENING.match(text))


def looks_like_xml(text: str) -> bool:
    return bool(_XML_OPENING.match(text))


def is_plain_xml(path: Path) -> bool:
    """XML that is not AIDX."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(65536).replace(b"\x00", b"").decode("ascii", errors="ignore")
        return looks_like_xml(start) and "IATA_AIDX_" not in start and "LegIdentifier" not in start
    return False


def declared_encoding(data: bytes) -> str | None:
    """What an XML file says of itself, if that is a code page and the bytes are not UTF-8 after all."""
    if declared := _DECLARED.match(data):
        try:
            data.decode()
        except UnicodeError:
            with suppress(LookupError):
                name = codecs.lookup(declared[1].decode()).name
                return None if name.startswith(("utf", "ascii")) else name
    return None


def read_json(text: str, name: str) -> list[Any]:
    """Its documents. Numbers stay text, so that one reader of cells judges those of every format."""
    if text.count(",") > MAX_CELLS:
        raise past_limit(name, MAX_CELLS, "values")
    decoder = json.JSONDecoder(object_pairs_hook=Object, parse_int=str, parse_float=str, parse_constant=str)
    documents, position = [], 0
    try:
        while (space := _SPACE.match(text, position)) and space.end() < len(text):
            document, position = decoder.raw_decode(text, space.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from error
    except RecursionError as error:
        raise past_limit(name, MAX_NESTING, "levels of nesting") from error
    return documents


def read_xml(text: str, name: str) -> Object:
    """Attributes and child elements both become pairs. Elements of one name become a list."""
    if _WEB_PAGE.search(text, 0, 200):
        raise InputError(f"{name}: this is a web page; open it in a spreadsheet, and save it as .xlsx or CSV")
    if text.count("<") + text.count("=") > MAX_XML_TAGS:
        raise past_limit(name, MAX_XML_TAGS, "tags and attributes")
    if (start := text.find("<!DOCTYPE")) >= 0 and (harmless := _DOCTYPE.match(text, start)):
        text = text[:start] + "<!--" + "\n" * harmless[0].count("\n") + "-->" + text[harmless.end() :]
    if "<!DOCTYPE" in text:  # without one there are no entities to expand or fetch
        raise InputError(f"{name}: declares a document type with entities or defaults; take out its <!DOCTYPE>")
    try:
        return Object([_pair(fromstring(text.lstrip()), MAX_NESTING)])
    except ParseError as error:
        raise InputError(f"{name}: not valid XML: {error}") from error
    except RecursionError as error:
        raise past_limit(name, MAX_NESTING, "levels of nesting") from error


def _pair(element: Element, levels_left: int) -> tuple[str, Any]:
    if not levels_left:
        raise RecursionError
    key, own_text = _local_name(element.tag), (element.text or "").strip()
    pairs: list[tuple[str, Any]] = [(_local_name(name), text) for name, text in element.items() if _SCHEMA not in name]
    if len(pairs) == 1 and pairs[0][0].lower() in _NAMING and own_text and _is_a_header(pairs[0][1]):
        key = f"{key}.{pairs.pop()[1]}"
    pairs += [
        _pair(child, levels_left - 1) if len(child) or child.keys() else (_local_name(child.tag), child.text or "")
        for child in element
    ]
    element.clear()
    return key, _object(pairs, own_text) if pairs else own_text


@lru_cache(maxsize=1024)
def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _is_a_header(text: str) -> bool:
    header = read_header(text)
    return bool(header.notions) and not header.unknown


def _object(pairs: list[tuple[str, Any]], own_text: str) -> Object:
    if own_text:
        pairs.append(("", own_text))
    if len(dict(pairs)) == len(pairs):
        return Object(pairs)
    by_key: dict[str, list[Any]] = {}
    for key, value in pairs:
        by_key.setdefault(key, []).append(value)
    return Object((key, values if len(values) > 1 else values[0]) for key, values in by_key.items())
