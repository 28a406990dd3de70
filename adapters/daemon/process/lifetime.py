"""Runs the process until SIGTERM or Ctrl-C, and then ends it within two seconds."""

import asyncio
import gc
import os
import signal
import sys
import threading
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, NoReturn

_SIGNALS = (signal.SIGTERM, signal.SIGINT)
_FORCED_EXIT_SECONDS = 1.5


def exit_on_signal() -> None:
    """Makes a signal end the process at once. For the time before anything has been opened."""
    gc.disable()  # until `run_until_signal`: the imports in between leave little to collect
    for number in _SIGNALS:
        signal.signal(number, lambda *_: os._exit(0))


def run_until_signal(main: Coroutine[Any, Any, None]) -> NoReturn:
    # Threads that want the interpreter lock get it sooner, which keeps the loop quick beside the alternatives.
    sys.setswitchinterval(0.001)
    # The collector need not walk all that was imported, nor run after every few messages of a burst.
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()
    loop = asyncio.new_event_loop()
    task = loop.create_task(main)
    for number in _SIGNALS:
        loop.add_signal_handler(number, lambda: task.cancelling() or task.cancel())
        signal.signal(number, _schedule_forced_exit)  # the loop still gets the signal through its own pipe
    with suppress(asyncio.CancelledError):
        loop.run_until_complete(task)
    _exit()


def _schedule_forced_exit(*_: object) -> None:
    """All that was acknowledged or published is on disk already, so cutting the shutdown short loses nothing."""
    timer = threading.Timer(_FORCED_EXIT_SECONDS, os._exit, [0])
    timer.daemon = True
    timer.start()


def _exit() -> NoReturn:
    """Skips the interpreter's clean-up, which would wait for a blocked connect and free memory that a search uses."""
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(0)
