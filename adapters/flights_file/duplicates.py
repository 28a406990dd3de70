"""Gives each flight its id, and makes one flight of rows that have the same."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, tzinfo
from functools import cache

from adapters.flights_file.findings import Findings
from adapters.flights_file.listings import FACTS, Listing
from adapters.flights_file.options import Which
from dispatcher.flight_numbers import FlightIds, flight_id, number_key

_QUARTER = 900
"""Every zone's midnight falls on a quarter of an hour."""
_QUARTERS_TO_NOON = 48


def identify(
    listings: list[Listing], zone: tzinfo, keep: Which | None, findings: Findings, matters: Callable[[Listing], bool]
) -> dict[str, Listing]:
    """By id. Rows that differ need a choice only if one of them `matters`."""
    ids = FlightIds(zone)
    flights: dict[str | tuple[str, str], Listing] = {}
    for listing, plain_id in zip(listings, _ids_of_lone_rows(listings, zone), strict=True):
        key: str | tuple[str, str] = plain_id or ids.id_of(listing.number, listing.scheduled)
        earlier = flights.setdefault(key, listing)
        if earlier is not listing and listing.origin and _is_another_leg(earlier, listing):
            key = str(key), listing.origin.casefold()
            if (earlier := flights.setdefault(key, listing)) is listing:
                findings.notice(
                    "the number of a flight further up, from another origin, so a second flight", listing.row
                )
        if earlier is not listing:
            findings.left_out["duplicates"] += 1
            choice = keep or (None if matters(earlier) or matters(listing) else "first")
            flights[key] = _reconcile(earlier, listing, choice, findings)
    by_id = {key: listing for key, listing in flights.items() if isinstance(key, str)}
    return by_id if len(by_id) == len(flights) else dict(numbered(flights.values(), zone))


def _ids_of_lone_rows(listings: list[Listing], zone: tzinfo) -> list[str | None]:
    """A short cut for the numbers that never come twice from midnight to midnight, nor from noon to noon."""
    date_at = cache(lambda quarter: str(datetime.fromtimestamp(quarter * _QUARTER, zone).date()))
    quarters = [int(each.scheduled.timestamp()) // _QUARTER for each in listings]
    numbers = [each.number for each in listings]
    keys, dates = list(map(cache(number_key), numbers)), list(map(date_at, quarters))
    from_noon = [date_at(quarter + _QUARTERS_TO_NOON) for quarter in quarters]
    counts = (Counter(zip(keys, days, strict=True)) for days in (dates, from_noon))
    repeated = {key for each in counts for (key, _), count in each.items() if count > 1}
    return [
        None if key in repeated else f"{number}_{day}" for key, number, day in zip(keys, numbers, dates, strict=True)
    ]


def numbered(listings: Iterable[Listing], zone: tzinfo) -> Iterator[tuple[str, Listing]]:
    """Each is a flight of its own, and a number's second of a date gets `_2`."""
    seen: Counter[tuple[str, int]] = Counter()
    for listing in listings:
        day = number_key(listing.number), listing.scheduled.astimezone(zone).toordinal()
        seen[day] += 1
        yield flight_id(listing.number, listing.scheduled, zone, seen[day]), listing


def _is_another_leg(earlier: Listing, later: Listing) -> bool:
    """Boards list a flight with a stop once for each origin, with all else the same."""
    return earlier.agrees_on("origin", later) is False and _differences(earlier, later) != ["origin"]


def _differences(earlier: Listing, later: Listing) -> list[str]:
    return [fact for fact in ("scheduled", *FACTS) if earlier.agrees_on(fact, later) is False]


def _reconcile(earlier: Listing, later: Listing, keep: Which | None, findings: Findings) -> Listing:
    differences = _differences(earlier, later)
    if differences in ([], ["origin"]):
        findings.notice("the same flight as further up, and counted once", later.row)
    elif keep:
        findings.notice(f"the same flight as further up, with other values; the {keep} are kept", later.row)
    else:
        clash = f"{later.number} is also in {findings.place(earlier.row)}, and they differ in {', '.join(differences)}"
        unplaced = "scheduled" in differences and not (earlier.origin or later.origin)
        two = "; if they are two flights, --column origin=HEADER tells them apart" * unplaced
        findings.error(later.row, f"{clash}; give --duplicates first or --duplicates last{two}")
        return earlier
    kept, other = (later, earlier) if keep == "last" else (earlier, later)
    kept.fill_from(other)
    return kept
