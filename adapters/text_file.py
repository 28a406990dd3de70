"""Reads files within a size limit, detects their encoding, and writes them atomically."""

import codecs
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from dispatcher.errors import InputError

FALLBACK_ENCODING = "windows-1252"

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(FALLBACK_ENCODING, errors="replace") for byte in range(128, 256)}
_END_OF_FILE = "\x1a\x00"  # DOS programs end a file with Ctrl-Z, and some fill its last block with zeros


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool
    """The bytes are in some code page, and nothing says which. Only the ASCII part of the text is certain."""


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit_bytes
            data = b"" if too_large else file.read(limit_bytes + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if too_large or len(data) > limit_bytes:
        raise InputError(f"{path}: the file is larger than the limit of {limit_bytes / 2**20:g} MB")
    return data


def read_text(path: Path, limit_bytes: int, encoding: str | None = None) -> str:
    return decode(read_bytes(path, limit_bytes), str(path), encoding).text


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text, with plain newlines. A byte-order mark outranks `encoding`, which outranks what the bytes look like."""
    chosen = _marked_encoding(data) or encoding or _wide_encoding(data)
    guessed = False
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError as error:
        raise InputError(f"{name}: {chosen!r} is not a text encoding; try cp1252, cp1251, gbk or big5") from error
    except UnicodeError as error:
        if chosen:
            raise InputError(f"{name}: {_line_of(error, chosen)}this is not {chosen} text") from error
        text, guessed, chosen = _in_code_page(data), True, FALLBACK_ENCODING
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE)
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{name}: line {line} holds a zero byte, so this is not text, or it is damaged")
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), chosen or "utf-8", guessed)


def check_destination(flag: str, path: Path, inputs: Iterable[Path]) -> None:
    """Refuses an output path before the long work whose result it is to hold."""
    if path.is_dir():
        raise InputError(f"{flag} {path}: is a folder")
    if not path.parent.is_dir():
        raise InputError(f"{flag} {path}: there is no folder {path.parent}")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{flag} {path}: would overwrite an input")


def check_distinct(outputs: Mapping[str, Path | None]) -> None:
    """Refuses two of these flags that name one file, since the second would overwrite the first."""
    flags: dict[Path, str] = {}
    for flag, path in outputs.items():
        if path and (first := flags.setdefault(path.resolve(), flag)) != flag:
            raise InputError(f"{first} and {flag} both name {outputs[first]}")


def one_line(text: str) -> str:
    """The text with a space in place of each control character."""
    return "".join(character if character.isprintable() else " " for character in text)


def write_bytes(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a reader never sees half of it."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device is written to, not replaced
            path.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows in its zero bytes, since most of any file of ours is ASCII."""
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) * 4 <= len(start) or min(even, odd) * 2 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _in_code_page(data: bytes) -> str:
    """A file that is UTF-8 but for a few bytes, as after pasting two together, keeps its other letters."""
    text = data.decode("utf-8", errors="surrogateescape")
    sample = [character for character in text[:1_000_000] if not character.isascii()]
    if 2 * sum(ord(character) in _STRAY_BYTES for character in sample) > len(sample):
        return data.decode(FALLBACK_ENCODING, errors="replace")
    return text.translate(_STRAY_BYTES)


def _line_of(error: UnicodeError, encoding: str) -> str:
    if not isinstance(error, UnicodeDecodeError):
        return ""
    before = error.object[: error.start].decode(encoding, errors="replace")
    return f"line {len(before.splitlines()) or 1}: "
