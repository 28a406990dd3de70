"""A service's start command as a container or systemd would run it, in bubblewrap.

It runs as its own user, on a read-only root that holds this machine's programs and only the mounts that it declares.
"""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support.deployment import ROOT, require
from tests.support.mosquitto import wait_until

_SYSTEM = "/usr", "/bin", "/sbin", "/lib", "/lib64", "/etc/alternatives", "/etc/ld.so.cache", "/etc/passwd"
_PYTHON = sys.prefix, sys.base_prefix, *(ROOT / package for package in ("adapters", "dispatcher", "hggls"))
_AS_ROOT = os.geteuid() == 0


def copy_cache(cache, parent):
    """Returns `parent`. Leaves out the files that another test is still compiling, which are about to be renamed."""
    return shutil.copytree(cache, parent / cache.name, ignore=shutil.ignore_patterns("*.tmp.*")).parent


class Sandbox:
    def __init__(self, folder, user):
        require("bwrap")
        self._folder, self._user, self._mounts, self._made = folder, user, [], set()
        self.log = folder / f"{user}.log"
        self._mounts += "--dev", "/dev", "--proc", "/proc"
        self._make_folder(Path("/tmp"))
        for path in *_SYSTEM, *_PYTHON:
            if os.path.exists(path):
                self.mount(path, path)

    def mount(self, source, target, writable=False):
        self._make_folder(Path(target).parent)
        self._mounts += "--bind" if writable else "--ro-bind", str(source), str(target)

    def volume(self, target, holding=None):
        """A writable folder that belongs to the service. Returns its place outside."""
        outside = self._folder / f"{self._user}{target.replace('/', '-')}"
        copy_cache(holding, outside) if holding else outside.mkdir()
        for path in [outside, *outside.rglob("*")] if _AS_ROOT else ():
            os.chown(path, self._user, self._user)
        self.mount(outside, target, writable=True)
        return outside

    def mount_python_again(self):
        """For a checkout under /tmp, which a volume has just covered."""
        self._made = {folder for folder in self._made if Path("/tmp") not in folder.parents}
        for path in _PYTHON:
            if Path(path).is_relative_to("/tmp"):
                self.mount(path, path)

    @contextmanager
    def running(self, command, environment, network=True):
        """Yields a function that waits until the service has printed a text, and returns all that it has printed."""
        user = str(self._user)
        if _AS_ROOT:
            identity = ["--cap-add", "CAP_SETUID", "--cap-add", "CAP_SETGID"]
            command = ["setpriv", "--reuid", user, "--regid", user, "--clear-groups", "--no-new-privs", *command]
        else:
            identity = ["--unshare-user", "--uid", user, "--gid", user]
        options = [
            *self._mounts,
            "--remount-ro",
            "/",
            "--chdir",
            "/",
            *identity,
            *([] if network else ["--unshare-net"]),
        ]
        environment = {"PATH": "/usr/sbin:/usr/bin:/bin", "PYTHONPATH": str(ROOT), **environment}
        with self.log.open("w") as log:
            process = subprocess.Popen(
                ["bwrap", *options, *command], env=environment, stdout=log, stderr=log, start_new_session=True
            )

        def printed(text):
            def has_printed():
                assert process.poll() is None, self.log.read_text()
                return text in self.log.read_text()

            wait_until(has_printed, what=text)
            return self.log.read_text()

        try:
            yield printed
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _make_folder(self, folder):
        for each in [*reversed(folder.parents), folder][1:]:
            if each not in self._made:
                self._made.add(each)
                self._mounts += "--perms", "0755", "--dir", str(each)
