"""The expected cost of two flights that may meet."""

import numpy as np
import pytest

import hggls
from dispatcher.planning import Robustness, Tuning
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom


def problem_of_two(gap, *, bags=120, border=4, ahead=60, tuning=None, **handling):
    airport = example_airport()
    changes = {"passengers": {"border_minutes": border}, "handling": handling}
    parts = {name: getattr(airport, name).model_copy(update=values) for name, values in changes.items()}
    room = ControlRoom(airport.model_copy(update=parts), tuning=tuning or Tuning(robustness=Robustness(share=1)))
    for number, minute in (("CX1", ahead), ("CX2", ahead + gap)):
        room.apply_event("eta", number, time=minute, bags=bags, international=True)
    return room.dispatcher.task(room.now).problem


def costs(gap, **changes):
    """At one infeed, and on one carousel."""
    return [column.sum() for column in problem_of_two(gap, **changes).conflict_columns[2:]]


def test_a_near_miss_costs_about_what_the_delays_would_cost_in_the_model():
    def plain_cost(gap):
        return hggls.evaluate(problem_of_two(gap, border=0), hggls.Solution([0, 0], [0, 0], [(), ()])).cost

    gaps = np.arange(-10, 41)
    chances = np.exp(-(((gaps - 16) / 9.2) ** 2) / 2)  # two ETAs of an hour ahead
    passengers = np.array([plain_cost(int(gap)).service.passengers for gap in gaps])
    expected = np.average(passengers, weights=chances) - plain_cost(16).service.passengers
    assert costs(16, border=0)[0] == pytest.approx(expected, rel=0.4)


def test_it_falls_as_the_gap_grows_and_the_times_firm_up():
    assert costs(16)[0] > costs(25)[0] > costs(70)[0] == 0
    assert costs(25, ahead=120)[0] > costs(25, ahead=10)[0]


def test_a_slow_border_makes_a_queue_harmless_and_a_shared_carousel_dear():
    at_infeed, on_carousel = costs(16, border=30)
    assert at_infeed == 0
    assert on_carousel > costs(16)[1]
    assert on_carousel > costs(16, border=30, max_defer_minutes=30)[1]


def test_flights_that_cannot_overload_a_carousel_together_share_it_for_nothing():
    assert costs(5, bags=20, border=30) == [0, 0]


def test_a_price_in_the_settings_and_the_thesis_objective_keep_to_spread():
    spread = costs(16, tuning=Tuning(robustness=Robustness(mode="spread")))
    assert spread != costs(16, tuning=Tuning())
    assert spread == costs(16, tuning=Tuning(objective="thesis"))
    assert spread == costs(16, tuning=Tuning(robustness={"infeed": Robustness().infeed}))
