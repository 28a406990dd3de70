"""How long a method may run, and where it says how it is doing."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event


@dataclass(frozen=True)
class Budget:
    """The clock runs from the moment that the budget is made."""

    seconds: float = math.inf
    cancel: Event = field(default_factory=Event)
    """Ends the search early, which then returns its best plan."""
    report: Callable[[str], None] = lambda _: None
    """Takes a few words on the best plan so far, such as `cost 123.6`."""
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancel.is_set() else max(0.0, self.seconds - self.elapsed)

    @property
    def spent(self) -> bool:
        return not self.remaining

    def share(self, fraction: float) -> "Budget":
        """A budget for one step, of that fraction of the time that is left."""
        return replace(self, seconds=self.remaining * fraction, started=time.monotonic())
