"""Tables as plain lines for the terminal."""

from collections.abc import Sequence
from datetime import date, datetime

from rich.cells import cell_len

from adapters.cli.options import printable


def clock(moment: datetime, day: date) -> str:
    """Such as `23:50-1` for the day before `day`."""
    later = (moment.date() - day).days
    return f"{moment:%H:%M}" + (f"{later:+}" if later else "")


def aligned(rows: Sequence[Sequence[str]], to_the_right: set[int]) -> list[str]:
    """Plain lines: they never wrap in a pipe, and a week of flights prints at once."""
    texts = [list(map(printable, row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]

    def padded(place: int, text: str) -> str:
        padding = " " * (widths[place] - cell_len(text))
        return padding + text if place in to_the_right else text + padding

    return ["  ".join(padded(place, text) for place, text in enumerate(row)).rstrip() for row in texts]
