"""The screens in Chromium, on a real daemon that has tokens."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.mosquitto import wait_until
from tests.support.web_room import web_room

TOKENS = {"TOKEN": "commands", "SCREEN_TOKEN": "pub%lic+", "HANDLER_TOKEN": "handlers"}
SIZES = [{"width": 1920, "height": 1080}, {"width": 390, "height": 844}]
MEASURE = """() => [...document.querySelectorAll("h1, li, li > *")].map((each) => ({
    text: each.textContent,
    size: parseFloat(getComputedStyle(each).fontSize),
    whole: each.scrollWidth <= each.clientWidth + 1,
    inside: each.getBoundingClientRect().right <= innerWidth && each.getBoundingClientRect().bottom <= innerHeight,
}))"""
SHOWN_ON_PAGE = """(label) => document.querySelector(".pages")?.textContent === label
    && [...document.querySelectorAll(".flight, .origin")].map((each) => each.textContent)"""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    env = {f"DISPATCHER_HTTP__{name}": token for name, token in TOKENS.items()}
    with web_room(tmp_path_factory.mktemp("screens"), env=env) as room:
        room.http.headers["Authorization"] = "Bearer commands"
        yield room


@pytest.fixture
def screen(page, room):
    """Opens a screen in a tab of its own."""
    unused = [page]

    def open_screen(path, token=None):
        tab = unused.pop() if unused else page.context.new_page()
        tab.set_viewport_size(SIZES[0])
        token = token or TOKENS["HANDLER_TOKEN" if path.startswith("handlers") else "SCREEN_TOKEN"]
        tab.goto(f"{room.daemon.url}/screens/{path}#token={token}")
        return tab

    return open_screen


def row(page, number):
    return page.locator("li").filter(has_text=number)


def test_a_flight_is_followed_across_the_screens_and_a_restart(room, screen):
    flight = room.expect("ZZ1", minutes=8, origin="LHR")
    room.pin(flight, "3", infeed="D3")
    hall, belt, handlers = screen("hall"), screen("belt?id=3"), screen("handlers?infeed=D3")
    expect(row(hall, "ZZ1")).to_have_text("ZZ1LHRBelt to follow")
    expect(row(handlers, "ZZ1")).to_contain_text(re.compile("Next.*Belt 3.*Not final"))
    expect(belt.locator("main")).to_have_text("No flights just now")

    room.tell("on_block", flight, minutes=8)
    expect(row(hall, "ZZ1")).to_have_text("ZZ1LHRFirst bag in about 11 minBelt 3")
    expect(row(belt, "ZZ1")).to_have_text("ZZ1LHRFirst bag in about 11 min")
    expect(row(handlers, "ZZ1")).not_to_contain_text("Not final")
    expect(hall.locator("time")).to_have_text("10:08")

    room.daemon.kill()
    for tab in (hall, belt, handlers):
        tab.evaluate("() => { const real = Date.now; Date.now = () => real() + 10_000; }")
        expect(tab.get_by_role("status")).to_contain_text("Not up to date since 10:08")
    expect(row(hall, "ZZ1")).to_have_text("ZZ1LHRPlease waitBelt 3")
    room.daemon.command += ["--http", f"127.0.0.1:{room.http.base_url.port}"]
    room.daemon.start()
    expect(row(belt, "ZZ1")).to_contain_text("First bag in about 11 min")
    expect(belt.get_by_role("status")).to_be_empty()

    room.tell("first_bag", flight, minutes=9)
    expect(row(hall, "ZZ1")).to_have_text("ZZ1LHROn the beltBelt 3")
    expect(row(handlers, "ZZ1")).to_contain_text("Now")

    room.command("pin", id=flight["id"], carousel="5", force=True).raise_for_status()
    expect(row(belt, "ZZ1")).to_contain_text("Go to belt 5")
    room.tell("last_bag", flight, minutes=15)
    expect(row(hall, "ZZ1")).to_have_text("ZZ1LHRAll deliveredBelt 5")
    expect(row(handlers, "ZZ1")).to_have_count(0)
    room.tell("schedule", flight, minutes=30)
    room.mqtt.wait(room.topic("plan"), lambda plan: not plan["assignments"])
    expect(hall.locator("main")).to_contain_text("All delivered")
    room.tell("schedule", flight, minutes=6)
    expect(hall.locator("main")).to_have_text("No flights just now")


def test_a_full_hall_is_legible_both_ways_round_and_takes_turns(room, page):
    numbers, landed = [f"XD{4440 + number}" for number in range(12)], {"minutes": 0, "on_block": room.now.isoformat()}
    first = room.expect(numbers[0], origin="<b>", **landed)
    room.expect_all(numbers[1:], origin="AMS", **landed)
    for path in (f"belt?id={first['carousel']}", "hall"):
        page.goto(f"{room.daemon.url}/screens/{path}#token={TOKENS['SCREEN_TOKEN']}")
        expect(page.locator("li").first).to_contain_text("First bag in about")
        for size in SIZES:
            page.set_viewport_size(size)
            wait_until(lambda size=size: page.evaluate("innerWidth") == size["width"])
            page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
            parts = page.evaluate(MEASURE)
            assert [part["text"] for part in parts if not (part["whole"] and part["inside"])] == []
            assert min(part["size"] for part in parts) >= 0.069 * min(size.values())
    shown = set()
    for turn in range(2):  # After the clock's jump the screen is blank until its next answer.
        page.evaluate(f"() => {{ Date.now = () => {8000 * turn}; }}")
        shown.update(wait_until(lambda turn=turn: page.evaluate(SHOWN_ON_PAGE, f"Page {turn + 1} of 2")))
    assert shown == {"<b>", "AMS", *numbers}


@pytest.mark.parametrize(
    ("path", "statuses"),
    [("screens/hall", (401, 200, 200)), ("screens/handlers", (401, 401, 200)), ("board", (200, 401, 401))],
)
def test_each_token_opens_only_its_own_routes(room, path, statuses):
    def status(token):
        return room.http.get(f"/api/{path}", headers={"Authorization": f"Bearer {token}"}).status_code

    assert (*map(status, TOKENS.values()), status("wrong")) == (*statuses, 401)


def test_a_screen_cannot_hold_a_token_that_sends_commands(room, screen):
    for token in (TOKENS["SCREEN_TOKEN"], TOKENS["HANDLER_TOKEN"]):
        command = {"type": "close", "request_id": "from-a-screen", "carousel": "1"}
        assert (
            room.http.post("/api/commands", json=command, headers={"Authorization": f"Bearer {token}"}).status_code
            == 401
        )
    expect(screen("hall", token="commands").get_by_role("status")).to_contain_text("http.screen_token")
