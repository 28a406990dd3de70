"""Follows the drift of the day: unloading time, feeding rate, lateness against ETAs, and the border's wait.

Each value is the one with the least absolute error on the latest flights. A flight that queued or was deferred counts
only as an upper bound on its unloading time (Powell's censored least absolute deviations). Times are minutes.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatcher.airport import Airport
from dispatcher.flights import Flight
from dispatcher.learning.deliveries import Delivery, Hold, delivery_of, with_holds
from dispatcher.learning.evidence import Floats, evidence
from dispatcher.learning.learnt import BorderSource, Learnt, LearntValue
from dispatcher.limits import MAX_BAGS, MAX_MINUTES

EXTRA_UNLOAD_MINUTES = np.arange(-10, 21)
FEEDING_FACTORS = 2 ** np.linspace(-1, 1, 29)
LATE_MINUTES = np.arange(-15, 21)

HANDLING_MEMORY_MINUTES = 12 * 60
LATENESS_MEMORY_MINUTES = 4 * 60
BORDER_MEMORY_MINUTES = 60
BORDER_STEP_MINUTES = 3
"""A reading that lies nearer than this to the wait in use does not change the plan."""
MOST_FLIGHTS = 1_000
QUIET_MINUTES = 5
"""Without news, the flights are weighed only so often. That keeps a long backlog quick to take in."""
LATEST_FLIGHTS = 60
TIMED_FLIGHTS = 80
"""Among so many with a bag time, about LATEST_FLIGHTS tell of each value."""
QUEUE_MINUTES = 60
"""A flight that landed this much earlier may have held up another."""
HALF_LIFE_FLIGHTS = 12
LEAST_BAGS = 20
"""Fewer are fed in too quickly to tell a rate."""
EVIDENCE_TO_MOVE = 2.7
EVIDENCE_TO_STAY = 1.0
"""With less against the airport file's value, that value holds again."""


@dataclass(slots=True)
class DriftState:
    """The values in use. It is part of the stored state, so its fields may only be added to."""

    extra_unload_minutes: int = 0
    bags_per_minute: int | None = None
    late_minutes: int = 0
    border_minutes: int | None = None
    border_heard: tuple[float, int] | None = None
    """When the latest reading was sent, and its minutes."""
    border_set: tuple[int, int] | None = None
    """Until when a person's figure holds, and its minutes."""


class _Landing(NamedTuple):
    on_block: float
    late: float | None
    delivery: Delivery | None
    predicted: tuple[int, int] | None

    @property
    def has_bag_times(self) -> bool:
        return bool(self.delivery and (self.delivery.first_bag or self.delivery.last_bag))


class _Errors(NamedTuple):
    values: NDArray[np.int64]
    table: Floats
    """[value, flight], with the oldest flight first."""


class Drift:
    """Turns what is observed into the airport to plan with.

    It changes `state` in place, and the caller stores that. The flights are not stored: after a restart the caller
    shows them to `observe` again. When it is not `enabled`, only `set_border` changes anything.
    """

    def __init__(self, airport: Airport, state: DriftState, *, enabled: bool = True) -> None:
        self._file, self._state, self._enabled = airport, state, enabled
        self._infeeds = {infeed.id: infeed for infeed in airport.infeeds}
        rates = np.round(airport.handling.bags_per_minute * FEEDING_FACTORS)
        self._rates = np.unique(np.clip(rates, 1, MAX_BAGS)).astype(np.int64)
        self._landings: dict[str, _Landing] = {}
        self._fitted_at: int | None = None
        self._has_news = False
        """Whether a bag time has come since, or a time was corrected or withdrawn."""
        self._counts = 0, 0, 0
        self._errors: tuple[float | None, float | None] = None, None
        self._border_source: BorderSource = "file"
        if not enabled:
            state.extra_unload_minutes, state.bags_per_minute, state.late_minutes = 0, None, 0
            state.border_minutes = state.border_heard = None
        self.airport = self._adjusted()
        """The airport file with the values in use."""

    @property
    def late_minutes(self) -> int:
        return self._state.late_minutes

    def observe(
        self,
        flight: Flight,
        *,
        infeed: str | None = None,
        carousel: str | None = None,
        not_before: int | None = None,
        eta: float | None = None,
        predicted: tuple[int, int] | None = None,
    ) -> None:
        """Replaces all that was known of the flight, so a time that is corrected or withdrawn stops counting.

        Args:
            flight: With its on-block and observed bag times.
            infeed: Where its bags were sent.
            carousel: Likewise.
            not_before: The time until which its tug was told to wait.
            eta: The last estimate of its on-block that was sent before it touched down.
            predicted: Its first and last bag, in the first plan that showed it on its stand.
        """
        if flight.on_block is None:
            self.forget(flight.id)
            return
        on_block, station, delivery = flight.on_block.timestamp() / 60, self._infeeds.get(infeed or ""), None
        if station and carousel and carousel in station.transfer_minutes:
            delivery = delivery_of(flight, self._file, station, carousel, not_before)
        landing = _Landing(on_block, None if eta is None else on_block - eta, delivery, predicted)
        known, self._landings[flight.id] = self._landings.get(flight.id, landing), landing
        self._has_news |= landing.has_bag_times or known.has_bag_times or known.on_block != on_block
        if self._errors[0] is None and predicted and flight.first_bag:
            self._fitted_at = None  # the first report shows at once

    def forget(self, flight_id: str) -> None:
        self._has_news |= self._landings.pop(flight_id, None) is not None

    def hear_border(self, minutes: float, sent_at: float, now: int) -> Literal["applied", "repeated", "stale"]:
        """Takes a reading of the border's wait. Of two that were sent at one instant, the one received later wins."""
        known, reading = self._state.border_heard, (sent_at, _within_limit(minutes))
        if known == reading or not self._enabled:
            return "repeated"
        # A reading from far ahead of the clock must not shut out the true ones that follow.
        if known and sent_at < known[0] <= now + 1:
            return "stale"
        self._state.border_heard = reading
        return "applied"

    def set_border(self, minutes: float, until: int) -> None:
        """A person's figure, which outranks the readings while it holds."""
        self._state.border_set = until, _within_limit(minutes)

    def update(self, now: int) -> bool:
        """Whether `airport` or `late_minutes` has changed. The flights are weighed once a minute at most."""
        state = self._state
        before = state.extra_unload_minutes, state.bags_per_minute, state.late_minutes, state.border_minutes
        self._follow_border(now)
        period = 1 if self._has_news else QUIET_MINUTES
        if self._fitted_at is None or now // period != self._fitted_at // period:
            self._fitted_at, self._has_news = now, False
            self._follow_flights(now)
        if before == (state.extra_unload_minutes, state.bags_per_minute, state.late_minutes, state.border_minutes):
            return False
        self.airport = self._adjusted()
        return True

    def report(self) -> Learnt:
        """As of the last `update`."""
        state, file, used, source = self._state, self._file, self.airport, self._border_source
        until = None
        if source == "person" and state.border_set:
            until = state.border_set[0]
        elif source == "feed" and state.border_heard:
            until = int(state.border_heard[0]) + BORDER_MEMORY_MINUTES
        unloaded, fed, landed = self._counts
        return Learnt(
            enabled=self._enabled,
            unload_minutes=LearntValue(
                value=used.handling.unload_minutes, in_file=file.handling.unload_minutes, flights=unloaded
            ),
            bags_per_minute=LearntValue(
                value=used.handling.bags_per_minute, in_file=file.handling.bags_per_minute, flights=fed
            ),
            late_minutes=LearntValue(value=state.late_minutes, in_file=0, flights=landed),
            border_minutes=LearntValue(value=used.passengers.border_minutes, in_file=file.passengers.border_minutes),
            border_source=source,
            border_until=None if until is None else datetime.fromtimestamp(60 * until, file.tz),
            first_bag_error_minutes=self._errors[0],
            last_bag_error_minutes=self._errors[1],
        )

    def _adjusted(self) -> Airport:
        state, handling, passengers = self._state, self._file.handling, self._file.passengers
        rates = {
            "unload_minutes": _within_limit(handling.unload_minutes + state.extra_unload_minutes),
            "bags_per_minute": state.bags_per_minute or handling.bags_per_minute,
        }
        if state.border_minutes is not None:
            passengers = passengers.model_copy(update={"border_minutes": state.border_minutes})
        return self._file.model_copy(update={"handling": handling.model_copy(update=rates), "passengers": passengers})

    def _follow_border(self, now: int) -> None:
        state = self._state
        if state.border_set and now < state.border_set[0]:
            state.border_minutes, self._border_source = state.border_set[1], "person"
        elif state.border_heard and abs(now - int(state.border_heard[0])) < BORDER_MEMORY_MINUTES:
            heard, was_set, self._border_source = state.border_heard[1], self._border_source == "person", "feed"
            if was_set or abs(heard - self.airport.passengers.border_minutes) >= BORDER_STEP_MINUTES:
                state.border_minutes = heard
        else:
            state.border_minutes, self._border_source = None, "file"

    def _follow_flights(self, now: int) -> None:
        state, latest = self._state, self._latest(now)
        timed = [each for each in latest if each.has_bag_times][-TIMED_FLIGHTS:]
        since = timed[0].on_block - QUEUE_MINUTES if timed else now + 1
        held = list(with_holds(d for each in latest if each.on_block > since and (d := each.delivery) and d.bags))
        unloading, feeding = self._unloading_errors(held, now), self._feeding_errors(held, now)
        recent = (each.late for each in latest if each.on_block > now - LATENESS_MEMORY_MINUTES)
        late = np.array([minutes for minutes in recent if minutes is not None][-LATEST_FLIGHTS:])
        lateness = _Errors(LATE_MINUTES, np.abs(late - LATE_MINUTES[:, None]))
        rate = self._file.handling.bags_per_minute
        self._counts = unloading.table.shape[1], feeding.table.shape[1], len(late)
        self._errors = _prediction_error(timed, 0), _prediction_error(timed, 1)
        if self._enabled:
            state.extra_unload_minutes = _settle(unloading, state.extra_unload_minutes, 0)
            state.late_minutes = _settle(lateness, state.late_minutes, 0)
            settled = _settle(feeding, state.bags_per_minute or rate, rate)
            state.bags_per_minute = None if settled == rate else settled

    def _latest(self, now: int) -> list[_Landing]:
        """The landings that count, oldest first. It drops the older ones."""
        ordered = sorted((each.on_block, id_) for id_, each in self._landings.items())
        end = bisect_left(ordered, (now + 1, ""))
        start = max(end - MOST_FLIGHTS, bisect_left(ordered, (now + 1 - HANDLING_MEMORY_MINUTES, "")))
        for _, id_ in (*ordered[:start], *ordered[end + MOST_FLIGHTS :]):
            del self._landings[id_]
        return [self._landings[id_] for _, id_ in ordered[start:end]]

    def _unloading_errors(self, held: Sequence[tuple[Delivery, Hold]], now: int) -> _Errors:
        rows = [
            (each.first_bag, each.handling.unload_minutes, each.route_minutes, hold.earliest_first_bag)
            for each, hold in held
            if each.first_bag is not None
            and hold.earliest_first_bag is not None
            and each.on_block + each.first_bag < now + 1
        ]
        observed, unload, route, earliest = np.array(rows[-LATEST_FLIGHTS:]).reshape(-1, 4).T
        ready = np.maximum(unload + EXTRA_UNLOAD_MINUTES[:, None], 0) + route
        return _Errors(EXTRA_UNLOAD_MINUTES, np.abs(observed - np.maximum(ready, earliest)))

    def _feeding_errors(self, held: Sequence[tuple[Delivery, Hold]], now: int) -> _Errors:
        """Errors are of the rate's logarithm, so that a small flight counts as much as a large one."""
        rate = self._file.handling.bags_per_minute
        factors = [
            each.bags / each.handling.bags_per_minute / minutes
            for each, hold in held
            if (minutes := each.feeding_minutes) is not None
            and each.last_bag is not None
            and each.bags >= LEAST_BAGS
            and not hold.interrupted
            and each.on_block + each.last_bag < now + 1
        ]
        observed = np.log(rate * np.array(factors[-LATEST_FLIGHTS:]))
        return _Errors(self._rates, np.abs(observed - np.log(self._rates)[:, None]))


def _settle(errors: _Errors, current: int, in_file: int) -> int:
    """The value to use. It moves only on clear evidence."""
    values, table = errors
    if not table.size:
        return in_file
    table = table * 0.5 ** (np.arange(table.shape[1])[::-1] / HALF_LIFE_FLIGHTS)
    best = np.lexsort((np.abs(values - in_file), table.sum(axis=1).round(6)))[0]

    def against(value: int) -> float:
        return evidence(table[values == value][0] - table[best])

    if current not in values or against(in_file) < EVIDENCE_TO_STAY:
        current = in_file
    return int(values[best]) if against(current) >= EVIDENCE_TO_MOVE else current


def _prediction_error(landings: Sequence[_Landing], which: int) -> float | None:
    errors = [
        abs(int(each.on_block + observed + 1e-6) - each.predicted[which])
        for each in landings
        if each.delivery and each.predicted
        if (observed := (each.delivery.first_bag, each.delivery.last_bag)[which]) is not None
    ][-LATEST_FLIGHTS:]
    return round(sum(errors) / len(errors), 2) if errors else None


def _within_limit(minutes: float) -> int:
    return min(max(round(minutes), 0), MAX_MINUTES)
