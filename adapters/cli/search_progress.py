"""Shows on standard error how a search is going, and lets Ctrl-C end it early."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import hggls

Report = Callable[[hggls.Improvement], None]


def show_progress(title: str) -> AbstractContextManager[Report]:
    """One line that changes on a terminal; in a log, a new line each time the search has run twice as long."""
    return _changing_line(title) if sys.stderr.isatty() else _log_lines(title)


def summary_of(result: hggls.Result) -> str:
    moves = f", {result.moves:,} moves" if result.moves else ""
    return f"searched for {result.seconds:.1f} s{moves}: {_cost_text(*result.cost.rank)}"


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the best plan so far is kept. The second ends the program."""
    interrupted = threading.Event()

    def on_interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def _changing_line(title: str) -> Iterator[Report]:
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as progress:
        task = progress.add_task(title, total=None)
        yield lambda best: progress.update(task, description=f"{title}: {_cost_text(best.violations, best.objective)}")


@contextmanager
def _log_lines(title: str) -> Iterator[Report]:
    due = 0.0

    def report(best: hggls.Improvement) -> None:
        nonlocal due
        if best.seconds >= due:
            due = max(0.25, 2 * best.seconds)
            print(f"{best.seconds:6.1f} s  {_cost_text(best.violations, best.objective)}", file=sys.stderr)

    print(title, file=sys.stderr)
    yield report


def _cost_text(violations: int, objective: float) -> str:
    return f"cost {objective:.4f}" + (f", violations {violations:,}" if violations else "")
