"""Each row's status, from all the columns that tell of it, and the times that stand in them."""

import re
from collections import Counter
from functools import partial

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.contents import is_moment
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.columns.status_words import Stage, has_arrived, place_in, stage_of, time_in
from adapters.flights_file.columns.ways import Way
from adapters.flights_file.findings import listing
from dispatcher.flights import Status
from dispatcher.validation import quote

IN_STATUS = "_in_status"
"""Ends the name of a column of times that were taken out of statuses."""
_NOT_COMING: tuple[Status, ...] = ("diverted", "cancelled")
_STARTS_WITH_WORD = re.compile(r"[^\W\d]{2}")

Source = tuple[str, list[str]]


def read_statuses(grid: Grid, way: Way) -> list[Status | None]:
    """Also adds the times in the statuses to the grid."""
    sources = [*grid.each("status"), *_words_among_times(grid, way)]
    statuses: list[Status | None] = [None] * len(grid.rows)
    if sources:
        _put_times(grid, sources, way)
        rows = list(zip(*(texts for _, texts in sources), map(bool, grid.texts(way.actual)), strict=True))
        verdicts = {row: _verdict(row[:-1], row[-1]) for row in set(rows)}
        statuses = list(map(verdicts.__getitem__, rows))
        _settle_unknown(grid, way, statuses)
        if doubted := {row for row, verdict in verdicts.items() if verdict == "expected" and _may_be_elsewhere(row)}:
            message = "landed and diverted, so perhaps elsewhere; taken to have come here"
            grid.warn(message, (index for index, row in enumerate(rows) if row in doubted))
        if way.direction == "arrival":
            _doubt_named_places(grid, sources, statuses)
    for flag in _NOT_COMING:
        gives_reason = flag in grid and bool(read_header(grid.name(flag)).notions & {"code", "reason", "destination"})
        for index, raised in enumerate(grid.values(flag, partial(_is_raised, flag, gives_reason))):
            if raised:
                statuses[index] = flag
    return statuses


def _verdict(texts: tuple[str, ...], is_at_stand: bool) -> Status | None:
    """The first column is believed. A remark overrules it only for a flight that has not come."""
    stages = [stage for text in texts if text and (stage := stage_of(text))]
    believed = stages[:1] if is_at_stand or any(map(has_arrived, stages[:1])) else stages
    return next((status for status in reversed(_NOT_COMING) if status in believed), "expected" if stages else None)


def _may_be_elsewhere(row: tuple[str | bool, ...]) -> bool:
    """A remark of a diversion that was overruled, though there is no time at the stand."""
    return not row[-1] and "diverted" in map(stage_of, row[:-1])


def _doubt_named_places(grid: Grid, sources: list[Source], statuses: list[Status | None]) -> None:
    """A place that most landings name is this airport."""
    for _, texts in sources:
        counts, places = Counter(texts), Counter[str | None]()
        for text in filter(lambda text: has_arrived(stage_of(text)), counts):
            places[place_in(text)] += counts[text]
        if odd := {place for place, count in places.items() if place and count <= max(1, places.total() / 2)}:
            rows = enumerate(zip(texts, statuses, grid.texts("on_block"), strict=True))
            doubted = (
                i for i, (text, status, time) in rows if status == "expected" and not time and place_in(text) in odd
            )
            grid.warn("landed at a named place, so perhaps elsewhere; taken to have come here", doubted)


def _settle_unknown(grid: Grid, way: Way, statuses: list[Status | None]) -> None:
    texts, actual = grid.texts("status"), grid.texts(way.actual)
    unknown = [index for index, text in enumerate(texts) if text and statuses[index] is None]
    lettered = [index for index in unknown if texts[index].upper() == "C"]
    if 2 * len(lettered) <= len(texts) and not any(actual[index] for index in lettered):  # else it is Confirmed
        for index in lettered:
            statuses[index] = "cancelled"
        grid.notice("the status 'C' is taken as cancelled; --column status= ignores the column", lettered)
    unknown = [index for index in unknown if statuses[index] is None]
    words = listing(dict.fromkeys(texts[index] for index in unknown))
    tell = grid.notice if all(actual[index] for index in unknown) else grid.warn
    tell(f"taken to operate, since the status is not one that we know: {words}", unknown)


def _is_raised(flag: Status, gives_reason: bool, text: str) -> bool:
    if gives_reason:
        return text.lower() not in ("0", "n", "no", "false", "nan") and stage_of(text) != "other"
    return is_moment(text) or stage_of(text) == flag or text.lower() in (flag[0], "*") or cells.yes_or_no(text)


def says_not_coming(text: str) -> bool:
    """In a whole word, which no stand or belt is called."""
    return len(text) > 5 and text.isalpha() and stage_of(text) in _NOT_COMING


def _words_among_times(grid: Grid, way: Way) -> list[Source]:
    """Boards write `Cancelled` or `On time` where the estimate would stand, and `Cancelled` for a gate or belt."""
    sources = []
    for ours in ("estimated", way.actual, "stand", "carousel"):
        texts = grid.texts(ours)
        words = set(filter(stage_of, filter(_STARTS_WITH_WORD.match, set(texts))))
        if ours in ("stand", "carousel"):
            words = set(filter(says_not_coming, words))
        if words:
            sources.append((grid.name(ours), [text if text in words else "" for text in texts]))
            grid.put(ours, grid.name(ours), ["" if text in words else text for text in texts])
    return sources


def _stages_at_status_time(grid: Grid, texts: list[str]) -> dict[str, Stage | None]:
    """Beside `Delayed` the time may as well be when that was announced, and beside `Expected` if far from schedule."""
    choice = grid.column_map.choice
    near = choice and choice.follows_schedule(choice.columns[grid.column_map.places["status_time"]], share=0.75)
    expects = ("exp", "est") if near else ()
    told = (
        text for text in set(texts) if has_arrived(stage_of(text)) or text == "E" or text.lower().startswith(expects)
    )
    return {text: stage_of(text) for text in told}


def _put_times(grid: Grid, sources: list[Source], way: Way) -> None:
    columns: dict[Stage | None, str] = {"estimated": "estimated"}
    if way.direction == "arrival":
        columns |= {stage: stage for stage in ("on_block", "touchdown", "first_bag", "last_bag")}
    else:
        columns["left"] = way.actual
    for name, texts in sources:
        found = {text: (columns.get(told[0]), told[1]) for text in set(texts) if (told := time_in(text))}
        timed = [found.get(text, (None, "")) for text in texts] if found else []
        if not found and "status_time" in grid:
            stages = map(_stages_at_status_time(grid, texts).get, texts)
            timed = list(zip(map(columns.get, stages), grid.texts("status_time"), strict=True))
        for ours in {ours for ours, _ in timed if ours}:
            earlier = grid.texts(ours + IN_STATUS)
            times = [first or (time if to == ours else "") for first, (to, time) in zip(earlier, timed, strict=True)]
            grid.put(ours + IN_STATUS, name, times)
        unread = {text for text, (ours, _) in found.items() if not ours and stage_of(text) not in _NOT_COMING}
        if unread:
            rows = enumerate(zip(texts, grid.texts(way.actual), grid.texts("estimated"), strict=True))
            untimed = [index for index, (text, *times) in rows if text in unread and not any(times)]
            tell = grid.notice if all(map(stage_of, unread)) else grid.warn
            tell(f"the time in {quote(name)} is not known to be that of the {way.direction}, and is not used", untimed)
