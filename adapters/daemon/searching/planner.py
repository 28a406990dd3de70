"""When to search, and when to publish what the search has found."""

import asyncio
import time
from typing import NoReturn

import structlog

from adapters.daemon.coordinator import Coordinator
from adapters.daemon.faults import Faults
from adapters.daemon.intake import Intake
from adapters.daemon.searching.searches import Search, Searches
from adapters.daemon.threads import in_thread
from adapters.settings import SearchSettings
from dispatcher.rolling import Task

_POLL_SECONDS = 0.25
_GRACE_SECONDS = 0.4
"""How long past its time a first search is waited for, before the plan goes out without it."""
_BETWEEN_IMPROVEMENTS_SECONDS = 1.0
_BURST_PAUSE_SECONDS = 0.6

log = structlog.get_logger()


class Planner:
    """Each round is a short search that nothing interrupts, a plan, and a long search that any change ends.

    So under a steady stream of events every plan has still been searched, and none waits long for its search.
    """

    def __init__(
        self, coordinator: Coordinator, intake: Intake, searches: Searches, settings: SearchSettings, faults: Faults
    ) -> None:
        self._coordinator = coordinator
        self._intake = intake
        self._searches = searches
        self._settings = settings
        self._faults = faults
        self._searched: Task | None = None

    async def run(self) -> NoReturn:
        while True:
            try:
                await self._step()
            except Exception as error:
                log.exception("planning failed")
                self._faults.report("search", f"Planning failed: {error!r}. The last plan stands.", seconds=60)
                await asyncio.sleep(1)

    async def _step(self) -> None:
        await self._intake.wait_for_backlog(_BURST_PAUSE_SECONDS)
        if self._searches.available() and self._worth_searching():
            await self._round()
        elif self._coordinator.needs_plan():
            await self._coordinator.adopt()
            await asyncio.sleep(self._settings.first_seconds)
        else:
            await self._coordinator.wakeup.wait(_POLL_SECONDS)

    def _worth_searching(self) -> bool:
        return self._searched is None or self._coordinator.outdates(self._searched)

    async def _round(self) -> None:
        task = self._searched = self._coordinator.task()
        if not task.has_choices:
            await self._coordinator.adopt(task, task.initial)
            await asyncio.sleep(self._settings.first_seconds / 2)
            return
        initial = await in_thread("problem", lambda: task.initial)
        first = self._searches.start(task.problem, initial, self._settings.first_seconds)
        await asyncio.wait([first.result], timeout=self._settings.first_seconds + _GRACE_SECONDS)
        await self._finish_first(task, first)
        if not first.result.done() or first.result.exception():
            self._searched = None
        elif self._settings.budget_seconds and not self._worth_searching():
            await self._improve(task, self._searches.start(task.problem, first.best, self._settings.budget_seconds))

    async def _finish_first(self, task: Task, first: Search) -> None:
        """Publishes plans while a late search runs, then adopts its result. In a huge window every search is late."""
        while not (first.result.done() or first.hangs()):
            if self._coordinator.needs_plan():
                await self._coordinator.adopt(task, first.best)
            await asyncio.wait([first.result], timeout=_POLL_SECONDS)
        await self._coordinator.adopt(task, first.best)

    async def _improve(self, task: Task, search: Search) -> None:
        adopted, adopted_at = search.best, time.monotonic()
        try:
            while not (search.result.done() or search.hangs() or self._worth_searching()):
                is_due = search.best != adopted and time.monotonic() - adopted_at >= _BETWEEN_IMPROVEMENTS_SECONDS
                if is_due or self._coordinator.needs_plan():
                    adopted, adopted_at = search.best, time.monotonic()
                    await self._coordinator.adopt(task, adopted)
                await self._coordinator.wakeup.wait(_POLL_SECONDS)
        finally:
            search.stop()
        if search.best != adopted:
            await self._coordinator.adopt(task, search.best)
