from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest

import hggls
from dispatcher.planning import ChangeCost, PeakTerm, Tuning
from dispatcher.planning.airport_arrays import AirportArrays
from dispatcher.replay import Outcome, Setup, Trial, plan_trials, run_trial, split_days
from dispatcher.replay.best_infeeds import best_infeeds
from dispatcher.replay.changes import Changes
from dispatcher.replay.comparison import pool
from dispatcher.replay.dispatching import dispatch
from dispatcher.replay.headroom import crossing
from dispatcher.traffic import generate_window
from tests.support.replay import DAY, NOON, arrival, changed, terminal, with_capacity

QUICK = Setup(seeds=2, iterations=2, replan_minutes=10)
HOUR = 60


def day_of(flights, airport=None):
    (day,) = split_days(flights, airport or terminal())
    return day


def sizes(flights):
    return [((day.date - DAY).days, len(day.handled)) for day in split_days(flights, terminal())]


def test_a_night_across_midnight_is_one_day():
    assert sizes([arrival("A", 11 * HOUR), arrival("B", 11 * HOUR), arrival("C", 13 * HOUR)]) == [(0, 3)]


def test_a_longer_file_is_cut_by_local_date_and_strays_join_their_neighbour():
    flights = [arrival(f"A{day}{n}", day * 24 * HOUR + n) for day in range(3) for n in range(20)]
    assert sizes([*flights, arrival("STRAY", -13 * HOUR)]) == [(0, 21), (1, 20), (2, 20)]


def test_only_flights_that_land_with_bags_and_may_use_a_carousel_are_handled():
    rule = {"name": "Shut", "international": True, "use": "never", "halls": ["A"]}
    flights = [arrival("A"), arrival("B", bags=0), arrival("C", status="cancelled"), arrival("D", international=True)]
    assert [flight.id for flight in day_of(flights, changed(rules=[rule])).handled] == ["A"]
    assert sizes(flights[1:3]) == sizes([]) == []


def test_the_dispatcher_routes_every_flight_however_odd():
    flights = [
        arrival("XA1", id="second", scheduled=NOON + timedelta(hours=9), on_block=NOON + timedelta(hours=9)),
        arrival("XA1", id="first"),
        arrival("XA2", on_block=NOON + timedelta(hours=28)),
        arrival("XA3", on_block=NOON - timedelta(hours=5)),
        arrival("XA4", on_block=None, bags=None, stand=None),
        arrival("XA5", on_block=None, status="cancelled"),
    ]
    routes, changes = dispatch(day_of(flights), terminal(), QUICK)
    assert set(routes) == {"first", "second", "XA2", "XA3", "XA4"}
    assert routes["second"].planned_starts[0] - routes["first"].planned_starts[0] > 8 * 3600
    assert len(changes.lead_minutes) == 5


def test_the_dispatcher_plans_with_the_feeds_bag_counts_and_not_the_true_ones():
    day = day_of([arrival(f"XA{number}", 10 * number, bags=120) for number in range(1, 9)])
    true, told = (dispatch(day, terminal(), replace(QUICK, bag_error=error)).routes.values() for error in (0, 0.1))
    assert {len(route.planned_starts) for route in true} == {1}
    assert {len(route.planned_starts) for route in told} == {1, 2}


def test_the_change_cost_calms_the_plan_and_nothing_moves_after_on_block():
    day = day_of(generate_window(terminal(), 30))
    free = replace(QUICK, tuning=Tuning(changes=ChangeCost(carousel=0, infeed=0)))
    restless, calm = (dispatch(day, terminal(), setup).changes for setup in (free, QUICK))
    assert restless.late_per_flight > 3 * calm.late_per_flight
    assert min(minutes for flight in restless.lead_minutes for minutes in flight) > 0


def test_the_weight_trades_time_to_bags_for_emptier_carousels():
    day = day_of(generate_window(terminal(), 25))
    hasty, tidy = (pool([run_trial(Trial(day, terminal(), "dispatcher", QUICK.with_weight(w)))]) for w in (0, 0.8))
    assert hasty.figures.mean_minutes_to_bags < tidy.figures.mean_minutes_to_bags
    assert hasty.figures.overloaded_belt_minutes > tidy.figures.overloaded_belt_minutes


def test_best_infeeds_keeps_the_recorded_carousels_and_relieves_their_direct_infeed():
    flights = [arrival(f"XA{number}", recorded_carousel="3") for number in range(3)]
    routes = best_infeeds(day_of([*flights, arrival("XB1")]), terminal(), QUICK)
    assert {routes[flight.id].carousel for flight in flights} == {"3"}
    assert len({routes[flight.id].infeed for flight in flights}) == 3
    assert "XB1" in routes


def test_recorded_takes_part_only_if_every_day_has_carousels():
    with_carousels, without = (
        day_of([arrival("A", recorded_carousel="3")]),
        day_of([arrival("A", recorded_carousel="X")]),
    )
    assert "recorded" in {trial.policy for trial in plan_trials([with_carousels], terminal(), QUICK)}
    assert "recorded" not in {trial.policy for trial in plan_trials([with_carousels, without], terminal(), QUICK)}


def test_changes_count_as_late_within_thirty_minutes():
    changes = Changes.pool([Changes(((200, 30, 5), ())), Changes(((31,), ()))])
    assert (changes.per_flight, changes.late_per_flight, changes.share_changed_late) == (1, 0.5, 0.25)
    assert changes.per_flight_by_lead_time(30, 3) == [0.5, 0.25, 0.25]


def test_the_margin_is_students_interval_over_seeds():
    day = day_of(generate_window(terminal(), 5))
    by_seed, changes, _ = run_trial(Trial(day, terminal(), "closest", QUICK))
    one, other = (figures.mean_wait_minutes for figures in by_seed)
    assert Outcome(by_seed, changes).wait_margin == pytest.approx(12.71 * abs(one - other) / 2) != 0
    assert Outcome(by_seed[:1], changes).wait_margin is None


def test_heavy_carousels_are_the_largest_and_then_evenly_spaced():
    tiered = PeakTerm(mode="tiered", light_fill=0.2, heavy_fill=0.7, heavy_share=0.4, cost=4)
    assert tiered.peak(AirportArrays(with_capacity(80)), 0.2).threshold.tolist() == [0.7, 0.2, 0.2, 0.7, 0.2, 0.2, 0.7]
    carousels = [{**each.model_dump(), "capacity": 100 if each.id in "23" else 80} for each in terminal().carousels]
    assert sorted(tiered.heavy_carousels(AirportArrays(changed(carousels=carousels)))) == [0, 1, 2]
    assert [tiered.peak(AirportArrays(terminal()), weight).cost for weight in (0, 0.02, 1)] == [1, 4, 4]


def test_one_at_a_time_knows_nothing_of_later_flights_and_heeds_the_landed_ones():
    flights = [arrival(f"XA{number}", number // 3, bags=120) for number in range(1, 10)]
    few, many = (dispatch(day_of(some), terminal(), QUICK, plans_ahead=False) for some in (flights[:4], flights))
    assert [route[:2] for route in few.routes.values()] == [route[:2] for route in many.routes.values()][:4]
    assert len({route.infeed for route in few.routes.values()}) == 4
    assert many.changes.per_flight == 0


def test_one_at_a_time_takes_the_cheapest_route_and_deferral(monkeypatch):
    solve, regrets = hggls.solve, []

    def checked(problem, *arguments, **options):
        result = solve(problem, *arguments, **options)
        for flight in (each for each in range(problem.num_flights) if problem.routes(each).sum() > 1):
            costs = hggls.route_choices(problem, result.solution, flight).objective
            regrets.append(costs[result.solution.station[flight], result.solution.carousel[flight]] - costs.min())
        return result

    monkeypatch.setattr(hggls, "solve", checked)
    airport = changed(handling={"max_defer_minutes": 10}, passengers={"disembark_minutes": 15})
    dispatch(day_of(generate_window(airport, 12)), airport, QUICK, plans_ahead=False)
    assert regrets == pytest.approx([0] * 12, abs=1e-9)


def test_tugs_that_wait_for_a_slow_border_keep_the_belts_from_filling():
    day = day_of([arrival(f"XA{number}", 6 * number, bags=120, international=True) for number in range(1, 6)])
    airport = changed(handling={"max_defer_minutes": 10}, passengers={"border_minutes": 14})
    at_once, deferred = (run_trial(Trial(day, airport, policy, QUICK)) for policy in ("least-loaded", "dispatcher"))
    assert not any(decision.not_before for decision in at_once.decisions)
    assert any(decision.not_before for decision in deferred.decisions)  # a remote infeed may be late enough
    assert pool([deferred]).figures.overloaded_belt_minutes < 0.2 * pool([at_once]).figures.overloaded_belt_minutes


def served(minutes, overloaded):
    return SimpleNamespace(figures=SimpleNamespace(mean_minutes_to_bags=minutes, overloaded_belt_minutes=overloaded))


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ({1: (23, 40), 1.5: (24, 100)}, None),
        ({1: (23, 10), 1.25: (23.5, 80), 1.5: (24.5, 180)}, (1.3, "overloaded_belt_minutes")),
        ({1: (23, 40), 1.5: (25, 120)}, (1.25, "mean_minutes_to_bags")),
        ({1: (24.1, 40)}, (1, "mean_minutes_to_bags")),
    ],
)
def test_the_headroom_ends_where_the_first_figure_gets_worse_than_the_rivals(steps, expected):
    assert crossing({factor: served(*figures) for factor, figures in steps.items()}, served(24, 100)) == expected
