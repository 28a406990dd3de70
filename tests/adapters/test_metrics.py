import math
import re

from prometheus_client.parser import text_string_to_metric_families

from adapters.metrics import Metrics
from dispatcher.commands import COMMAND
from dispatcher.learning import Drift, DriftState
from dispatcher.planning import PlanCost
from tests.support.airports import example_airport
from tests.support.deployment import ROOT, run

COST = PlanCost(
    mean_minutes_to_bags=24,
    overloaded_belt_minutes=3,
    flights_with_targets=5,
    flights_within_targets=4,
    total=3,
    load=7,
    wait=2,
    display_excess=1,
    late_minutes=4,
    mean_wait_minutes=2.5,
    peak_utilization=0.8,
)


def families(metrics):
    return [each for each in text_string_to_metric_families(metrics.render().decode()) if "dispatcher_" in each.name]


def samples(metrics):
    """Keyed by the name without its prefix, followed by the label values."""
    return {
        (sample.name.removeprefix("dispatcher_"), *sample.labels.values()): sample.value
        for family in families(metrics)
        for sample in family.samples
    }


def test_the_names_follow_prometheus_conventions():
    assert run("promtool", "check", "metrics", input=Metrics("TRM", ["1", 'a "b"\n']).render().decode()) == ""


def test_every_series_exists_from_the_start_and_no_input_adds_one():
    metrics = Metrics("TRM", ["1"])
    before = samples(metrics)
    metrics.count_event("CX300", "rejected")
    metrics.count_command("CX300", ok=False)
    metrics.observe_search(1, 1, "failed")
    metrics.observe_plan(COST, weight=0.2, flights={"CX300": 1}, changed=0)
    metrics.set_fill({"99": [1.0]})
    metrics.set_health(ready=True, broker_connected=True, faults={"unheard of"})
    after = samples(metrics)
    assert after.keys() == before.keys()
    assert after["events_total", "rejected", "other"] == after["commands_total", "refused", "other"] == 1
    assert after["fault", "other"] == 1


def test_only_a_readable_event_resets_the_age_of_the_feed():
    clock = [100.0]
    metrics = Metrics("TRM", [], monotonic=lambda: clock[0])
    clock[0] += 30
    metrics.count_event(None, "rejected")
    assert samples(metrics)["feed_age_seconds",] == 30
    metrics.count_event("eta", "ignored")
    clock[0] += 5
    assert samples(metrics)["feed_age_seconds",] == 5


def test_a_plan_is_reported_in_seconds():
    metrics = Metrics("TRM", [])
    metrics.observe_plan(COST, weight=0.2, flights={"planned": 3}, changed=2)
    found = samples(metrics)
    assert found["plan_mean_wait_seconds",] == 150
    assert (found["plan_violation_seconds", "display_excess"], found["plan_violation_seconds", "late_infeed"]) == (
        60,
        240,
    )
    assert (found["plan_cost", "load"], found["flights", "planned"], found["assignment_changes_total",]) == (7, 3, 2)


def test_the_service_is_reported():
    metrics = Metrics("TRM", [])
    metrics.observe_plan(COST, weight=0.2, flights={}, changed=0)
    found = samples(metrics)
    assert (found["plan_mean_time_to_bags_seconds",], found["plan_overloaded_seconds",]) == (1440, 180)
    assert (found["plan_target_flights", "within"], found["plan_target_flights", "missed"]) == (4, 1)


def test_learnt_values_stand_beside_the_files_until_another_daemon_leads():
    metrics = Metrics("TRM", [])
    metrics.set_learnt(Drift(example_airport(), DriftState(extra_unload_minutes=8, bags_per_minute=6)).report())
    found = samples(metrics)
    assert (found["learnt_unload_seconds", "in_use"], found["learnt_unload_seconds", "airport_file"]) == (900, 420)
    assert found["learnt_feeding_bags_per_second", "in_use"] == 0.1
    assert math.isnan(found["prediction_error_seconds", "first"])
    metrics.forget_plan()
    assert math.isnan(samples(metrics)["learnt_unload_seconds", "in_use"])


def test_every_command_is_counted_under_its_own_type():
    counted = {key[-1] for key in samples(Metrics("TRM", [])) if key[0] == "commands_total"}
    assert counted == {*COMMAND.json_schema()["discriminator"]["mapping"], "other"}


def test_what_is_over_goes_back_to_zero():
    metrics = Metrics("TRM", ["1"])
    metrics.set_fill({"1": [0.2, 0.9, 0.4]})
    metrics.set_health(ready=False, broker_connected=False, faults={"broker"})
    keys = ("carousel_fill_ratio", "1"), ("carousel_peak_fill_ratio", "1"), ("fault", "broker")
    assert [samples(metrics)[key] for key in keys] == [0.2, 0.9, 1]
    metrics.set_fill({})
    metrics.set_health(ready=True, broker_connected=True, faults=())
    assert [samples(metrics)[key] for key in keys] == [0, 0, 0]


def test_the_manual_lists_every_metric():
    listed = re.findall(r"^\| `(dispatcher_\w+)`", (ROOT / "docs" / "monitoring.md").read_text(), re.MULTILINE)
    exposed = re.findall(r"^# TYPE (dispatcher_\w+)", Metrics("TRM", ["1"]).render().decode(), re.MULTILINE)
    assert sorted(listed) == sorted(exposed)
