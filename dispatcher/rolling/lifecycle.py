"""The life of each flight against the clock: into the window, committed, overdue, finished and at last forgotten."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from dispatcher.events import TIMES, Event
from dispatcher.minutes import to_minute
from dispatcher.planning.airport_arrays import AirportArrays, Profile
from dispatcher.planning.snapshot import Placed
from dispatcher.planning.window_flight import Source, WindowFlight
from dispatcher.rolling.facts import Effect, last_sent
from dispatcher.rolling.record import FlightRecord
from dispatcher.rolling.store import FlightStore
from dispatcher.rolling.timing import Timing

MEMORY_MINUTES = 48 * 60
"""A flight is remembered so long after its latest time, to know its repeats and to have it back if a day late."""
SWEEP_MINUTES = 60
JUMP_MINUTES = 60
APART_MINUTES = 240

Phase = Literal["coming", "window", "apart", "dropped", "finished", "void"]
"""`apart` is committed, but too far from now to meet the window's flights. `void` is cancelled or without bags."""
IN_PLAN = ("window", "apart")


class Lineup(NamedTuple):
    """Both in order of arrival."""

    window: list[WindowFlight]
    apart: list[WindowFlight]


class FlightLifecycle:
    """Times are minutes."""

    def __init__(
        self,
        arrays: AirportArrays,
        timing: Timing,
        records: Iterable[FlightRecord] = (),
        forgotten_before: int | None = None,
    ) -> None:
        self.store = FlightStore(arrays.airport, records)
        self.forgotten_before = forgotten_before
        self._arrays, self._timing = arrays, timing
        self._active = dict(self.store.records)
        self._profiles: dict[str, Profile] = {}
        self._now: int | None = None
        self._swept_at: int | None = None

    def apply_event(self, event: Event, now: int) -> tuple[Effect, bool]:
        """What the event did, and whether that concerns the plan."""
        record = self.store.find(event)
        if record is None and self._is_forgotten(event):
            return "stale", False
        before = record and self.phase(record, now)
        is_news = record is None or event.sent_at.timestamp() > last_sent(record.facts)
        record, effect = self.store.apply_event(event, record)
        if record.first_scheduled is None:
            return effect, False
        was_dropped = record.dropped or (before == "dropped" and record.published is not None)
        if was_dropped and (is_news or effect == "applied"):
            record.dropped, record.revived_at, effect = False, now, "applied"
        if not record.committed and ("on_block" in record.facts or self._timing.commit_at in record.facts):
            record.commit()
        self._active[record.id] = record
        return effect, effect == "applied" and (before in IN_PLAN or self.phase(record, now) in IN_PLAN)

    def phase(self, record: FlightRecord, now: int) -> Phase:
        profile = self._profile(record)
        if record.finished_at is not None:
            return "finished"
        if profile is None or profile.flight.status != "expected" or not profile.bags:
            return "void"
        due, timing = to_minute(profile.flight.arrival), self._timing
        if record.committed and self._is_far_ahead(due, now):
            waited = 0 if record.ahead_since is None else abs(now - record.ahead_since)
            return "apart" if waited <= timing.drop_minutes else "coming"
        if profile.flight.on_block:
            if self._is_done(record, due, now):
                return "finished"
            ends = max(due + profile.belt_minutes, record.published.end if record.published else due)
            return "apart" if ends + APART_MINUTES < now else "window"
        if now > max(due, record.revived_at or due) + timing.drop_minutes:
            return "dropped"
        return "window" if record.committed or due <= now + timing.window_minutes else "coming"

    def entry(self, record: FlightRecord, now: int) -> WindowFlight:
        """An overdue flight is planned as arriving now."""
        profile = self._profile(record)
        assert profile is not None
        due, landed = to_minute(profile.flight.arrival), profile.flight.on_block is not None
        return WindowFlight(
            profile=profile,
            on_block=due if landed else max(due, now),
            touched_down="touchdown" in record.facts,
            overdue_since=due if not landed and now - due >= max(1, self._timing.overdue_minutes) else None,
            published=record.published,
            committed=record.committed,
            pin=record.pin,
            moved_from=record.moved_from,
            not_before=record.not_before,
            queue_minutes=record.queue_minutes,
        )

    def line_up(self, now: int) -> Lineup:
        lineup = Lineup([], [])
        for record in self._active.values():
            if (phase := self.phase(record, now)) in IN_PLAN:
                (lineup.window if phase == "window" else lineup.apart).append(self.entry(record, now))
        for entries in lineup:
            entries.sort(key=lambda entry: (entry.on_block, entry.id))
        return lineup

    def retire(self, now: int) -> None:
        """Takes note of the flights that the plan now going out no longer holds."""
        for record in list(self._active.values()):
            phase = self.phase(record, now)
            if phase in IN_PLAN:
                continue
            if phase == "finished" and record.finished_at is None:
                self.update(record, finished_at=now)
            elif phase == "dropped" and record.published:
                self.update(record, dropped=True)
            if record.published and not record.committed:
                self.update(record, published=None)
            if phase != "coming":
                del self._active[record.id]
                self._profiles.pop(record.id, None)

    def note_placed(self, placed: Placed, source: Source, now: int) -> None:
        entry, record = placed.as_published(source, now), self.store.records[placed.entry.id]
        self.update(
            record,
            published=entry.published,
            pin=entry.pin,
            pin_is_new=False,
            moved_from=entry.moved_from,
            not_before=entry.not_before,
            queue_minutes=entry.queue_minutes,
            ahead_since=(record.ahead_since or now) if self._is_far_ahead(entry.on_block, now) else None,
        )

    def note_unassigned(self, flight_id: str, now: int) -> None:
        """A commitment outlasts a spell without a belt, but trips that have not started must wait for its end."""
        record = self.store.records[flight_id]
        published = record.published if record.committed else None
        started = published.started(now) if published else ()
        if published:
            minutes, placement = self._timing.drop_minutes, replace(published.placement, starts=started)
            published = replace(published, placement=placement, station_minutes=minutes, belt_minutes=minutes)
        if "on_block" in record.facts and not started:
            self.update(record, not_before=now)
        self.update(record, published=published, pin_is_new=False)

    def update(self, record: FlightRecord, **values: object) -> None:
        for name, value in values.items():
            if getattr(record, name) != value:
                setattr(record, name, value)
                self.store.changed.add(record.id)

    def follow_clock(self, now: int) -> None:
        if self._now is None or now < self._now:
            self._rewind(now)
        self._now = now
        if self._swept_at is None or abs(now - self._swept_at) >= SWEEP_MINUTES:
            self._sweep(now)

    def _rewind(self, now: int) -> None:
        """Brings back what a clock that had run ahead took away."""
        self.forgotten_before = min(now - MEMORY_MINUTES, self.forgotten_before or now)
        for record in self.store.records.values():
            if record.finished_at is None:
                self._active[record.id] = record
                if record.dropped and self.phase(record, now) != "dropped":
                    self.update(record, dropped=False)
            elif (last := record.published) and last.on_block <= now < last.end < record.finished_at - JUMP_MINUTES:
                self._active[record.id] = record
                self.update(record, finished_at=None)

    def _sweep(self, now: int) -> None:
        """Goes by the clock of the sweep before, so that a leap which is soon taken back costs nothing."""
        if self._swept_at is not None:
            self.forgotten_before = min(now, self._swept_at) - MEMORY_MINUTES
            for record in [each for each in self.store.records.values() if each.id not in self._active]:
                self._profiles.pop(record.id, None)
                if record.latest_time < 60 * self.forgotten_before:
                    self.store.remove(record)
        self._swept_at = now

    def _is_forgotten(self, event: Event) -> bool:
        times = [moment for name in TIMES if (moment := getattr(event, name))] or [event.sent_at]
        return self.forgotten_before is not None and to_minute(max(times)) < self.forgotten_before

    def _is_far_ahead(self, on_block: int, now: int) -> bool:
        return on_block > now + self._timing.window_minutes + APART_MINUTES

    def _is_done(self, record: FlightRecord, on_block: int, now: int) -> bool:
        """Only a plan that has shown the flight on its stand can tell when it is done."""
        if (last := record.published) and last.landed and last.on_block == on_block:
            return now >= last.end
        return record.not_before is not None and record.not_before > on_block + self._timing.drop_minutes

    def _profile(self, record: FlightRecord) -> Profile | None:
        if (flight := self.store.flight(record)) is None:
            return None
        profile = self._profiles.get(record.id)
        if profile is None or profile.flight is not flight:
            profile = self._profiles[record.id] = self._arrays.profile(flight, profile)
        return profile
