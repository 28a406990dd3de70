"""The life cycle of one flight, as a state machine. Times are minutes.

`TRANSITIONS` is the whole machine. Its conditions read the clock, the feed's facts and the record's history, and only
the `on_…` methods of this file write that history. Every transition is undone when its condition stops holding, so a
corrected fact or a clock that is set back moves a flight backwards without a rule of its own.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from dispatcher.minutes import DAY_MINUTES
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.planning.plan import Route
from dispatcher.planning.progress import interrupted
from dispatcher.planning.snapshot import Placed
from dispatcher.planning.window_flight import BAGS, Source, WindowFlight
from dispatcher.rolling.bag_times import FeedHabits
from dispatcher.rolling.facts import value_of
from dispatcher.rolling.landing import Landing
from dispatcher.rolling.outlook import Outlook, outlook_of
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.store import FlightStore
from dispatcher.rolling.timing import Timing

DISTANT_MINUTES = 240
"""A committed flight this far outside the window cannot meet the window's flights."""
CLOCK_JUMP_MINUTES = 60
"""A flight that was finished this long after its end was finished by a jump of the clock."""
KEEP_MINUTES = 15

_BEFORE_LANDING = {
    **dict.fromkeys(("finished_at", "earliest_start", "ahead_since", "held_until", "kept_until"), None),
    **dict.fromkeys(("fed", "late", "predicted", "held_back_until"), None),
    "dismissed": False,
    "waiting": False,
    "queue_minutes": 0,
}
_HISTORY = {**_BEFORE_LANDING, **dict.fromkeys(("published", "moved_from")), "committed": False}
"""The record's history, with the values that it starts from."""


class State(StrEnum):
    EXPECTED = "expected"
    """Known, but not yet in the window."""
    PLANNED = "planned"
    """In the plan, where the search may still move it."""
    COMMITTED = "committed"
    """In the plan, where only a person or a closure moves it."""
    FINISHED = "finished"
    """Its last bag and its last passenger have come, and its margin has run out."""
    DROPPED = "dropped"
    """Overdue for so long that the plan leaves it out."""
    EXCLUDED = "excluded"
    """Cancelled, diverted, for another terminal, part of another flight, without bags, or without any time."""


EXPECTED, PLANNED, COMMITTED, FINISHED, DROPPED, EXCLUDED = State
IN_PLAN = frozenset({PLANNED, COMMITTED})


class Transition(NamedTuple):
    """A flight in one of `sources` moves to `target` when `condition` holds, and to `back` when it no longer does."""

    sources: set[State]
    condition: Callable[[FlightLifecycle, int], bool]
    target: State
    back: State


def needs_no_carousel(flight: FlightLifecycle, now: int) -> bool:
    return not flight.has_bags_for_us


def is_committed(flight: FlightLifecycle, now: int) -> bool:
    """A commitment far ahead of the clock, as after the clock was set back, is shown for `drop_minutes` only."""
    since = flight.record.ahead_since
    has_lapsed = flight.is_far_ahead(now) and since is not None and abs(now - since) > flight.timing.drop_minutes
    return flight.record.committed and not has_lapsed


def is_in_window(flight: FlightLifecycle, now: int) -> bool:
    return flight.due <= now + flight.timing.window_minutes


def is_given_up(flight: FlightLifecycle, now: int) -> bool:
    record = flight.record
    if flight.landed or now < (record.kept_until or 0):
        return False
    return record.dismissed or now > max(flight.due, record.revived_at or 0) + flight.timing.drop_minutes


def is_delivered(flight: FlightLifecycle, now: int) -> bool:
    if flight.record.finished_at is not None:
        return True
    if not flight.has_bags_for_us or flight.landing is None or flight.is_far_ahead(now):
        return False
    return (end := flight.landing.leaves_at(now)) is not None and now >= end


TRANSITIONS = (
    Transition({EXPECTED, PLANNED, COMMITTED, DROPPED}, needs_no_carousel, EXCLUDED, back=EXPECTED),
    Transition({EXPECTED, PLANNED}, is_committed, COMMITTED, back=EXPECTED),
    Transition({EXPECTED}, is_in_window, PLANNED, back=EXPECTED),
    Transition({PLANNED, COMMITTED}, is_given_up, DROPPED, back=EXPECTED),
    Transition({COMMITTED}, is_delivered, FINISHED, back=COMMITTED),
)
"""The first row that applies is taken, until none does."""


@dataclass(slots=True)
class Surroundings:
    """What the life cycles share. `arrays` and `late_minutes` follow the drift of the day."""

    store: FlightStore
    timing: Timing
    habits: FeedHabits
    arrays: AirportArrays
    late_minutes: int = 0


class FlightLifecycle:
    """One flight's place in the state machine. The state is not stored: it follows from the record and the clock."""

    def __init__(self, record: FlightRecord, surroundings: Surroundings) -> None:
        self.record, self.timing, self._around = record, surroundings.timing, surroundings
        self._state = EXPECTED if record.finished_at is None else FINISHED
        self.outlook: Outlook | None = None
        self.read_facts()

    def read_facts(self, earlier: Outlook | None = None) -> None:
        store, arrays, habits = self._around.store, self._around.arrays, self._around.habits
        flight = None if self.record.part_of else store.flight(self.record)
        self.outlook = outlook = outlook_of(flight, arrays, earlier) if flight else None
        self.due, self.landed = (outlook.due, outlook.landed) if outlook else (0, False)
        self.landing = Landing(self.record, outlook, self.timing, habits) if outlook and outlook.landed else None
        self.touched_down = bool(flight and value_of(store.facts(self.record), "touchdown"))
        is_ours = flight and flight.status == "expected" and arrays.airport.serves_terminal(flight.terminal)
        self.has_bags_for_us = bool(is_ours and outlook and outlook.profile.bags)

    def state(self, now: int) -> State:
        while (following := self._next_state(now)) is not None:
            self._state = following
        return self._state

    def is_far_ahead(self, now: int) -> bool:
        return self.due > now + self.timing.window_minutes + DISTANT_MINUTES

    def is_distant(self, now: int) -> bool:
        """Whether the clock has jumped so far from this flight of the plan that it is planned apart from the window."""
        if not self.landed or self.record.waiting or self.record.kept_until or self.outlook is None:
            return self.is_far_ahead(now) or (self.landed and self.due + 2 * DAY_MINUTES < now)
        end = max(self.outlook.end, self.record.published.end if self.record.published else 0)
        return self.is_far_ahead(now) or end + DISTANT_MINUTES < now

    def in_window(self, now: int) -> WindowFlight:
        """The flight as the planner sees it. One that is overdue is planned as arriving now."""
        assert self.outlook is not None
        record, outlook = self.record, self.outlook
        is_flagged = not self.landed and now - self.due >= max(1, self.timing.overdue_minutes)
        is_guess = outlook.profile.flight.estimated and not self.touched_down
        on_block = self.due if self.landed else max(self.due + (self._around.late_minutes if is_guess else 0), now)
        entry = WindowFlight(
            profile=outlook.profile,
            on_block=on_block,
            touched_down=self.touched_down,
            overdue_since=self.due if is_flagged else None,
            published=record.published,
            committed=record.committed,
            pin=record.pin,
            moved_from=record.moved_from,
            earliest_start=record.earliest_start,
            queue_minutes=record.queue_minutes,
            first_bag=outlook.first_bag,
            last_bag=outlook.last_bag,
            premises=outlook.premises,
            waiting=record.waiting,
            kept_until=record.kept_until if now < (record.kept_until or 0) else None,
        )
        return self.landing.in_window(entry, self._around.arrays, now) if self.landing else entry

    def on_event(self, before: State, is_news: bool, now: int) -> bool:
        """An event has been merged into the record. Returns whether it has brought back a dropped flight."""
        record, earlier = self.record, self.outlook
        self.read_facts(earlier)
        revived = is_news and (record.dropped or (before is DROPPED and record.published is not None))
        if revived:
            self._update(dropped=False, dismissed=False, revived_at=now)
        commits = self.landed or (self.touched_down and self.timing.commit_at == "touchdown")
        if commits and not record.committed:
            # The published route now holds, so a pin that the plan could not follow must not move the flight later.
            pin = None if record.published and not record.pin_is_new else record.pin
            self._update(committed=True, pin=pin, former_pin=record.pin)
        elif record.committed and not commits:
            self._update(committed=False, pin=record.pin or record.former_pin, former_pin=None, moved_from=None)
        if self.landing:
            self._follow_landing(earlier if earlier and earlier.landed else None, self.landing, before, now)
        elif earlier and earlier.landed:
            self._update(**_BEFORE_LANDING, revived_at=now)
        if self.landed or (earlier and earlier.landed):
            self._note_bag_times(earlier)
        return revived

    def on_assigned(self, placed: Placed, source: Source, now: int) -> None:
        """A plan goes out that holds the flight."""
        entry, record = placed.as_published(source, now), self.record
        if self.landed and not (entry.first_bag or entry.last_bag or entry.fed):
            told = max(placed.placement.not_before or 0, entry.earliest_start or 0) or None
            self._update(predicted=record.predicted or (placed.first_bag, placed.last_bag), held_back_until=told)
        self._update(
            published=entry.published,
            pin=entry.pin,
            pin_is_new=False,
            moved_from=entry.moved_from,
            earliest_start=entry.earliest_start,
            queue_minutes=entry.queue_minutes,
            ahead_since=(record.ahead_since or now) if self.is_far_ahead(now) else None,
            fed=entry.fed,
            late=entry.late,
            waiting=False,
        )

    def on_unassigned(self, now: int) -> None:
        """A plan goes out that lists the flight as unassigned. It keeps its commitment; its remaining bags wait."""
        entry, published = self.in_window(now), self.record.published if self.record.committed else None
        stopped = None if entry.waiting else interrupted(entry, self._around.arrays, now)
        if stopped:
            self._update(fed=stopped.fed, earliest_start=stopped.earliest_start)
        elif published and published.started(now) and entry.is_as_published and not entry.late:
            return  # all its bags have come
        if published:
            published = replace(published, placement=replace(published.placement, starts=()))
        self._update(published=published, pin_is_new=False, waiting=self.record.committed, late=None)

    def on_left_out(self, now: int) -> None:
        """A plan goes out without the flight."""
        record, state = self.record, self.state(now)
        if state is FINISHED and record.finished_at is None:
            self._update(finished_at=now)
            for bag in BAGS:
                if self.outlook and self.outlook.heard(bag) is None:
                    self._around.habits.note(record.id, bag, was_heard=False)
        elif state is DROPPED and record.published:
            self._update(dropped=True)
        if not record.committed:
            self._update(published=None)

    def on_queue_undone(self, infeed: str, since: int) -> None:
        """A flight that was thought to be at this infeed from that minute on was not. It may be this one."""
        last = self.record.published
        if last and last.landed and last.placement.infeed == infeed and self.record.finished_at is None:
            if self.landed and self.has_bags_for_us:
                starts = tuple(start for start in last.placement.starts if start < since)
                self._update(published=replace(last, placement=replace(last.placement, starts=starts)))
            else:
                self._update(published=replace(last, landed=False))

    def on_infeed_freed(self, infeed: str, now: int) -> None:
        """A flight leaves this infeed ahead of time. One that was queueing there cannot have started before now."""
        last = self.record.published
        if last and last.landed and last.placement.infeed == infeed and not last.started(now):
            self._update(earliest_start=max(now, self.record.earliest_start or 0))

    def on_keep(self, until: int | None, now: int) -> None:
        """A person says that its carousel is still in use."""
        if until is None:
            end = self.landing.leaves_at(now) if self.landing and self.state(now) in IN_PLAN else None
            until = max(now, end or 0) + KEEP_MINUTES
        self._update(kept_until=until, finished_at=None, dismissed=False, dropped=False)

    def on_finish(self, now: int) -> None:
        """A person says that its carousel is no longer in use."""
        finished_at = (self.record.finished_at or now) if self.landed else None
        self._update(finished_at=finished_at, dismissed=True, dropped=not self.landed, kept_until=None)

    def on_hand_over(self, giver: FlightLifecycle) -> None:
        """What was planned as `giver` goes on as this flight. A carousel that passengers are reading goes first."""
        own, given = self.record, giver.record
        if given.published and (own.published is None or (given.committed and not own.committed)):
            self._update(**{name: getattr(given, name) for name in _HISTORY})
            self.outlook = giver.outlook
            if given.committed:
                self._update(pin=None, former_pin=own.pin)
        elif given.published and own.published and given.committed and given.finished_at is None:
            left = given.published.placement
            if left.carousel != own.published.placement.carousel:
                self._update(moved_from=Route(carousel=left.carousel, infeed=left.infeed))
        pin = given.pin or given.former_pin
        if pin and not own.pin and not own.committed:
            self._update(pin=pin)
        giver._update(**_HISTORY, pin=pin, former_pin=None)  # its own again, should the two be parted

    def on_clock_set_back(self, now: int) -> None:
        """Undoes what a clock that had run ahead did."""
        record = self.record
        finished_at, last = record.finished_at, record.published
        by_a_jump = finished_at and last and not record.dismissed and last.end < finished_at - CLOCK_JUMP_MINUTES
        if by_a_jump and last and self.landing and last.on_block <= now < self.landing.stay().end(last.end):
            self._update(finished_at=None)
        if (record.held_until or 0) > now + self.timing.hold_minutes:
            self._update(held_until=now + self.timing.hold_minutes)
        if self.state(now) is not DROPPED:
            self._update(dropped=False)

    def _next_state(self, now: int) -> State | None:
        for sources, condition, target, back in TRANSITIONS:
            if self._state in sources and condition(self, now):
                return target
            if self._state is target and not condition(self, now):
                return back
        return None

    def _follow_landing(self, earlier: Outlook | None, landing: Landing, before: State, now: int) -> None:
        """`earlier` is None if the landing is news."""
        record, outlook = self.record, landing.outlook
        if earlier is None:
            self._update(dismissed=False)
        elif (earlier.due, earlier.premises, earlier.end) != (outlook.due, outlook.premises, outlook.end):
            self._update(late=None, predicted=record.predicted if earlier.due == outlook.due else None)
            if record.finished_at is not None and landing.has_more_to_come(earlier, now):
                self._update(finished_at=None, dismissed=False, held_until=now + self.timing.hold_minutes)
        is_news = earlier is None or earlier.due != outlook.due or before is EXCLUDED
        if is_news and record.finished_at is None:
            self._update(held_until=now + self.timing.hold_minutes)

    def _note_bag_times(self, earlier: Outlook | None) -> None:
        for bag in BAGS:
            is_heard = bool(self.outlook and self.outlook.heard(bag))
            if is_heard and not (earlier and earlier.heard(bag)):
                self._around.habits.note(self.record.id, bag, was_heard=True)
            elif not is_heard and earlier and earlier.heard(bag):
                self._around.habits.forget(self.record.id, bag)

    def _update(self, **values: object) -> None:
        self._around.store.update(self.record, **values)
