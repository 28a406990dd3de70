"""What hggls/native buys: the real `cost_routes` kernel, compiled with and without its parts."""

import os
import tempfile
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context

import numba
import numpy as np
from numba.core.compiler import Compiler
from numba.experimental import jitclass

import hggls
from benchmarks.search.tables import table
from benchmarks.search.windows import generated_problem
from hggls.evaluation import OVERFLOW_COST
from hggls.native import jit
from hggls.native.structs import Array, Struct

VARIANTS = {
    "hggls/native": set(),
    "numba's own linking": {"linking"},
    "scalar loops for SIMD": {"simd"},
    "plain numba: njit, jitclass, scalar loops": {"linking", "simd", "structs"},
}


def _scalar_load_delta(state, flight, station, carousel, start, sign, commit):
    """Without the overload and peak costs, which the measured problem does not have."""
    tables, utilization = state.tables, state.utilization
    transfer, first_passenger = tables.transfer[station, carousel], tables.first_passenger[flight, carousel]
    first, last, load = tables.first_trip[flight], tables.first_trip[flight + 1], 0.0
    rate, per_bag, trip_bags = tables.arrival_rate[flight], sign * tables.per_bag[carousel], tables.bags
    fed = tables.bags_per_minute[flight]
    for minute in range(start[first] + transfer, first_passenger + tables.arrival_minutes[flight] - 1):
        bags = 0.0
        for trip in range(first, last):
            bags += min(max((minute + 1 - start[trip] - transfer) * fed, 0), trip_bags[trip])
        before = utilization[carousel, minute]
        after = before + bags * per_bag * min(max(1 - (minute + 1 - first_passenger) * rate, 0), 1)
        load += after * after - before * before + OVERFLOW_COST * (max(after, 1) - max(before, 1))
        if commit:
            utilization[carousel, minute] = after
    return load * tables.weight


def _scalar_display_delta(state, flight, station, carousel, start, sign, commit):
    tables, shown, last = state.tables, state.shown, state.tables.first_trip[flight + 1] - 1
    bags_end = start[last] + tables.minutes[last] + tables.transfer[station, carousel]
    end = max(bags_end, tables.first_passenger[flight, carousel] + tables.arrival_minutes[flight])
    room, excess = tables.display[carousel] - (sign > 0), 0
    for minute in range(tables.on_block[flight], end):
        excess += shown[carousel, minute] > room
        if commit:
            shown[carousel, minute] += sign
    return sign * excess


def _as_jitclass(value):
    if not isinstance(value, Struct):
        return value.values if isinstance(value, Array) else value
    fields = {name: _as_jitclass(getattr(value, name)) for name in value.layout}
    spec = [(name, numba.typeof(field)) for name, field in fields.items()]
    plain = jitclass(spec)(type(type(value).__name__, (), {"__init__": lambda self: None}))()
    for name, field in fields.items():
        setattr(plain, name, field)
    return plain


def _build(without: set[str], cache: str, problem: hggls.Problem, solution: hggls.Solution) -> tuple[float, np.ndarray]:
    """Compile `_cost_flight` for this process. Returns the CPU seconds that took, and the first flight's costs."""
    os.environ["HGGLS_CACHE_DIR"] = cache  # read when a kernel is defined, so set before the imports below
    if "linking" in without:
        jit.FragmentCompiler = jit.ProgramCompiler = Compiler
    if "structs" in without:
        jit.compiled = jit.kernel = numba.njit(error_model="numpy")
        jit.inlined = numba.njit(error_model="numpy", forceinline=True)

    from hggls.engine import costs
    from hggls.engine.conversion import store_solutions
    from hggls.engine.state import new_state
    from hggls.engine.tables import build_tables
    from hggls.search.route_costs import RouteCosts, cost_routes

    if "simd" in without:
        costs.load_delta, costs.display_delta = jit.inlined(_scalar_load_delta), jit.inlined(_scalar_display_delta)
    tables, found = build_tables(problem), np.full(problem.transfer.shape, np.inf)
    routes = RouteCosts(objective=found, deferral=np.zeros(found.shape))
    structs = new_state(tables, 0), store_solutions(problem, tables, [solution]), routes
    state, plans, routes = map(_as_jitclass, structs) if "structs" in without else structs

    global _cost_flight

    def _cost_flight(flight: int) -> int:
        routes.flight, state.moves = flight, 0
        cost_routes(state, plans, routes)
        return state.moves

    began = time.process_time()
    _cost_flight(0)
    return time.process_time() - began, found


def _seconds_for_a_move(flights: int) -> float:
    began = time.process_time()
    moves = sum(map(_cost_flight, range(flights)))
    return (time.process_time() - began) / moves


def report(options: Namespace) -> str:
    """Each variant has a process of its own. They take turns, so that a slow moment weighs on all alike."""
    problem = generated_problem("hub", 90, 0.2)
    solution = hggls.solve(problem, hggls.MaxIterations(50), threads=1).solution
    with ExitStack() as stack:
        processes, builds = [], []
        for without in VARIANTS.values():
            cache = stack.enter_context(tempfile.TemporaryDirectory())
            processes.append(stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"))))
            builds.append(processes[-1].submit(_build, without, cache, problem, solution).result())
            np.testing.assert_allclose(builds[-1][1], builds[0][1])
        turns = [
            [each.submit(_seconds_for_a_move, problem.num_flights).result() for each in processes] for _ in range(40)
        ]
    moves, compiles = np.median(turns, axis=0), [seconds for seconds, _ in builds]
    rows = [
        [name, f"{move * 1e9:.0f} ns", f"{move / moves[0]:.2f}×", f"{seconds:.1f} s", f"{seconds / compiles[0]:.1f}×"]
        for name, move, seconds in zip(VARIANTS, moves, compiles, strict=True)
    ]
    return table(["built with", "one move", "ratio", "compiling", "ratio"], rows)
