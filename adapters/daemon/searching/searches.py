"""Runs searches on threads, and reports those that fail or hang."""

import asyncio
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import structlog

import hggls
from adapters.daemon.faults import Faults
from adapters.daemon.threads import in_thread
from adapters.metrics import Metrics
from adapters.settings import SearchSettings
from hggls.cores import usable_cores

_PAUSE_AFTER_FAILURE_SECONDS = 5
_MOST_UNFINISHED = 3
_LONGEST_COMPILE_SECONDS = 600
_FALLBACK = "Flights get their belts from the simple rule."

log = structlog.get_logger()


class Search:
    """One call of the optimiser. `best` is always a complete solution, whatever becomes of the call."""

    def __init__(self, problem: hggls.Problem, initial: hggls.Solution, seconds: float, settings: SearchSettings):
        self.best = initial
        self.started = self._improved = time.monotonic()
        self._ends = self.started + seconds
        self._settings = settings
        self._signal = threading.Event()
        stop = hggls.FirstOf(
            hggls.MaxSeconds(seconds), hggls.Stalled(settings.stall_seconds), hggls.Signal(self._signal)
        )
        # One core is left to the event loop and the alternatives.
        threads = settings.threads or max(1, usable_cores() - 1)
        seed = time.monotonic_ns() % 2**31
        self.result = in_thread(
            "search",
            lambda: hggls.solve(problem, stop, seed=seed, threads=threads, initial=initial, on_improvement=self._keep),
        )

    def stop(self) -> None:
        self._signal.set()
        self._ends = min(self._ends, time.monotonic())

    def hangs(self) -> bool:
        due = min(self._ends, self._improved + self._settings.stall_seconds)
        return not self.result.done() and time.monotonic() > due + self._settings.hang_seconds

    def _keep(self, improvement: hggls.Improvement) -> None:
        self.best, self._improved = improvement.solution, time.monotonic()


class Searches:
    def __init__(self, settings: SearchSettings, faults: Faults, metrics: Metrics, on_end: Callable[[], None]) -> None:
        self.prepared = False
        """The compiled code is loaded, or will never be."""
        self._settings = settings
        self._faults = faults
        self._metrics = metrics
        self._on_end = on_end
        self._running: set[Search] = set()
        self._hung: set[Search] = set()
        self._paused_until = 0.0

    async def prepare(self) -> None:
        try:
            async with asyncio.timeout(_LONGEST_COMPILE_SECONDS):
                if not await in_thread("warm-up", hggls.is_compiled):
                    self._faults.report("compiling", f"Compiling the search, once, for up to a minute. {_FALLBACK}")
                    await _compile_in_subprocess()
                await in_thread("warm-up", hggls.warm_up)
        except Exception as error:
            self._fail(f"The search could not be compiled: {error!r}.", error)
        self._faults.clear("compiling")
        self.prepared = True
        self._on_end()

    @property
    def busy(self) -> bool:
        return bool(self._running)

    @property
    def usable(self) -> bool:
        return self.prepared and "search" not in self._faults.active()

    def available(self) -> bool:
        """Whether a search may start. A thread cannot be killed, so the number of hung searches is capped."""
        for search in [search for search in self._running if search.hangs()]:
            search.stop()
            self._running.remove(search)
            self._hung.add(search)
            self._metrics.observe_search(time.monotonic() - search.started, 0, "failed")
            self._fail("The search hangs.")
        unfinished = len(self._running) + len(self._hung)
        return self.prepared and unfinished < _MOST_UNFINISHED and time.monotonic() >= self._paused_until

    def start(self, problem: hggls.Problem, initial: hggls.Solution, seconds: float) -> Search:
        search = Search(problem, initial, seconds, self._settings)
        self._running.add(search)
        search.result.add_done_callback(lambda _: self._ended(search))
        return search

    def _ended(self, search: Search) -> None:
        self._running.discard(search)
        if error := search.result.exception():
            self._metrics.observe_search(time.monotonic() - search.started, 0, "failed")
            self._fail(f"The search failed: {error!r}.", error)
        elif search not in self._hung:
            result = search.result.result()
            search.best = result.solution
            self._metrics.observe_search(result.seconds, result.moves)
            self._faults.clear("search")
        self._hung.discard(search)
        self._on_end()

    def _fail(self, cause: str, error: BaseException | None = None) -> None:
        if error:
            log.error("search failed", exc_info=error)
        self._faults.report("search", f"{cause} {_FALLBACK}")
        self._paused_until = time.monotonic() + _PAUSE_AFTER_FAILURE_SECONDS


async def _compile_in_subprocess() -> None:
    """Fills the compile cache from another process, for the compiler would hold our interpreter lock for a minute."""
    quiet = asyncio.subprocess.DEVNULL
    child = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-c", "import hggls; hggls.warm_up()", stdin=quiet, stdout=quiet, stderr=quiet
    )
    try:
        await child.wait()
    finally:
        with suppress(ProcessLookupError):
            child.kill()
