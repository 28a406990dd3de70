import threading
from itertools import permutations

import pytest

import hggls
from dispatcher.errors import InputError
from dispatcher.planning import (
    GivenPlan,
    Snapshot,
    Tuning,
    answer_weight,
    deepen,
    draw_board,
    explain,
    find_alternatives,
    score,
    whole_file,
)
from tests.support.airports import example_airport
from tests.support.control_room import ControlRoom, at, busy_flights, route, routes

AIRPORT = example_airport()
FLIGHTS = busy_flights()


@pytest.fixture(scope="module")
def solved():
    window = whole_file(FLIGHTS, AIRPORT)
    return Snapshot(window, hggls.solve(window.problem, hggls.MaxIterations(200), threads=1).solution, revision=7)


@pytest.fixture(scope="module")
def alternatives(solved):
    return find_alternatives(solved, iterations=60)


def test_at_least_four_alternatives_of_which_none_beats_another(alternatives):
    offered = alternatives.alternatives
    assert len({each.id for each in offered}) == len(offered) >= 4
    assert {alternatives.revision} == {each.revision for each in offered} == {7}
    for one, other in permutations([each.cost for each in offered], 2):
        assert one.load > other.load or one.wait > other.wait
        assert one.mean_wait_minutes > other.mean_wait_minutes or one.peak_utilization > other.peak_utilization


def test_each_alternative_is_a_valid_plan_that_lists_what_it_moves(solved, alternatives):
    current = routes(solved.plan)
    for each in alternatives.alternatives:
        assert score(GivenPlan.model_validate_json(each.model_dump_json()), FLIGHTS, AIRPORT).cost == each.cost
        assert current | {move.id: (move.to_carousel, move.to_infeed) for move in each.moves} == routes(each)
        assert all(
            current[move.id] == (move.from_carousel, move.from_infeed) != routes(each)[move.id] for move in each.moves
        )


@pytest.mark.parametrize("weight", [0, 0.41, 1])
def test_the_answer_for_a_weight_is_no_worse_at_it_than_the_plan(solved, alternatives, weight):
    answer = answer_weight(solved, weight, alternatives, iterations=20)
    assert answer.weight == weight
    assert answer.cost.total < weight * solved.cost.load + (1 - weight) * solved.cost.wait


def test_deepening_keeps_the_offers_and_improves_the_answer_at_its_weight(solved):
    hasty = find_alternatives(solved, iterations=1)
    deeper = deepen(solved, hasty, 0.7)
    assert deeper.model_dump() == hasty.model_dump()
    before, after = (answer_weight(solved, 0.7, known, iterations=0).cost.total for known in (hasty, deeper))
    assert after < before


def test_no_alternative_moves_a_commitment_or_a_pin():
    room = ControlRoom()
    room.expect(busy_flights(15, minutes=40))
    room.order("pin", id="XX1_2025-12-19", carousel="7")
    room.land("XX2", 20)
    offered = find_alternatives(room.dispatcher.snapshot, iterations=10).alternatives
    assert any(each.moves for each in offered)
    for each in offered:
        assert routes(each)["XX1_2025-12-19"][0] == "7"
        assert "XX2" not in {move.flight for move in each.moves}


def test_with_nothing_to_choose_or_when_cancelled_the_plan_is_the_only_alternative(solved):
    room, cancel = ControlRoom(), threading.Event()
    room.plan()
    cancel.set()
    for found in (find_alternatives(room.dispatcher.snapshot), find_alternatives(solved, cancel=cancel)):
        assert [each.moves for each in found.alternatives] == [[]]


def test_the_preview_of_a_forced_pin_is_what_the_pin_then_does():
    room = ControlRoom()
    room.expect(busy_flights(15, minutes=40))
    landed = room.land("XX2", 20)
    before, options = room.plan().cost, explain(room.dispatcher.snapshot, landed.id).options
    assert [(each.carousel, each.total_change) for each in options if each.current] == [(landed.carousel, 0)]
    option = next(each for each in options if not each.current)

    room.order("pin", id=landed.id, carousel=option.carousel, force=True)

    assert route(room.assignment("XX2")) == route(option)
    after = room.dispatcher.plan.cost
    assert (after.load - before.load, after.wait - before.wait) == pytest.approx(
        (option.load_change, option.wait_change)
    )


def test_no_other_carousel_is_better_in_a_searched_plan(solved):
    assert min(option.total_change for option in explain(solved, FLIGHTS[0].id).options) == pytest.approx(0)


def test_why_here_names_what_forbids_a_carousel():
    room = ControlRoom(example_airport(rules=[{"name": "Customs", "international": True, "carousels": ["6", "7"]}]))
    room.apply_event("schedule", international=True)
    room.order("close", carousel="6")
    room.plan()
    reasons = [each.forbidden for each in explain(room.dispatcher.snapshot, "CX1_2025-12-19").options]
    assert reasons[4:] == ["the rule “Customs” forbids belt 5", "belt 6 is closed", None]
    with pytest.raises(InputError, match="not in the plan"):
        explain(room.dispatcher.snapshot, "CX2_2025-12-19")


def test_the_board_warns_of_all_that_is_wrong_with_an_overloaded_belt():
    room = ControlRoom(example_airport(passengers=AIRPORT.passengers.model_dump() | {"border_minutes": 30}))
    for number in range(1, 8):
        room.apply_event("schedule", f"CX{number}", international=True, stand="N1", bags=120)
        room.order("pin", id=f"CX{number}_2025-12-19", carousel="2", infeed="D2")
    room.apply_event("schedule", "CX8", scheduled=170, stand="Q9", passengers=20)
    plan = room.plan()

    board = draw_board(room.dispatcher.snapshot)

    assert list(dict.fromkeys(warning.kind for warning in board.warnings)) == [
        "overflow",
        "display_full",
        "late_infeed",
        "likely_codeshare",
        "unknown_stand",
        "estimated_bags",
    ]
    assert board.warnings[1].message == "The display of belt 2 is full at 09:00: 7 flights for 6 lines"
    belt = board.fill[1]
    assert (belt.current, belt.peak, board.fill_origin) == (0, plan.cost.peak_utilization, at(60))
    assert belt.utilization.index(max(belt.utilization)) == (board.warnings[0].at - at(60)).seconds // 60


def test_the_board_of_an_empty_window():
    room = ControlRoom()
    room.order("close", infeed="R1", until=at(30))
    room.plan()
    board = draw_board(room.dispatcher.snapshot).model_dump(mode="json")
    assert (board["flights"], board["warnings"], len(board["fill"])) == ([], [], 7)
    assert board["closures"] == [{"carousel": None, "infeed": "R1", "from": None, "until": "2025-12-19T08:30:00+08:00"}]


def test_why_here_shows_no_gain_in_moving_a_flight_that_is_being_fed():
    room = ControlRoom(tuning=Tuning())
    landed = room.land(bags=240, stand="N1")
    first, last = ((moment - at(0)).seconds // 60 for moment in (landed.trips[0].start, landed.trips[1].start))

    def changes(minute):
        room.plan(minute)
        options = explain(room.dispatcher.snapshot, landed.id).options
        return [each.minutes_to_bags_change for each in options if not each.current]

    assert min(changes(first + 7)) > 0
    assert min(changes(last + 7)) > 0
    assert changes(last + 19) == [0] * 6
