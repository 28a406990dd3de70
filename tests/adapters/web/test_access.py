"""Access to a running daemon. The rules themselves are in test_guard.py."""

import socket

import pytest
from playwright.sync_api import expect

from tests.support.web_room import web_room

TOKEN = "a-token-for-the-tests"


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    with web_room(tmp_path_factory.mktemp("locked"), env={"DISPATCHER_HTTP__TOKEN": TOKEN}) as room:
        room.expect("ZZ1")
        yield room


def test_the_token_opens_the_plan_and_the_commands_under_any_name(locked):
    assert locked.http.get("/api/plan").status_code == 401
    headers = {"Authorization": f"Bearer {TOKEN}", "Host": "belts.example"}
    assert locked.http.get("/api/plan", headers=headers).json()["assignments"]
    command = {"type": "open", "request_id": "with-token", "carousel": "1"}
    assert locked.http.post("/api/commands", json=command, headers=headers).json() == {"ok": True}
    assert TOKEN not in locked.daemon.log()


def test_what_needs_no_token_names_no_flight(locked):
    for path in ("/", "/metrics", "/healthz", "/readyz"):
        assert "ZZ1" not in locked.http.get(path).raise_for_status().text


def test_the_console_signs_in_and_tells_of_a_shutdown_that_open_connections_do_not_hold_up(locked, page):
    page.goto(locked.daemon.url)
    page.get_by_label("Token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_have_text("The token is wrong")
    expect(page.locator(".bar")).to_have_count(0)

    page.get_by_label("Token").fill(TOKEN)
    page.keyboard.press("Enter")
    expect(page.locator(".bar").first).to_be_visible()
    page.reload()
    page.get_by_role("button", name="Close belt 2").click()
    page.get_by_role("dialog").get_by_role("button", name="Close belt 2").click()
    expect(page.locator('.row[data-place="2"] .closure')).to_have_text("Closed")
    assert page.context.cookies() == []

    port = locked.http.base_url.port
    with socket.create_connection(("127.0.0.1", port)) as stalled:
        headers = f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: 99"
        stalled.sendall(f"POST /api/commands HTTP/1.1\r\n{headers}\r\n\r\n{{".encode())
        locked.http.get("/healthz")
        assert locked.daemon.stop() == 0
    assert "Traceback" not in locked.daemon.log()
    assert "graceful shutdown exceeded" not in locked.daemon.log()
    expect(page.locator("#connection")).to_have_text("Connection lost")
    expect(page.locator("#warnings")).to_contain_text("connection to the dispatcher is lost")

    locked.daemon.command += ["--http", f"127.0.0.1:{port}"]
    locked.daemon.start()
    expect(page.locator("#connection")).to_have_text("Live")
