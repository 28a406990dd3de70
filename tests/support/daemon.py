"""The real `dispatcher run`, as a child process on a free HTTP port."""

import json
import os
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from pathlib import Path

from tests.support.mosquitto import wait_until

DISPATCHER = [sys.executable, "-m", "adapters.cli"]
FRUGAL = {
    "DISPATCHER_SEARCH__THREADS": "1",
    "DISPATCHER_SEARCH__STALL_SECONDS": "0.2",
    "DISPATCHER_SEARCH__HANG_SECONDS": "600",  # or a busy machine would raise an alert
}
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def request(url, body=None):
    """Returns the status and the text of a GET, or of a POST where there is a `body`."""
    data = None if body is None else json.dumps(body).encode()
    try:
        with _DIRECT.open(
            urllib.request.Request(url, data, {"Content-Type": "application/json"}), timeout=60
        ) as answer:
            return answer.status, answer.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


class Daemon:
    def __init__(self, folder, airport, broker_url, *arguments, env=None, program=DISPATCHER, state=None):
        self.folder = Path(folder)
        self.folder.mkdir(exist_ok=True)
        self.state = state or self.folder / "state"
        self.command = [*program, "run", "--airport", str(airport), "--state", str(self.state), "--http", "127.0.0.1:0"]
        self.command += [*(["--broker", broker_url] if broker_url else []), *map(str, arguments)]
        self.env = {**os.environ, **FRUGAL, **(env or {})}
        self.process = None
        self.url = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()

    def launch(self):
        with (self.folder / "daemon.out").open("wb") as out, (self.folder / "daemon.log").open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=out, stderr=log, env=self.env)

    def start(self):
        """Returns once the daemon has printed its console's address."""
        self.launch()
        self.url = wait_until(self._address, timeout=120, what="the daemon's address")

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def log(self):
        return (self.folder / "daemon.log").read_text()

    def output(self):
        return (self.folder / "daemon.out").read_text()

    def request(self, path, body=None):
        return request(self.url + path, body)

    def _address(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"the daemon ended with status {self.process.returncode}:\n{self.log()}")
        found = re.search(r"Console: (http://\S+)/\n", self.output())
        return found and found[1]
