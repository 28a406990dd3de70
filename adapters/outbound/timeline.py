"""Lanes of bars, and step charts, over one axis of local time. Times are whole minutes since the epoch."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Literal, NamedTuple

from adapters.report.markup import Content, Markup, tag
from adapters.report.plot import Axis, text
from dispatcher.minutes import from_minute, to_minute

WIDTH, LEFT, RIGHT, TOP = 1320, 116, 16, 38
ROW = 17
LONGEST_SPAN = 32 * 60
_LETTER = 5.9  # the width of a label's letter, about

Colour = Literal["blue", "green", "amber", "red", "grey"]


class Bar(NamedTuple):
    start: int
    end: int
    label: str
    hint: str = ""
    """Shown under the pointer."""
    colour: Colour = "blue"
    lead: int = 0
    """Minutes before `start` that are drawn paler, such as a buffer."""
    mark: int | None = None
    """A minute to mark with a tick."""


class Lane(NamedTuple):
    """Bars that overlap are stacked."""

    label: str
    bars: Sequence[Bar]
    group: str = ""


class Series(NamedTuple):
    """`values[k]` holds for `step` minutes from `start + k * step`; it is 0 before and after."""

    label: str
    start: int
    values: Sequence[float]
    step: int = 1
    colour: Colour = "blue"
    filled: bool = False


@dataclass(frozen=True)
class Span:
    """The stretch of time that one picture shows."""

    start: int
    end: int
    zone: tzinfo

    @property
    def title(self) -> str:
        return f"{from_minute((self.start + self.end) // 2, self.zone):%A %Y-%m-%d}"

    def x(self, minute: float) -> float:
        share = (min(max(minute, self.start), self.end) - self.start) / (self.end - self.start)
        return LEFT + share * (WIDTH - LEFT - RIGHT)


def spans(busy: Iterable[tuple[int, int]], zone: tzinfo) -> list[Span]:
    """One span for a plan of about a day; for a longer one, a span for each local day on which something happens."""
    busy = list(busy)
    if not busy:
        return []
    first, last = min(start for start, _ in busy) // 60 * 60, -(-max(end for _, end in busy) // 60) * 60
    if last - first <= LONGEST_SPAN:
        return [Span(first, max(last, first + 60), zone)]
    dates = {from_minute(minute, zone).date() for start, end in busy for minute in (*range(start, end, 720), end - 1)}
    return [Span(_midnight(day, zone), _midnight(day + timedelta(days=1), zone), zone) for day in sorted(dates)]


def _midnight(day: date, zone: tzinfo) -> int:
    return to_minute(datetime.combine(day, time(), zone))


def timeline(span: Span, lanes: Iterable[Lane], description: str) -> Markup:
    marks: list[Content] = []
    top, group = TOP, ""
    for lane in lanes:
        if lane.group != group:
            group = lane.group
            marks += [_rule(top, "divider"), _caption(group, 2, top + 12, "start", "title", 11)]
        rows = _stacked(bar for bar in lane.bars if bar.end > span.start and bar.start - bar.lead < span.end)
        marks.append(_caption(lane.label, LEFT - 6, top + 12, "end", None, 7 if group else 18))
        marks += [_bar(span, bar, top + ROW * index) for index, row in enumerate(rows) for bar in row]
        top += ROW * max(1, len(rows))
        marks.append(_rule(top, "grid"))
    return _picture(span, top, description, marks)


def step_chart(
    span: Span, series: Sequence[Series], description: str, limit: tuple[str, float] | None = None, height: int = 150
) -> Markup:
    """Lines over the timeline's axis, with their legend. `limit` is a labelled level, such as a capacity."""
    shown = [list(_steps(span, each)) for each in series]
    values = [0, *(value for steps in shown for _, value in steps), *(limit[1:] if limit else ())]
    axis = Axis.covering("", values, "{:g}".format, least_span=1)

    def y(value: float) -> float:
        return TOP + height * (1 - axis.share(value))

    marks: list[Content] = [
        (_rule(y(at), "grid"), text(axis.label(at), LEFT - 6, y(at) + 4, "end")) for at in axis.ticks
    ]
    for each, steps in zip(series, shown, strict=True):
        path = "".join(f"H{span.x(minute):.1f}V{y(value):.1f}" for minute, value in steps)
        kind = f"{'area' if each.filled else 'steps'} {each.colour}"
        marks.append(tag("path", d=f"M{LEFT},{y(0):.1f}{path}", class_=kind))
    if limit:
        marks += [_rule(y(limit[1]), "limit"), text(limit[0], LEFT + 4, y(limit[1]) - 4, "start", "label red")]
    key = legend((each.label, each.colour) for each in series)
    return tag("div", key, _picture(span, TOP + height, description, marks))


def legend(entries: Iterable[tuple[str, Colour | Literal["pale"]]]) -> Markup:
    return tag("p", (tag("span", label, class_=f"key {colour}") for label, colour in entries), class_="keys")


def _steps(span: Span, series: Series) -> Iterator[tuple[int, float]]:
    """The minutes at which the value changes, ending at 0."""
    first = max(0, (span.start - series.start) // series.step)
    last = min(len(series.values), -((series.start - span.end) // series.step))
    for index in range(first, last):
        if index == first or series.values[index] != series.values[index - 1]:
            yield series.start + index * series.step, float(series.values[index])
    if first < last:
        yield series.start + last * series.step, 0.0


def _stacked(bars: Iterable[Bar]) -> list[list[Bar]]:
    rows: list[list[Bar]] = []
    for bar in sorted(bars, key=lambda bar: bar.start - bar.lead):
        if row := next((row for row in rows if row[-1].end <= bar.start - bar.lead), None):
            row.append(bar)
        else:
            rows.append([bar])
    return rows


def _bar(span: Span, bar: Bar, top: int) -> Markup:
    opening, left, right = span.x(bar.start - bar.lead), span.x(bar.start), span.x(bar.end)
    parts = [tag("title", bar.hint or bar.label)]
    if left > opening:
        parts.append(tag("rect", x=opening, y=top + 2, width=left - opening, height=ROW - 4, class_="before"))
    if right > left:
        parts.append(tag("rect", x=left, y=top + 2, width=max(1, right - left - 0.5), height=ROW - 4))
    if bar.mark is not None and span.start <= bar.mark <= span.end:
        parts.append(tag("line", x1=span.x(bar.mark), x2=span.x(bar.mark), y1=top, y2=top + ROW))
    if len(bar.label) * _LETTER <= right - left:
        parts.append(text(bar.label, (left + right) / 2, top + 12, "middle"))
    return tag("g", parts, class_=f"flight {bar.colour}")


def _caption(words: str, x: float, y: float, anchor: str, kind: str | None, letters: int) -> Markup:
    short = words if len(words) <= letters else words[: letters - 1] + "…"
    return tag("g", tag("title", words) if short != words else "", text(short, x, y, anchor, kind))


def _rule(y: float, kind: str) -> Markup:
    return tag("line", x1=0 if kind == "divider" else LEFT, x2=WIDTH - RIGHT, y1=y, y2=y, class_=kind)


def _picture(span: Span, bottom: int, description: str, marks: Content) -> Markup:
    view = f"0 0 {WIDTH} {bottom + 8}"
    svg = tag("svg", _hours(span, bottom), marks, viewBox=view, role="img", aria_label=description, class_="plot time")
    return tag("div", svg, class_="scroll")


def _hours(span: Span, bottom: int) -> Iterator[Markup]:
    """By the local clock, so that a clock change shows as an hour that is missing or repeated."""
    moments = [(minute, from_minute(minute, span.zone)) for minute in range(span.start, span.end, 15)]
    hours = [(span.x(minute), moment) for minute, moment in moments if not moment.minute]
    for index, (x, moment) in enumerate(hours):
        yield tag("line", x1=x, x2=x, y1=TOP - 4, y2=bottom, class_="grid" if moment.hour else "divider")
        yield text(f"{moment:%H:%M}", x, TOP - 8, "middle")
        if not moment.hour or (not index and moment.hour < 22):
            yield text(f"{moment:%a %d %b}", x - 14, TOP - 23, "start", "title")
