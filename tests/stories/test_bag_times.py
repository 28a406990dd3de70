"""What is observed replaces what is modelled, and a person has the last word."""

import json

import pytest

from tests.support.airports import example_airport
from tests.support.stories import CoreStory, warnings_of


def land(story, flight="ZQ1", clock="10:00", bags=100):
    """On belt 2, whose infeed it reaches 11 minutes after on-block, and where 100 bags take 10 minutes."""
    story.tell(clock, flight, clock, bags=bags, stand="N1")
    assert story.order("pin", id=story.id_of(flight), carousel="2", infeed="D2") is None
    story.tell(clock, flight, clock, on_block=clock)


def times(story, flight="ZQ1"):
    return f"{story.flight(flight).first_bag:%H:%M} {story.flight(flight).last_bag:%H:%M}"


def leaves_at(story):
    """Waits for the minute that the board names, and checks that the flight goes just then."""
    (clock,) = (each["leaves_at"][11:16] for each in story.board()["flights"] if each["flight"] == "ZQ1")
    story.wait(f"{clock[:3]}{int(clock[3:]) - 1:02}")
    assert story.flight()
    story.wait(clock)
    assert story.flight() is None
    return clock


@pytest.mark.parametrize(
    ("sent", "news", "own", "behind"),
    [
        ("10:25", {"first_bag": "10:25"}, "10:25 10:34", "10:35 10:44"),
        ("10:08", {"first_bag": "10:08"}, "10:08 10:17", "10:18 10:27"),
        ("10:15", {"last_bag_estimate": "10:30"}, "10:11 10:30", "10:31 10:40"),
        ("10:30", {"last_bag": "10:30"}, "10:11 10:30", "10:31 10:40"),
        ("10:25", {"first_bag": "10:12", "last_bag": "10:16"}, "10:12 10:16", "10:17 10:26"),
    ],
)
def test_bag_times_move_the_flight_and_the_queue_behind_it_until_they_are_withdrawn(story, sent, news, own, behind):
    land(story)
    land(story, "ZQ2", "10:02")
    modelled = times(story), times(story, "ZQ2")
    assert modelled == ("10:11 10:20", "10:21 10:30")
    story.wait(sent)
    story.tell(sent, **news)
    assert (times(story) if story.flight() else own, times(story, "ZQ2")) == (own, behind)
    story.tell(sent, cleared=list(news))
    assert (times(story), times(story, "ZQ2")) == modelled


def test_a_flight_stays_for_a_margin_without_a_last_bag_and_comes_back_for_one(story):
    land(story)
    assert leaves_at(story) == "10:31"
    story.tell("10:40", last_bag="10:40")
    assert (times(story), leaves_at(story)) == ("10:11 10:40", "10:45")
    story.tell("10:46", on_block="10:00", last_bag="10:40", stand="N2")
    assert story.flight() is None


def test_a_first_bag_says_that_a_flight_has_landed(story):
    story.tell("08:00", bags=100)
    story.wait("13:00")
    story.tell("13:01", first_bag="13:01")
    assert (story.flight().state, times(story)) == ("committed", "13:01 13:10")


def test_a_last_bag_before_the_landing_takes_no_belt_away(story):
    land(story)
    story.tell("10:15", last_bag="09:15")
    assert times(story) == "10:11 10:20"


def test_an_estimate_of_the_last_bag_that_a_late_first_bag_has_overtaken_is_left_aside(story):
    land(story)
    story.tell("10:05", last_bag_estimate="10:26")
    story.tell("10:25", first_bag="10:25")
    assert times(story) == "10:25 10:34"


def test_where_the_feed_usually_sends_bag_times_a_missing_one_is_late(story):
    for number in (7, 8, 9):
        story.tell("09:00", f"ZQ{number}", "08:30", on_block="08:30", first_bag="08:41", last_bag="08:51")
    land(story)
    story.wait("10:15")
    assert warnings_of(story, "late_bags") == []
    story.wait("10:40")
    assert warnings_of(story, "late_bags") == ["The first bag of ZQ1 is late: it was due on belt 2 at 10:11"]
    assert times(story) == "10:41 10:50"
    story.tell("10:42", first_bag="10:42")
    assert warnings_of(story, "late_bags") == []
    story.wait("11:05")
    assert warnings_of(story, "late_bags") == ["The last bag of ZQ1 is late: it was due on belt 2 at 10:51"]
    assert (times(story), leaves_at(story)) == ("10:42 11:06", "11:37")


def test_a_feed_that_has_stopped_sending_bag_times_is_no_longer_waited_for():
    story = CoreStory()
    for number in range(2, 8):
        heard = {"last_bag": "07:20"} if number < 5 else {}
        story.tell("08:00", f"ZQ{number}", "07:00", on_block="07:00", **heard)
    story.wait("09:00")
    land(story)
    assert leaves_at(story) == "10:31"


def test_keep_brings_a_flight_back_and_finish_takes_it_off(json_story):
    story = json_story
    land(story)
    story.wait("10:40")
    assert [each["id"] for each in story.board()["finished"]] == [story.id_of()]
    assert story.order("keep", id=story.id_of(), until="11:05") is None
    assert (story.flight().carousel, story.board()["finished"], leaves_at(story)) == ("2", [], "11:05")
    story.order("keep", id=story.id_of())
    assert story.board()["flights"][0]["kept_until"][11:16] == "11:20"
    assert story.order("finish", id=story.id_of()) is None
    assert story.flight() is None


def test_only_bags_that_come_after_a_finish_undo_it(story):
    land(story, bags=300)
    story.wait("10:25")
    story.order("finish", id=story.id_of())
    story.tell("10:26", on_block="10:01", first_bag="10:14", last_bag_estimate="10:55")
    assert story.flight() is None
    story.tell("10:33", last_bag="10:33")
    assert story.flight().carousel == "2"


def test_a_finish_is_undone_by_a_corrected_landing_whose_bags_cannot_have_come(story):
    story.tell("10:00", on_block="09:00", bags=200)
    story.wait("10:02")
    story.order("finish", id=story.id_of())
    story.tell("10:03", on_block="10:00")
    assert story.flight().state == "committed"


def test_keep_and_finish_are_for_flights_that_are_due(json_story):
    story = json_story
    story.tell("09:00")
    assert story.order("finish", id=story.id_of()) == f"{story.id_of()} has not landed; it is due at 10:00"
    story.wait("10:20")
    assert story.order("keep", id=story.id_of(), until="10:10").startswith("until: must be in the future")
    story.order("finish", id=story.id_of())
    assert story.flight() is None
    story.tell("10:30", on_block="10:30")
    assert story.flight().state == "committed"


def test_the_border_holds_passengers_up_until_its_report_is_stale():
    story, arrivals = CoreStory(restarts=True), []
    story.tell("07:30", international=True)
    story.order("pin", id=story.id_of(), carousel="2")
    border = json.dumps({"type": "border", "minutes": 22, "sent_at": story.at("07:31").isoformat()})
    for step in (
        lambda: story.send(border),
        lambda: story.order("set_border", minutes=30, until="08:00"),
        lambda: story.wait("08:00"),
        lambda: story.wait("09:00"),
    ):
        step()
        arrivals.append(int(story.board()["flights"][0]["first_passenger"][14:16]))
    assert [minute - arrivals[-1] + story.airport.passengers.border_minutes for minute in arrivals] == [22, 30, 22, 4]


@pytest.mark.parametrize("form", ["json", "aidx"])
def test_a_flight_that_changes_terminal_leaves_one_plan_and_enters_the_other(form):
    halls = [CoreStory(example_airport(terminals=[name]), form) for name in ("1", "Terminal 2")]

    def tell(sent, **fields):
        for hall in halls:
            hall.tell(sent, **fields)
        return [hall.flight() is not None for hall in halls]

    assert tell("08:00", bags=20) == [True, True]
    assert warnings_of(halls[0], "no_terminal") == ["ZQ1 names no terminal, so it is planned here"]
    assert tell("08:10", terminal="T1") == [True, False]
    assert tell("10:00", on_block="10:00") == [True, False]
    assert warnings_of(halls[0], "no_terminal") == []
    assert tell("10:25", terminal="2") == [False, True]
    assert tell("10:34") == [False, True]


def test_a_count_of_no_bags_takes_no_belt_from_a_flight_whose_first_bag_has_come(story):
    land(story)
    story.tell("10:12", first_bag="10:12")
    story.tell("10:13", bags=0)
    assert (story.flight().carousel, story.flight().bags_estimated) == ("2", True)


def test_the_queue_behind_a_flight_moves_up_only_from_its_finish(json_story):
    land(json_story)
    land(json_story, "ZQ2", "10:02")
    json_story.wait("10:18")
    json_story.order("finish", id=json_story.id_of())
    assert times(json_story, "ZQ2") == "10:18 10:27"


def test_a_board_that_repeats_itself_does_not_undo_a_finish(json_story):
    story = json_story
    story.tell("09:00", bags=60)
    story.wait("10:30")
    story.order("finish", id=story.id_of())
    story.tell("10:31", bags=60)
    assert story.flight() is None
    story.tell("10:32", estimated="10:45")
    assert story.flight().state == "planned"


def test_a_terminal_that_is_still_to_be_announced_is_warned_of():
    story = CoreStory(example_airport(terminals=["1"]))
    story.tell("08:00", terminal="TBA")
    assert warnings_of(story, "no_terminal") == ["ZQ1 names no terminal, so it is planned here"]
