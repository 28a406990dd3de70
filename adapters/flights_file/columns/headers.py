"""Which of our columns a header may be, going by the notions in its words."""

import re
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from adapters.flights_file.columns.vocabulary import notions_of
from adapters.flights_file.columns.ways import ARRIVALS, DEPARTURES, Way
from adapters.flights_file.options import DateOrder

_WHEN = "time date utc local on here airport both"
_PLACE = "airport iata icao code name city id route"
_SPOT = "number id code name here airport both"
_COUNT = "count number actual last"
# For each of our columns: the notions that make it, and those that may come on top. Earlier forms are better, and
# those between two bars equally good. A form with `?` counts only if the cells confirm it. For arrivals, `own` is
# arrival and `other` departure, `there` the origin and `here` the destination. `own` and `flight` may always be added.
_FORMS = {
    "flight": (
        """flight, flight number, flight code, flight iata | flight id, flight name, flight number airline ?
        | number ?, iata ?, code ?, name ?, id ?, callsign iata ? | callsign, flight icao, callsign icao
        | operating flight ?, operating flight airline ?""",
        "number code iata both",
    ),
    "airline": (
        "airline code, airline iata | airline, flight code iata ? | code iata ?, airline icao ?, code icao ?",
        "code iata number id name",
    ),
    "suffix": ("suffix", "number code"),
    "scheduled": (
        "scheduled block, scheduled gate time ?, scheduled gate own ?, scheduled span own ? | scheduled"
        "| planned block | planned | scheduled runway ?, planned runway ? | time, own",
        _WHEN,
    ),
    "estimated": (
        "estimated block, estimated gate time ?, estimated gate own ?, estimated span ?"
        "| estimated, estimated actual ? | predicted ?",
        _WHEN,
    ),
    "actual": (
        "block, actual gate time ?, gate own ?, span ?, stand time ?, actual stand own ? | actual | own time ?, own ?",
        _WHEN,
    ),
    "touchdown": (
        "runway own, runway on, runway time ?, actual runway ?, actual on ? | actual",
        f"actual {_WHEN} runway",
    ),
    "estimated_touchdown": ("estimated runway own, estimated runway ?, estimated on ?", _WHEN),
    "first_bag": ("first bags, first baggage", f"actual belt {_WHEN}"),
    "last_bag": ("last bags, last baggage", f"actual belt {_WHEN}"),
    "opposite": (
        "other scheduled, other planned ?, there scheduled ? | other | other estimated, other actual"
        "| other runway ?, other runway actual ?",
        "time date utc local block gate there",
    ),
    "date": ("date | day | other date ?, there date ?, there day ?", "utc local operating"),
    "year": ("year ?", "scheduled date other"),
    "month": ("month ?", "scheduled date other number name"),
    "day": ("day ?", "scheduled date other number"),
    "hour": ("else hour ?", "scheduled time local utc"),
    "minute": ("minutes ?", "scheduled time local utc"),
    "days_later": ("days_later ?", "flag scheduled"),
    "delay": ("delay ?", "minutes time"),
    "timezone": ("zone ?", "here airport name"),
    "direction": ("direction, both | own ?, other ?", "both type code flag id name"),
    "status": ("status | remark", "code name last type remark estimated operating both"),
    "status_time": ("status time ?", "date"),
    "cancelled": ("cancelled, cnx | cancelled code, cancelled reason | cancelled time ?", "flag status"),
    "diverted": ("diverted | diverted here ?", "flag status"),
    "terminal": ("terminal | terminal passengers ?", f"{_SPOT} actual"),
    "stand": (
        "stand | bay, bay stand | planned stand, planned bay, scheduled stand ? | gate, stand gate, bay gate",
        f"{_SPOT} actual aircraft",
    ),
    "local_bags": (
        "local bags, terminating bags, terminating, local baggage ?, direct bags ?, local ?",
        f"{_COUNT} pieces",
    ),
    "transfer_bags": ("transfer bags, transit bags, transfer baggage ?, cnx bags ? | transfer ?", f"{_COUNT} pieces"),
    "bags": (
        "bags, baggage count, baggage pieces, baggage number ? | pieces, baggage ? | estimated bags ?, booked bags ?",
        f"{_COUNT} pieces baggage alighting",
    ),
    "counter_passengers": ("counter passengers", _COUNT),
    "local_passengers": (
        "local passengers, terminating passengers, terminal passengers | direct passengers ?, terminating, local ?",
        _COUNT,
    ),
    "transfer_passengers": ("transfer passengers, cnx passengers ? | transfer, cnx ?", _COUNT),
    "transit_passengers": ("transit passengers | transit", f"{_COUNT} direct"),
    "passengers": (
        "alighting passengers, alighting ? | actual passengers | passengers"
        "| booked passengers, estimated passengers, planned passengers ?, booked ? | predicted passengers ?",
        _COUNT,
    ),
    "aircraft": ("aircraft type, aircraft iata | aircraft", "type iata icao code name actual"),
    "registration": ("registration", "aircraft number id"),
    "international": ("international, international domestic", "flag type code"),
    "domestic": ("domestic | schengen", "flag"),
    "here": ("here | own airport, own iata, own code ?, own icao ?, own city ?", _PLACE),
    "there": ("there | other airport, other iata, other code ?, other icao ?, other city ? | there here", _PLACE),
    "service": ("service, passengers cargo ? | cargo type ?", "type code iata name"),
    "cargo": ("cargo ?", "flag train"),
    "passenger_flight": ("passengers ?", "flag"),
    "operated_by": ("operating flight, operating, operating by | operating airline", "number code iata id by"),
    "codeshare": ("codeshare", "flag status number iata code"),
    "carousel": ("belt | baggage ?", f"{_SPOT} bags baggage actual"),
    "infeed": ("infeed", "number id actual"),
    "not_before": ("not_before", "time utc local"),
    "haul": ("haul", "type"),
    "aisle": ("aisle", "counter"),
    "containers": ("containers", _COUNT),
}
_LAST_RESORTS = {"there": "other ?, airport ?, city ?, route ?, route here ?", "here": "own ?"}

_I_OR_D = re.compile(
    r"\b(i ?/ ?d|d ?[-/_. ] ?i)\b|^di(?:$|(?=_?ind))", re.IGNORECASE
)  # which would otherwise be spelled like `ID`
_FORMAT_HINT = re.compile(
    r"\b(dd|mm|yy(?:yy)?)[-/.]?(dd|mmm?)(?:[-/.]?(?:dd|yy(?:yy)?))?\b|\bhh[:.]?mm(?::?ss)?\b", re.IGNORECASE
)
_WITHOUT_TRANSFERS = re.compile(r"(?<=[ (_])(excl(uding)?|without|w/o)[ ._]+(transfer|connect)[a-z]*", re.IGNORECASE)
_ASIDE = re.compile(
    r"(?<=[ (_])((ex|in)cl?(uding)?|without|w/o)[ ._]+(inf|crew|child|transfer|connect)[a-z]*", re.IGNORECASE
)
"""`Pax incl. infants` counts passengers, and not infants."""
_ORDERS: dict[tuple[str, str], DateOrder] = {("d", "m"): "dmy", ("m", "d"): "mdy", ("y", "m"): "ymd"}
_PATH = re.compile(r"(?:data\.)?(\S+\.)?(\w.*)", re.DOTALL)
_FLIGHT_TIME = re.compile(r"fl(igh)?t[ _-]?time", re.IGNORECASE)  # how long it takes
_WRAPPERS = frozenset(("service", "aircraft"))
"""In the path of a key such as `aircraftMovement.scheduledTime`, they say nothing."""
_LONGEST_HEADER = 200


class Claim(NamedTuple):
    ours: str
    rank: int
    """Of two columns with one meaning, that of the lower rank is better."""
    needs_proof: bool


class Header(NamedTuple):
    notions: frozenset[str]
    unknown: frozenset[str]
    """The words that we do not have, apart from those in the path of a nested key."""
    nested_in_unknown: bool
    zone: Literal["utc", "local"] | None
    date_order: DateOrder | None


class _Form(NamedTuple):
    needed: frozenset[str]
    allowed: frozenset[str]
    claim: Claim


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """Also what it says about its times, as `STA (UTC)` or `Date (dd/mm/yyyy)` do."""
    if len(text) > _LONGEST_HEADER:
        return Header(frozenset(("else",)), frozenset(), False, None, None)
    hint = next((hint for hint in _FORMAT_HINT.finditer(text.lower()) if hint[1]), None)
    order = _ORDERS.get((hint[1][0], hint[2][0])) if hint else None
    plain = _FORMAT_HINT.sub("", _I_OR_D.sub("int dom ", text))
    plain = _ASIDE.sub("", _WITHOUT_TRANSFERS.sub("terminating", plain))
    path = _PATH.fullmatch(plain)
    outer, inner = map(notions_of, (path[1] or "", path[2]) if path else ("", plain))
    notions = notions_of(plain.removeprefix("data.")).known
    if "status" in outer.known or not inner.known.isdisjoint(("scheduled", "estimated", "flight", "status", "arrival")):
        notions -= _WRAPPERS & outer.known - inner.known
    if _FLIGHT_TIME.search(plain) and notions.isdisjoint(("arrival", "departure")):
        notions |= {"else"}
    zone: Literal["utc", "local"] | None = "utc" if "utc" in notions else "local" if "local" in notions else None
    return Header(notions, inner.unknown & notions_of(plain).unknown, bool(outer.unknown), zone, order)


def is_known(text: str) -> bool:
    return not read_header(text).unknown and bool(claims_of(text, ARRIVALS))


@lru_cache(maxsize=4096)
def claims_of(text: str, way: Way) -> dict[str, Claim]:
    """Going by the words that we know."""
    notions = seen_from(way, read_header(text).notions)
    claims: dict[str, Claim] = {}
    for form in _forms(way):
        if form.needed <= notions <= form.allowed:
            claims.setdefault(form.claim.ours, form.claim)
    return claims


def seen_from(way: Way, notions: frozenset[str]) -> frozenset[str]:
    if {"arrival", "departure"} <= notions:
        notions = notions - {"arrival", "departure"} | {"both"}
    relative = {way.direction: "own", way.opposite: "other", way.there: "there", way.here: "here"}
    return frozenset(relative.get(notion, notion) for notion in notions if notion != "off" or way is ARRIVALS)


@cache
def our_columns(way: Way) -> tuple[str, ...]:
    """In the order in which they choose among a file's columns."""
    return (*dict.fromkeys(form.claim.ours for form in _forms(way)), *(f"{time}_date" for time in way.times))


@cache
def _forms(way: Way) -> list[_Form]:
    foreign = ARRIVALS.own_columns + ARRIVALS.times[3:] if way is DEPARTURES else DEPARTURES.own_columns
    names = {"actual": way.actual, "opposite": way.opposite, "there": way.there, "here": way.here}
    forms = []
    for role, (ranks, extras) in _FORMS.items():
        for rank, equals in enumerate(f"{ranks}|{_LAST_RESORTS.get(role, '')}".split("|") * (role not in foreign)):
            for form in filter(str.strip, equals.split(",")):
                needed = frozenset(form.replace("?", "").split())
                allowed = needed | {*extras.split(), "own", "flight"} | ({"actual"} if role == "actual" else set())
                forms.append(_Form(needed, allowed, Claim(names.get(role, role), rank, "?" in form)))
    return forms
