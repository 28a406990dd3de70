"""Limits on a table, beside the limits on bytes and rows that all files share."""

from dispatcher.limits import MEBIBYTE

MAX_COLUMNS = 500
MAX_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 300 * MEBIBYTE
"""What the parts of a workbook may add up to."""
