"""Observed times in, durations out: from files by `fitting`, and live by `Drift`."""

from dispatcher.learning.drift import Drift, DriftState
from dispatcher.learning.learnt import Learnt

__all__ = ["Drift", "DriftState", "Learnt"]
