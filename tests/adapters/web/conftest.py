import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.support.chromium import chromium
from tests.support.web_room import web_room

PATIENCE_MS = 60_000
SCREEN = {"width": 1366, "height": 768}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    with web_room(tmp_path_factory.mktemp("room")) as room:
        room.fill(30)
        yield room


# Not for the session: while Playwright runs, its event loop keeps asyncio tests from starting theirs.
@pytest.fixture(scope="module")
def tab():
    """A file's tests share it, since a new tab costs Chromium twice as much as loading the console."""
    expect.set_options(timeout=PATIENCE_MS)
    with chromium() as browser:
        context = browser.new_context(timezone_id="America/Denver", reduced_motion="reduce", viewport=SCREEN)
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()


@pytest.fixture
def page(tab):
    """A 1366×768 screen far from the airport's time zone. A script error or a breach of the policy fails the test."""
    errors = []
    listeners = {
        "weberror": lambda event: errors.append(event.error.stack),
        "console": lambda message: "Content Security Policy" in message.text and errors.append(message.text),
    }
    for name, listener in listeners.items():
        tab.context.on(name, listener)
    yield tab
    for other in tab.context.pages[1:]:
        other.close()
    tab.mouse.move(0, 0)
    tab.goto("about:blank")
    tab.unroute_all()
    tab.set_viewport_size(SCREEN)
    for name, listener in listeners.items():
        tab.context.remove_listener(name, listener)
    assert errors == []


@pytest.fixture
def console(page, room):
    page.goto(room.daemon.url)
    expect(page.locator(".bar").first).to_be_visible()
    return page


@pytest.fixture
def other_site(tmp_path):
    """The address of an empty page that is not the dispatcher's."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield f"http://localhost:{server.server_port}/"
        server.shutdown()
