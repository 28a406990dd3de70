"""The drift, as the rolling plan drives it."""

from datetime import timedelta

import pytest

from dispatcher.events import Event
from dispatcher.rolling.timing import Timing
from tests.support.control_room import START, ControlRoom, at

FLIGHT = {"stand": "N1", "bags": 100}


def minutes(moment):
    return (moment - START) // timedelta(minutes=1)


def slow_morning(**settings):
    """Flights land 5 minutes after their ETA. The ten with bags unload in 15 minutes and feed 5 a minute."""
    room = ControlRoom(**settings)
    zone, infeeds = room.airport.zone_of("N1"), {each.id: each for each in room.airport.infeeds}
    for number in range(1, 11):
        flight, on_block = f"CX{number}", 45 * number
        room.apply_event("eta", flight, on_block, on_block - 5, sent=on_block - 30, **FLIGHT)
        room.apply_event("eta", f"ZZ{number}", on_block, on_block - 5, sent=on_block - 30, bags=0)
        route = room.land(flight, on_block)
        room.land(f"ZZ{number}", on_block)
        first = on_block + 15 + 2 + zone.drive_minutes[route.infeed]
        first += infeeds[route.infeed].transfer_minutes[route.carousel]
        for kind, moment in (("first_bag", first), ("last_bag", first + 19)):
            room.plan(moment - 1)
            room.minute = moment
            room.apply_event(kind, flight, on_block, moment)
    return room


def planned_after(room):
    """For a flight that is expected at minute 550: its on-block, its unloading time, and its first to last bag."""
    room.minute = 500
    room.apply_event("eta", "XX1", 550, 550, **FLIGHT)
    planned = room.assignment("XX1")
    drive = room.airport.zone_of("N1").drive_minutes[planned.infeed]
    unloading = minutes(planned.trips[0].start) - minutes(planned.on_block) - 2 - drive
    return minutes(planned.on_block), unloading, minutes(planned.last_bag) - minutes(planned.first_bag)


def test_the_plan_follows_the_day_also_after_a_restart():
    room = slow_morning()
    assert planned_after(room) == (555, 15, 19)
    learnt = room.dispatcher.learnt
    assert 5 < learnt.first_bag_error_minutes < 8
    room.restart()
    assert planned_after(room) == (555, 15, 19)
    assert room.dispatcher.learnt == learnt


def test_switched_off_the_plan_keeps_to_the_file():
    assert planned_after(slow_morning(timing=Timing(learning=False))) == (550, 7, 9)


@pytest.mark.parametrize("source", ["feed", "person"])
def test_the_border_survives_a_restart_and_goes_stale(source):
    room = ControlRoom()
    room.apply_event("schedule", "CX1", 120, international=True, **FLIGHT)

    def first_passenger(minute):
        return room.dispatcher.task(at(minute)).problem.first_passenger.min()

    usual = first_passenger(0)
    if source == "feed":
        room.dispatcher.apply(Event(type="border", minutes=24, sent_at=room.now), room.now)
    else:
        assert room.order("set_border", minutes=24).ok
    assert first_passenger(0) == usual + 20
    room.restart()
    assert (first_passenger(59), first_passenger(60)) == (usual + 20, usual)
