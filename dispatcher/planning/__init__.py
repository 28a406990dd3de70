"""From flights to the optimiser's problem, and from its solution to a plan."""

from dispatcher.planning.advice.alternatives import DEEPENED_WEIGHTS, answer_weight, deepen, find_alternatives
from dispatcher.planning.advice.board import Board, draw_board
from dispatcher.planning.advice.explanation import Explanation, explain
from dispatcher.planning.plan import (
    DEFAULT_WEIGHT,
    Alternative,
    Alternatives,
    Assignment,
    Objective,
    Plan,
    PlanCost,
    Unassigned,
)
from dispatcher.planning.scoring import GivenPlan, score
from dispatcher.planning.snapshot import Snapshot
from dispatcher.planning.terms import ChangeCost, PeakTerm, Robustness, ServiceTerm, Tuning
from dispatcher.planning.whole_file import whole_file
from dispatcher.planning.window import Window

__all__ = [
    "DEEPENED_WEIGHTS",
    "DEFAULT_WEIGHT",
    "Alternative",
    "Alternatives",
    "Assignment",
    "Board",
    "ChangeCost",
    "Explanation",
    "GivenPlan",
    "Objective",
    "PeakTerm",
    "Plan",
    "PlanCost",
    "Robustness",
    "ServiceTerm",
    "Snapshot",
    "Tuning",
    "Unassigned",
    "Window",
    "answer_weight",
    "deepen",
    "draw_board",
    "explain",
    "find_alternatives",
    "score",
    "whole_file",
]
