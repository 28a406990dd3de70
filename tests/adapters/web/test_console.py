"""The console in Chromium, on a real daemon. What a person does there is checked on MQTT."""

import json
import re
from datetime import timedelta
from itertools import islice

from playwright.sync_api import expect

from tests.support.mosquitto import wait_until


def bar(page, flight):
    return page.locator(".bar").filter(has=page.get_by_text(flight["flight"], exact=True))


def drag(page, flight, belt):
    """Carries the flight over the belt's row, without letting go."""

    def lifted():  # A new plan may move the bar between the aim and the press, and the rows until it is lifted.
        page.keyboard.press("Escape")
        page.mouse.up()
        bar(page, flight).hover()
        page.mouse.down()
        box = row.bounding_box()
        page.mouse.move(box["x"] + 300, box["y"] + box["height"] / 2, steps=3)
        page.evaluate("new Promise(requestAnimationFrame)")
        is_aimed = "aimed" in row.get_attribute("class").split()
        return is_aimed and page.locator(".dragged").all_inner_texts() == [flight["flight"]]

    row = page.locator(f'.row[data-place="{belt}"]')
    wait_until(lifted, what="the flight to be lifted")


def pinned(page, room, number, belt):
    """A new flight that no search will move, once the page shows it there."""
    flight = room.pin(room.expect(number), belt)
    expect(bar(page, flight)).to_have_attribute("aria-label", re.compile(f"pinned on belt {belt}"))
    return flight


def belts(plan):
    return {entry["id"]: entry["carousel"] for entry in plan["assignments"]}


def published(room, name, since=0):
    return [json.loads(payload) for topic, payload in room.mqtt.messages[since:] if topic == room.topic(name)]


def test_an_alternative_is_previewed_and_adopted_in_one_click(console, room):
    def previewed():  # New alternatives may take the row away from under the pointer.
        row.hover()
        console.evaluate("new Promise(requestAnimationFrame)")
        return console.locator(".preview.shown").is_visible()

    row = console.locator("tr.option").last
    wait_until(previewed, what="the preview")
    heard = len(room.mqtt.messages)
    row.get_by_role("button", name="Adopt").click()
    expect(console.locator("#toast")).to_contain_text("Adopted alternative")

    command = room.http.get("/api/audit").json()[0]["command"]
    room.mqtt.wait(room.topic(f"replies/{command['request_id']}"))
    offer = [each for each in published(room, "alternatives") if each["revision"] == command["revision"]][-1]
    chosen = next(each for each in offer["alternatives"] if each["id"] == command["alternative"])
    room.plan(lambda plan: plan["weight"] == chosen["weight"])
    assert belts(chosen) in map(belts, published(room, "plan", heard))


def test_alternatives_that_trail_the_board_stand_beside_the_plan_that_they_were_made_for(page, room):
    with room.http.stream("GET", "/api/stream") as response:
        lines = filter(None, response.iter_lines())
        parts = {name[len("event: ") :]: json.loads(next(lines)[len("data: ") :]) for name in islice(lines, 4)}
    board, offer = parts["board"], parts["alternatives"]

    def at(revision, minutes):
        return "board", board | {"revision": revision, "cost": board["cost"] | {"mean_minutes_to_bags": minutes}}

    trailing = {"revision": 1, "alternatives": [each for each in offer["alternatives"] if each["moves"]]}
    events = [("airport", parts["airport"]), ("status", parts["status"]), at(1, 11), at(2, 99)]
    body = "".join(
        f"event: {name}\ndata: {json.dumps(data)}\n\n" for name, data in [*events, ("alternatives", trailing)]
    )
    page.route("**/api/stream", lambda route: route.fulfill(body=body))
    page.goto(room.daemon.url)
    expect(page.locator("tr.in-use td").first).to_have_text("11.00")


def test_the_slider_previews_any_weight_and_outlasts_a_new_plan(console, room):
    quickest = room.http.get("/api/alternatives/preview", params={"weight": 0}).json()
    room.command("select", revision=quickest["revision"], alternative=quickest["id"])
    expect(console.get_by_role("slider")).to_have_value("0")
    console.get_by_role("slider").fill("0.95")
    expect(console.locator(".preview h3")).to_have_text("Weight 0.86")
    expect(console.locator(".bar.moving").first).to_be_visible()
    expect(bar(console, room.expect("ZZ10"))).to_be_visible()
    assert room.plan()["weight"] != 0.86

    console.locator(".preview").get_by_role("button", name="Adopt").click()
    room.plan(lambda plan: plan["weight"] == 0.86)
    room.command("set_weight", weight=0.2)
    expect(console.get_by_role("slider")).to_have_attribute("aria-valuetext", "0.2")


def test_a_dragged_flight_shows_its_cost_and_is_pinned(console, room):
    flight, belt = pinned(console, room, "ZZ11", "1"), "3"
    drag(console, flight, belt)
    expect(console.locator(".drop-cost.aimed")).to_contain_text(re.compile(r"\d+\.\d min to bags · fill \d+%"))
    expect(bar(console, room.expect("ZZ12"))).to_be_visible()
    console.mouse.up()

    dialog = console.get_by_role("dialog", name=f"Pin ZZ11 to belt {belt}?")
    expect(dialog).to_contain_text(re.compile(r"Cost of the plan\d+\.\d\d[+−]?\d"))
    expect(bar(console, room.expect("ZZ13"))).to_be_attached()
    assert room.assignment(flight["id"])["carousel"] == "1"
    dialog.get_by_role("button", name="Pin").click()
    room.assignment(flight["id"], state="pinned", carousel=belt)
    expect(bar(console, flight)).to_have_attribute("aria-label", re.compile("pinned on belt 3"))
    expect(bar(console, flight).locator(".icon-pinned")).to_be_visible()


def test_a_flight_is_found_moved_and_unpinned_by_keyboard(console, room):
    flight = pinned(console, room, "ZZ014", "3")
    console.keyboard.type("/zz 14")
    expect(console.get_by_role("option")).to_have_count(1)
    console.keyboard.press("Enter")
    expect(bar(console, room.expect("ZZ15", minutes=5))).to_be_visible()
    expect(bar(console, flight)).to_be_focused()

    for key in ("Space", "ArrowDown", "ArrowDown", "Enter"):
        console.keyboard.press(key)
    expect(console.get_by_role("dialog")).to_contain_text("Cost of the plan")
    console.keyboard.press("Enter")
    room.assignment(flight["id"], state="pinned", carousel="5")
    expect(bar(console, flight)).to_be_focused()

    for key in ("Enter", "Tab", "Enter"):
        console.keyboard.press(key)
    room.assignment(flight["id"], state="planned")


def test_escape_cancels_a_drag(console, room):
    flight = pinned(console, room, "ZZ16", "1")
    drag(console, flight, "4")
    console.keyboard.press("Escape")
    console.mouse.up()
    expect(console.locator(".dragged")).to_have_count(0)
    expect(console.get_by_role("dialog")).to_have_count(0)


def test_a_flight_that_lands_during_the_question_is_not_forced_unasked(console, room):
    flight = pinned(console, room, "ZZ17", "1")
    drag(console, flight, "2")
    console.mouse.up()
    room.land(flight)
    dialog = console.get_by_role("dialog")
    expect(dialog).to_contain_text("its passengers have been told belt 1")
    dialog.get_by_role("button", name="Pin").click()
    expect(dialog.get_by_role("alert")).to_contain_text("nothing was changed")
    assert room.assignment(flight["id"])["carousel"] == "1"

    dialog.get_by_role("button", name="Move anyway").click()
    room.assignment(flight["id"], carousel="2", needs_announcement=True)
    console.get_by_role("button", name=re.compile("Done: Announce that ZZ17")).click()
    room.assignment(flight["id"], needs_announcement=False)


def test_a_belt_is_closed_and_reopened(console, room):
    flight = pinned(console, room, "ZZ18", "6")
    console.get_by_role("button", name="Close belt 6").click()
    console.get_by_role("dialog").get_by_role("button", name="Close belt 6").click()
    room.plan(lambda plan: "6" not in belts(plan).values())
    expect(console.locator('.row[data-place="6"] .closure')).to_have_text("Closed")

    bar(console, flight).press("Enter")
    expect(console.locator("#flight .reason")).to_contain_text("6 is closed")

    console.get_by_role("button", name="Reopen belt 6").click()
    expect(console.locator(".closure")).to_have_count(0)
    room.pin(room.expect("ZZ19"), "6")
    console.get_by_role("button", name="History").click()
    expect(console.get_by_role("dialog")).to_contain_text(re.compile("Pin ZZ19 to belt 6.*Reopen belt 6.*Close belt 6"))


def test_an_infeed_is_closed_for_a_period_in_airport_time(console, room):
    now, start, end = (room.now.astimezone(room.airport.tz) + timedelta(minutes=later) for later in (0, 40, 100))
    expect(console.locator(".clock time")).to_have_text(f"{now:%H:%M}")
    console.get_by_role("button", name="Infeeds").click()
    expect(console.locator(".row")).to_have_count(len(room.airport.infeeds))
    console.get_by_role("button", name="Close infeed R2").click()
    console.get_by_label("From, local time").fill(f"{start:%H:%M}")
    console.get_by_label("Until, local time").fill("25:99")
    expect(console.get_by_role("dialog").get_by_role("button", name="Close infeed R2")).to_be_disabled()
    console.get_by_label("Until, local time").fill(f"{end:%H%M}")
    console.keyboard.press("Enter")

    expect(console.locator(".closure")).to_contain_text(f"Closed from {start:%H:%M} until {end:%H:%M}")
    (closure,) = room.http.get("/api/board").json()["closures"]
    assert (closure["from"][:16], closure["until"][:16]) == (f"{start:%Y-%m-%dT%H:%M}", f"{end:%Y-%m-%dT%H:%M}")
    console.get_by_role("button", name="Lift the closures of infeed R2").click()
    expect(console.locator(".closure")).to_have_count(0)


def test_a_flight_is_kept_finished_and_brought_back(console, room):
    flight = room.land(room.expect("ZZ20", minutes=0))
    bar(console, flight).press("Enter")
    panel = console.locator("#flight")
    expect(panel).to_contain_text(re.compile(r"First bag\d\d:\d\d, planned"))
    panel.get_by_role("button", name="Keep").click()
    expect(panel).to_contain_text("Kept until")
    panel.get_by_role("button", name="Finish").click()
    console.get_by_role("dialog").get_by_role("button", name="Finish").click()
    room.plan(lambda plan: flight["id"] not in belts(plan))

    console.get_by_role("button", name="Finished").click()
    console.get_by_role("button", name="Bring back ZZ20").click()
    room.plan(lambda plan: belts(plan).get(flight["id"]) == flight["carousel"])
    room.mqtt.publish(
        room.topic("events"),
        {"type": "first_bag", "flight": "ZZ20", "scheduled": flight["on_block"], "time": room.now.isoformat()},
    )
    expect(panel).to_contain_text(re.compile(r"First bag\d\d:\d\d, reported"))


def test_the_border_wait_is_set_and_shown_among_the_learnt_values(console, room):
    console.get_by_role("button", name="Durations").click()
    expect(console.get_by_role("row", name="Border wait")).to_contain_text("4 min4the file")
    console.get_by_label("Border wait, minutes").fill("22")
    console.keyboard.press("Enter")
    expect(console.locator("#toast")).to_contain_text("The border takes 22 min")
    console.get_by_role("button", name="Durations").click()
    until = (room.now + timedelta(hours=1)).astimezone(room.airport.tz)
    expect(console.get_by_role("row", name="Border wait")).to_contain_text(f"22 min4a person, until {until:%H:%M}")
    assert 'dispatcher_learnt_border_seconds{source="in_use"} 1320.0' in room.http.get("/metrics").text


def test_a_flight_named_like_a_tag_is_plain_text(console, room):
    flight = room.expect("<IMG>", origin="<img src=x onerror=alert(1)>", stand="<i>9", bags=None)
    expect(bar(console, flight).locator("b")).to_have_text("<IMG>")
    expect(console.locator("#warnings")).to_contain_text("<IMG> has the unknown stand <")
    console.get_by_role("combobox").fill("<img")
    console.get_by_role("option", name="<IMG>").click()
    expect(console.locator("#flight h2")).to_have_text("<IMG>")
    expect(console.locator("#flight")).to_contain_text("<img src=x onerror=alert(1)>", ignore_case=True)
    console.locator("#flight").get_by_role("button", name="Pin <IMG> to belt 7").click()
    console.get_by_role("dialog", name="Pin <IMG> to belt 7?").get_by_role("button", name="Pin").click()
    expect(console.locator("#toast")).to_have_text("<IMG> is pinned to belt 7.")
    room.assignment(flight["id"], state="pinned", carousel="7")
    expect(console.locator("img")).to_have_count(0)


def test_the_console_asks_no_other_host(page, room):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(room.daemon.url)
    expect(page.locator("tr.in-use")).to_be_visible()
    assert [url for url in asked if not url.startswith(f"{room.daemon.url}/")] == []


def test_another_sites_page_cannot_send_a_command(page, room, other_site):
    page.goto(other_site)
    network, statuses = page.context.new_cdp_session(page), []  # The page itself is not shown the answer.
    network.on("Network.responseReceivedExtraInfo", lambda response: statuses.append(response["statusCode"]))
    network.send("Network.enable")
    body = json.dumps({"type": "close", "request_id": "from-another-site", "carousel": "1"})
    page.evaluate(
        "([url, body]) => fetch(url, {method: 'POST', mode: 'no-cors', body: new Blob([body])}).catch(() => {})",
        [f"{room.daemon.url}/api/commands", body],
    )
    wait_until(lambda: page.title() and 403 in statuses, what="the daemon's refusal")
    assert "from-another-site" not in room.http.get("/api/audit").text
