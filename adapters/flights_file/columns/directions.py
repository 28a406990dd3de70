"""Tells arrivals from departures, and this airport's from those of others."""

import re
from collections.abc import Collection
from contextlib import suppress

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.columns.status_words import direction_in
from adapters.flights_file.columns.ways import ARRIVALS, Direction, Way
from adapters.flights_file.findings import Unreadable, listing
from dispatcher.validation import quote

_ROUTE = re.compile(r"[A-Z]{3,4}(?: ?(?:->|[-–>→]) ?[A-Z]{3,4})+")


def of_other_direction(grid: Grid, way: Way, our_codes: Collection[str]) -> tuple[list[bool], bool]:
    """For each row whether it is not one of ours, and whether some of those may belong to another airport."""
    if not any(ours in grid for ours in ("direction", way.opposite, way.here)):
        _doubt_statuses(grid, way)
        return _by_route(grid, way, our_codes), False
    stated = _stated(grid)
    far_ends, near_ends = ([text.upper() for text in grid.texts(ours)] for ours in (way.there, way.here))
    here = _this_airport(far_ends, near_ends, our_codes) if way.here in grid else set()
    leaving = here - {""}
    if not here and way.here in grid and not any(stated):
        _doubt_places(grid, way, our_codes)

    def is_other(direction: str | None, far: str, near: str, own_time: str, other_time: str) -> bool:
        if direction:
            return direction == way.opposite
        if other_time and not own_time:
            return True
        if near:
            return bool(here) and near not in here
        return far in leaving

    other = list(map(is_other, stated, far_ends, near_ends, grid.texts("scheduled"), grid.texts(way.opposite)))
    return other, bool(here) and not all(stated)


def _by_route(grid: Grid, way: Way, our_codes: Collection[str]) -> list[bool]:
    """`TRM-KIX` only leaves from TRM."""
    texts, ours = grid.texts(way.there), {code.upper() for code in our_codes}
    routes = {text: re.findall(r"\w+", text.upper()) for text in set(texts) if _ROUTE.fullmatch(text)}
    stops = {text: route if way is ARRIVALS else route[::-1] for text, route in routes.items()}
    other = {text for text, (first, *rest) in stops.items() if first in ours and ours.isdisjoint(rest)}
    return [text in other for text in texts]


def _stated(grid: Grid) -> list[Direction | None]:
    column_map, choice = grid.column_map, grid.column_map.choice
    if not choice or "direction" not in grid:
        return [None] * len(grid.rows)
    column = choice.columns[column_map.places["direction"]]
    if "direction" not in column_map.marks and not column.mostly(cells.direction) and column.share(direction_in):
        return grid.values("direction", direction_in)
    first = min(column.sample, default="")
    way_out = (
        f"if {quote(first)} marks arrivals and all else departures, give {choice.flag('direction', column, first)}"
    )
    if len(column.sample) != 2 or column.share(cells.direction):
        way_out = "if the column tells no direction, --column direction= ignores it"
    return grid.values("direction", lambda text: _direction(grid, text, way_out))


def _doubt_statuses(grid: Grid, way: Way) -> None:
    """`Departed` may be said of a flight on its way here, so it leaves no row out."""
    column_map, choice = grid.column_map, grid.column_map.choice
    if not choice or "status" not in grid or choice.tells_direction():
        return
    texts = grid.texts("status")
    opposite = [text for text in dict.fromkeys(texts) if direction_in(text) == way.opposite]
    flag = choice.flag("direction", choice.columns[column_map.places["status"]])
    known = set(opposite)
    rows = (index for index, text in enumerate(texts) if text in known)
    grid.warn(f"with {listing(opposite, most=3)} these may be {way.opposite}s; {flag} leaves them out", rows)


def _direction(grid: Grid, text: str, way_out: str) -> Direction:
    """A column headed `Arrival` or `Is departure` answers with yes and no."""
    asked = read_header(grid.name("direction")).notions & {"arrival", "departure"}
    with suppress(Unreadable):
        if len(asked) == 1:
            return "arrival" if cells.yes_or_no(text) == ("arrival" in asked) else "departure"
    try:
        return cells.direction(text)
    except Unreadable as cause:
        raise Unreadable(f"{cause}; {way_out}") from None


def _this_airport(far_ends: list[str], near_ends: list[str], our_codes: Collection[str]) -> set[str]:
    """How the file names this airport: by our code, else as what stands at one end of every leg, be it a blank."""
    codes = {code.upper() for code in our_codes}
    if ours := codes.intersection(near_ends) or codes.intersection(far_ends):
        return ours
    legs = set(zip(far_ends, near_ends, strict=True))
    return {end for end in next(iter(legs), ()) if end in near_ends and all(end in leg for leg in legs)}


def _doubt_places(grid: Grid, way: Way, our_codes: Collection[str]) -> None:
    """The flights end in many places, and none is this airport."""
    places = listing(dict.fromkeys(filter(None, grid.texts(way.here))), most=3)
    way_out = f"--column {way.here}= reads all as {way.direction}s here"
    if not places:
        return
    notions = [read_header(grid.name(ours)).notions for ours in (*way.times, "flight") if ours in grid]
    own_words = any(way.direction in each for each in notions) or "carousel" in grid or "aisle" in grid
    order = grid.column_map.places
    if not any(grid.texts(way.there)):
        if not own_words and way.here in read_header(grid.name(way.here)).notions:
            message = f"with {places} and no {way.there}, this seems to list {way.opposite}s; if not, {way_out}"
            grid.findings.question(grid.rows[0].number, grid.name(way.here), message)
        return
    ours = " or ".join(our_codes) + " (aidx.airport_codes adds other codes)" if our_codes else "one airport"
    if our_codes and way.opposite in grid and (order[way.opposite] < order["scheduled"]) == (way is ARRIVALS):
        message = f"the legs are at {places}, and none at {ours}; {way_out}"
        grid.findings.question(grid.rows[0].number, grid.name(way.here), message)
    else:
        grid.findings.warn(
            f"{quote(grid.name(way.here))} holds {places}, not {ours}; all are read as {way.direction}s here"
        )
