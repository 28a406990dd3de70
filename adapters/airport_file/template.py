"""The commented airport file that `init` writes."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from dispatcher.airport.stands import expand, stand_key

_NUMBERED = re.compile(r"([A-Z]*)([0-9]{1,5})([A-Z]*)")
_MOST_ZONES = 30

_START = """\
# An airport for the baggage dispatcher. It works as it stands, but every duration and capacity below is a typical
# value, not yours: replace them with measured ones, then run `dispatcher check`. Durations are whole minutes.
# `dispatcher learn` fits those of [handling] to your first-bag and last-bag times.

name = {name}
code = {code}  # the IATA code: it names the MQTT topics and picks your arrivals out of AIDX
timezone = {timezone}  # for times without an offset, and for all output
default_zone = {default_zone}  # for a flight whose stand is missing or unknown
{terminals}  # plan only these terminals' flights

[handling]
taxi_minutes = 6  # from touch-down to on-block
unload_minutes = 8  # from on-block until the first carts are loaded
hitch_minutes = 2  # to couple the carts to the tug, on each trip
bags_per_trip = 120
bags_per_minute = 10  # the rate at which an infeed puts bags on the conveyor
max_queue_minutes = 30  # a trip that queues longer at its infeed is late
# max_defer_minutes = 10  # how long a tug may be told to wait, so that bags do not come long before their owners
# first_bag_target_minutes = 20  # your promise, from on-block; a rule may set another
# last_bag_target_minutes = 40

[passengers]
disembark_minutes = 5  # from on-block until the first passenger is off
border_minutes = 6  # added on an international flight
per_minute = 10  # the rate at which a flight's claimants reach the belt
bag_shares = [0.75, 0.2, 0.05]  # the share of claimants with 1, 2 and 3 bags
# walk_cost = 0.001  # the cost of one minute's walk by one claimant

# A flight without a bag count gets one from its passengers, else from its aircraft type, else the default.
[bag_estimates]
per_domestic_passenger = 0.6
per_international_passenger = 0.9
load_factor = 0.82  # the share of seats that are taken
transfer_share = 0.1  # the share on board who fly on and claim nothing
default_bags = 100
# seats = {{ "320" = 186, "77W" = 340 }}  # in place of the built-in table
"""
_CAROUSELS = """\
# Reclaim belts. `capacity` is the bags that fit on the belt, `display` the flights that its screen can show.
# Add `hall = "A"` to group belts for the rules."""
_INFEEDS = """\
# Infeeds, where a tug's bags are put on a conveyor. A direct infeed feeds one belt, a remote one many.
# `transfer_minutes` names the belts that an infeed reaches, with the time on the conveyor."""
_ZONES = """\
# Zones of stands that lie about equally far away. Stands are names ("N5"), ranges ("N1-N12") or patterns ("N*").
# A zone needs the tug's time to every infeed and the passengers' time to every belt."""
_RULES = """\
# Rules say which flights may use which belts. Pick flights by international, airlines, aircraft, sizes (regional,
# narrow, wide) or zones, and belts by carousels or halls. A rule with a cost is a preference; one without is hard.
#
# [[rules]]
# name = "International flights go to customs"
# international = true
# carousels = [{last}]
#
# [[rules]]
# name = "Wide-bodies avoid the short belt"
# sizes = ["wide"]
# use = "never"
# carousels = [{first}]
# cost = 2
"""


@dataclass(frozen=True, kw_only=True)
class Outline:
    """The values that `init` puts into the template."""

    name: str
    code: str
    timezone: str
    carousels: Sequence[str]
    direct_infeeds: bool
    remote_infeeds: int
    stands: Sequence[str] = ()
    """Names, ranges and patterns."""
    terminals: Sequence[str] = ()


def write_template(outline: Outline) -> str:
    zones, infeeds = _zones(outline.stands), _infeeds(outline)
    terminals = ", ".join(map(_text, outline.terminals))
    start = _START.format(
        terminals=f"terminals = [{terminals}]" if terminals else '# terminals = ["2"]',
        name=_text(outline.name),
        code=_text(outline.code),
        timezone=_text(outline.timezone),
        default_zone=_text(next(iter(zones))),
    )
    carousels = (f"[[carousels]]\nid = {_text(id_)}\ncapacity = 90\ndisplay = 6\n" for id_ in outline.carousels)
    infeed_tables = (
        f"[[infeeds]]\nid = {_text(id_)}\nkind = {_text(kind)}\ntransfer_minutes = {_table(minutes)}\n"
        for id_, (kind, minutes) in infeeds.items()
    )
    drive, walk = _table(dict.fromkeys(infeeds, 4)), _table(dict.fromkeys(outline.carousels, 8))
    zone_tables = (
        f"[[zones]]\nid = {_text(id_)}\nstands = {_list(stands)}\ndrive_minutes = {drive}\nwalk_minutes = {walk}\n"
        for id_, stands in zones.items()
    )
    rules = _RULES.format(first=_text(outline.carousels[0]), last=_text(outline.carousels[-1]))
    return "\n".join([start, _CAROUSELS, *carousels, _INFEEDS, *infeed_tables, _ZONES, *zone_tables, rules])


def _infeeds(outline: Outline) -> dict[str, tuple[str, dict[str, int]]]:
    direct = {f"D{id_}": ("direct", {id_: 0}) for id_ in outline.carousels if outline.direct_infeeds}
    to_every_carousel = dict.fromkeys(outline.carousels, 5)
    return direct | {f"R{number + 1}": ("remote", to_every_carousel) for number in range(outline.remote_infeeds)}


def _zones(entries: Sequence[str]) -> dict[str, list[str]]:
    """A zone for each pier, as far as the names tell: `N5` is in `N`, and `204` in `200s`."""
    stands = {stand_key(stand): stand for entry in entries for stand in expand(entry) or [entry]}
    piers: dict[str, list[str]] = {}
    for key in sorted(stands, key=_natural_order):
        piers.setdefault(_pier(key), []).append(key if _NUMBERED.fullmatch(key) else stands[key])
    if len(piers) > _MOST_ZONES:
        piers = {"apron": [stand for pier in piers.values() for stand in pier]}
    return {pier: _as_ranges(names) for pier, names in piers.items()} or {"apron": ["*"]}


def _pier(stand: str) -> str:
    if match := re.match(r"([A-Z]{1,4})[0-9*?]", stand):
        return match[1]
    match = re.match(r"([0-9]{1,2})[0-9]{2}(?![0-9])", stand)
    return f"{match[1]}00s" if match else "apron"


def _natural_order(stand: str) -> tuple[str, str, int]:
    match = _NUMBERED.fullmatch(stand)
    return (match[1], match[3], int(match[2])) if match else (stand, "", -1)


def _as_ranges(stands: Sequence[str]) -> list[str]:
    def run_of(numbered: tuple[int, str]) -> tuple[str, str, int]:
        prefix, suffix, number = _natural_order(numbered[1])
        return prefix, suffix, number - numbered[0]

    runs = ([stand for _, stand in run] for _, run in groupby(enumerate(stands), run_of))
    return [entry for run in runs for entry in (run if len(run) < 3 else [f"{run[0]}-{run[-1]}"])]


def _text(value: str) -> str:
    """A JSON string is a TOML string too."""
    return json.dumps(value, ensure_ascii=False)


def _list(values: Iterable[str]) -> str:
    items = [_text(value) for value in values]
    if len(items) <= 10:
        return f"[{', '.join(items)}]"
    rows = (", ".join(items[start : start + 10]) for start in range(0, len(items), 10))
    return "[\n" + "".join(f"    {row},\n" for row in rows) + "]"


def _table(minutes: Mapping[str, int]) -> str:
    return "{ " + ", ".join(f"{_text(key)} = {value}" for key, value in minutes.items()) + " }"
