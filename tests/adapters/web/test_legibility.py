"""The hub's 14 belts and 100 flights on a 1366×768 screen, and the warnings that must be seen there."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.support.web_room import web_room

MEASURE_BARS = """() => [...document.querySelectorAll(".bar")].map((bar) => ({
    ...bar.getBoundingClientRect().toJSON(),
    whole: [bar, bar.querySelector("b")].every((part) => part.scrollWidth <= part.clientWidth),
}))"""

PACK_RANDOM_BARS = """async () => {
    const { packLanes } = await import("./console/timeline/layout.js");
    let seed = 1;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    return Array.from({ length: 200 }, () => {
        const randomBar = (_, id) => ({ id, left: random(90) * 10, room: 45 + random(15) * 10 });
        const bars = Array.from({ length: 1 + random(20) }, randomBar);
        return { bars, lanes: packLanes(bars, () => random(4)) };
    });
}"""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    """Under `thesis`, so that how the bars pile up does not change with the prices of `service`."""
    with web_room(tmp_path_factory.mktemp("hub"), "hub", {"DISPATCHER_PLANNING__OBJECTIVE": "thesis"}) as room:
        room.fill(100)
        yield room


def overlap(a, b):
    return a["left"] < b["right"] and b["left"] < a["right"] and a["top"] < b["bottom"] and b["top"] < a["bottom"]


def test_every_belt_is_in_sight_and_no_label_is_cut_or_covered(console):
    expect(console.locator(".row")).to_have_count(14)
    expect(console.locator(".row").last).to_be_in_viewport(ratio=0.9)
    for previewing in (False, True):
        if previewing:
            console.locator("tr.option").last.click()
            expect(console.locator(".bar.moving").first).to_be_attached()
        for view in ("Infeeds", "Belts"):
            console.get_by_role("button", name=view).click()
            expect(console.get_by_role("button", name=view)).to_have_attribute("aria-pressed", "true")
            bars = console.evaluate(MEASURE_BARS)
            assert len(bars) >= 100
            assert all(bar["whole"] and bar["height"] >= 12 for bar in bars), (view, previewing)
            assert not any(overlap(a, b) for a, b in combinations(bars, 2)), (view, previewing)


def test_bars_take_as_few_lanes_as_they_can(page, room):
    page.goto(f"{room.daemon.url}/healthz")
    for case in page.evaluate(PACK_RANDOM_BARS):
        bars = case["bars"]
        piles = [[bar for bar in bars if bar["left"] <= each["left"] < bar["left"] + bar["room"]] for each in bars]
        assert all(len({bar["lane"] for bar in pile}) == len(pile) for pile in piles)
        assert case["lanes"] == max(map(len, piles)) == 1 + max(bar["lane"] for bar in bars)


def test_each_kind_of_trouble_is_put_into_words(page, tmp_path):
    with web_room(tmp_path, env={"DISPATCHER_SILENT_FEED_MINUTES": "0.02"}) as room:
        room.expect("ZZ1", minutes=-45, bags=None)
        routes = [("2", "D2")] * 8 + [("7", infeed) for infeed in ("R1", "R2", "R3")]
        flights = room.expect_all([f"ZZ{10 + n}" for n in range(11)], 30, bags=300, international=True, stand="P1")
        for flight, (belt, infeed) in zip(flights, routes, strict=True):
            room.pin(flight, belt, infeed=infeed)
        page.goto(room.daemon.url)
        for words in ["overflows", "display", "too long", "ZZ1 is overdue", "are an estimate", "feed has been silent"]:
            expect(page.locator("#warnings")).to_contain_text(words)
        expect(page.locator(".strip .overflow").first).to_be_visible()

        for belt in room.airport.carousel_ids:
            room.command("close", carousel=belt)
        expect(page.locator(".bar.unassigned")).to_have_count(12)
        page.locator(".bar.unassigned").first.click()
        expect(page.locator("#flight")).to_contain_text("Why no belt?")
