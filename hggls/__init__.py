"""The optimiser: arrays in, arrays out. The names in `__all__` are its public surface."""

from hggls.evaluation import Cost, Evaluation, FlightOutcome, evaluate
from hggls.problem import NO_TARGET, UNREACHABLE, Conflict, Deferral, Handling, Peak, Problem
from hggls.result import Improvement, Result
from hggls.service import Service
from hggls.solution import UNPLACED, Solution
from hggls.solver import METHODS, RouteChoices, is_compiled, route_choices, route_options, solve, warm_up
from hggls.stop import FirstOf, MaxIterations, MaxSeconds, Signal, Stalled, StoppingRule

__all__ = [
    "METHODS",
    "NO_TARGET",
    "UNPLACED",
    "UNREACHABLE",
    "Conflict",
    "Cost",
    "Deferral",
    "Evaluation",
    "FirstOf",
    "FlightOutcome",
    "Handling",
    "Improvement",
    "MaxIterations",
    "MaxSeconds",
    "Peak",
    "Problem",
    "Result",
    "RouteChoices",
    "Service",
    "Signal",
    "Solution",
    "Stalled",
    "StoppingRule",
    "evaluate",
    "is_compiled",
    "route_choices",
    "route_options",
    "solve",
    "warm_up",
]
