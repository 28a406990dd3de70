"""One aircraft that is listed under several airlines' numbers is one flight."""

import re
from collections import defaultdict
from datetime import datetime
from functools import lru_cache
from operator import attrgetter

from adapters.flights_file.columns.numbers import numbers_in
from adapters.flights_file.columns.vocabulary import spelling_of
from adapters.flights_file.findings import Findings
from adapters.flights_file.listings import FACTS, Listing
from adapters.flights_file.options import Codeshares
from dispatcher.airport.terminals import is_among
from dispatcher.flight_numbers import airline_of, are_twins, designator_of, number_key

_MARKS = {"y", "yes", "true", "1", "x", "cs", "codeshare", "iscodeshare", "iscodeshared", "marketing", "slave"}
_WHEREABOUTS = ("on_block", "stand", "origin", "registration", "estimated")
_EVIDENCE = (*_WHEREABOUTS, "bags")
_LOAD = ("bags", "passengers", "aircraft", "status")
_NO_STAND = re.compile(r"0+|\D{3,}")
_facts_of = attrgetter(*FACTS)
_NEIGHBOURS = 16
"""A row is compared with so many aircraft that are due in the same minute, which keeps the work in line with size."""


def merge_codeshares(listings: list[Listing], which: Codeshares, findings: Findings) -> list[Listing]:
    by_time: dict[datetime, list[Listing]] = defaultdict(list)
    for listing in listings:
        if listing.operated_by:
            _take_operating_number(listing)
        by_time[listing.scheduled].append(listing)
    merged: set[Listing] = set()
    for together in by_time.values():
        if len(together) > 1 and not _plainly_distinct(together):
            merged.update(_merge(together, which, findings))
    if merged:
        findings.left_out["codeshares"] += len(merged)
        advice = "" if which == "marked" else "; --codeshares marked merges only those that the file marks"
        findings.notice(f"codeshares, merged into their operating flights{advice}", *(each.row for each in merged))
    return [listing for listing in listings if listing not in merged]


def _take_operating_number(listing: Listing) -> None:
    """A row that names its operating flight goes by that number, whether or not that has a row of its own."""
    if operating := numbers_in(listing.operated_by):
        if number_key(operating[0]) != number_key(listing.number):
            listing.number, listing.codeshare = operating[0], "yes"
    elif len(listing.operated_by) == len(airline := airline_of(listing.number)) > 0:
        listing.codeshare = listing.codeshare if listing.operated_by.upper() == airline else "yes"


def _plainly_distinct(together: list[Listing]) -> bool:
    origins = {each.origin.casefold() for each in together if each.origin and not each.codeshare}
    return len(origins) == len(together)


def _merge(together: list[Listing], which: Codeshares, findings: Findings) -> list[Listing]:
    """The rows that went into others."""
    operating: list[Listing] = []
    by_number: dict[str, Listing] = {}
    merged = []
    for listing in sorted(together, key=_unlikely_to_operate):
        own, partners = number_key(listing.number), [number_key(each) for each in numbers_in(listing.codeshare)]
        named = next((by_number[key] for key in (own, *partners) if key in by_number), None)
        if named and number_key(named.number) == own and not _is_marked(listing):
            continue  # the same number twice is a duplicate, whose differences matter
        main = named or _same_aircraft(listing, operating[-_NEIGHBOURS:], which, findings)
        if main:
            main.fill_from(listing)
            merged.append(listing)
        else:
            operating.append(listing)
        for key in (own, *partners):
            by_number.setdefault(key, main or listing)
    return merged


def _unlikely_to_operate(listing: Listing) -> tuple[bool, int, bool, int, int]:
    """The operating flight's row is unmarked and tells the most. Marketing numbers tend to be long and come later."""
    blanks = _facts_of(listing).count(None)
    return _is_marked(listing), blanks, _is_long(listing.number), len(airline_of(listing.number)), listing.row


def _same_aircraft(listing: Listing, others: list[Listing], which: Codeshares, findings: Findings) -> Listing | None:
    possible = [other for other in others if _could_share(listing, other)]
    if not possible:
        return None
    if twin := next((other for other in possible if are_twins(listing.number, other.number)), None):
        return twin
    agreements = {other: {fact for fact in _evidence(listing) if listing.agrees_on(fact, other)} for other in possible}
    best = max(possible, key=lambda other: (len(agreements[other]), -abs(other.row - listing.row)))
    agreed = agreements[best]
    if _is_marked(listing) and (agreed or len(possible) == 1):
        return best
    if which == "marked" or not agreed & {"origin", "stand", "registration"}:
        return None
    same_load = all(listing.agrees_on(fact, best) is not False for fact in _LOAD)
    if (same_load and _is_evident(agreed)) or (which == "likely" and "origin" in agreed):
        return best
    if "origin" in agreed and (same_load or _is_evident(agreed)):
        message = "due at one time from one place, and kept apart; if they are codeshares, give --codeshares likely"
        findings.notice(message, best.row, listing.row)
    return None


def _evidence(listing: Listing) -> list[str]:
    """A time that only repeats the schedule, a count of 0 or a stand `Remote` is a default, and tells nothing."""
    defaults: list[object] = [listing.scheduled, listing.on_time, 0]
    if listing.stand and _NO_STAND.fullmatch(listing.stand):
        defaults.append(listing.stand)
    if len(set(listing.registration)) < 2 or len(listing.registration) < 4:
        defaults.append(listing.registration)
    return [fact for fact in _EVIDENCE if getattr(listing, fact) not in defaults]


def _could_share(listing: Listing, other: Listing) -> bool:
    for fact in _WHEREABOUTS:
        if listing.agrees_on(fact, other) is False:
            return False
    same_terminal = not other.terminal or is_among(listing.terminal, [other.terminal])
    return same_terminal and airline_of(listing.number) != airline_of(other.number)


def _is_evident(agreed: set[str]) -> bool:
    """Two airlines may well be due from one place at one time, but not with more than that in common."""
    return "registration" in agreed or {"stand", "on_block"} <= agreed or ("origin" in agreed and len(agreed) > 1)


def _is_marked(listing: Listing) -> bool:
    return bool(listing.codeshare) and spelling_of(listing.codeshare) in _MARKS


@lru_cache(maxsize=8192)
def _is_long(number: str) -> bool:
    parts = designator_of(number)
    return parts is not None and int(parts.digits) > 999
