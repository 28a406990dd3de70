"""Two real daemons on one PostgreSQL."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.rig import metric
from tests.support.daemon import Daemon
from tests.support.mosquitto import wait_until
from tests.support.postgresql import PostgreSQL

TIMEOUT_SECONDS = 120


class Pair(NamedTuple):
    database: PostgreSQL
    url: str
    daemons: tuple[Daemon, Daemon]

    def roles(self) -> tuple[Daemon, Daemon]:
        """The leader and the other one, once exactly one of them says that it leads."""

        def settled() -> tuple[Daemon, Daemon] | None:
            first, second = map(leads, self.daemons)
            return None if first == second else self.daemons if first else self.daemons[::-1]

        return wait_until(settled, TIMEOUT_SECONDS, "one leader")

    def wait_for_standby(self) -> None:
        wait_until(lambda: metric(self.roles()[0], "dispatcher_standbys"), 300, "a standby with its search loaded")


def leads(daemon: Daemon) -> bool:
    return json.loads(daemon.request("/readyz")[1])["role"] == "leader"


@contextmanager
def running_pair(folder: Path, airport_file: Path, broker_url: str, **environment: str) -> Iterator[Pair]:
    with PostgreSQL(durable=True) as database:
        url = database.new_database()
        first, second = (
            Daemon(Path(folder, name), airport_file, broker_url, "--clock", "feed", state=url, env=environment)
            for name in "ab"
        )
        with first, second:
            yield Pair(database, url, (first, second))
