"""The figures of docs/makeup.md, on the departures in ../shared. Times are real; bags and the hall are modelled.

    python -m benchmarks.makeup optimum                # the search against brute force, on small random problems
    python -m benchmarks.makeup best [--seconds 10]    # margin 0, against the best known plans
    python -m benchmarks.makeup columns [--seconds 10] # column generation on the same days
    python -m benchmarks.makeup packing [--seconds 10] # margin 0, on the two days that barely fit
    python -m benchmarks.makeup margin [--days 16 19] [--margins 0 5 10]  # random arrivals, against the greedy rule

It exits with 1 if a target is missed.
"""

import argparse
import csv
import math
import sys
from collections.abc import Iterator
from pathlib import Path

from adapters.flights_file.departures import read_departures
from adapters.outbound.airport_file import read_table
from dispatcher.outbound.budget import Budget
from dispatcher.outbound.makeup.greedy import greedy
from dispatcher.outbound.makeup.problem import DEFAULT_MARGIN_MINUTES, Problem, build_problem
from dispatcher.outbound.makeup.simulation import simulate
from dispatcher.outbound.makeup.solver import Method, Result, solve, warm_up
from dispatcher.outbound.makeup.table import MakeupTable

SHARED = Path(__file__).parents[2] / "shared"
DEPARTURES = SHARED / "data" / "departures"


def read_problem(day: str, airport: str = "makeup-hub", margin: int = 0) -> Problem:
    site, hall, _ = read_table(SHARED / "outbound" / "airports" / f"{airport}.toml", MakeupTable)
    return build_problem(read_departures(DEPARTURES / day, site.tz)[0], hall, site.tz, margin)


def planned(problem: Problem, flags: argparse.Namespace, method: Method = "search") -> tuple[Result, bool, str]:
    """Also whether every flight is placed without a violation, and the figures in words."""
    warm_up(method)
    budget = Budget(flags.seconds)
    result = solve(problem, budget, method, flags.seed)
    cost = result.evaluation.cost
    words = (
        f"{budget.elapsed:4.1f} s  unassigned {cost.unassigned_flights}  violations {cost.violations}  "
        f"total {cost.total:.2f}  peak {cost.peak_utilization:.2f}"
    )
    return result, not cost.unassigned_flights and not cost.violations, words


def optimum(flags: argparse.Namespace) -> Iterator[tuple[bool, str]]:
    from tests.support.makeup import brute_force, small_problem

    found = 0
    for seed in range(flags.cases):
        problem = small_problem(seed)
        cost, (bags, total) = solve(problem, Budget(), seed=flags.seed).evaluation.cost, brute_force(problem)
        found += not cost.violations and cost.unassigned_bags == bags and math.isclose(cost.total, total)
    yield found == flags.cases, f"the optimum in {found} of {flags.cases} cases"


def best(flags: argparse.Namespace, method: Method = "search") -> Iterator[tuple[bool, str]]:
    for known in csv.DictReader((DEPARTURES / "makeup-best-known.csv").read_text().splitlines()):
        result, sound, words = planned(read_problem(known["day"], known["airport"]), flags, method)
        target = float(known["best_known"])
        if method == "search":
            yield (
                sound and result.evaluation.cost.total <= target,
                f"{known['day']:21} {words}  best known {target:.2f}",
            )
        else:
            bound = "none" if result.bound is None else f"{result.bound:.3f}"
            yield sound and (result.bound or 0) <= target, f"{known['day']:21} {words}  bound {bound}"


def columns(flags: argparse.Namespace) -> Iterator[tuple[bool, str]]:
    return best(flags, "columns")


def packing(flags: argparse.Namespace) -> Iterator[tuple[bool, str]]:
    for day in (20, 21):
        _, sound, words = planned(read_problem(f"hub/2025-12-{day}.csv"), flags)
        yield sound, f"hub {day}  {words}"


def margin(flags: argparse.Namespace) -> Iterator[tuple[bool, str]]:
    for day in flags.days:
        for minutes in flags.margins:
            problem = read_problem(f"hub/2025-12-{day}.csv", margin=minutes)
            result, sound, words = planned(problem, flags)
            rule_plan = greedy(problem)
            own, rule = simulate(problem, [result.plan, rule_plan], flags.seed)
            lower = 1 - own.peak_utilization / rule.peak_utilization
            yield (
                minutes != DEFAULT_MARGIN_MINUTES or (sound and own.left_bags < 5 and lower >= 0.6),
                f"hub {day}  margin {minutes:2}  {words}  "
                f"at random: left {own.left_bags:.1f} (worst {own.most_left_bags})  "
                f"peak {own.peak_utilization:.2f}, {lower:.0%} below greedy's {rule.peak_utilization:.2f} "
                f"(left {rule.left_bags:.1f}, unassigned {rule_plan.count(None)})",
            )


def main() -> None:
    parts = {part.__name__: part for part in (optimum, best, columns, packing, margin)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--days", type=int, nargs="+", default=[16, 19])
    parser.add_argument("--margins", type=int, nargs="+", default=[DEFAULT_MARGIN_MINUTES])
    flags, missed = parser.parse_args(), False
    for met, line in parts[flags.part](flags):
        print(line + ("" if met else "  MISSED"), flush=True)
        missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
