"""The dispatcher's clocks: the system's time, the feed's `sent_at`, or the demo's accelerated time."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import structlog

from adapters.daemon.faults import NOTICE_SECONDS, Faults
from dispatcher.errors import InputError
from dispatcher.events import Event
from dispatcher.limits import FIRST_YEAR, MAX_CLOCK_AHEAD, MAX_DELAY

LONG_AGO = datetime(FIRST_YEAR, 1, 2, tzinfo=UTC)
"""Older than any real event."""
NOT_STARTED = LONG_AGO + timedelta(days=1)
"""What a feed clock reads before the first event."""

JUMP = timedelta(seconds=60)
SKEW = timedelta(seconds=60)
"""How far the clock of a sender may be ahead of ours."""
CONFIRM_SECONDS = 120
_OLD = timedelta(days=1)

log = structlog.get_logger()


class Clock(ABC):
    speed: float
    """Seconds on this clock per real second; 0 when only events move it."""
    _has_warned = False

    @abstractmethod
    def now(self) -> datetime: ...

    @abstractmethod
    def resume(self, stopped_at: datetime) -> None:
        """Called at start-up with the clock's last stored reading."""

    def is_ahead(self, event: Event) -> bool:
        """Whether the event is stamped with a time that has not come yet."""
        return False

    def admit(self, event: Event) -> Event:
        """The event as it is to be applied. One from the future would override all others, so it counts as sent now.

        One from the far future is refused, as its other times are likely wrong too.
        """
        if event.sent_at > self.now() + MAX_CLOCK_AHEAD:
            raise InputError(
                f"{event.flight or event.type}: sent_at {event.sent_at:%Y-%m-%d %H:%M} UTC lies in the future; "
                f"the dispatcher's clock reads {self.now():%Y-%m-%d %H:%M} UTC"
            )
        self._warn_once_if_old(event, "to play a past day, run with --clock feed")
        return event.model_copy(update={"sent_at": self.now()}) if self.is_ahead(event) else event

    def _warn_once_if_old(self, event: Event, hint: str) -> None:
        if not self._has_warned and NOT_STARTED < event.sent_at < self.now() - _OLD:
            self._has_warned = True
            log.warning("events are more than a day behind the clock", sent_at=event.sent_at.isoformat(), hint=hint)


class WallClock(Clock):
    """The system's time. A jump is followed only once it has lasted, since a jump ahead would clear every belt."""

    speed = 1.0

    def __init__(
        self, faults: Faults, system: Callable[[], float] = time.time, steady: Callable[[], float] = time.monotonic
    ) -> None:
        self._faults = faults
        self._system = system
        self._steady = steady
        self._offset = system() - steady()
        self._jumped_at: float | None = None

    def now(self) -> datetime:
        steady = self._steady()
        jump = timedelta(seconds=self._system() - steady - self._offset)
        if abs(jump) < JUMP:
            self._accept(jump, "The system clock jumped and came back. The dispatcher kept its own time meanwhile.")
        elif self._jumped_at is None:
            self._jumped_at = steady
            self._faults.report("clock", f"{_describe(jump)} The dispatcher follows if it lasts {CONFIRM_SECONDS} s.")
        elif steady - self._jumped_at >= CONFIRM_SECONDS:
            self._accept(jump, f"{_describe(jump)} The dispatcher has followed it.")
        return datetime.fromtimestamp(steady + self._offset, UTC)

    def resume(self, stopped_at: datetime) -> None:
        if stopped_at - self.now() > JUMP:
            message = f"The system clock is behind the last run, which ended at {stopped_at:%Y-%m-%d %H:%M} UTC."
            self._faults.report("clock", message, NOTICE_SECONDS)

    def is_ahead(self, event: Event) -> bool:
        return SKEW < event.sent_at - self.now() <= MAX_CLOCK_AHEAD

    def _accept(self, jump: timedelta, outcome: str) -> None:
        self._offset += jump.total_seconds()
        if self._jumped_at is not None:
            self._jumped_at = None
            self._faults.report("clock", outcome, NOTICE_SECONDS)


class FeedClock(Clock):
    """The newest `sent_at` so far. It never runs backwards, and it never looks at today's date."""

    speed = 0.0

    def __init__(self) -> None:
        self._now = NOT_STARTED

    def now(self) -> datetime:
        return self._now

    def resume(self, stopped_at: datetime) -> None:
        self._now = stopped_at

    def admit(self, event: Event) -> Event:
        if event.sent_at == NOT_STARTED:  # it came without a sent_at, before anything had set the clock
            start = self._now if self._now > NOT_STARTED else _likely_sent_at(event)
            event = event.model_copy(update={"sent_at": start})
        about = event.best_scheduled or (self._now if self._now > NOT_STARTED else event.sent_at)
        if event.sent_at > max(self._now, about + MAX_DELAY):
            raise InputError(
                f"{event.flight or event.type}: sent_at {event.sent_at:%Y-%m-%d %H:%M} UTC is more than "
                f"{MAX_DELAY.days} days after {'the flight' if event.best_scheduled else 'the last event'}, "
                "and would carry the clock with it"
            )
        self._warn_once_if_old(event, "to play an earlier day, run with a new --state folder")
        self._now = max(self._now, event.sent_at)
        return event


class DemoClock(Clock):
    """Reads `start` until `run` is called, and then advances at `speed`."""

    def __init__(self, start: datetime, speed: float) -> None:
        self.speed = speed
        self._start = start
        self._running_since: float | None = None

    def now(self) -> datetime:
        elapsed = 0.0 if self._running_since is None else time.monotonic() - self._running_since
        return self._start + timedelta(seconds=self.speed * elapsed)

    def resume(self, stopped_at: datetime) -> None:
        self._start = stopped_at

    def run(self) -> None:
        self._running_since = time.monotonic()


def _likely_sent_at(event: Event) -> datetime:
    hour_before = event.best_scheduled - timedelta(hours=1) if event.best_scheduled else NOT_STARTED
    return event.last_bag or event.first_bag or event.on_block or event.touchdown or hour_before


def _describe(jump: timedelta) -> str:
    minutes = jump.total_seconds() / 60
    return f"The system clock jumped {'ahead' if minutes > 0 else 'back'} by {abs(minutes):,.0f} min."
