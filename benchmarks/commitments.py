"""What a passenger would have seen: the commitments in a recording of the assignment topics."""

import json
from collections.abc import Iterable, Set
from typing import NamedTuple


class Commitments(NamedTuple):
    seen: int
    missing: set[str]
    """Flights that landed and were never shown as committed."""
    unexpected: set[str]
    moved: set[str]
    """Flights that were shown on another route, or as not committed, after their commitment."""
    repeated: set[str]
    """Flights that were committed again after they had been cleared."""

    @property
    def is_clean(self) -> bool:
        return not (self.missing or self.unexpected or self.moved or self.repeated)

    def __str__(self) -> str:
        faults = {name: sorted(getattr(self, name)) for name in self._fields[1:]}
        counts = ", ".join(f"{len(ids)} {name}{f' {ids[:5]}' if ids else ''}" for name, ids in faults.items())
        return f"{self.seen} flights committed; {counts}"


def check_commitments(messages: Iterable[tuple[str, bytes]], landed: Set[str]) -> Commitments:
    routes: dict[str, tuple[str, str]] = {}
    cleared, moved, repeated = set(), set(), set()
    for topic, payload in list(messages):
        _, found, flight_id = topic.partition("/assignments/")
        if found and not payload and flight_id in routes:
            cleared.add(flight_id)
        if not (found and payload):
            continue
        entry = json.loads(payload)
        route = entry["carousel"], entry["infeed"]
        if entry["state"] == "committed":
            routes.setdefault(flight_id, route)
        if flight_id in routes and (entry["state"], route) != ("committed", routes[flight_id]):
            moved.add(flight_id)
        if flight_id in cleared:
            repeated.add(flight_id)
    return Commitments(len(routes), set(landed - routes.keys()), set(routes.keys() - landed), moved, repeated)
