"""The closed loop, in which the hall runs on its own durations and reports to the dispatcher."""

from dataclasses import replace

import pytest

from dispatcher.errors import InputError
from dispatcher.replay import Setup, Trial, run_trial, split_days
from dispatcher.replay.actual import with_durations_of
from dispatcher.replay.comparison import pool
from dispatcher.replay.dispatching import Shift
from dispatcher.rolling import Dispatcher
from dispatcher.simulation import draw_arrivals, simulate
from tests.support.replay import arrival, changed, terminal

GIVEN = changed(handling={"max_defer_minutes": 10})
SLOW_BORDER = with_durations_of(changed(passengers={"border_minutes": 15}), GIVEN)
SETUP = Setup(seeds=1, iterations=2, replan_minutes=5, actual=SLOW_BORDER)
(DAY,) = split_days([arrival(f"XA{n}", 12 * n, bags=120, international=True) for n in range(1, 11)], GIVEN)


def heard(monkeypatch, arrivals):
    """The hall, the events that the dispatcher got, and for each plan its time and how many events had come."""
    events, plans = [], []
    apply, adopt = Dispatcher.apply, Dispatcher.adopt
    with monkeypatch.context() as patch:
        patch.setattr(Dispatcher, "apply", lambda core, event, now: events.append(event) or apply(core, event, now))
        patch.setattr(
            Dispatcher, "adopt", lambda core, now, *rest: plans.append((now, len(events))) or adopt(core, now, *rest)
        )
        return simulate(arrivals, SLOW_BORDER, Shift(DAY, GIVEN, SETUP).policy), events, plans


def test_the_hall_reports_its_own_times_once_and_no_plan_knows_of_a_later_event(monkeypatch):
    hall, events, plans = heard(monkeypatch, draw_arrivals(DAY.handled, SLOW_BORDER, 0))
    for claim in (claim for claim in hall.claims if claim.arrival.flight.id in ("XA1", "XA7")):
        own = [event for event in events if event.flight == claim.arrival.flight.number and "bag" in event.type]
        assert [event.sent_at.timestamp() for event in own] == pytest.approx(
            [claim.delivered[0], claim.delivered[-1]], abs=1e-3
        )
    borders = [event for event in events if event.type == "border"]
    assert borders[0].sent_at.timestamp() >= min(claim.passengers_arrive.min() for claim in hall.claims)
    assert [event.minutes for event in borders[1:]] == pytest.approx([15] * (len(borders) - 1), abs=2)
    assert [event.sent_at for event in events] == sorted(event.sent_at for event in events)
    assert all(events[count - 1].sent_at <= now for now, count in plans)
    assert all(now <= events[count].sent_at for now, count in plans if count < len(events))


def test_a_dispatcher_that_hears_of_a_slow_border_lets_the_tugs_wait():
    deaf = replace(SETUP, timing=SETUP.timing.model_copy(update={"learning": False}))
    learning, off = (pool([run_trial(Trial(DAY, GIVEN, "dispatcher", setup))]).figures for setup in (SETUP, deaf))
    assert learning.overloaded_belt_minutes < 0.5 * off.overloaded_belt_minutes


def test_the_hall_takes_its_durations_from_one_file_and_its_rules_and_targets_from_the_other():
    rule = {"name": "Customs", "international": True, "carousels": ["6"]}
    given = changed(rules=[rule], handling={"first_bag_target_minutes": 15})
    hall = with_durations_of(changed(handling={"unload_minutes": 15}), given)
    assert (hall.handling.unload_minutes, hall.handling.first_bag_target_minutes, hall.rules) == (15, 15, given.rules)
    with pytest.raises(InputError, match="lacks zone P"):
        with_durations_of(changed(zones=terminal().model_dump()["zones"][:-1]), given)
