"""One daemon per state folder. The operating system frees the lock when the process ends, even in a crash."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dispatcher.errors import InputError


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (folder / "lock").open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as the state folder: {error.strerror}") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            holder = lock.read(20).decode(errors="replace") or "unknown"
            raise InputError(f"{folder}: already in use by another dispatcher (process {holder})") from None
        with suppress(OSError):  # a full disk must not stop the start: the process id is only for the message above
            lock.truncate(0)
            lock.write(str(os.getpid()).encode())
        yield
