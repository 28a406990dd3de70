"""What the readers of inbound and outbound plans share: a plan is a JSON object of schema 1, or else a table."""

from pathlib import Path
from typing import Any

from adapters.messages.payload import load_json
from adapters.text_file import decode
from dispatcher.errors import InputError
from dispatcher.validation import quote

NOT_A_PLAN = "a plan is an object with a list of assignments"


def json_document(data: bytes, path: Path) -> dict[str, Any] | None:
    """None if the file is not JSON."""
    opening = data[:1024].translate(None, b"\x00\xef\xbb\xbf\xfe\xff").lstrip()  # whichever the mark and width
    if not opening.startswith((b"{", b"[")) and path.suffix.lower() != ".json":
        return None
    text = decode(data, str(path)).text
    try:
        document = load_json(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: {NOT_A_PLAN}")
    if document.get("schema", 1) not in (1, "1"):
        raise InputError(f"{path}: schema: this version reads schema 1, not {quote(document['schema'])}")
    return document
