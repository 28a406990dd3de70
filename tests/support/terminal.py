"""The example terminal's topics and events, and its daemon on a thread, where a test can reach into it."""

import asyncio
import json
import threading
from concurrent.futures import Future
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from adapters.airport_file import read_airport
from adapters.daemon.clocks import FeedClock
from adapters.daemon.process.startup import open_daemon
from adapters.settings import Settings
from tests.support.daemon import request

AIRPORT = Path(__file__).parents[2] / "config" / "airports" / "terminal.toml"
ROOT = "baggage/TRM"
NOON = datetime.fromisoformat("2031-03-04T12:00+08:00")


def event(kind, flight, due, sent=0, *, at=None, **fields):
    """Times are minutes after NOON. `at` is the time that the event reports, by default `due`."""
    times = {"scheduled": due, "sent_at": sent}
    if kind in ("eta", "touchdown", "on_block"):
        times["time"] = due if at is None else at
    stamps = {name: (NOON + timedelta(minutes=value)).isoformat() for name, value in times.items() if value is not None}
    return {"type": kind, "flight": flight, "stand": "N5", "bags": 150, **stamps, **fields}


def assignment(flight):
    return f"{ROOT}/assignments/{flight}_2031-03-04"


def entry_of(plan, flight):
    return next((entry for entry in plan["assignments"] if entry["flight"] == flight), None)


def tell(listener, *events):
    listener.publish(f"{ROOT}/events", list(events))


def order(listener, request_id, kind, **fields):
    """Sends a command over MQTT and returns its reply."""
    topic = f"{ROOT}/replies/{request_id}"
    listener.latest.pop(topic, None)
    listener.publish(f"{ROOT}/commands", {"type": kind, "request_id": request_id, **fields})
    return listener.wait(topic)


def wait_online(listener):
    listener.wait(f"{ROOT}/status", lambda status: status == {"state": "online"}, timeout=300)


class Terminal:
    """Runs on a feed clock unless it is given another."""

    def __init__(self, folder, broker_url, airport=AIRPORT, clock=lambda _: FeedClock(), **settings):
        search = {"threads": 1, "first_seconds": 0.02, "stall_seconds": 0.05, "hang_seconds": 600}
        search |= settings.pop("search", {})
        broker = {"url": broker_url, "embedded_port": 0, **settings.pop("broker", {})}
        self.state = settings.pop("state", Path(folder) / "state")
        self._arguments = (
            read_airport(airport),
            Settings(state=self.state, broker=broker, http={"address": "127.0.0.1:0"}, search=search, **settings),
            clock,
        )

    def __enter__(self):
        started = Future()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._run(started)), daemon=True)
        self._thread.start()
        self.daemon, self.broker, self.console = started.result(120)
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._task.cancel)
        self._thread.join(60)
        assert not self._thread.is_alive(), "the daemon did not stop"

    def request(self, path, body=None):
        return request(self.console.rstrip("/") + path, body)

    def get(self, path):
        return json.loads(self.request(path)[1])

    def faults(self):
        async def read():
            return self.daemon.faults.active()

        return asyncio.run_coroutine_threadsafe(read(), self._loop).result(60)

    async def _run(self, started):
        self._loop, self._task = asyncio.get_running_loop(), asyncio.current_task()
        try:
            with suppress(asyncio.CancelledError):
                async with open_daemon(*self._arguments) as opened:
                    started.set_result(opened)
                    await opened.daemon.run(opened.broker)
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)
