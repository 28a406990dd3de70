"""What a search reports on the way, and at its end."""

from dataclasses import dataclass

from hggls.evaluation import Cost, Evaluation
from hggls.solution import Solution


@dataclass(frozen=True)
class Improvement:
    """A solution better than all that the search found before it.

    Attributes:
        solution: The new best solution.
        objective: Its `Cost.objective` plus the further terms.
        violations: Its `Cost.violations`.
        seconds: The time since the search began.
        moves: How many moves all threads have evaluated so far; 0 for the method "mip".
    """

    solution: Solution
    objective: float
    violations: int
    seconds: float
    moves: int


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`.

    Attributes:
        solution: The best solution found.
        evaluation: That solution, as `evaluate` costs it.
        seconds: How long the search took, compiling not counted.
        moves: How many moves all threads evaluated; 0 for the method "mip".
        iterations: The same work in the unit of `MaxIterations`, for the average thread.
        lower_bound: No solution free of violations has a lower objective. Only "mip" gives one.
        proven: Whether "mip" proved the solution optimal, to within 0.001%.
    """

    solution: Solution
    evaluation: Evaluation
    seconds: float
    moves: int = 0
    iterations: int = 0
    lower_bound: float | None = None
    proven: bool = False

    @property
    def cost(self) -> Cost:
        """Short for `evaluation.cost`."""
        return self.evaluation.cost
