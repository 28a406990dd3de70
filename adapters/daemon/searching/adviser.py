"""Alternatives and answers about the published plan. They are worked out on threads, and no plan waits for them."""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NoReturn

import structlog

from adapters.daemon.coordinator import Coordinator
from adapters.daemon.intake import Intake
from adapters.daemon.publisher import Publisher
from adapters.daemon.searching.searches import Searches
from adapters.daemon.threads import in_thread
from dispatcher import planning
from dispatcher.errors import InputError
from dispatcher.planning import Alternative, Alternatives, Board, Explanation, Snapshot

_PAUSE_SECONDS = 0.05
"""Between two rounds of alternatives, so that a stream of plans leaves time for the feed."""
_BURST_PAUSE_SECONDS = 10
_POLL_SECONDS = 0.25
_QUESTIONS_AT_ONCE = 2

log = structlog.get_logger()


class Adviser:
    def __init__(
        self,
        coordinator: Coordinator,
        intake: Intake,
        searches: Searches,
        publisher: Publisher,
        on_change: Callable[[], None],
    ) -> None:
        self.alternatives: Alternatives | None = None
        self._known: Alternatives | None = None
        """The published alternatives plus what `deepen` has found since. The next round starts from these."""
        self._coordinator = coordinator
        self._intake = intake
        self._searches = searches
        self._publisher = publisher
        self._on_change = on_change
        self._planned = asyncio.Event()
        self._outdated = threading.Event()
        self._questions = asyncio.Semaphore(_QUESTIONS_AT_ONCE)
        self._board: tuple[Snapshot, asyncio.Future[Board]] | None = None
        coordinator.on_plan.append(lambda _: self._on_plan())

    async def run(self) -> NoReturn:
        """A round is never cut short by a newer plan, or a stream of events would leave no alternatives at all."""
        while True:
            await self._planned.wait()
            await self._intake.wait_for_backlog(_BURST_PAUSE_SECONDS)
            if self._searches.usable and (snapshot := self._coordinator.snapshot):
                self._planned.clear()
                self._outdated.clear()
                await self._advise(snapshot)
            await asyncio.sleep(_PAUSE_SECONDS)

    async def board(self) -> Board | None:
        """Computed once for each plan, however many consoles are open."""
        if (snapshot := self._coordinator.snapshot) is None:
            return None
        if self._board is None or self._board[0] is not snapshot:
            self._board = snapshot, in_thread("board", partial(planning.draw_board, snapshot))
        return await asyncio.shield(self._board[1])

    async def preview(self, weight: float) -> Alternative:
        async with self._questions:
            answer = partial(planning.answer_weight, self._searchable(), weight, self._known)
            alternative = await in_thread("preview", answer)
        self._coordinator.offer([alternative])
        return alternative

    async def explain(self, flight_id: str) -> Explanation:
        async with self._questions:
            return await in_thread("explain", partial(planning.explain, self._searchable(), flight_id))

    def _searchable(self) -> Snapshot:
        if self._coordinator.snapshot is None or not self._searches.prepared:
            raise InputError("the search is still being compiled; try again in a minute")
        return self._coordinator.snapshot

    def _on_plan(self) -> None:
        self._planned.set()
        self._outdated.set()

    async def _advise(self, snapshot: Snapshot) -> None:
        try:
            await self._deepen(snapshot, await self._find_alternatives(snapshot))
        except Exception:
            log.exception("alternatives failed")
        finally:
            self._outdated.set()

    async def _find_alternatives(self, snapshot: Snapshot) -> Alternatives:
        found = await in_thread("alternatives", partial(planning.find_alternatives, snapshot, self._known))
        self.alternatives = self._known = found
        self._coordinator.offer(found.alternatives)
        self._publisher.alternatives(found)
        self._on_change()
        return found

    async def _deepen(self, snapshot: Snapshot, known: Alternatives) -> None:
        """Searches the high weights for longer, while the plan's search is idle and until the next plan."""
        for step, weight in enumerate(planning.DEEPENED_WEIGHTS):
            while self._searches.busy and not self._planned.is_set():
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._planned.wait(), _POLL_SECONDS)
            if self._planned.is_set():
                return
            work = partial(planning.deepen, snapshot, known, weight, seed=step, cancel=self._outdated)
            self._known = known = await in_thread("alternatives", work)
