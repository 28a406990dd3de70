"""A real Prometheus, with our configuration, scrapes the real daemon."""

import math
import re
import shutil
import subprocess
from contextlib import contextmanager, suppress

import httpx
import pytest
import yaml

from adapters.daemon.clocks import WallClock
from tests.support.deployment import DEPLOY, alerts, arrival, dashboard, read_yaml, require
from tests.support.mosquitto import Listener, Mosquitto, free_port, wait_until
from tests.support.terminal import Terminal

SELECTOR = re.compile(r"\b(?:up|process_\w+|dispatcher_\w+)\b(?:\{[^}]*\})?")


@contextmanager
def prometheus_scraping(folder, target):
    config = read_yaml("prometheus/prometheus.yml")
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    config["scrape_configs"][0]["static_configs"] = [{"targets": [target]}]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    shutil.copy(DEPLOY / "prometheus/alerts.yml", folder)
    address = f"127.0.0.1:{free_port()}"
    flags = "--config.file=prometheus.yml", "--storage.tsdb.path=samples", f"--web.listen-address={address}"
    with (
        (folder / "prometheus.log").open("w") as log,
        subprocess.Popen(["prometheus", *flags], cwd=folder, stderr=log) as process,
        httpx.Client(base_url=f"http://{address}/api/v1", trust_env=False, timeout=60) as api,
    ):
        try:
            yield api
        finally:
            process.kill()


def values(api, query):
    """The numbers that a query returns. NaN, which is what an empty histogram gives, does not count as one."""
    with suppress(httpx.ConnectError):
        answer = api.get("query", params={"query": query})
        if answer.status_code != 503:  # still starting
            numbers = [float(series["value"][1]) for series in answer.raise_for_status().json()["data"]["result"]]
            return [number for number in numbers if math.isfinite(number)]
    return []


def assert_data(api, queries):
    """Each has data at some time. After a scrape that was too slow, none has until the next."""
    empty = set(queries)

    def all_have_had_data():
        empty.difference_update([query for query in empty if values(api, query)])
        return not empty

    with suppress(TimeoutError):
        wait_until(all_have_had_data)
    assert not empty


@pytest.fixture(scope="module")
def scraped(tmp_path_factory):
    """Prometheus's API and the daemon's address, once two scrapes have events, searches and commands between them."""
    require("prometheus")
    folder = tmp_path_factory.mktemp("scraping")
    with (
        Mosquitto(folder) as broker,
        Listener(broker.port) as feed,
        Terminal(folder, broker.url, clock=WallClock) as daemon,
    ):
        target = daemon.console.removeprefix("http://").rstrip("/")
        with prometheus_scraping(folder, target) as api:
            wait_until(lambda: values(api, "dispatcher_ready == 1"), 600, "a scrape of the ready daemon")
            feed.publish("baggage/TRM/events", [arrival(f"XX{each + 1}", 20 + 3 * each) for each in range(8)])
            feed.publish("baggage/TRM/events", "not an event")
            feed.publish("baggage/TRM/commands", {"type": "set_weight", "request_id": "1", "weight": 0.5})
            landed = arrival("XX9", -5)
            feed.publish("baggage/TRM/events", landed | {"type": "on_block", "time": landed["scheduled"]})
            wait_until(lambda: values(api, 'dispatcher_flights{state="committed"} > 0'), what="a commitment")
            feed.publish("baggage/TRM/events", landed | {"type": "first_bag", "time": arrival("XX9", -1)["scheduled"]})
            wait_until(lambda: values(api, "dispatcher_prediction_error_seconds"), what="a prediction error")
            for moved in "search_moves_total", "event_to_plan_seconds_count", "commands_total":
                wait_until(lambda name=moved: values(api, f"rate(dispatcher_{name}[10m]) > 0"), what=moved)
            yield api, target


def test_every_dashboard_query_returns_data(scraped):
    api, target = scraped
    queries = [query["expr"] for panel in dashboard()["panels"] for query in panel.get("targets", ())]
    filled = [query.replace("$instance", target).replace("$__rate_interval", "1m") for query in queries]
    assert len(filled) > 20
    assert_data(api, filled)


def test_the_dashboard_offers_the_terminal(scraped):
    api, target = scraped
    variable = next(each for each in dashboard()["templating"]["list"] if each["name"] == "instance")
    selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
    assert api.get(f"label/{label}/values", params={"match[]": selector}).json()["data"] == [target]


def test_every_series_behind_an_alert_has_data(scraped):
    api, _ = scraped
    for alert in alerts():
        selectors = SELECTOR.findall(alert["expr"])
        assert selectors, alert["alert"]
        assert_data(api, selectors)


def test_every_alert_evaluates_and_none_fires_on_a_sound_daemon(scraped):
    api, _ = scraped

    def evaluated():
        rules = [rule for group in api.get("rules").json()["data"]["groups"] for rule in group["rules"]]
        return all(rule["health"] != "unknown" for rule in rules) and rules

    assert [rule["health"] for rule in wait_until(evaluated)] == ["ok"] * len(alerts())
    assert_data(api, ['absent(ALERTS{alertstate="firing", alertname!="DiskFilling"})'])


@pytest.mark.parametrize(
    "claim",
    [
        'dispatcher_events_total{type="schedule", outcome="applied"} == 8',
        'dispatcher_events_total{outcome="rejected"} == 1',
        'dispatcher_commands_total{type="set_weight", outcome="accepted"} == 1',
        'dispatcher_flights{state="planned"} == 8',
        "dispatcher_plan_weight_ratio == 0.5",
        'dispatcher_plan_cost{term="total"} > 0',
        "dispatcher_plan_mean_wait_seconds > 0",
        "dispatcher_carousel_peak_fill_ratio > 0",
        "dispatcher_broker_connected == 1",
        "dispatcher_journal_size_bytes > 0",
        "dispatcher_state_free_bytes > 0",
    ],
)
def test_the_metrics_tell_what_happened(scraped, claim):
    assert wait_until(lambda: values(scraped[0], claim), what=claim)
