"""Cross-checks between the tables of an airport file: duplicate ids, unknown references, missing distances.

These checks read the plain document and pass over whatever is malformed, so that they can be reported together with
the mistakes in single values.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from dispatcher.airport.stands import expand, stand_key
from dispatcher.limits import MAX_CAROUSELS, MAX_INFEEDS, MAX_RULES, MAX_STANDS, MAX_ZONES
from dispatcher.validation import quote, suggest

KeyPath = tuple[str | int, ...]
Table = Mapping[str, Any]

TARGETS = ("first_bag_target_minutes", "last_bag_target_minutes")

_MOST = {
    "carousels": MAX_CAROUSELS,
    "infeeds": MAX_INFEEDS,
    "zones": MAX_ZONES,
    "rules": MAX_RULES,
    "durations": MAX_RULES,
}
_MOST_MISTAKES = 200


class Mistake(NamedTuple):
    place: KeyPath
    cause: str


class Inconsistent(ValueError):
    def __init__(self, mistakes: list[Mistake]) -> None:
        super().__init__("; ".join(f"{'.'.join(map(str, place))}: {cause}" for place, cause in mistakes))
        self.mistakes = mistakes


def find_mistakes(document: Table) -> list[Mistake]:
    if any(len(_list(document.get(key))) > most for key, most in _MOST.items()):
        return []
    checks = (_ids, _conveyors, _distances, _stands, _rules, _references)
    return list(islice((mistake for check in checks for mistake in check(document)), _MOST_MISTAKES))


def _ids(document: Table) -> Iterator[Mistake]:
    for key in ("carousels", "infeeds", "zones"):
        if document.get(key) in ([], ()):
            yield Mistake((key,), "needs at least one entry")
        seen = set()
        for place, table in _tables(document, key):
            if (id_ := _label(table.get("id"))) and id_ in seen:
                yield Mistake((*place, "id"), f"{quote(id_)} is used twice")
            seen.add(id_)


def _conveyors(document: Table) -> Iterator[Mistake]:
    carousels = _labels(document, "carousels")
    reached: set[str] = set()
    for place, infeed in _tables(document, "infeeds"):
        targets = _keys(infeed.get("transfer_minutes"))
        reached.update(targets)
        yield from _unknown((*place, "transfer_minutes"), targets, carousels, "belt")
        if _label(infeed.get("kind")).lower() == "direct" and len(targets) > 1:
            yield Mistake((*place, "kind"), f"a direct infeed feeds one belt, not {len(targets)}; make it 'remote'")
    for place, carousel in _tables(document, "carousels"):
        if reached and (id_ := _label(carousel.get("id"))) and id_ not in reached:
            yield Mistake(place, "no infeed reaches this belt; add it to the transfer_minutes of an infeed")


def _distances(document: Table) -> Iterator[Mistake]:
    for key, ids, what, target in (
        ("drive_minutes", _labels(document, "infeeds"), "driving", "infeed"),
        ("walk_minutes", _labels(document, "carousels"), "walking", "belt"),
    ):
        for place, zone in _tables(document, "zones"):
            if not isinstance(zone.get(key), Mapping):
                continue
            given = _keys(zone[key])
            yield from _unknown((*place, key), given, ids, target)
            if missing := [quote(id_) for id_ in ids if id_ not in given]:
                yield Mistake((*place, key), f"no {what} time to {target} {', '.join(missing)}")


def _stands(document: Table) -> Iterator[Mistake]:
    zone_by_stand: dict[str, tuple[KeyPath, str]] = {}
    listed = 0
    for place, zone in _tables(document, "zones"):
        for entry in filter(None, map(_label, _list(zone.get("stands")))):
            stands = [entry]
            with suppress(ValueError):
                stands = expand(entry) or stands
            if (listed := listed + len(stands)) > MAX_STANDS:
                yield Mistake((*place, "stands"), f"the airport has more than the limit of {MAX_STANDS} stands")
                return
            here = place, _label(zone.get("id"))
            if taken := [stand for stand in stands if zone_by_stand.setdefault(stand_key(stand), here) != here]:
                _, other = zone_by_stand[stand_key(taken[0])]
                yield Mistake((*place, "stands"), f"stand {quote(taken[0])} is in zone {quote(other)} too")


def _rules(document: Table) -> Iterator[Mistake]:
    known = {
        "carousels": ("belt", _labels(document, "carousels")),
        "halls": ("hall", _labels(document, "carousels", "hall")),
        "zones": ("zone", _labels(document, "zones")),
    }
    for place, rule in _tables(document, "rules"):
        for key, (what, ids) in known.items():
            yield from _unknown((*place, key), [_label(name) for name in _list(rule.get(key))], ids, what)
        sets_targets = any(rule.get(key) is not None for key in TARGETS)
        if not rule.get("carousels") and not rule.get("halls") and (not sets_targets or rule.get("cost") is not None):
            yield Mistake(place, "names no belts; give it carousels or halls")
    for place, entry in _tables(document, "durations"):
        zones = [_label(name) for name in _list(entry.get("zones"))]
        yield from _unknown((*place, "zones"), zones, _labels(document, "zones"), "zone")


def _references(document: Table) -> Iterator[Mistake]:
    yield from _unknown(("default_zone",), [_label(document.get("default_zone"))], _labels(document, "zones"), "zone")
    if isinstance(aidx := document.get("aidx"), Mapping):
        carousels = _labels(document, "carousels")
        yield from _unknown(("aidx", "claim_units"), _keys(aidx.get("claim_units")), carousels, "belt")


def _unknown(place: KeyPath, names: Collection[str], known: Collection[str], what: str) -> Iterator[Mistake]:
    # Without any carousels, say, that one mistake is reported and not each reference to a carousel.
    if known or what == "hall":
        for name in names:
            if name and name not in known:
                yield Mistake(place, f"there is no {what} {quote(name)}{suggest(name, known)}")


def _tables(document: Table, key: str) -> list[tuple[KeyPath, Table]]:
    return [((key, index), table) for index, table in enumerate(_list(document.get(key))) if isinstance(table, Mapping)]


def _labels(document: Table, key: str, field: str = "id") -> Collection[str]:
    return dict.fromkeys(filter(None, (_label(table.get(field)) for _, table in _tables(document, key))))


def _keys(table: object) -> Collection[str]:
    return dict.fromkeys(map(_label, table)) if isinstance(table, Mapping) else ()


def _list(value: object) -> Collection[object]:
    return value if isinstance(value, list | tuple) else ()


def _label(value: object) -> str:
    return " ".join(str(value).split()) if isinstance(value, str | int) else ""
