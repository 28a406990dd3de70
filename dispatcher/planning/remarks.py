"""What the board shows beside a rolling plan, and no window holds. Times are minutes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dispatcher.flights import Flight
from dispatcher.learning.learnt import Learnt


class Finished(NamedTuple):
    flight: Flight
    carousel: str
    at: int


class Remarks(NamedTuple):
    finished: Sequence[Finished] = ()
    """The flights that have lately come off their carousels."""
    likely_retimed: Mapping[str, int] = {}
    """By id, the scheduled time of another flight that may have taken its place."""
    learnt: Learnt | None = None
