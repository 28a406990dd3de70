"""How fast and how well relinking answers any weight, against a full search at that weight.

    python -m benchmarks.weights [--full-iterations 4000] [--windows terminal-40 hub-90] [--live] [--objective O]

Everything runs on one thread. Each window is asked twice: straight after its first alternatives, and after the
deepening that the daemon does between two plans. With --live the windows go through the rolling dispatcher, whose
alternatives pay a little for each flight that they move.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import permutations
from pathlib import Path
from statistics import mean, median
from typing import TypeVar

import hggls
from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from dispatcher.airport import Airport
from dispatcher.events import Event
from dispatcher.flights import Flight
from dispatcher.planning import (
    DEEPENED_WEIGHTS,
    Alternative,
    Alternatives,
    Objective,
    Snapshot,
    answer_weight,
    deepen,
    find_alternatives,
    whole_file,
)
from dispatcher.rolling import Dispatcher

SHARED = Path(__file__).parents[2] / "shared"
WINDOWS = ("terminal-20", "terminal-40", "terminal-60", "hub-90")
WEIGHTS = (0.04, 0.13, 0.28, 0.43, 0.6, 0.8)
"""None of them is among those that the alternatives are first solved for."""

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def search(problem: hggls.Problem, iterations: int) -> hggls.Result:
    return hggls.solve(problem, hggls.MaxIterations(iterations), seed=1, threads=1)


def plan_whole(flights: list[Flight], airport: Airport, iterations: int, objective: Objective) -> Snapshot:
    window = whole_file(flights, airport, objective=objective)
    return Snapshot(window, search(window.problem, iterations).solution)


def plan_live(flights: list[Flight], airport: Airport, iterations: int, objective: Objective) -> Snapshot:
    whole = whole_file(flights, airport, objective=objective)
    dispatcher, now = Dispatcher(airport, whole.tuning, whole.weight), min(flight.arrival for flight in flights)
    for flight in flights:
        known = {"stand": flight.stand, "bags": flight.bags, "international": flight.international}
        event = Event(
            type="eta", flight=flight.number, scheduled=flight.scheduled, time=flight.arrival, sent_at=now, **known
        )
        dispatcher.apply(event, now)
    task = dispatcher.task(now)
    dispatcher.adopt(now, task, search(task.problem, iterations).solution)
    assert dispatcher.snapshot
    return dispatcher.snapshot


def is_beaten_as_shown(offered: list[Alternative]) -> bool:
    shown = [
        (cost.mean_minutes_to_bags, (cost.overloaded_belt_minutes, cost.peak_utilization))
        if cost.objective == "service"
        else (cost.mean_wait_minutes, cost.peak_utilization)
        for cost in (each.cost for each in offered)
    ]
    return any(one[0] <= other[0] and one[1] <= other[1] for one, other in permutations(shown, 2))


def deepened(snapshot: Snapshot, known: Alternatives) -> Alternatives:
    for step, weight in enumerate(DEEPENED_WEIGHTS):
        known = deepen(snapshot, known, weight, seed=step)
    return known


def answers(snapshot: Snapshot, known: Alternatives, full: list[hggls.Result]) -> str:
    found, seconds = zip(*(timed(partial(answer_weight, snapshot, weight, known)) for weight in WEIGHTS), strict=True)
    gaps = (
        f"{(answer.cost.service or answer.cost.total) / best.cost.objective - 1:.1%}"
        for answer, best in zip(found, full, strict=True)
    )
    return f"{1000 * median(seconds):.0f} / {1000 * max(seconds):.0f} ms | {' | '.join(gaps)}"


def measure(name: str, iterations: int, live: bool, objective: Objective) -> str:
    airport = read_airport(SHARED / "airports" / f"{name.split('-')[0]}.toml")
    flights = read_flights(SHARED / "data" / "windows" / f"{name}.csv", airport).flights
    snapshot = (plan_live if live else plan_whole)(flights, airport, iterations, objective)
    full = [search(snapshot.window.problem.with_weight(weight), iterations) for weight in WEIGHTS]
    first, seconds = timed(partial(find_alternatives, snapshot))
    deeper, idle_seconds = timed(partial(deepened, snapshot, first))
    offered = first.alternatives
    moved = mean(sum(move.from_carousel != move.to_carousel for move in each.moves) for each in offered)
    beaten = ", one beaten as shown" if is_beaten_as_shown(offered) else ""
    return (
        f"| {name} | {len(offered)} alternatives in {seconds:.2f} s, moving {moved:.0f} belts{beaten} "
        f"| {answers(snapshot, first, full)} |\n"
        f"| | deepened for {idle_seconds:.1f} s | {answers(snapshot, deeper, full)} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--full-iterations", type=int, default=4_000)
    parser.add_argument("--windows", nargs="+", default=WINDOWS)
    parser.add_argument("--live", action="store_true")
    parser.add_argument("--objective", choices=["service", "thesis"], default="service")
    arguments = parser.parse_args()
    hggls.warm_up()
    gaps = " | ".join(f"Gap at {weight}" for weight in WEIGHTS)
    print(f"| Window | Known | Answer, median / max | {gaps} |")
    print("| --- " * (3 + len(WEIGHTS)) + "|")
    for name in arguments.windows:
        print(measure(name, arguments.full_iterations, arguments.live, arguments.objective), flush=True)


if __name__ == "__main__":
    main()
