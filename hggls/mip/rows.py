"""The rows that tie flights to each other. There are too many to state, so they are found as solutions break them."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from hggls.mip.carousel_rows import CarouselRow, Crowding, crowding_cuts, display_rows
from hggls.mip.columns import Columns
from hggls.mip.point import Point
from hggls.mip.station_rows import StationRow, order_rows, service_rows
from hggls.problem import Floats, Ints, Problem

Row = StationRow | CarouselRow


def terms(problem: Problem, row: Row, columns: Columns) -> tuple[Ints, Floats]:
    """The numbers of the columns that appear in the row, and their coefficients."""
    here = row.scope(columns)
    if here is None:
        return np.empty(0, dtype=np.int64), np.empty(0)
    coefficients = row.coefficients(problem, here)
    used = np.flatnonzero(coefficients)
    return here.number[used], coefficients[used]


def basic_rows(problem: Problem, columns: Columns) -> Iterable[Row]:
    """The rows that are few enough to state in full for a small set of columns."""
    return chain(service_rows(problem, columns), display_rows(problem, columns))


def broken_rows(problem: Problem, point: Point, *, integer: bool) -> list[Row]:
    used, tolerance = point.used, 1e-6 if integer else 1e-3

    def is_broken(row: Row) -> bool:
        numbers, coefficients = terms(problem, row, used)
        allowance = point.paid.get((row.carousel, row.minute), 0.0) if isinstance(row, Crowding) else 0.0
        return bool(coefficients @ point.shares_of(numbers) > row.limit(problem) + allowance + tolerance)

    cuts = crowding_cuts(problem, point, exact=integer) if problem.weight > 0 else ()
    return list(filter(is_broken, chain(basic_rows(problem, used), order_rows(problem, used), cuts)))
