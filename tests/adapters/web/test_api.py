import json
import re

import pytest

from tests.support.mosquitto import wait_until


def test_the_plan_and_the_alternatives_are_those_on_mqtt(room):
    for name in ("plan", "alternatives"):
        wait_until(lambda name=name: room.http.get(f"/api/{name}").json() == room.mqtt.wait(room.topic(name)))
    assert room.http.get("/api/plan").json()["schema"] == 1


def test_a_command_is_answered_published_audited_and_safe_to_repeat(room):
    flight = room.expect("ZZ1")
    belt = room.other_belt(flight)
    pin = {"id": flight["id"], "carousel": belt, "request_id": "pin-once"}

    assert room.command("pin", **pin).json() == {"ok": True}
    room.assignment(flight["id"], state="pinned", carousel=belt)
    assert room.mqtt.wait(room.topic("replies/pin-once")) == {"ok": True}
    entry = room.http.get("/api/audit", params={"limit": 1}).json()[0]
    assert (entry["command"]["request_id"], entry["origin"], entry["ok"]) == ("pin-once", "http 127.0.0.1", True)

    room.command("unpin", id=flight["id"])
    assert room.command("pin", **pin).json() == {"ok": True}
    states = {entry["id"]: entry["state"] for entry in room.http.get("/api/plan").json()["assignments"]}
    assert states[flight["id"]] == "planned"


def test_a_refused_command_says_why(room):
    response = room.command("close", carousel="99")
    assert (response.status_code, response.json()["ok"]) == (409, False)
    assert "99" in response.json()["error"]


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff", b'{"type": "set_weight", "request_id": "r", "weight": 7}'])
def test_a_malformed_command_says_why(room, body):
    response = room.http.post("/api/commands", content=body)
    assert (response.status_code, response.json()["ok"]) == (422, False)
    assert response.json()["error"]


@pytest.mark.parametrize("body", [b" " * 70_000, [b" " * 10_000] * 7], ids=["sized", "chunked"])
def test_an_oversized_command_is_refused(room, body):
    assert room.http.post("/api/commands", content=body).status_code == 413


def test_a_previewed_weight_changes_nothing_until_it_is_selected(room):
    before = room.plan()["weight"]
    preview = room.http.get("/api/alternatives/preview", params={"weight": 0.63}).json()
    assert (preview["weight"], room.http.get("/api/plan").json()["weight"]) == (0.63, before)
    assert room.command("select", revision=preview["revision"], alternative=preview["id"]).json() == {"ok": True}
    room.plan(lambda plan: plan["weight"] == 0.63)


@pytest.mark.parametrize("weight", ["-0.1", "1.1", "nan", "heavy"])
def test_a_weight_out_of_range_is_refused_by_name(room, weight):
    response = room.http.get("/api/alternatives/preview", params={"weight": weight})
    assert (response.status_code, response.json()["error"][:7]) == (422, "weight:")


def test_why_here_covers_every_carousel(room):
    flight = room.expect("ZZ2")
    options = room.http.get(f"/api/flights/{flight['id']}/why").json()["options"]
    assert [option["carousel"] for option in options] == list(room.airport.carousel_ids)
    assert sum(option["current"] for option in options) == 1
    assert room.http.get("/api/flights/ZZ404_2025-01-01/why").status_code == 404


def test_the_stream_gives_the_whole_state_and_then_its_changes(room):
    with room.http.stream("GET", "/api/stream") as response:
        lines = filter(None, response.iter_lines())
        events = ((name[len("event: ") :], json.loads(next(lines)[len("data: ") :])) for name in lines)
        assert [next(events)[0] for _ in range(4)] == ["airport", "status", "board", "alternatives"]
        room.command("set_weight", weight=0.41)
        assert any(
            name == "board" and data["weight"] == 0.41 for _, (name, data) in zip(range(100), events, strict=False)
        )


def test_the_openapi_document_is_whole(room):
    response = room.http.get("/api/openapi.json")
    document = response.json()
    assert {"/api/plan", "/api/commands", "/metrics", "/healthz", "/readyz"} <= document["paths"].keys()
    named = set(re.findall(r"#/components/schemas/([\w-]+)", response.text))
    assert {"Plan", "Command", "Pin"} <= named <= document["components"]["schemas"].keys()


def test_the_probes_answer(room):
    assert room.http.get("/healthz").json()["ok"]
    assert room.http.head("/readyz").status_code == 200
    metrics = room.http.get("/metrics")
    assert metrics.headers["content-type"].startswith("text/plain")
    assert "# TYPE " in metrics.text
