"""Runs past days under the dispatcher and under rules of thumb, and compares the simulated results."""

from dispatcher.replay.comparison import Comparison, compare
from dispatcher.replay.days import Day, split_days
from dispatcher.replay.headroom import Headroom, find_headroom
from dispatcher.replay.outcome import Outcome
from dispatcher.replay.setup import Setup
from dispatcher.replay.trials import (
    DISPATCHER,
    LEAST_LOADED,
    ONE_AT_A_TIME,
    RECORDED,
    Trial,
    TrialResult,
    plan_trials,
    run_trial,
)

__all__ = [
    "DISPATCHER",
    "LEAST_LOADED",
    "ONE_AT_A_TIME",
    "RECORDED",
    "Comparison",
    "Day",
    "Headroom",
    "Outcome",
    "Setup",
    "Trial",
    "TrialResult",
    "compare",
    "find_headroom",
    "plan_trials",
    "run_trial",
    "split_days",
]
