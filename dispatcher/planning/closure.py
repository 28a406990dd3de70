"""A carousel or an infeed that is out of use. Times are minutes."""

from collections.abc import Iterable
from dataclasses import dataclass

from dispatcher.planning.airport_arrays import AirportArrays, Kind


@dataclass(frozen=True, slots=True)
class Closure:
    kind: Kind
    name: str
    start: int | None = None
    """None once it is in force, so that it stays in force when the clock is set back."""
    until: int | None = None

    def overlaps(self, start: int, end: int) -> bool:
        return start < end and (self.start is None or self.start < end) and (self.until is None or start < self.until)

    def describe(self, arrays: AirportArrays) -> str:
        start = "" if self.start is None else f" from {arrays.clock(self.start)}"
        until = "" if self.until is None else f" until {arrays.clock(self.until)}"
        return f"{'belt' if self.kind == 'carousel' else 'infeed'} {self.name} is closed{start}{until}"


def closed_during(closures: Iterable[Closure], kind: Kind, start: int, end: int) -> dict[str, Closure]:
    return {closure.name: closure for closure in closures if closure.kind == kind and closure.overlaps(start, end)}
