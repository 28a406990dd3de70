"""One flight is taken for two, or two for one."""

import json
from datetime import timedelta

import pytest

from tests.support.aidx import status
from tests.support.stories import warnings_of

DELETE = "<SpecialAction>Delete</SpecialAction>"


def attempt(number, current=None):
    return f"<RepeatNumber{f' CurrentInd={current!r}' if current else ''}>{number}</RepeatNumber>"


def diverted_to(*airports):
    return status("DV") + "".join(f"<PlannedArrivalAptHistory>{code}</PlannedArrivalAptHistory>" for code in airports)


def summary(story):
    return [(each.id.replace(story.id_of(), "ZQ1"), f"{each.on_block:%H:%M}", each.bags) for each in story.assigned]


def json_event(story, sent, flight, kind="schedule", **fields):
    times = {"scheduled": story.at("10:00").isoformat(), "sent_at": story.at(sent).isoformat()}
    times |= {"time": story.at("10:00").isoformat()} if kind == "on_block" else {}
    story.send(json.dumps({"type": kind, "flight": flight, "origin": "SIN", "stand": "N5", **times, **fields}))


def test_one_number_from_two_origins_is_two_flights(story):
    story.tell("08:00", bags=100)
    story.tell("08:10", scheduled="14:00", origin="MFM", bags=50)
    story.tell("10:00", on_block="10:00")
    assert summary(story) == [("ZQ1", "10:00", 100)]
    story.tell("14:00", scheduled="14:00", origin="MFM", on_block="14:00")
    assert summary(story) == [("ZQ1_2", "14:00", 50)]


@pytest.mark.parametrize("delete_first", [False, True])
@pytest.mark.parametrize("ending", [DELETE, status("DX")])
@pytest.mark.parametrize("corrected", [{"origin": "KUL"}, {"days_out": 0}])
def test_a_leg_that_is_created_anew_and_deleted_is_one_flight(aidx_story, delete_first, ending, corrected):
    story = aidx_story
    story.leg("08:00", scheduled="10:00", bags=100)
    story.order("pin", id=story.id_of(), carousel="3")
    steps = [lambda: story.leg("08:10", scheduled="10:00", **corrected), lambda: story.leg("08:11", ending)]
    for step in steps[:: -1 if delete_first else 1]:
        step()
    story.leg("09:00", estimated="10:20", **corrected)
    assert summary(story) == [("ZQ1", "10:20", 100)]
    assert (story.flight().carousel, story.board()["flights"][0]["origin"]) == ("3", corrected.get("origin", "SIN"))
    story.leg("09:10", status("DX"), **corrected)
    assert summary(story) == []


@pytest.mark.parametrize(("ending", "is_back"), [(DELETE, True), (status("DX"), False)])
def test_news_of_a_leg_brings_it_back_if_it_was_deleted_but_not_if_it_was_cancelled(aidx_story, ending, is_back):
    aidx_story.leg("08:00", scheduled="10:00")
    aidx_story.leg("08:10", ending)
    assert aidx_story.flight() is None
    aidx_story.leg("08:20", estimated="10:20")
    assert (aidx_story.flight() is not None) == is_back


@pytest.mark.parametrize("current", ["false", None])
@pytest.mark.parametrize("cancelled", ["08:20", "08:40"])
def test_the_second_attempt_flies_though_the_first_is_cancelled(aidx_story, current, cancelled):
    story = aidx_story
    story.leg("08:00", scheduled="10:00", bags=100, key=attempt(1))
    steps = {
        cancelled: {"key": attempt(1, current), "status": "cancelled", "estimated": "10:00"},
        "08:30": {"key": attempt(2, "true"), "estimated": "11:00"},
    }
    for sent in sorted(steps):
        story.leg(sent, **steps[sent])
    assert summary(story) == [("ZQ1", "11:00", 100)]
    story.leg("09:00", status("DX"), key=attempt(2, "true"))
    assert summary(story) == []


def test_the_on_block_of_an_attempt_that_turned_back_is_not_the_landing(aidx_story):
    aidx_story.leg("08:00", scheduled="10:00", on_block="08:00", bags=100, key=attempt(1))
    aidx_story.wait("09:00")
    aidx_story.leg("09:01", estimated="11:30", key=attempt(2))
    assert (summary(aidx_story), aidx_story.flight().state) == ([("ZQ1", "11:30", 100)], "planned")


@pytest.mark.parametrize(
    "onward",
    [
        {"estimated": "13:00"},
        {"estimated": "13:00", "scheduled": "10:00", "origin": "MFM"},
        {"estimated": "13:00", "origin": "MFM", "days_out": 0},
        {"estimated": "13:00", "origin": "MFM", "key": attempt(2)},
        {"scheduled": "13:00", "origin": "MFM"},
    ],
)
def test_a_diverted_flight_is_planned_from_the_eta_of_its_continuation(aidx_story, onward):
    story = aidx_story
    story.leg("08:00", scheduled="10:00", estimated="10:05", bags=100)
    story.leg("09:40", diverted_to("TRM", "MFM"))
    story.leg("10:30", diverted_to("TRM", "MFM"), on_block="10:30")
    assert summary(story) == []
    story.leg("12:00", **onward)
    assert summary(story) == [("ZQ1", "13:00", 100)]


def test_a_diverted_flight_with_an_on_block_here_gets_a_belt(aidx_story):
    aidx_story.leg("08:00", status("DV"), scheduled="10:00")
    aidx_story.leg("10:30", status("DV"), on_block="10:30")
    assert aidx_story.flight().state == "committed"


@pytest.mark.parametrize("retimed", ["09:00", "10:30", "12:30"])
def test_a_retimed_flight_keeps_its_bags_and_its_pin(story, retimed):
    story.tell("08:00", estimated="10:05", bags=222)
    story.order("pin", id=story.id_of(), carousel="3")
    story.wait(retimed)
    story.tell(retimed, scheduled="17:00")
    story.tell("08:30", estimated="10:10")
    assert summary(story) == []
    story.wait("15:00")
    assert (summary(story), story.flight().carousel) == ([("ZQ1", "17:00", 222)], "3")


def test_a_flight_that_is_retimed_under_another_key_is_one_and_the_old_leg_may_go(aidx_story):
    aidx_story.leg("08:00", scheduled="10:00", bags=222)
    aidx_story.leg("09:00", scheduled="17:00", days_out=0)
    aidx_story.leg("09:01", DELETE)
    aidx_story.wait("15:00")
    assert summary(aidx_story) == [("ZQ1", "17:00", 222)]


def test_news_at_the_old_time_shows_that_a_retiming_was_a_second_flight(json_story):
    story = json_story
    story.tell("08:00", bags=222)
    story.tell("09:00", scheduled="17:00", bags=50)
    story.tell("09:30", estimated="10:05")
    assert summary(story) == [("ZQ1", "10:05", 222)]
    story.wait("15:00")
    assert summary(story) == [("ZQ1_2", "17:00", 50)]


@pytest.mark.parametrize(("sent", "scheduled"), [("08:00", "17:00"), ("09:00", "23:30")])
def test_a_retiming_that_may_be_a_second_flight_raises_a_warning(json_story, sent, scheduled):
    story = json_story
    story.tell("08:00", bags=222)
    story.tell(sent, scheduled=scheduled)
    assert warnings_of(story, "likely_retimed") == [f"ZQ1 is also listed at {scheduled}, and may have been retimed"]
    story.tell("09:30", estimated="10:05")
    assert warnings_of(story, "likely_retimed") == []
    story.wait("10:20")
    assert len(warnings_of(story, "likely_retimed")) == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("iata", "icao"), [("CX300", "CPA300"), ("ZQ300", "ZQQ0300")])
def test_twins_and_marked_codeshares_are_one_flight_and_likely_ones_raise_a_warning(json_story, order, iata, icao):
    story = json_story
    listings = [(iata, {"bags": 200}), (icao, {}), ("BA4567", {"operated_as": iata, "bags": 12}), ("QF8001", {})]
    for flight, fields in listings[::order]:
        json_event(story, "08:00", flight, **fields)
    assert sorted((each.flight, each.bags) for each in story.assigned if each.flight != "QF8001") == [(iata, 200)]
    assert len(warnings_of(story, "likely_codeshare")) == 1
    json_event(story, "10:00", "BA4567", "on_block")
    json_event(story, "10:00", "QF8001", operated_as=icao)
    assert [(each.flight, each.state) for each in story.assigned] == [(iata, "committed")]


def test_a_codeshare_that_is_marked_late_hands_over_its_belt_and_takes_it_back(json_story):
    story = json_story
    json_event(story, "10:00", "BA4567", "on_block")
    belt = story.flight("BA4567").carousel
    json_event(story, "10:05", "BA4567", operated_as="CX300")
    assert [(each.flight, each.carousel) for each in story.assigned] == [("CX300", belt)]
    json_event(story, "10:06", "BA4567", cleared=["operated_as"])
    assert [(each.flight, each.carousel) for each in story.assigned] == [("BA4567", belt)]


def test_a_flight_that_was_wrongly_marked_as_a_codeshare_gets_its_pin_back(json_story):
    story = json_story
    for flight in ("CX300", "BA4567"):
        json_event(story, "08:00", flight)
    story.order("pin", id=story.id_of("BA4567"), carousel="6")
    json_event(story, "08:05", "BA4567", operated_as="CX300")
    json_event(story, "08:06", "BA4567", cleared=["operated_as"])
    assert (story.flight("BA4567").state, story.flight("BA4567").carousel) == ("pinned", "6")


@pytest.mark.parametrize("order", [1, -1])
def test_a_leg_names_its_codeshares(aidx_story, order):
    shared = "<CodeShareInfo><Airline>BA</Airline><FlightNumber>4567</FlightNumber></CodeShareInfo>"
    for flight, data in [("ZQ1", shared), ("BA4567", "")][::order]:
        aidx_story.leg("08:00", data, flight=flight, scheduled="10:00")
    assert [each.flight for each in aidx_story.assigned] == ["ZQ1"]


def test_the_landing_of_a_second_attempt_counts_without_its_number(aidx_story):
    aidx_story.leg("08:00", scheduled="10:00", bags=100)
    aidx_story.leg("08:30", estimated="11:00", key=attempt(2, "true"))
    aidx_story.leg("11:20", on_block="11:20")
    assert (summary(aidx_story), aidx_story.flight().state) == ([("ZQ1", "11:20", 100)], "committed")


def test_tomorrows_flight_does_not_make_a_retimed_one_two(json_story):
    story = json_story
    story.tell("06:00", bags=222)
    json_event(story, "06:00", "ZQ1", scheduled=(story.at("10:00") + timedelta(days=1)).isoformat())
    story.tell("14:30", scheduled="17:00")
    assert summary(story) == [("ZQ1", "17:00", 222)]


def test_a_flight_that_was_pinned_before_it_was_retimed_did_not_come_in_one_timetable_with_it(json_story):
    story = json_story
    story.tell("08:00", bags=222)
    story.order("pin", id=story.id_of(), carousel="3")
    story.tell("08:02", scheduled="17:00")
    story.wait("15:00")
    assert (summary(story), story.flight().carousel) == ([("ZQ1", "17:00", 222)], "3")


def test_a_system_that_keeps_the_old_schedule_may_tell_of_a_retimed_flight(json_story):
    story = json_story
    story.tell("08:00", bags=222)
    story.tell("08:30", scheduled="17:00", estimated="17:00")
    story.tell("14:30", estimated="17:05")
    assert summary(story) == [("ZQ1", "17:05", 222)]


@pytest.mark.parametrize("is_second", [False, True])
def test_a_codeshare_may_be_the_first_to_tell_of_another_time(json_story, is_second):
    story, later = json_story, json_story.at("17:00").isoformat()
    story.tell("08:00", bags=222)
    json_event(story, "09:00", "BA4567", operated_as="ZQ1", scheduled=later)
    story.tell("09:00", scheduled="17:00")
    if is_second:
        story.tell("09:30", estimated="10:05")
    json_event(story, "17:05", "BA4567", "on_block", scheduled=later, time=story.at("17:05").isoformat())
    assert summary(story) == [("ZQ1_2", "17:05", 100) if is_second else ("ZQ1", "17:05", 222)]


@pytest.mark.parametrize(("own", "shared"), [({"passengers": 300}, 12), ({}, 0)])
def test_a_codeshares_few_bags_are_not_those_of_its_flight(json_story, own, shared):
    json_event(json_story, "08:00", "ZQ1", **own)
    before = summary(json_story)
    json_event(json_story, "08:01", "BA4567", operated_as="ZQ1", bags=shared)
    assert summary(json_story) == before
