"""A real PostgreSQL of our own on a free loopback port."""

import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.support.mosquitto import free_port, require_program, wait_until

PASSWORD = "tr0ub4dor-and-3"


class PostgreSQL:
    """The account `dispatcher` owns each database, and has no other right. Only a `durable` server syncs."""

    def __init__(self, durable=False):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self._programs = Path(debian[-1] if debian else require_program("initdb")).resolve().parent
        self._account = {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {}
        self._durable, self._numbers = durable, itertools.count()
        self.port = free_port()

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="postgresql-"))
        if self._account:
            shutil.chown(self._folder, "nobody")
        initdb = [self._programs / "initdb", "--no-sync", "--no-locale", "-E", "UTF8", "-U", "admin", "data"]
        subprocess.run(initdb, cwd=self._folder, check=True, capture_output=True, **self._account)
        rules = "host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (self._folder / "data" / "pg_hba.conf").write_text(rules)
        self.start()
        self.run(f"CREATE ROLE dispatcher LOGIN PASSWORD '{PASSWORD}'")
        return self

    def __exit__(self, *_):
        self.stop(crash=True)
        shutil.rmtree(self._folder)

    def start(self):
        settings = (
            f"port={self.port}",
            "listen_addresses=127.0.0.1",
            "unix_socket_directories=",
            f"fsync={self._durable}",
        )
        command = [self._programs / "postgres", "-D", "data", *(f"--{setting}" for setting in settings)]
        with (self._folder / "log").open("ab") as log:
            self._process = subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log, **self._account)
        wait_until(self._answers, what="PostgreSQL to start")

    def stop(self, crash=False):
        """After a `crash` it has to recover from its log."""
        self._process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
        self._process.wait()

    def new_database(self, options=""):
        """Returns its address."""
        name = f"airport{next(self._numbers)}"
        self.run(f"CREATE DATABASE {name} OWNER dispatcher {options}")
        return f"postgresql://dispatcher:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def run(self, statement, url="/postgres"):
        """As the administrator, in the database that `url` names. Returns the rows."""
        name = url.rpartition("/")[2]
        with psycopg.connect(host="127.0.0.1", port=self.port, user="admin", dbname=name, autocommit=True) as admin:
            cursor = admin.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def _answers(self):
        if self._process.poll() is not None:
            raise RuntimeError(f"PostgreSQL ended:\n{(self._folder / 'log').read_text()}")
        with suppress(psycopg.OperationalError):
            return self.run("SELECT 1")
