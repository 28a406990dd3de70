"""A real Mosquitto on a free loopback port, and a client that records the messages there."""

import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import paho.mqtt.client as paho
import pytest

_reservations = []


def require_program(name):
    """Its path. Without it the test is skipped, or fails in CI."""
    path = shutil.which(name, path=f"{os.environ.get('PATH', '')}:/usr/sbin:/usr/local/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{name} is not installed")
    return path


def free_port():
    """On Linux it stays bound, so that it is handed to no one else. A server with SO_REUSEADDR can still listen."""
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    port = reservation.getsockname()[1]
    _reservations.append(reservation) if sys.platform == "linux" else reservation.close()
    return port


def wait_until(condition, timeout=60, what="the condition"):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(0.02)
    return value


class Mosquitto:
    """Keeps its sessions in `folder` over a restart. `config` is added to the listener's settings."""

    def __init__(self, folder, config="allow_anonymous true"):
        self._program = require_program("mosquitto")
        self.folder = Path(folder) / "mosquitto"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._process = None
        (self.folder / "mosquitto.conf").write_text(
            f"user {getpass.getuser()}\n"
            f"persistence true\npersistence_location {self.folder}/\n"
            "max_queued_messages 1000000\nmax_inflight_messages 1000\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\n{config or 'allow_anonymous true'}\n"
        )

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with (self.folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                [self._program, "-c", self.folder / "mosquitto.conf"], stdout=log, stderr=log
            )
        wait_until(self._listening, what="Mosquitto to listen")

    def stop(self):
        self._process.terminate()
        self._process.wait()

    def kill(self):
        self._process.kill()
        self._process.wait()

    def reload(self):
        def reloads():
            return (self.folder / "log").read_text().count("Reloading config")

        before = reloads()
        self._process.send_signal(signal.SIGHUP)
        wait_until(lambda: reloads() > before, what="Mosquitto to reload")

    def restart(self):
        self.stop()
        self.start()

    def _listening(self):
        if self._process.poll() is not None:
            raise RuntimeError(f"Mosquitto ended:\n{(self.folder / 'log').read_text()}")
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def retained(port, topic="#"):
    """What the broker retains now, by topic."""
    with Listener(port, topic) as newcomer:
        newcomer.publish("marker", "the retained messages come before this is confirmed")
        return {name: payload for name, payload in newcomer.latest.items() if name != "marker"}


class Listener:
    """Records every message under `topic`, and reconnects by itself. With a `session` name it misses none."""

    def __init__(self, port, topic="#", session=""):
        self.messages = []
        self.latest = {}
        self._port = port
        self._subscribed = threading.Event()
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2, session, clean_session=not session)
        self.client.reconnect_delay_set(0.1, 0.1)
        self.client.max_inflight_messages_set(1000)
        self.client.on_connect = lambda client, *_: client.subscribe(topic, qos=1)
        self.client.on_subscribe = lambda *_: self._subscribed.set()
        self.client.on_message = self._record

    def __enter__(self):
        self.client.connect("127.0.0.1", self._port)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.loop_start()
        assert self._subscribed.wait(60), "the broker did not confirm the subscription"
        return self

    def __exit__(self, *_):
        self.client.disconnect()
        self.client.loop_stop()

    def publish(self, topic, payload, retain=False):
        """Returns once the broker has accepted the message."""
        data = payload if isinstance(payload, bytes | str) else json.dumps(payload)
        wait_until(self.client.is_connected, what="the listener's connection")
        sent = self.client.publish(topic, data, qos=1, retain=retain)
        if sent.rc == paho.MQTT_ERR_NO_CONN:  # lost just now; the message goes out on the next connection
            sent.rc = paho.MQTT_ERR_SUCCESS
        sent.wait_for_publish(60)

    def wait(self, topic, predicate=lambda _: True, timeout=60):
        """Returns the topic's latest JSON payload, once it satisfies `predicate`."""

        def matching():
            payload = self.latest.get(topic)
            return payload if payload and predicate(json.loads(payload)) else None

        try:
            return json.loads(wait_until(matching, timeout))
        except TimeoutError:
            raise TimeoutError(f"after {timeout} s, {topic} holds {self.latest.get(topic)!r:.2000}") from None

    def _record(self, _client, _userdata, message):
        self.messages.append((message.topic, message.payload))
        self.latest[message.topic] = message.payload
