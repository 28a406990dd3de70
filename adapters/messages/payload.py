"""From a message's bytes to text and to JSON, within the limits."""

import json
import re

from adapters.text_file import decode, one_line
from dispatcher.errors import InputError
from dispatcher.limits import MAX_MESSAGE_BYTES, MAX_NESTING, MEBIBYTE

EXCERPT_BYTES = 200
TOO_DEEP = f"nested deeper than the limit of {MAX_NESTING} levels"

_DECLARED_CODE_PAGE = re.compile(
    rb"\s*<\?xml[^>]{0,80}?encoding=[\"']((?:iso|windows|cp|latin|gb|big5|shift|euc|koi8)[\w-]{0,20})[\"']", re.I
)


def text_of(data: bytes, name: str) -> str:
    """Valid UTF-8 is read as such whatever it declares: senders often re-encode XML and leave its declaration."""
    decoded = decode(data, name)
    if decoded.guessed and (declared := _DECLARED_CODE_PAGE.match(data)):
        return decode(data, name, declared[1].decode()).text
    return decoded.text


def message_text(payload: bytes) -> str:
    if len(payload) > MAX_MESSAGE_BYTES:
        raise InputError(f"the message has {len(payload):,} bytes, and the limit is {MAX_MESSAGE_BYTES // MEBIBYTE} MB")
    if not (text := text_of(payload, "the message")).strip():
        raise InputError("the message is empty")
    return text


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def load_json(text: str) -> object:
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error}") from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError:
        raise InputError("a number has too many digits") from None
    _check_nesting(value)
    return value


def excerpt(payload: bytes) -> str:
    return one_line(payload[:EXCERPT_BYTES].decode(errors="replace"))


def _check_nesting(value: object) -> None:
    level = [value]
    for _ in range(MAX_NESTING):
        level = [inner for outer in filter(None, level) for inner in _contents(outer) if type(inner) in (dict, list)]
        if not level:
            return
    raise InputError(TOO_DEEP)


def _contents(value: object) -> list[object]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []
