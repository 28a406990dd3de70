"""Some of the model's columns and rows, stated to HiGHS."""

from collections.abc import Callable, Iterable
from itertools import groupby, pairwise

import numpy as np
from highspy import Highs

from hggls.mip.carousel_rows import Crowding
from hggls.mip.columns import Grid
from hggls.mip.point import Point
from hggls.mip.rows import Row, terms
from hggls.problem import Floats, Ints


class Programme:
    """An integer programme, or with `breach_cost` a linear one whose rows may be broken at that cost for each unit.

    That keeps the linear programme feasible, and its duals moderate, while it still lacks columns.
    """

    def __init__(self, grid: Grid, numbers: Ints, *, breach_cost: float | None, seed: int, threads: int) -> None:
        integer, self._breach_cost = breach_cost is None, breach_cost
        self._grid, self._columns, self._integer = grid, grid.columns[numbers], integer
        self._rows: dict[Row, int] = {}
        self._crowding: dict[tuple[int, int], int] = {}
        self._highs = Highs()
        self._set(output_flag=False, random_seed=seed % 2**31, threads=threads)
        count = len(numbers)
        self._highs.addVars(count, np.zeros(count), np.ones(count) if integer else np.full(count, np.inf))
        self._highs.changeColsCost(count, np.arange(count), self._columns.cost)
        if integer:
            self._highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        for flight in range(grid.problem.num_flights):
            self._add_flight(flight)

    def add(self, rows: Iterable[Row]) -> int:
        """States the rows that are new and that these columns can break. Returns how many."""
        problem, before = self._grid.problem, len(self._rows)
        for row in rows:
            if row in self._rows:
                continue
            numbers, coefficients = terms(problem, row, self._columns)
            if self._most(numbers, coefficients) > row.limit(problem):
                places = np.searchsorted(self._columns.number, numbers)
                if (slack := self._slack(row)) is not None:
                    places, coefficients = np.append(places, slack), np.append(coefficients, -1)
                self._rows[row] = self._add_row(-np.inf, row.limit(problem), places, coefficients)
        return len(self._rows) - before

    def solve_linear(self, seconds: float) -> Point | None:
        """The optimum, or None if time ran out."""
        self._set(time_limit=self._highs.getRunTime() + seconds)
        self._highs.run()
        return self._point(self._highs.getSolution().col_value) if self._status() == "kOptimal" else None

    def solve_integer(
        self, seconds: float, gap: float, start: Ints | None, found: Callable[[Point], None], stop: Callable[[], bool]
    ) -> tuple[float, bool]:
        """A lower bound on this programme, infinite if it has no solution, and whether HiGHS came within `gap`."""
        self._set(time_limit=seconds, mip_rel_gap=0.0, mip_abs_gap=gap)
        if start is not None:
            count = len(self._columns)
            self._highs.setSolution(count, np.arange(count), np.isin(self._columns.number, start).astype(np.float64))
        self._highs.cbMipImprovingSolution.subscribe(lambda event: found(self._point(event.data_out.mip_solution)))
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
        self._highs.run()
        self._highs.clearCallbacks()
        status = self._status()
        if status == "kInfeasible":
            return np.inf, True
        if status not in ("kOptimal", "kTimeLimit", "kInterrupt"):
            raise RuntimeError(f"HiGHS ended with status {status}")
        if self._highs.getSolution().value_valid:
            found(self._point(self._highs.getSolution().col_value))
        return float(self._highs.getInfo().mip_dual_bound), status == "kOptimal"

    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def prices(self) -> dict[Row, float]:
        duals = self._highs.getSolution().row_dual
        return {row: -duals[place] for row, place in self._rows.items() if duals[place] < -1e-9}

    def _add_flight(self, flight: int) -> None:
        """One first trip; each later trip on the same route, and delayed at least as much as the one before."""
        columns = self._columns
        own = np.flatnonzero(columns.flight == flight)
        first_trips = own[columns.trip[own] == 0]
        self._add_row(1, 1, first_trips, np.ones(len(first_trips)))
        for _, group in groupby(own, key=lambda place: (columns.station[place], columns.carousel[place])):
            route = np.array(list(group))
            trips = [route[columns.trip[route] == trip] for trip in range(self._grid.problem.num_trips[flight])]
            for earlier, later in pairwise(trips):
                self._add_difference(0, later, earlier)
                for delay in columns.delay[later]:
                    if (columns.delay[earlier] > delay).any():
                        self._add_difference(
                            -np.inf, *(each[columns.delay[each] <= delay] for each in (later, earlier))
                        )

    def _add_difference(self, lower: float, plus: Ints, minus: Ints) -> None:
        self._add_row(lower, 0, np.append(plus, minus), np.repeat([1.0, -1.0], [len(plus), len(minus)]))

    def _add_row(self, lower: float, upper: float, places: Ints, coefficients: Floats) -> int:
        self._highs.addRow(lower, upper, len(places), places, coefficients)
        return int(self._highs.getNumRow()) - 1

    def _most(self, numbers: Ints, coefficients: Floats) -> float:
        """No solution takes a row's left side above this, since each trip takes one column."""
        columns = self._grid.columns
        trips = columns.flight[numbers] + columns.trip[numbers] * self._grid.problem.num_flights
        most = np.zeros(trips.max(initial=0) + 1)
        np.maximum.at(most, trips, coefficients)
        return float(most.sum())

    def _slack(self, row: Row) -> int | None:
        """The variable that pays for going past the row's limit, if that is allowed."""
        if not isinstance(row, Crowding):
            return None if self._breach_cost is None else self._add_variable(self._breach_cost)
        if (row.carousel, row.minute) not in self._crowding:
            self._crowding[row.carousel, row.minute] = self._add_variable(self._grid.problem.weight)
        return self._crowding[row.carousel, row.minute]

    def _add_variable(self, cost: float) -> int:
        self._highs.addCol(cost, 0, np.inf, 0, [], [])
        return int(self._highs.getNumCol()) - 1

    def _point(self, solution: Iterable[float]) -> Point:
        variables = np.array(solution)
        shares = variables[: len(self._columns)].round(0 if self._integer else 9)
        paid = {key: float(variables[place]) for key, place in self._crowding.items()}
        return Point(self._columns[shares > 0], shares[shares > 0], paid)

    def _status(self) -> str:
        return str(self._highs.getModelStatus().name)

    def _set(self, **options: float) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
