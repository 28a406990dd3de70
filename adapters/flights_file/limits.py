"""Limits on a table, beside the limits on bytes and rows that all files share."""

from dispatcher.errors import InputError
from dispatcher.limits import MEBIBYTE

MAX_COLUMNS = 500
MAX_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 300 * MEBIBYTE
"""What the parts of a workbook may add up to."""
MAX_XML_TAGS = 6_000_000
"""Opening and closing tags and attributes of a plain XML list."""


def past_limit(name: str, limit: int, what: str) -> InputError:
    return InputError(f"{name}: more than the limit of {limit:,} {what}")
