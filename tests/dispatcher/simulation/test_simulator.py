from dataclasses import replace
from datetime import timedelta
from random import Random

import numpy as np
import pytest

import hggls
from dispatcher.planning import whole_file
from dispatcher.simulation import Figures, Route, draw_arrivals, measure, policies, simulate
from dispatcher.simulation.carousels_needed import carousels_needed
from dispatcher.simulation.floor import floor_minutes_to_bags
from dispatcher.traffic import generate_window
from tests.support.replay import NOON, arrival, changed, terminal, with_capacity


def run(flights, policy, airport=None, seed=0, randomness=False):
    airport = airport or terminal()
    policy = policies.following(policy) if isinstance(policy, dict) else policy
    return simulate(draw_arrivals(flights, airport, seed, randomness=randomness), airport, policy)


def claims(hall):
    return {claim.arrival.flight.id: claim for claim in hall.claims}


def carousels(flights, policy, airport=None):
    found = claims(run(flights, policy, airport))
    return [found[flight.id].route.carousel for flight in flights]


def minutes(moment):
    return (moment - NOON.timestamp()) / 60


def random_routes(flights, airport, seed):
    random = Random(seed)
    pairs = [(infeed.id, carousel) for infeed in airport.infeeds for carousel in infeed.transfer_minutes]
    return {flight.id: Route(*random.choice(pairs)) for flight in flights}


def test_one_flight_follows_the_airport_file():
    claim = claims(run([arrival("A", bags=130, international=True)], {"A": Route("R1", "1")}))["A"]
    # 7 to unload, 2 to hitch, 2 to drive and 5 on the conveyor; the second trip is 12 + 2 * 2 + 2 behind the first.
    assert [minutes(claim.delivered[bag]) for bag in (0, 119, 120)] == pytest.approx([16, 27.9, 34])
    # 5 to disembark, 4 at the border and 4 to walk, then ten a minute.
    assert minutes(claim.passengers_arrive[[0, 10]]) == pytest.approx([13, 14])


@pytest.mark.parametrize(("first", "second"), ["AB", "BA"])
def test_the_plan_orders_trips_that_reach_an_infeed_together(first, second):
    routes = {first: Route("D1", "1", (1,)), second: Route("D1", "1", (2,))}
    found = claims(run([arrival("A", bags=50), arrival("B", bags=50)], routes))
    assert (minutes(found[first].delivered[0]), minutes(found[second].delivered[0])) == pytest.approx((11, 16))


def test_a_full_carousel_stops_a_direct_infeed_but_not_a_remote_one():
    small = with_capacity(10)
    flights = [arrival("A", bags=120, stand="P1", international=True), arrival("B", 1, bags=5, stand="P1")]
    direct = claims(run(flights, {"A": Route("D7", "7"), "B": Route("D7", "7")}, small))
    assert direct["A"].delivered[10] > direct["A"].passengers_arrive.min() > direct["A"].delivered[9]
    assert direct["B"].delivered[0] > direct["A"].delivered[-1] > direct["A"].delivered[0] + 20 * 60

    remote = claims(run(flights, {"A": Route("R4", "7"), "B": Route("R4", "1")}, small))
    assert remote["A"].delivered[10] > remote["A"].passengers_arrive.min()
    assert minutes(remote["B"].delivered[0]) == pytest.approx(7 + 2 + 2 + 12 + 5)


@pytest.mark.parametrize("seed", range(6))
def test_every_bag_reaches_its_owner_and_no_carousel_holds_more_than_fits(seed):
    airport = with_capacity(30)
    flights = generate_window(airport, 40, seed)
    hall = run(flights, random_routes(flights, airport, seed), airport, seed, randomness=True)
    for flight in flights:
        claim = claims(hall)[flight.id]
        assert len(claim.delivered) == flight.bags
        assert claim.delivered == sorted(claim.delivered)
        assert (np.array(claim.collected) >= np.maximum(claim.delivered, claim.owner_arrives) + 10).all()
    figures = measure(hall)
    assert figures.peaks.max() == 1
    assert figures.full_belt_minutes > 0
    assert sum(figures.fill_shares) == pytest.approx(1) == sum(figures.wait_shares)


@pytest.mark.parametrize("seed", range(3))
def test_without_randomness_or_full_carousels_the_mean_wait_is_the_models(seed):
    airport = with_capacity(10_000)
    flights = generate_window(airport, 40, seed)
    window = whole_file(flights, airport)
    solution = window.solution()
    evaluation = hggls.evaluate(window.problem, solution)
    routes = {
        flight: Route(placement.infeed, placement.carousel, outcome.starts)
        for (flight, placement), outcome in zip(window.placements(solution).items(), evaluation.flights, strict=True)
    }
    simulated = measure(run(flights, routes, airport, seed)).mean_wait_minutes
    assert evaluation.cost.mean_wait_minutes > 2
    assert simulated == pytest.approx(evaluation.cost.mean_wait_minutes, abs=0.3)


def test_a_flights_luck_depends_on_the_seed_and_not_on_other_flights():
    flights = generate_window(terminal(), 5)
    alone, among, other = (draw_arrivals(some, terminal(), seed)[-1] for some, seed in
                           [(flights[-1:], 1), (flights, 1), (flights, 2)])  # fmt: skip
    assert alone.loading == among.loading != other.loading
    assert (alone.walking_pace == among.walking_pace).all()


def test_random_times_average_the_airport_files():
    drawn = draw_arrivals([arrival(f"A{number}") for number in range(400)], terminal(), 0)
    assert np.mean([each.unloading for each in drawn]) == pytest.approx(7 * 60, rel=0.02)
    assert np.mean([each.loading for each in drawn]) == pytest.approx(6, rel=0.005)
    assert np.concatenate([each.walking_pace for each in drawn]).mean() == pytest.approx(1, rel=0.005)
    assert np.mean([len(each.walking_pace) for each in drawn]) == pytest.approx(100 / 1.3, rel=0.02)


def test_figures_of_a_flight_whose_bags_all_come_first():
    slow = changed(passengers={"disembark_minutes": 40})
    figures = measure(run([arrival("A", bags=45)], {"A": Route("D1", "1")}, slow))
    assert (figures.mean_wait_minutes, figures.p95_wait_minutes, figures.full_belt_minutes) == (0, 0, 0)
    assert figures.peak_by_carousel.tolist() == [0.5, 0, 0, 0, 0, 0, 0]
    assert [hour for hour, peak in enumerate(figures.peak_by_hour) if peak] == [12]


def test_pooling_weighs_waits_by_passenger_and_peaks_by_day():
    small, large = (measure(run([arrival("A", bags=bags)], policies.closest)) for bags in (20, 300))
    pooled = Figures.pool([small, large])
    assert pooled.mean_wait_minutes > 0.9 * large.mean_wait_minutes > small.mean_wait_minutes
    assert pooled.mean_peak_utilization == pytest.approx(
        (small.mean_peak_utilization + large.mean_peak_utilization) / 2
    )


def test_least_loaded_counts_the_bags_still_to_be_collected():
    flights = [arrival(f"A{carousel}", carousel, bags=60 if carousel == 3 else 100) for carousel in range(1, 8)]
    assert carousels([*flights, arrival("B", 8), arrival("C", 200)], policies.least_loaded) == list("123456731")


def test_first_free_takes_the_carousel_idle_longest():
    flights = [arrival(f"A{carousel}", carousel, bags=20 if carousel == 5 else 100) for carousel in range(1, 8)]
    assert carousels([*flights, arrival("B", 8), arrival("C", 200)], policies.first_free) == list("123456715")


def test_closest_takes_the_shortest_walk_until_the_display_is_full():
    assert carousels([arrival(f"A{number}", stand="S1") for number in range(7)], policies.closest) == list("7777776")


def test_recorded_takes_the_airports_carousel_where_it_is_known():
    flights = [arrival("A", recorded_carousel="5"), arrival("B", 1), arrival("C", 2, recorded_carousel="99")]
    assert carousels(flights, policies.recorded) == list("512")


@pytest.mark.parametrize("policy", [policies.least_loaded, policies.first_free, policies.closest])
def test_rules_of_thumb_keep_to_the_airports_rules(policy):
    airport = changed(rules=[{"name": "Customs", "international": True, "carousels": ["6"]}])
    assert carousels([arrival("A", international=True), arrival("B", international=True)], policy, airport) == [
        "6",
        "6",
    ]


def test_a_carousel_without_a_direct_infeed_is_fed_from_the_quickest_remote_one():
    infeeds = [{**infeed.model_dump(), "kind": "remote"} for infeed in terminal().infeeds]
    infeeds[0]["transfer_minutes"] = {"1": 9, "2": 9}
    hall = run([arrival("A", stand="T1", recorded_carousel="1")], policies.recorded, changed(infeeds=infeeds))
    assert claims(hall)["A"].route.infeed == "R5"


def test_carousels_needed_with_and_without_buffer():
    first = arrival("A")  # on its carousel from minute 11 until just after 21
    assert carousels_needed([first, arrival("B", 5)], terminal()) == (2, 2)
    assert carousels_needed([first, arrival("B", 15)], terminal()) == (1, 2)
    assert carousels_needed([first, replace(first, on_block=NOON + timedelta(minutes=25))], terminal()) == (1, 1)


def told(*values):
    """What a tug is told, from pairs of the minute from which a value stands and the value."""

    def not_before(now):
        minute = [value for since, value in values if since <= minutes(now)][-1]
        return minute and NOON.timestamp() + 60 * minute

    return not_before


@pytest.mark.parametrize(
    ("values", "first_bag"),
    [
        ([(0, 18)], 18),
        ([(0, 5)], 11),
        ([(0, 18), (13, 20)], 20),
        ([(0, 18), (14, None)], 14),
        ([(0, 18), (19, 25)], 18),
        ([(0, None), (12, 20)], 11),
    ],
)
def test_a_tug_obeys_the_time_that_stands_when_it_comes(values, first_bag):
    claim = claims(run([arrival("A")], {"A": Route("D1", "1", not_before=told(*values))}))["A"]
    assert minutes(claim.delivered[0]) == pytest.approx(first_bag)
    assert first_bag == 11 or minutes(claim.not_before) == first_bag


def test_a_waiting_tug_does_not_hold_its_infeed():
    routes = {"A": Route("D1", "1", not_before=told((0, 15))), "B": Route("D1", "1")}
    found = claims(run([arrival("A"), arrival("B", 1, bags=50)], routes))
    assert [minutes(found[name].delivered[0]) for name in "BA"] == pytest.approx([12, 17])


def test_a_group_of_flights_keeps_its_own_durations():
    airport = changed(durations=[{"airlines": ["XA"], "extra_unload_minutes": 4, "feeding_factor": 0.5}])
    found = claims(run([arrival("XA1", bags=51), arrival("XB1", bags=51)], policies.least_loaded, airport))
    times = [minutes(found[name].delivered[bag]) for name in ("XA1", "XB1") for bag in (0, -1)]
    assert times == pytest.approx([15, 25, 11, 16])


def test_the_service_figures_of_passengers_who_all_come_first():
    # A bag each. They reach the belt in minutes 9 to 11.9, and the bags in minutes 16 to 18.9.
    airport = changed(passengers={"bag_shares": [1]}, handling={"last_bag_target_minutes": 20})
    routes = {"A": Route("R1", "1"), "B": Route("R1", "1", not_before=told((0, 113)))}
    figures = measure(run([arrival("A", bags=30), arrival("B", 100, bags=30)], routes, airport))
    assert (figures.mean_walk_minutes, figures.peak_crowd, figures.share_within_targets) == (4, 30, 0.5)
    assert (figures.mean_first_bag_minutes, figures.mean_last_bag_minutes) == pytest.approx((17, 19.9))
    assert (figures.mean_minutes_to_bags, figures.mean_wait_minutes) == pytest.approx((18.45, 8))
    assert measure(run([arrival("A")], policies.closest)).share_within_targets is None


def test_a_belt_is_overloaded_while_over_four_fifths_full():
    slow = changed(passengers={"disembark_minutes": 40, "bag_shares": [1]})
    at_the_limit, over = (measure(run([arrival("A", bags=bags)], {"A": Route("D1", "1")}, slow)) for bags in (72, 73))
    assert at_the_limit.overloaded_belt_minutes == over.full_belt_minutes == 0
    assert over.overloaded_belt_minutes == pytest.approx(44 + 25 / 60 - 18.2)


def test_the_floor_is_the_best_that_the_simulator_gives_a_flight_alone():
    airport = changed(
        carousels=with_capacity(10_000).model_dump()["carousels"],
        rules=[{"name": "Customs", "international": True, "carousels": ["5", "6"]}],
    )
    pairs = [(infeed.id, carousel) for infeed in airport.infeeds for carousel in infeed.transfer_minutes]
    for flight in (arrival("A", bags=130, stand="P1"), arrival("B", bags=40, international=True)):
        routes = [Route(*pair) for pair in pairs if not flight.international or pair[1] in "56"]
        halls = (run([flight], {flight.id: route}, airport, randomness=True) for route in routes)
        best = min(measure(hall).mean_minutes_to_bags for hall in halls)
        assert floor_minutes_to_bags(draw_arrivals([flight], airport, 0), airport) == pytest.approx(best)
