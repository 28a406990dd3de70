"""The column headers that airports use. Case, accents, spaces and punctuation never matter."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from adapters.flights_file.options import DateOrder

# For each of our columns, its names in order of preference. Names between two bars are equally good.
_NAMES = {
    "flight": """flight, flight no, flight number, flight nr, flight num, flt, flt no, flt nr, flt number, flt num,
        flight code, flight designator, flight iata, fltn, flno, fl no, fl num | flug, flugnummer, flug nr, vol, no vol,
        numero de vol, vuelo, volo, voo, vlucht, vluchtnummer, 航班, 航班号, 航班編號 | flight id, flight name
        | callsign, flight icao""",
    "airline": "airline code, carrier code, airline iata | airline, carrier, al, operator",
    "suffix": "suffix, flight suffix, operational suffix",
    "scheduled": """scheduled | sibt, scheduled in block, scheduled on block | sta, sched, schedule, sch, skd, sked
        | planned, plan, sto, stad, sta std, sibt sobt, geplant, planzeit, prevu, programada, gepland, 计划到达
        | time, arrival, arr, zeit, uhrzeit, ankunft, heure, hora""",
    "estimated": """estimated | eibt, estimated in block, estimated on block | eta, est, estimate, expected, eto,
        eta etd, erwartet, estime, estimada, verwacht, 预计到达""",
    "on_block": """on block | aibt, on blocks, in block, in blocks, onb, onbl, block on, block in, blocks on, chocks,
        chocks on, on chocks, chock on, chocks in, actual in block, actual on block, gate in, at gate,
        actual chocks, chox, chox on
        | ata, actual, act, ato, ata atd, arrived, 实际到达""",
    "touchdown": "touchdown, aldt, tdn, landed, landing, actual landing, wheels on | ata",
    "estimated_touchdown": "estimated touchdown, eldt, estimated landing",
    "first_bag": "first bag, fbg",
    "last_bag": "last bag, lbg",
    "terminal": "terminal, term",
    "departure": "std, sobt, scheduled departure, sched dep, departure, dep | etd, eobt, atd, aobt",
    "date": "date, flight date, arrival date, arr date, date of flight, dof, datum, fecha, data, 日期 | day, tag, jour",
    "status": "status, flight status, status code, state, statut, estado | remark, remarks",
    "cancelled": "cancelled, canceled, is cancelled, cnl",
    "diverted": "diverted, is diverted",
    "stand": """stand, stand no, stand number, stand id, parking stand, aircraft stand, actual stand | bay, bay no,
        parking bay, parking, parking position, position, pos, ramp, standplatz, poste, 机位 | planned stand
        | gate, stand gate, gate stand""",
    "local_bags": "local bags, bags local, terminating bags, reclaim bags, bags to reclaim",
    "bags": """bags, bag count, bags count, total bags, bags total, no of bags, number of bags, checked bags, bag pcs,
        bag pieces, baggage count, baggage pieces, baggage pcs | pieces, pcs, gepack, gepackstucke, koffer, bagages,
        maletas, 行李""",
    "transfer_bags": "transfer bags, bags transfer, trf bags, xfer bags, connecting bags, transit bags",
    "local_passengers": """local passengers, local pax, pax local, terminating passengers, terminating pax,
        pax terminating, term pax, od pax""",
    "passengers": """passengers, pax, total pax, pax total, total passengers, passenger count, pax count, no of pax,
        number of passengers, pax on board, actual pax | pob, psgr, passagiere, passagers, pasajeros, 旅客
        | booked pax, pax booked, expected pax""",
    "transfer_passengers": """transfer passengers, transfer pax, pax transfer, trf pax, pax trf, xfer pax, tfr pax,
        connecting passengers, connecting pax, conx pax | transfer, transfers, trf, xfer, connecting, umsteiger""",
    "transit_passengers": "transit passengers, transit pax, pax transit, through pax | transit",
    "aircraft": """aircraft type, ac type, acft type, aircraft iata, type of aircraft | aircraft, equipment, equip,
        eqp, eqpt, acft, ac, aircraft icao, flugzeugtyp, 机型""",
    "registration": "registration, reg, regn, ac reg, aircraft registration, tail, tail no, tail number",
    "international": """international, intl, int, is international, int dom, dom int, intl dom, dom intl,
        international domestic, domestic international, d i | customs, non schengen""",
    "domestic": "domestic, dom, is domestic | schengen",
    "origin": """origin, origin iata, origin code | from, orig, org, origin airport, from airport, arriving from, adep,
        departure airport, dep airport, departure iata, last station, previous station, von, herkunft, provenance,
        origen | from to, origin destination, orig dest""",
    "destination": "destination, dest, to, ades, destination airport, arrival airport, arr airport, arrival iata",
    "direction": "direction, dir, a d, arr dep, arrival departure, dep arr, adid, in out, i o",
    "service": "service, service type, svc type, stc",
    "operated_by": """operated by, operated as, operating flight, operating flight no, operating flight number,
        master flight, master, main flight, prime flight, codeshare of | operating carrier, operating airline""",
    "codeshare": """codeshare, codeshares, is codeshare, codeshare flights, codeshare status, cs, marketing flight,
        marketing flights""",
    "carousel": """carousel, carousel no, belt, belt no, belt number,
        baggage belt, bag belt, reclaim, reclaim belt, baggage reclaim, baggage claim, baggage carousel,
        claim, claim unit, band, gepackband, tapis, cinta""",
}
TIMES = ("scheduled", "estimated", "on_block", "touchdown", "estimated_touchdown", "first_bag", "last_bag")
OURS = (*_NAMES, *(f"{time}_date" for time in TIMES))

_WORD = re.compile(r"[^\W_]+|%")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_I_OR_D = re.compile(r"\bi ?/ ?d\b")  # which would otherwise be spelled like `ID`
_FORMAT_HINT = re.compile(r"\b(dd|mm|yy(?:yy)?)[-/.]?(dd|mmm?)[-/.]?(?:dd|yy(?:yy)?)\b|\bhh[:.]?mm(?::?ss)?\b")
_ORDERS: dict[tuple[str, str], DateOrder] = {("d", "m"): "dmy", ("m", "d"): "mdy", ("y", "m"): "ymd"}
_UTC_WORDS = frozenset(("utc", "gmt", "z", "zulu"))
_LOCAL_WORDS = frozenset(("local", "lt", "loc", "l"))
_TIME_WORDS = frozenset(("time", "datetime", "timestamp", "dt"))
_FILLERS = frozenset(("arrival", "arr", "inbound", "of", "at"))
_LONGEST_HEADER = 200


class Meaning(NamedTuple):
    ours: str
    rank: int
    """Of two columns with one meaning, that of the lower rank is read."""


class Header(NamedTuple):
    meanings: tuple[Meaning, ...]
    zone: Literal["utc", "local"] | None
    date_order: DateOrder | None


def _index_names() -> dict[str, list[Meaning]]:
    index: dict[str, list[Meaning]] = {}
    for ours, names in _NAMES.items():
        for rank, equals in enumerate(names.split("|")):
            for name in equals.split(","):
                index.setdefault("".join(name.split()), []).append(Meaning(ours, rank))
    return index


_MEANINGS = _index_names()


@lru_cache(maxsize=4096)
def spelling_of(text: str) -> str:
    """A key that is equal for all spellings of one header or word."""
    return "".join(_words(text))


def is_known(text: str) -> bool:
    return bool(read_header(text).meanings)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """What a header may mean, and what it says about its times, as `STA (UTC)` or `Date (dd/mm/yyyy)` do."""
    if len(text) > _LONGEST_HEADER:
        return Header((), None, None)
    hint = next((hint for hint in _FORMAT_HINT.finditer(text.lower()) if hint[1]), None)
    order = _ORDERS.get((hint[1][0], hint[2][0])) if hint else None
    spaced = _CAMEL_HUMP.sub(" ", text).lower()
    words = _words(_FORMAT_HINT.sub("", _I_OR_D.sub("int dom", spaced)))
    zone: Literal["utc", "local"] | None = None
    if not _UTC_WORDS.isdisjoint(words):
        zone = "utc"
    elif not _LOCAL_WORDS.isdisjoint(words):
        zone = "local"
    return Header(_meanings(words), zone, order)


def _meanings(words: list[str]) -> tuple[Meaning, ...]:
    plain = [word for word in words if word not in _UTC_WORDS and word not in _LOCAL_WORDS]
    if found := _MEANINGS.get("".join(words)):
        return tuple(found)
    if found := [each for each in _MEANINGS.get("".join(plain), ()) if each.ours in (*TIMES, "date", "departure")]:
        return tuple(found)
    if found := _MEANINGS.get("".join(word for word in words if word not in _FILLERS)):
        return tuple(found)
    return _time_meanings(plain)


def _time_meanings(words: list[str]) -> tuple[Meaning, ...]:
    """`Scheduled time of arrival`, `STA date`, `Arrival date/time` and their like."""
    stem = "".join(word for word in words if word not in _FILLERS and word not in _TIME_WORDS and word != "date")
    timed = not _TIME_WORDS.isdisjoint(words)
    part = "_date" if "date" in words and not timed else ""
    found = _MEANINGS.get(stem or ("time" if timed else ""), ())
    return tuple(Meaning(ours + part, rank) for ours, rank in found if ours in TIMES or ours + part == "departure")


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))
