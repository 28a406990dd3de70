"""Runs HiGHS within a budget."""

from typing import Any

import highspy

from dispatcher.outbound.budget import Budget


def new_highs(seed: int = 0, **options: float | str | bool) -> Any:
    """A solver that prints nothing."""
    highs: Any = highspy.Highs  # it has no type hints of its own
    solver = highs()
    for name, value in {"output_flag": False, "random_seed": seed % 2**31, **options}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name} = {value}")
    return solver


def run(solver: Any, budget: Budget) -> bool:
    """Whether it reached the optimum. The callbacks also give Python the chance to notice Ctrl-C."""

    def stop_if_spent(event: Any) -> None:
        if budget.spent:
            event.interrupt()

    callbacks = solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt
    solver.setOptionValue("time_limit", solver.getRunTime() + budget.remaining)  # its clock adds up all runs
    for callback in callbacks:
        callback.subscribe(stop_if_spent)
    try:
        solver.run()
    finally:
        for callback in callbacks:
            callback.unsubscribe(stop_if_spent)
    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)
