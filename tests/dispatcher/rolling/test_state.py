import json

import pytest

from dispatcher.airport import Airport
from dispatcher.errors import InputError
from dispatcher.rolling import Dispatcher
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, at, busy_flights


def without_belt(name):
    fields = example_airport().model_dump()
    fields["carousels"] = [each for each in fields["carousels"] if each["id"] != name]
    fields["infeeds"] = [each for each in fields["infeeds"] if each["id"] != f"D{name}"]
    for infeed in fields["infeeds"]:
        infeed["transfer_minutes"].pop(name, None)
    for zone in fields["zones"]:
        del zone["walk_minutes"][name], zone["drive_minutes"][f"D{name}"]
    return Airport.model_validate(fields)


def test_a_restart_gives_the_same_plan_under_the_next_revision():
    room = ControlRoom()
    room.expect(busy_flights(10))
    room.land()
    room.order("pin", id="XX1_2025-12-19", carousel="3")
    room.order("close", infeed="R2", until=at(300))
    room.order("set_weight", weight=0.6)
    before, closures = room.plan(75), room.dispatcher.closures

    assert room.restart() == []

    after = room.plan()
    assert (after.assignments, after.weight, after.revision) == (before.assignments, 0.6, before.revision + 1)
    assert room.dispatcher.closures == closures


def test_only_what_changed_is_stored_again():
    room = ControlRoom()
    room.apply_event("schedule")
    room.apply_event("schedule", "CX2", scheduled=150)
    room.plan()
    room.stored()
    room.apply_event("eta", time=70)
    room.plan(1)
    assert list(room.dispatcher.take_changes().flights) == ["CX1_2025-12-19"]


def test_a_belt_that_is_gone_moves_its_commitment_and_drops_its_pin_and_closure():
    room = ControlRoom()
    for number in ("CX1", "CX2"):
        room.apply_event("schedule", number, bags=200)
        room.order("pin", id=f"{number}_2025-12-19", carousel="7", infeed="D7")
    room.plan()
    room.land()
    room.order("close", carousel="7", **{"from": at(600)})
    room.plan(75)

    assert room.restart(without_belt("7")) == [
        "the closure of carousel 7 is dropped: the airport no longer has it",
        "CX1_2025-12-19 is committed but has to move: the airport no longer has carousel 7",
        "the pin of CX2_2025-12-19 is dropped: the airport no longer has carousel 7",
    ]
    assert [(each.state, each.needs_announcement) for each in room.plan().assignments] == [
        ("committed", True),
        ("planned", False),
    ]
    assert room.restart() == []


@pytest.mark.parametrize(
    ("header", "flights", "error"),
    [
        ("{", [], "damaged"),
        ("[]", [], "damaged"),
        (json.dumps({"version": 2}), [], "format version 2"),
        (json.dumps({"version": 1, "weight": 0.2}), ['{"id": "CX1"}'], "damaged: number: is missing"),
    ],
)
def test_a_state_that_cannot_be_read_is_refused(header, flights, error):
    with pytest.raises(InputError, match=error):
        Dispatcher.restore(example_airport(), header, flights)
