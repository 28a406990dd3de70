from itertools import combinations

import pytest

from adapters.report import wording
from adapters.report.page import html_report
from adapters.report.plot import Axis
from dispatcher.replay import Setup, compare, plan_trials, run_trial, split_days
from tests.support.chromium import chromium
from tests.support.replay import arrival, changed

TAG = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page()


def report(flights, airport, seeds, weights=()):
    days, setup = split_days(flights, airport), Setup(seeds=seeds, iterations=1, replan_minutes=15)
    trials = plan_trials(days, airport, setup, weights)
    return html_report(compare(days, airport, setup, [(trial, run_trial(trial)) for trial in trials]))


def test_the_page_stands_alone_shows_names_as_text_and_keeps_its_points_in_the_chart(page):
    flights = [arrival(f"XA{n}", 4 * n, bags=60 + 20 * n, recorded_carousel=str(1 + n % 7)) for n in range(10)]
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_content(report(flights, changed(name=TAG), seeds=3, weights=(0, 0.5)))
    assert TAG in page.title()
    assert TAG in page.locator(".eyebrow").inner_text()
    assert page.locator("img, script").count() == 0
    assert requests == []
    assert "flatters" in page.locator(".caveat").inner_text()
    chart = page.locator("svg", has=page.locator(".dot"))
    frame = chart.bounding_box()
    assert {"λ = 0", "λ = 0.5", "least-loaded"} <= set(chart.locator(".label").all_text_contents())
    for box in (mark.bounding_box() for mark in chart.locator(".dot, .label").all()):
        assert frame["x"] <= box["x"] <= frame["x"] + frame["width"] - box["width"]
        assert frame["y"] <= box["y"] <= frame["y"] + frame["height"] - box["height"]
    without_halo = "label => { const { x, y, width, height } = label.getBBox(); return { x, y, width, height } }"
    for one, other in combinations([label.evaluate(without_halo) for label in chart.locator(".label").all()], 2):
        assert not (
            -one["width"] < one["x"] - other["x"] < other["width"]
            and -one["height"] < one["y"] - other["y"] < other["height"]
        )


def test_one_flight_that_keeps_nobody_waiting_still_makes_a_page():
    html = report([arrival("XA1", bags=1)], changed(passengers={"disembark_minutes": 60}), seeds=1)
    assert "have their bags just as soon, and belts never overload" in html
    assert "nan" not in html
    assert "flatters" not in html


def test_a_loss_is_called_a_loss():
    words = [wording.difference(ours, 4, "shorter", "longer") for ours in (3, 4.01, 5)]
    assert words == ["25% shorter", "the same", "25% longer"]


@pytest.mark.parametrize(("low", "high"), [(0, 0), (0, 0.93), (2.6, 4.1), (0.001, 0.002), (0, 4321)])
def test_an_axis_covers_its_values_in_a_few_steps(low, high):
    ticks = Axis.covering("", (low, high), str, least_span=0.1).ticks
    assert ticks[0] <= low <= high <= ticks[-1]
    assert 3 <= len(ticks) <= 8
