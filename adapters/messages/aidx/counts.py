"""The passengers and bags that end their journey here, from counts that overlap."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from adapters.messages.aidx.document import code_of, text_in
from dispatcher.errors import InputError
from dispatcher.validation import quote

_BEST_FIRST = ("BOARDED", "ACTUAL", "ACCEPTED", "", "PLANNED", "BOOKED")
_ALL_CABINS = ("7", "")
_EVERYONE = ("70A", "")
_ADULTS, _MEN_AND_WOMEN, _CHILDREN_AND_INFANTS = {"A"}, {"M", "F"}, {"C", "IN"}
_TOTAL = re.compile(r".*TOTAL.*|TTL|TOT|ALL|SUM")
_HOLD = re.compile(r"(FWD|FORWARD|AFT|BULK|HOLD(?!S?$)|BIN|CPT|COMP|[A-Z]{3} ?\d{4}).*")


class Count(NamedTuple):
    value: int
    usage: str
    destination: str
    cabin: str
    part: str
    """The kind of passenger, or the hold or container of the bags."""


def passengers_of(data: Element) -> int | None:
    counts = _counts(data.findall("CabinClass"), "PaxCount", cabin="Class", part="Qualifier")
    kinds = {count.part for count in counts}
    # Other kinds, such as wheelchair users, are among these already.
    whole = {*_EVERYONE, *_CHILDREN_AND_INFANTS, *(_ADULTS if _ADULTS & kinds else _MEN_AND_WOMEN)}
    if kinds <= _CHILDREN_AND_INFANTS:
        return None
    return _best([count for count in counts if count.part in whole])


def bags_of(data: Element) -> int | None:
    groups: dict[tuple[str, str, str], list[Count]] = {}
    for count in _counts(data.findall("AircraftInfo/Baggage"), "BagCount", cabin="ServiceClass", part="Location"):
        groups.setdefault((count.usage, count.destination, count.cabin), []).append(count)
    return _best([counts[0]._replace(value=_all_bags(counts), part="") for counts in groups.values()])


def _all_bags(counts: list[Count]) -> int:
    """One list has the holds and their total. A total is named so, or is the others' sum and unlike them in name."""
    named = [count.value for count in counts if _TOTAL.fullmatch(count.part)]
    if total := max(named, default=0) or sum(count.value for count in counts if not count.part):
        return total
    everything, shapes = sum(count.value for count in counts), Counter(map(_shape, counts))
    unlike = (count for count in counts if shapes[_shape(count)] == 1 and not _HOLD.fullmatch(count.part))
    has_holds = len(counts) > 2 or any(_HOLD.fullmatch(count.part) for count in counts)
    return everything // 2 if has_holds and any(2 * count.value == everything for count in unlike) else everything


def _shape(count: Count) -> str:
    return re.sub(r"\d+", "#", count.part)


def _counts(groups: Iterable[Element], tag: str, cabin: str, part: str) -> list[Count]:
    counts = []
    for group in groups:
        for element in filter(text_in, group.findall(tag)):
            usage, checked_in, destination, in_cabin, in_part = (
                code_of(element, name) or code_of(group, name)
                for name in ("Usage", "DCS_Usage", "DestinationType", cabin, part)
            )
            counts.append(Count(_number(element), checked_in or usage, destination, in_cabin, in_part))
    return counts


def _number(element: Element) -> int:
    text = text_in(element)
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError(f"{element.tag}: must be a whole number of at least 0, not {quote(text)}")
    return int(text)


def _best(counts: list[Count]) -> int | None:
    return _first_known(_local([count for count in counts if count.usage == usage]) for usage in _BEST_FIRST)


def _local(counts: list[Count]) -> int | None:
    local, on_board, transfer, transit = (
        _over_cabins([count for count in counts if count.destination == destination])
        for destination in ("LOCAL", "", "TRANSFER", "TRANSIT")
    )
    if local is not None or on_board is None:
        return local
    return max(0, on_board - (transfer or 0) - (transit or 0))


def _over_cabins(counts: list[Count]) -> int | None:
    cabins: dict[str, list[Count]] = {}
    for count in counts:
        cabins.setdefault(count.cabin, []).append(count)
    totals = [_over_parts(cabins.pop(cabin)) for cabin in _ALL_CABINS if cabin in cabins]
    return _first_known([*totals, sum(map(_over_parts, cabins.values())) if cabins else None])


def _over_parts(counts: list[Count]) -> int:
    return sum(count.value for count in counts if count.part in _EVERYONE) or sum(count.value for count in counts)


def _first_known(figures: Iterable[int | None]) -> int | None:
    """Systems send 0 for what they have not counted yet, so 0 holds only where no other figure says more."""
    known = [figure for figure in figures if figure is not None]
    return next(filter(None, known), 0) if known else None
