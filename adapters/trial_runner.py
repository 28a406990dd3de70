"""Runs a replay's trials on several cores, and shows progress."""

import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

from dispatcher.replay import Trial, TrialResult, run_trial
from hggls.cores import usable_cores


def run_trials(trials: Sequence[Trial], processes: int | None = None) -> list[tuple[Trial, TrialResult]]:
    """The results come in the order of the trials, so sums over them do not depend on the number of processes."""
    console = Console(stderr=True, markup=False, highlight=False)
    columns = SpinnerColumn(), "Replaying days and policies", MofNCompleteColumn(), TimeElapsedColumn()
    results: dict[int, TrialResult] = {}
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        for index, result in progress.track(_completed(trials, processes or usable_cores()), total=len(trials)):
            results[index] = result
            if not console.is_terminal:
                day, _, policy, _ = trials[index]
                traffic = f", {day.traffic:g} times the traffic" if day.traffic != 1 else ""
                console.print(f"{len(results)}/{len(trials)} {day.date} {policy}{traffic}")
    return [(trial, results[index]) for index, trial in enumerate(trials)]


def _completed(trials: Sequence[Trial], processes: int) -> Iterator[tuple[int, TrialResult]]:
    if processes == 1 or len(trials) == 1:
        yield from enumerate(map(run_trial, trials))
        return
    # With the default handler, Ctrl-C ends a worker at once and without a traceback.
    pool = ProcessPoolExecutor(processes, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_DFL))
    try:
        indices = {pool.submit(run_trial, trial): index for index, trial in enumerate(trials)}
        for future in as_completed(indices):
            yield indices[future], future.result()
    finally:
        pool.shutdown(cancel_futures=True)
