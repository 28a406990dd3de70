from datetime import UTC, datetime, timedelta

import pytest

from adapters.daemon.clocks import CONFIRM_SECONDS, NOT_STARTED, FeedClock, WallClock
from adapters.daemon.faults import Faults
from dispatcher.errors import InputError
from dispatcher.events import Event

NOON = datetime(2031, 3, 4, 12, tzinfo=UTC)
HOUR = timedelta(hours=1)


class Machine:
    def __init__(self):
        self.passed, self.error, self.faults = 0, 0, Faults()
        self.clock = WallClock(self.faults, lambda: NOON.timestamp() + self.passed + self.error, lambda: self.passed)


def schedule(sent_at):
    return Event(type="schedule", flight="XA1", scheduled=NOON, sent_at=sent_at)


def test_a_small_correction_is_followed_without_an_alert():
    machine = Machine()
    machine.error = 5
    assert machine.clock.now() == NOON + timedelta(seconds=5)
    assert not machine.faults.active()


@pytest.mark.parametrize(("error", "word"), [(86_400, "ahead"), (-3600, "back")])
def test_a_jump_is_followed_only_once_it_has_lasted(error, word):
    machine = Machine()
    machine.error = error
    assert machine.clock.now() == NOON
    assert f"jumped {word}" in machine.faults.active()["clock"]
    machine.passed = CONFIRM_SECONDS
    assert machine.clock.now() == NOON + timedelta(seconds=CONFIRM_SECONDS + error)


def test_a_jump_that_is_taken_back_never_shows():
    machine = Machine()
    for machine.passed, machine.error in (10, 86_400), (20, 86_400), (30, 0), (500, 0):
        assert machine.clock.now() == NOON + timedelta(seconds=machine.passed)
    assert "came back" in machine.faults.active()["clock"]


def test_a_clock_behind_the_last_run_raises_an_alert():
    machine = Machine()
    machine.clock.resume(NOON + HOUR)
    assert "behind the last run" in machine.faults.active()["clock"]


def test_on_the_wall_clock_an_event_from_the_future_counts_as_sent_now_or_is_refused():
    clock = Machine().clock
    assert clock.admit(schedule(NOON + HOUR / 60)).sent_at == NOON + HOUR / 60
    assert clock.admit(schedule(NOON + 8 * HOUR)).sent_at == NOON
    with pytest.raises(InputError, match="future"):
        clock.admit(schedule(NOON + 25 * HOUR))


def test_the_feed_clock_never_runs_backwards():
    clock = FeedClock()
    for sent_at in NOON - 2 * HOUR, NOON, NOON - HOUR:
        clock.admit(schedule(sent_at))
    assert clock.now() == NOON


def test_a_feed_without_sent_at_starts_the_clock_near_its_flight():
    clock = FeedClock()
    assert clock.admit(schedule(NOT_STARTED)).sent_at == clock.now() == NOON - HOUR
