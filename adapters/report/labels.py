"""Names beside the points of a chart, clear of each other and of the points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from adapters.report.markup import Markup
from adapters.report.plot import Plot, text

_LETTER_WIDTH = 7.6
_LINE_HEIGHT = 16
_DOT_RADIUS = 6
_GAP = 11
_LINES = (-1, 0, -2, 1, -3, 2, -4, 3, -5, 4)
"""Where a label's top may be, in lines below its point, nearest first."""


class _Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def meets(self, other: "_Box") -> bool:
        return -self.width < self.left - other.left < other.width and -self.height < self.top - other.top < other.height


def labels(plot: Plot, points: Sequence[tuple[str, str, tuple[float, float]]]) -> Iterator[Markup]:
    """Each point is its text, its CSS class and its values. A label takes the nearest place that hides least."""
    places = [(plot.x(across), plot.y(up)) for _, _, (across, up) in points]
    taken = [_Box(x - _DOT_RADIUS, y - _DOT_RADIUS, 2 * _DOT_RADIUS, 2 * _DOT_RADIUS) for x, y in places]
    for (words, kind, _), (x, y) in zip(points, places, strict=True):
        width = _LETTER_WIDTH * len(words)
        choices = (
            _Box(left, y + line * _LINE_HEIGHT, width, _LINE_HEIGHT)
            for line in _LINES
            for left in (x + _GAP, x - _GAP - width)
            if 0 <= left <= plot.width - width and 0 <= y + line * _LINE_HEIGHT <= plot.height - _LINE_HEIGHT
        )
        box = min(choices, key=lambda choice: sum(map(choice.meets, taken)))
        taken.append(box)
        edge, anchor = (x + _GAP, "start") if box.left > x else (x - _GAP, "end")
        yield text(words, edge, box.top + 0.75 * _LINE_HEIGHT, anchor, f"label {kind}")
