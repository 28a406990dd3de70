"""Tells the movements that bring no passengers to the hall: freighters, positioning flights, trains and buses."""

import re
from collections.abc import Collection
from typing import Literal

from adapters.flights_file.columns.vocabulary import spelling_of, words_of

Service = Literal["empty", "surface"]

_EMPTY = """cargo freight freighter frachter fracht frachtflug fret carga carguero cargueiro merci vracht mail post
    cgo frt fry pos ferry positioning position repositioning posn training technical techstop test uberfuhrung leerflug
    货机 货运 貨機 貨物 화물"""
_SURFACE = """train rail railway bus coach surface road truck zug bahn tren treno trein autobus autocar
    trn trs rfs lch lmo hov ice tgv thl thalys eurostar"""
_BY_WORD: dict[str, Service] = dict.fromkeys(map(spelling_of, _EMPTY.split()), "empty")
_BY_WORD |= dict.fromkeys(_SURFACE.split(), "surface")
_WITH_PASSENGERS = frozenset(("passenger", "passengers", "pax", "combi", "mixed"))
_PAYING = _WITH_PASSENGERS | {"revenue"}
_RAILWAYS = frozenset(("bahn", "rail", "railway", "railways", "sncf", "eurostar", "thalys", "trenitalia", "amtrak"))
# IATA's service types. P is left to `by_letter`, since many write it for passenger.
_BY_LETTER: dict[str, Service] = {**dict.fromkeys("fhmav", "empty"), "u": "surface"}
_FREIGHTER = re.compile(
    r"(?:7[0-9]|3[0-3]|M1|D1|AB|AT|A4)[FXY]|74[NU]|73[PU]|75V|76V|.*(?:[0-9](?:ER|LR)?F|[0-9](?:BCF|BDSF|SF|P2F))"
)
_NO_FREIGHTERS = ("78X", "73X", "32X")
_STATION = re.compile(r"\b(hbf|hauptbahnhof|bahnhof|(rail(way)?|train|bus) station|gare)\b", re.IGNORECASE)
_REPLACED = re.compile(
    r"(?<!not )\b(?:(?:replaced|operated) (?:by|with) (?:an? )?|replacement )(?:bus|coach|train)\b"
    r"|\b(?:bus|coach|train|rail) replacement|ersatzverkehr",
    re.IGNORECASE,
)


def by_words(text: str) -> Service | None:
    words = words_of(text[:100])
    if not _WITH_PASSENGERS.isdisjoint(words) or "non" in words or "no" in words:
        return "empty" if words[:1] in (["non"], ["no"]) and not _PAYING.isdisjoint(words[1:2]) else None
    return next(filter(None, map(_BY_WORD.get, words)), None)


def by_service_type(text: str, column: Collection[str]) -> Service | None:
    """A letter means what its column shows: beside IATA's J, P is positioning; beside nothing but P, C is cargo."""
    if len(text) > 1:
        return by_words(text)
    letter = text.lower()
    if letter in "ptkx" and ("J" in column or "j" in column):
        return "empty"
    if letter == "c" and {each.lower() for each in column if each} == {"p", "c"}:
        return "empty"
    return _BY_LETTER.get(letter)


def by_aircraft(text: str) -> Service | None:
    code = re.sub(r"\([^()]{5,}\)|[^A-Z0-9]", "", text[:100].upper())  # without a registration in brackets
    return "empty" if _FREIGHTER.fullmatch(code) and code not in _NO_FREIGHTERS else by_words(text)


def by_airline(text: str) -> Service | None:
    words = words_of(text[:100].partition(",")[0])  # of a list, the operating one
    return "empty" if "cargo" in words[1:] else None if _RAILWAYS.isdisjoint(words) else "surface"


def by_place(text: str) -> Service | None:
    return "surface" if _STATION.search(text) else None


def names_both_kinds(texts: Collection[str]) -> bool:
    """As `Pax` and `Freight` do in one column."""
    return not _WITH_PASSENGERS.isdisjoint(map(str.lower, texts)) and any(map(by_status, texts))


def by_status(text: str) -> Service | None:
    """`Cargo` or `Ferry flight` alone, or `Replaced by bus`. `Bus gate` is about something else."""
    if _REPLACED.search(text):
        return "surface"
    words = [
        word for word in words_of(text[:100]) if word not in ("flight", "only", "all", "service", "air", "terminal")
    ]
    return (
        by_words(text) if len(words) == 1 and words[0] not in ("bus", "pos", "position", "coach", "technical") else None
    )
