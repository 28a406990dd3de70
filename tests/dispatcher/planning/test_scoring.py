import csv
import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from dispatcher.errors import InputError
from dispatcher.planning import GivenPlan, Snapshot, score, whole_file
from tests.support.airports import example_airport
from tests.support.control_room import at, busy_flights

CASES = Path(__file__).parents[2] / "cases"
AIRPORT = example_airport()
FLIGHTS = busy_flights(12, minutes=30)


def check_case(plan_path, flights_path, airport_path):
    airport, plan = read_airport(airport_path), json.loads(plan_path.read_text())
    cost = score(GivenPlan.model_validate(plan), read_flights(flights_path, airport).flights, airport).cost
    assert cost.model_dump(include=set(plan["cost"])) == pytest.approx(plan["cost"], abs=1e-9)


def planned(flights=FLIGHTS, airport=AIRPORT):
    window = whole_file(flights, airport, 0.4)
    return json.loads(Snapshot(window, window.solution()).plan.model_dump_json())


@pytest.mark.parametrize("name", ["thesis-two-flights", "thesis-three-flights"])
def test_the_cases_of_the_thesis(name):
    check_case(CASES / f"{name}.json", CASES / f"{name}.csv", CASES / "thesis-airport.toml")


def test_every_shared_case(shared):
    for row in csv.DictReader((shared / "cases" / "cases.csv").read_text().splitlines()):
        check_case(shared / row["plan"], shared / row["flights"], shared / row["airport"])


def test_a_plan_scores_as_it_says_in_any_order_and_at_its_own_weight():
    plan = planned()
    plan["assignments"].reverse()
    assert score(GivenPlan.model_validate(plan), FLIGHTS, AIRPORT).cost.model_dump() == plan["cost"]
    assert score(GivenPlan.model_validate(plan), FLIGHTS, AIRPORT, weight=1).cost.total == plan["cost"]["load"]


@pytest.mark.parametrize(
    ("spoil", "mistake"),
    [
        (lambda rows: rows.pop(), "is missing from the plan"),
        (lambda rows: rows.append(rows[0]), "is assigned 2 times"),
        (lambda rows: rows[0].update(id="ZZ1_2025-12-19"), "ZZ1_2025-12-19: is not in the flights file"),
        (lambda rows: rows[0].update(carousel="9"), "no carousel 9"),
        (lambda rows: rows[0].update(infeed="X"), "no infeed X"),
        (lambda rows: rows[0].update(carousel="1", infeed="D2"), "infeed D2 does not reach belt 1"),
        (lambda rows: rows[0]["trips"][0].update(bags=1), "bags make trips of"),
        (lambda rows: rows[0].update(trips=[]), "bags make trips of"),
        (
            lambda rows: rows[0]["trips"][0].update(start="2025-12-19T12:00"),
            "trip 1 starts at 2025-12-19 12:00, but the",
        ),
    ],
)
def test_a_mistake_is_named(spoil, mistake):
    plan = planned()
    spoil(plan["assignments"])
    with pytest.raises(InputError, match=mistake):
        score(GivenPlan.model_validate(plan), FLIGHTS, AIRPORT)


def test_a_cancelled_flight_and_a_broken_rule_are_mistakes():
    airport = example_airport(rules=[{"name": "Customs", "international": True, "carousels": ["7"]}])
    flights = [replace(FLIGHTS[0], status="cancelled"), *FLIGHTS[1:]]
    with pytest.raises(InputError) as refusal:
        score(GivenPlan.model_validate(planned()), flights, airport)
    assert "XX1_2025-12-19: is cancelled" in str(refusal.value)
    assert "the rule “Customs” forbids belt" in str(refusal.value)


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_either_order_of_trips_that_tie_is_valid(order):
    twins = [replace(flight, scheduled=at(0), stand="N1", bags=50) for flight in FLIGHTS[:2]]
    rows = [
        {"id": flight.id, "carousel": "1", "infeed": "D1", "trips": [{"start": at(11 + 5 * place)}]}
        for flight, place in zip(twins, order, strict=True)
    ]
    plan = score(GivenPlan.model_validate({"assignments": rows}), twins, AIRPORT).plan
    assert [each.trips[0].start for each in plan.assignments] == [row["trips"][0]["start"] for row in rows]


def test_a_file_with_nothing_to_plan_gives_an_empty_plan():
    plan = planned([replace(FLIGHTS[0], bags=0), replace(FLIGHTS[1], status="diverted")])
    assert (plan["schema"], plan["assignments"], plan["cost"]["total"]) == (1, [], 0)


def test_a_mistyped_year_is_refused_before_it_fills_the_memory():
    stray = replace(FLIGHTS[1], scheduled=at(0) + timedelta(days=3650))
    with pytest.raises(InputError, match=r"XX2_2025-12-19 lands 3,6\d\d days after XX1"):
        whole_file([FLIGHTS[0], stray], AIRPORT)
