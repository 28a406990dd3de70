"""The life cycle of one flight, as a state machine. Times are minutes.

`TRANSITIONS` is the whole machine. Its conditions read the clock, the feed's facts and the record's history, and only
the `on_…` methods of this file write that history. Every transition is undone when its condition stops holding, so a
corrected fact or a clock that is set back moves a flight backwards without a rule of its own.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays, Profile
from dispatcher.planning.window_flight import WindowFlight
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.store import FlightStore
from dispatcher.rolling.timing import Timing

DISTANT_MINUTES = 240
"""A committed flight this far outside the window cannot meet the window's flights."""
CLOCK_JUMP_MINUTES = 60
"""A flight that was finished this long after its end was finished by a jump of the clock."""


class State(StrEnum):
    EXPECTED = "expected"
    """Known, but not yet in the window."""
    PLANNED = "planned"
    """In the plan, where the search may still move it."""
    COMMITTED = "committed"
    """In the plan, where only a person or a closure moves it."""
    FINISHED = "finished"
    """Its last bag and its last passenger have come."""
    DROPPED = "dropped"
    """Overdue for so long that the plan leaves it out."""
    EXCLUDED = "excluded"
    """Cancelled, diverted, without bags, or without any time."""


EXPECTED, PLANNED, COMMITTED, FINISHED, DROPPED, EXCLUDED = State
IN_PLAN = frozenset({PLANNED, COMMITTED})


class Transition(NamedTuple):
    """A flight in one of `sources` moves to `target` when `condition` holds, and to `back` when it no longer does."""

    sources: set[State]
    condition: Callable[[FlightLifecycle, int], bool]
    target: State
    back: State


def needs_no_carousel(flight: FlightLifecycle, now: int) -> bool:
    return flight.profile is None or flight.profile.flight.status != "expected" or not flight.profile.bags


def is_committed(flight: FlightLifecycle, now: int) -> bool:
    """A commitment far ahead of the clock, as after the clock was set back, is shown for `drop_minutes` only."""
    since = flight.record.ahead_since
    has_lapsed = flight.is_far_ahead(now) and since is not None and abs(now - since) > flight.timing.drop_minutes
    return flight.record.committed and not has_lapsed


def is_in_window(flight: FlightLifecycle, now: int) -> bool:
    return flight.due <= now + flight.timing.window_minutes


def is_long_overdue(flight: FlightLifecycle, now: int) -> bool:
    return not flight.landed and now > max(flight.due, flight.record.revived_at or 0) + flight.timing.drop_minutes


def is_delivered(flight: FlightLifecycle, now: int) -> bool:
    """Only a plan that showed the flight on its stand gives its end. One that gets no carousel ends in time, too."""
    record, last = flight.record, flight.record.published
    if record.finished_at is not None:
        return True
    if needs_no_carousel(flight, now) or not flight.landed or flight.is_far_ahead(now):
        return False
    if last and last.landed and last.on_block == flight.due:
        return now >= last.end
    return record.earliest_start is not None and record.earliest_start > flight.due + flight.timing.drop_minutes


TRANSITIONS = (
    Transition({EXPECTED, PLANNED, COMMITTED, DROPPED}, needs_no_carousel, EXCLUDED, back=EXPECTED),
    Transition({EXPECTED, PLANNED}, is_committed, COMMITTED, back=EXPECTED),
    Transition({EXPECTED}, is_in_window, PLANNED, back=EXPECTED),
    Transition({PLANNED, COMMITTED}, is_long_overdue, DROPPED, back=EXPECTED),
    Transition({COMMITTED}, is_delivered, FINISHED, back=COMMITTED),
)
"""The first row that applies is taken, until none does."""


class FlightLifecycle:
    """One flight's place in the state machine. The state is not stored: it follows from the record and the clock."""

    def __init__(self, record: FlightRecord, store: FlightStore, arrays: AirportArrays, timing: Timing) -> None:
        self.record, self.timing = record, timing
        self._store, self._arrays = store, arrays
        self._state = EXPECTED if record.finished_at is None else FINISHED
        self.profile: Profile | None = None
        self.due, self.landed = 0, False
        self._read_facts()

    def state(self, now: int) -> State:
        while (following := self._next_state(now)) is not None:
            self._state = following
        return self._state

    def is_far_ahead(self, now: int) -> bool:
        return self.due > now + self.timing.window_minutes + DISTANT_MINUTES

    def is_distant(self, now: int) -> bool:
        """Whether the clock has jumped so far from this flight of the plan that it is planned apart from the window."""
        assert self.profile is not None
        end = max(self.due + self.profile.carousel_minutes, self.record.published.end if self.record.published else 0)
        return self.is_far_ahead(now) or (self.landed and end + DISTANT_MINUTES < now)

    def in_window(self, now: int) -> WindowFlight:
        """The flight as the planner sees it. One that is overdue is planned as arriving now."""
        assert self.profile is not None
        record, is_flagged = self.record, not self.landed and now - self.due >= max(1, self.timing.overdue_minutes)
        return WindowFlight(
            profile=self.profile,
            on_block=self.due if self.landed else max(self.due, now),
            touched_down="touchdown" in record.facts,
            overdue_since=self.due if is_flagged else None,
            published=record.published,
            committed=record.committed,
            pin=record.pin,
            moved_from=record.moved_from,
            earliest_start=record.earliest_start,
            queue_minutes=record.queue_minutes,
        )

    def on_event(self, before: State | None, is_news: bool, now: int) -> bool:
        """An event has been merged into the record. Returns whether it has brought back a dropped flight."""
        self._read_facts()
        record = self.record
        revived = is_news and (record.dropped or (before is DROPPED and record.published is not None))
        if revived:
            self._update(dropped=False, revived_at=now)
        if self.profile and not record.committed and record.facts.keys() & {"on_block", self.timing.commit_at}:
            # The published route now holds, so a pin that the plan could not follow must not move the flight later.
            self._update(committed=True, pin=None if record.published and not record.pin_is_new else record.pin)
        return revived

    def on_assigned(self, entry: WindowFlight, now: int) -> None:
        """A plan goes out that holds the flight as `entry`."""
        self._update(
            published=entry.published,
            pin=entry.pin,
            pin_is_new=False,
            moved_from=entry.moved_from,
            earliest_start=entry.earliest_start,
            queue_minutes=entry.queue_minutes,
            ahead_since=(self.record.ahead_since or now) if self.is_far_ahead(now) else None,
        )

    def on_unassigned(self, now: int) -> None:
        """A plan goes out that lists the flight as unassigned. Its commitment and its started trips are kept."""
        published = self.record.published if self.record.committed else None
        started = published.started(now) if published else ()
        if published:
            minutes, placement = self.timing.drop_minutes, replace(published.placement, starts=started)
            published = replace(published, placement=placement, infeed_minutes=minutes, carousel_minutes=minutes)
        if self.landed and not started:
            self._update(earliest_start=now)
        self._update(published=published, pin_is_new=False)

    def on_left_out(self, now: int) -> None:
        """A plan goes out without the flight."""
        record, state = self.record, self.state(now)
        if state is FINISHED and record.finished_at is None:
            self._update(finished_at=now)
        elif state is DROPPED and record.published:
            self._update(dropped=True)
        if not record.committed:
            self._update(published=None)

    def on_clock_set_back(self, now: int) -> None:
        """Undoes what a clock that had run ahead did."""
        finished_at, last = self.record.finished_at, self.record.published
        if finished_at is not None and last and last.on_block <= now < last.end < finished_at - CLOCK_JUMP_MINUTES:
            self._update(finished_at=None)
        if self.state(now) is not DROPPED:
            self._update(dropped=False)

    def _next_state(self, now: int) -> State | None:
        for sources, condition, target, back in TRANSITIONS:
            if self._state in sources and condition(self, now):
                return target
            if self._state is target and not condition(self, now):
                return back
        return None

    def _read_facts(self) -> None:
        if flight := self._store.flight(self.record):
            self.profile = self._arrays.profile(flight, self.profile)
            self.due, self.landed = to_minute(flight.arrival), flight.on_block is not None

    def _update(self, **values: object) -> None:
        self._store.update(self.record, **values)
