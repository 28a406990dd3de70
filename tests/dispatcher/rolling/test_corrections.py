"""Random feeds that shuffle, repeat, correct and withdraw what they say. Times are minutes after 08:00."""

import os
import random
from collections import Counter

import pytest

from dispatcher.rolling import Timing, flights_of
from tests.support.control_room import ControlRoom, at, event, route

SEEDS = range(int(os.environ.get("SEEDS", "8")))
ROUTES = [{"carousel": "2", "infeed": "D2"}, {"carousel": "4", "infeed": "R1"}]


def truth_of(draw, number, on_block, *, with_bag_times):
    """What a faultless feed sends about one flight."""
    flight, bags = {"flight": number, "scheduled": on_block + draw.randrange(-20, 10)}, draw.randrange(100, 330)
    told = [
        {"kind": "schedule", "sent": 0, "bags": bags, "stand": f"N{draw.randrange(1, 9)}"},
        {"kind": "eta", "sent": on_block - 40, "time": on_block + draw.randrange(-5, 5)},
        {"kind": "on_block", "sent": on_block, "time": on_block},
    ]
    if with_bag_times and draw.random() < 0.8:
        first = on_block + draw.randrange(8, 35)
        last = first + draw.randrange(bags // 14, bags // 5)
        told += [{"kind": "schedule", "sent": on_block + 5, "first_bag_estimate": at(first + 2)}] * draw.randrange(2)
        told += [{"kind": "first_bag", "sent": first, "time": first}, {"kind": "last_bag", "sent": last, "time": last}]
    return [flight | each for each in told]


def mistake_in(draw, truth):
    """Something wrong about that flight, and the event that corrects or withdraws it."""
    schedule, _, landing, *_ = truth
    on_block, lag = landing["time"], draw.randrange(1, 4)
    wrong, right = draw.choice(
        [
            ({**landing, "sent": on_block + 1, "time": on_block + draw.choice([-60, -9, 7, 50])}, landing),
            ({"kind": "on_block", "sent": on_block - 55, "time": on_block - 55}, {"cleared": ["on_block"]}),
            ({"kind": "touchdown", "sent": on_block - 50, "time": on_block - 50}, {"cleared": ["touchdown"]}),
            ({"kind": "first_bag", "sent": on_block + 1, "time": on_block + 1}, {"cleared": ["first_bag"]}),
            ({"kind": "last_bag", "sent": on_block + 1, "time": on_block + 1}, {"cleared": ["last_bag"]}),
            ({"sent": on_block + 1, "last_bag_estimate": at(on_block + 90)}, {"cleared": ["last_bag_estimate"]}),
            ({"sent": on_block + 1, "bags": draw.choice([0, 5, 900])}, {"bags": schedule["bags"]}),
            ({"sent": on_block + 1, "stand": "S5"}, {"stand": schedule["stand"]}),
            ({"kind": "cancelled", "sent": on_block - 30}, {"status": "expected"}),
            ({"sent": on_block - 20, "operated_as": "YY1"}, {"cleared": ["operated_as"]}),
        ]
    )
    flight = {"kind": "schedule", "flight": schedule["flight"], "scheduled": schedule["scheduled"]}
    return [flight | wrong, flight | right | {"sent": wrong["sent"] + lag}]


def deliveries(draw, told, delays):
    """Each event twice, with the minute in which it arrives."""
    arrivals = [(each["sent"] + draw.choice(delays), draw.random(), each) for each in told * 2]
    return [(minute, each) for minute, _, each in sorted(arrivals, key=lambda arrival: arrival[:2])]


def has_bags_to_come(flight, now):
    """By the facts alone, and at the quickest that the example airport can be."""
    if flight.status != "expected" or flight.bags == 0:
        return False
    if not flight.landed:
        return abs(flight.arrival - now) <= at(120) - at(0)
    if flight.last_bag or not flight.on_block:
        return False
    begins = flight.first_bag or flight.first_bag_estimate or flight.on_block
    return now < max(flight.on_block, begins) + (at((flight.bags or 0) / 10) - at(0))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_flight_with_bags_to_come_is_ever_lost(seed):
    draw, room, told, heard = random.Random(seed), ControlRoom(), [], []
    for number in range(1, 7):
        truth = truth_of(draw, f"XX{number}", draw.randrange(60, 180), with_bag_times=seed % 2)
        told += [*truth, *mistake_in(draw, truth)]
    for room.minute, news in deliveries(draw, told, delays=[0, 0, 0, 2, 20, 45]):
        room.apply_event(**news)
        heard.append(event(**news))
        if draw.random() < 0.1:
            kind = draw.choice(["close", "close", "open"])
            for carousel in draw.sample(room.airport.carousel_ids, draw.choice([1, 7])):
                room.order(kind, carousel=carousel, **{"until": at(room.minute + 30)} if kind == "close" else {})
        if draw.random() < 0.05:
            room.restart()
        if draw.random() < 0.5:
            plan = room.plan()
            listed = [each.id for each in (*plan.assignments, *plan.unassigned)]
            due = {each.id for each in flights_of(heard, room.airport) if has_bags_to_come(each, room.now)}
            assert len(listed) == len(set(listed))
            assert due <= set(listed)
            assert all(sum(trip.bags for trip in each.trips) == each.bags for each in plan.assignments)
    for _ in range(3):
        plan = room.plan(room.minute + 200)
    assert (plan.assignments, plan.unassigned) == ([], [])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_is_what_it_would_have_been_had_the_truth_come_first(seed):
    draw, truths, mistakes, pins, tied = random.Random(seed), [], [], {}, set()
    for number, on_block in enumerate(draw.sample(range(60, 80), 4), start=1):
        truth = truth_of(draw, f"XX{number}", on_block, with_bag_times=seed % 2)
        truths += [each for each in truth if each["sent"] <= 84]
        mistakes += mistake_in(draw, truth)
        pins[f"XX{number}_2025-12-19"] = draw.choice(ROUTES)

    def play(told, delays):
        room = ControlRoom(timing=Timing(learning=False))
        for news in (each for each in truths if each["sent"] == 0):
            room.apply_event(**news)
        assert all(room.order("pin", id=id_, **pin).ok for id_, pin in pins.items())
        for room.minute, news in deliveries(draw, told, delays):
            room.apply_event(**news)
            if draw.random() < 0.1:
                room.restart()
            if draw.random() < 0.7:
                room.plan()
        room.plan(88)
        plan, placed = room.plan(), room.dispatcher.snapshot.placed()
        # The order of trips that are ready in one minute is a decision, which either plan may take its own way.
        ready = Counter((each.placement.infeed, minute) for each in placed for minute in each.outcome.ready)
        tied.update(infeed for (infeed, _), trips in ready.items() if trips > 1)
        return plan.assignments

    def summary(assignments):
        return {
            each.id: (route(each), each.state, each.bags, each.infeed in tied or (each.first_bag, each.trips))
            for each in assignments
        }

    corrected, faultless = play(truths + mistakes, delays=[0, 0, 1, 4]), play(truths, delays=[0])
    assert summary(corrected) == summary(faultless)
