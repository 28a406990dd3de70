"""What the dispatcher hands out to be worked on elsewhere. It is immutable, so any thread may read it."""

from dataclasses import dataclass

import hggls
from dispatcher.cached import cached_property
from dispatcher.planning import Snapshot, Window
from dispatcher.planning.window import Placements
from dispatcher.planning.window_flight import WindowFlight


@dataclass(frozen=True, eq=False)
class Task:
    """One window to search."""

    window: Window
    distant: list[WindowFlight]
    version: int
    revision: int

    @property
    def problem(self) -> hggls.Problem:
        return self.window.problem

    @cached_property
    def initial(self) -> hggls.Solution:
        """The published plan, completed by the simple rule."""
        return self.window.solution()

    @property
    def has_choices(self) -> bool:
        return self.window.has_choices


@dataclass(frozen=True, eq=False)
class Draft:
    """The next plan, before it is published: the routes that a search `found` or a person `selected`, in `task`."""

    task: Task
    found: Placements
    selected: Placements | None
    is_fresh: bool
    """Whether the search worked on this very task. If not, its routes count only if they cost no more."""

    @cached_property
    def snapshot(self) -> Snapshot:
        if self.selected is not None:
            return self._with(self.selected)
        if self.is_fresh or not self.found:
            return self._with(self.found)
        return min(self._with(self.found), self._with({}), key=lambda snapshot: snapshot.evaluation.cost.rank)

    def _with(self, placements: Placements) -> Snapshot:
        return Snapshot(self.task.window, self.task.window.solution(placements)).clear_of_closures()
