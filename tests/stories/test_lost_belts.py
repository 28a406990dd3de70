"""A belt is lost while passengers need it."""

from datetime import UTC, date, timedelta

import pytest

from tests.support.airports import example_airport
from tests.support.control_room import route
from tests.support.stories import CoreStory

MINUTE = timedelta(minutes=1)


@pytest.mark.parametrize("corrected", ["11:02", "11:20"])
def test_a_corrected_on_block_brings_the_flight_back_on_its_belt(story, corrected):
    story.tell("11:01", scheduled="11:00", on_block="10:01", bags=200)
    before = story.flight()
    story.wait(corrected)
    assert (story.flight() is None) == (corrected == "11:20")
    story.tell(corrected, scheduled="11:00", on_block="11:01")
    assert (route(story.flight()), story.flight().first_bag) == (route(before), before.first_bag + 60 * MINUTE)
    assert story.order("pin", id=story.id_of(), carousel=before.carousel) is None


@pytest.mark.parametrize("withdrawn", ["09:05", "09:50"])
def test_a_withdrawn_on_block_gives_way_to_the_eta_and_to_the_real_one(story, withdrawn):
    story.tell("08:00", bags=100)
    story.order("pin", id=story.id_of(), carousel="3")
    story.tell("09:00", on_block="09:00")
    story.wait(withdrawn)
    story.tell(withdrawn, cleared=["on_block"])
    story.tell("09:51", estimated="10:10")
    assert (story.flight().state, story.flight().on_block) == ("pinned", story.at("10:10"))
    story.tell("10:12", on_block="10:12")
    assert (story.flight().state, story.flight().carousel) == ("committed", "3")
    assert story.flight().first_bag > story.at("10:20")


@pytest.mark.parametrize("corrected", ["10:40", "11:10"])
def test_trips_that_nobody_saw_start_are_planned_anew(story, corrected):
    story.tell("10:20", on_block="10:20", bags=240)
    before = story.flight()
    story.wait("10:35")
    story.tell(corrected, on_block="11:10")
    assert [trip.start for trip in story.flight().trips] == [trip.start + 50 * MINUTE for trip in before.trips]


@pytest.mark.parametrize(("heard", "gone"), [("10:20", "10:40"), ("16:00", "16:10")])
def test_a_landing_that_is_heard_late_keeps_its_belt_for_some_minutes(story, heard, gone):
    story.tell(heard, on_block="10:00", bags=15)
    story.wait(heard[:-1] + "9")
    assert story.flight().state == "committed"
    story.wait(gone)
    story.tell(gone, on_block="10:00", bags=15)
    assert story.flight() is None


@pytest.mark.parametrize("corrected", ["10:20", "10:35"])
def test_more_bags_bring_a_flight_back(story, corrected):
    story.tell("10:00", on_block="10:00", bags=20)
    before = story.flight()
    story.wait(corrected)
    story.tell(corrected, bags=320)
    after = story.flight()
    assert (route(after), after.first_bag, after.bags) == (route(before), before.first_bag, 320)
    assert after.last_bag > story.at("10:42")


def test_an_estimated_first_bag_keeps_the_flight_on_its_belt_with_the_later_times(story):
    story.tell("10:00", on_block="10:00", bags=100)
    before = story.flight()
    story.tell("10:20", first_bag_estimate="10:45")
    story.wait("10:44")
    after = story.flight()
    assert (route(after), after.first_bag, after.last_bag) == (route(before), story.at("10:45"), story.at("10:54"))


@pytest.mark.parametrize(("opens", "by_itself"), [("11:00", True), ("11:00", False), ("15:00", False)])
def test_when_all_belts_close_the_remaining_bags_wait_for_one(story, opens, by_itself):
    story.tell("09:00", bags=240, stand="N1")
    story.order("pin", id=story.id_of(), carousel="2", infeed="D2")
    story.tell("10:00", on_block="10:00")
    start = story.flight().first_bag
    story.wait(f"{start + 2 * MINUTE:%H:%M}")
    for carousel in "2134567":
        story.order("close", carousel=carousel, **{"until": opens} if by_itself and carousel == "5" else {})
    for clock in ("10:30", f"{story.at(opens) - MINUTE:%H:%M}"):
        story.wait(clock)
        assert [each.id for each in story.plan.unassigned] == [story.id_of()]
    story.wait(opens)
    if not by_itself:
        story.order("open", carousel="5")
    after = story.flight()
    assert (after.carousel, after.bags, after.needs_announcement) == ("5", 240, True)
    assert [trip.bags for trip in after.trips] == [20, 120, 100]
    assert [trip.start for trip in after.trips[:2]] == [start, story.at(opens)]
    story.wait(f"{after.last_bag:%H:%M}")
    assert story.flight() == after


@pytest.mark.parametrize("closed", [{"carousel": "2"}, {"infeed": "D2"}])
def test_after_a_breakdown_the_remaining_bags_are_planned_from_now_with_time_for_the_move(story, closed):
    story.tell("09:00", bags=240, stand="N1")
    story.order("pin", id=story.id_of(), carousel="2", infeed="D2")
    story.tell("10:00", on_block="10:00")
    story.tell("10:13", first_bag="10:13")
    story.wait("10:18")
    story.order("close", **closed)
    after = story.flight()
    assert (after.first_bag, after.needs_announcement) == (story.at("10:13"), True)
    trips = [(f"{trip.start:%H:%M}", trip.bags) for trip in after.trips]
    assert trips[:2] == [("10:13", 50), ("10:23", 120)]
    story.wait("10:30")
    assert story.flight() == after


@pytest.mark.parametrize("heard_first", [True, False])
def test_a_breakdown_in_the_minute_of_the_first_bag_moves_all_the_others(story, heard_first):
    story.tell("09:00", bags=100, stand="N1")
    story.order("pin", id=story.id_of(), carousel="2", infeed="D2")
    story.tell("10:00", on_block="10:00")
    story.wait("10:11")
    steps = [lambda: story.tell("10:11", first_bag="10:11"), lambda: story.order("close", carousel="2")]
    for step in steps[:: 1 if heard_first else -1]:
        step()
    story.wait("10:12")
    assert [(f"{trip.start:%H:%M}", trip.bags) for trip in story.flight().trips] == [("10:11", 1), ("10:16", 99)]


def test_an_infeed_may_close_between_two_trips(json_story):
    story = json_story
    story.tell("09:00", bags=240, stand="N1")
    story.order("pin", id=story.id_of(), carousel="2", infeed="D2")
    story.tell("10:00", on_block="10:00")
    story.order("close", infeed="D2", **{"from": "10:23", "until": "10:29"})
    assert story.flight().infeed == "D2"
    story.order("close", infeed="D2", **{"from": "10:23", "until": "10:30"})
    assert story.flight().infeed != "D2"


def test_londons_repeated_hour_is_read_by_the_clock():
    story = CoreStory(example_airport(timezone="Europe/London"), day=date(2025, 10, 26))
    story.send(
        '{"type": "on_block", "flight": "ZQ1", "scheduled": "2025-10-26T00:50", "time": "2025-10-26T01:20",'
        '"sent_at": "2025-10-26T01:20Z"}'
    )
    assert f"{story.flight().on_block.astimezone(UTC):%H:%M}" == "01:20"
    assert story.command("r", "close", infeed="R6", until="2025-10-26T01:40").ok
    assert story.board()["closures"][0]["until"] == "2025-10-26T01:40:00Z"
