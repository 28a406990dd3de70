from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pydantic import ValidationError

from dispatcher.flights import Flight
from dispatcher.planning import Snapshot, whole_file
from tests.support.airports import example_airport

NARROW = Flight("XA1", "XA1", datetime(2030, 1, 1, tzinfo=UTC), stand="N1", bags=100, aircraft="320")
WIDE = replace(NARROW, aircraft="77W")


def test_the_last_rule_that_sets_a_target_holds_and_forbids_no_carousel():
    handling = example_airport().handling.model_dump() | {"first_bag_target_minutes": 20}
    rules = [
        {"name": "XA", "airlines": ["XA"], "last_bag_target_minutes": 30},
        {"name": "Wide", "sizes": ["wide"], "first_bag_target_minutes": 25, "last_bag_target_minutes": 45},
    ]
    airport = example_airport(handling=handling, rules=rules)
    own = map(airport.handling_of, (replace(NARROW, number="XB1"), NARROW, WIDE))
    targets = [(each.first_bag_target_minutes, each.last_bag_target_minutes) for each in own]
    assert targets == [(20, None), (20, 30), (25, 45)]
    assert not any(ruling.forbidden_by for ruling in airport.rulings(WIDE))


def test_a_flight_takes_all_its_groups_durations_into_the_plan():
    airport = example_airport(
        durations=[
            {"sizes": ["wide"], "extra_unload_minutes": 5, "feeding_factor": 0.5},
            {"zones": ["N"], "extra_unload_minutes": -2},
            {"zones": ["S"], "extra_unload_minutes": -200, "feeding_factor": 0.05},
        ]
    )
    own = map(airport.handling_of, (NARROW, WIDE, replace(WIDE, stand="S1")))
    assert [(each.unload_minutes, each.bags_per_minute) for each in own] == [(5, 10), (10, 5), (0, 1)]
    window = whole_file([WIDE], airport)
    (planned,) = Snapshot(window, window.solution()).plan.assignments
    drive = airport.zones[0].drive_minutes[planned.infeed]
    assert (planned.trips[0].start - planned.on_block).seconds == 60 * (10 + 2 + drive)
    assert (planned.last_bag - planned.first_bag).seconds == 60 * 19


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"durations": [{"zones": ["Q"]}]}, "there is no zone 'Q'"),
        ({"rules": [{"name": "x", "last_bag_target_minutes": 9, "cost": 1}]}, "names no belts"),
    ],
)
def test_mistakes_are_refused(changes, cause):
    with pytest.raises(ValidationError, match=cause):
        example_airport(**changes)
