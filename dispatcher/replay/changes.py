"""How often the dispatcher changed a carousel that it had published."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

LATE_MINUTES = 30


@dataclass(frozen=True)
class Changes:
    lead_minutes: tuple[tuple[float, ...], ...] = ()
    """[flight][change]: how many minutes before the real on-block time the new carousel was published."""

    @staticmethod
    def pool(days: Iterable[Changes]) -> Changes:
        return Changes(tuple(flight for day in days for flight in day.lead_minutes))

    @property
    def per_flight(self) -> float:
        return self._per_flight(sum(len(flight) for flight in self.lead_minutes))

    @property
    def late_per_flight(self) -> float:
        return self._per_flight(sum(minutes <= LATE_MINUTES for flight in self.lead_minutes for minutes in flight))

    @property
    def share_changed_late(self) -> float:
        return self._per_flight(sum(min(flight) <= LATE_MINUTES for flight in self.lead_minutes if flight))

    def per_flight_by_lead_time(self, step_minutes: int, steps: int) -> list[float]:
        """Changes per flight in steps of lead time, shortest first. The last step also takes every earlier change."""
        counts = Counter(
            min(steps - 1, max(0, -int(-minutes // step_minutes) - 1))
            for flight in self.lead_minutes
            for minutes in flight
        )
        return [self._per_flight(counts[step]) for step in range(steps)]

    def _per_flight(self, count: int) -> float:
        return count / max(1, len(self.lead_minutes))
