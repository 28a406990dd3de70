"""The progress bar of an outbound planner, and Ctrl-C."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from adapters.cli.search_progress import interruption
from dispatcher.outbound.budget import Budget


@contextmanager
def searching(title: str, seconds: float) -> Iterator[Budget]:
    """A budget that the first Ctrl-C ends, and whose reports are shown on standard error."""
    display = _bar(title, seconds) if sys.stderr.isatty() else _log_lines(title)
    with interruption() as interrupted, display as report:
        yield Budget(seconds, interrupted, report)
    if interrupted.is_set():
        print("interrupted; this is the best plan so far", file=sys.stderr)


@contextmanager
def compiling() -> Iterator[None]:
    """Explains the wait if numba has to compile inside the block."""
    from numba.core.event import Listener, install_listener

    class Announcer(Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                print("compiling the search with numba, which is done once", file=sys.stderr)
            self.said = True

        def on_end(self, _: Any) -> None:
            pass

    with install_listener("numba:compile", Announcer()):
        yield


@contextmanager
def _bar(title: str, seconds: float) -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    started, latest = time.monotonic(), [title]

    def line() -> Table:
        elapsed, grid = time.monotonic() - started, Table.grid(padding=(0, 1))
        grid.add_row(ProgressBar(seconds, elapsed, width=24), f"{elapsed:.0f} of {seconds:g} s", Text(latest[0]))
        return grid

    def report(words: str) -> None:
        latest[0] = f"{title}: {words}"

    with Live(get_renderable=line, console=Console(stderr=True), transient=True, refresh_per_second=4):
        yield report


@contextmanager
def _log_lines(title: str) -> Iterator[Callable[[str], None]]:
    """A new line each time the search has run twice as long."""
    started, due = time.monotonic(), 0.0

    def report(words: str) -> None:
        nonlocal due
        if (elapsed := time.monotonic() - started) >= due:
            due = max(0.25, 2 * elapsed)
            print(f"{elapsed:6.1f} s  {words}", file=sys.stderr)

    print(title, file=sys.stderr)
    yield report
