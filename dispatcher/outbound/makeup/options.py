"""Every way to handle a flight that leaves no bag, with the belt's load worked out in advance.

An option is a number of stations, a start and a release. Its times count back from the close, so flights with the same
bags and containers share their options.
"""

from dataclasses import dataclass
from statistics import median_low
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dispatcher.outbound.makeup.evaluation import bags_at_risk
from dispatcher.outbound.makeup.problem import MARGIN_COST, RISK_COST, Flight, Handling, Plan, Problem
from dispatcher.outbound.makeup.table import MakeupTable

STATIONS, LENGTH, RELEASE, STORED, SHORT, PEAK, STORING, CURVE_LEAD, CURVE_LENGTH, CURVE_AT = range(10)
"""The columns of `Options.table`. LENGTH, RELEASE and CURVE_LEAD are periods before the close; STORED is the bags in
storage at the start; SHORT is the periods of the margin that are given up; PEAK is the most bags on the
belt; STORING sums the bags in storage over the periods."""
NONE = -1

_MOST_STARTS, _MOST_RELEASES = 25, 48

Numbers = NDArray[Any]


@dataclass(frozen=True)
class Options:
    """The options of flight `f` with `w` stations and length `n` are `begin[r, n]` up to `begin[r, n + 1]`, where
    `r = row[f] + w`. They are in order of cost on a typical carousel: `squares` sums the squares of their curve, and
    `fees` is what the margin adds.

    `curves` holds the bags on the belt, without the zeros at either end. `least` and `most` bound the stations of a
    flight on a carousel, and `most` is 0 where it cannot go. `earlier` is its option in the earlier plan, or NONE.
    """

    table: Numbers
    squares: Numbers
    fees: Numbers
    curves: Numbers
    begin: Numbers
    row: Numbers
    least: Numbers
    most: Numbers
    longest: Numbers
    earlier: Numbers

    @property
    def fastest_rows(self) -> Numbers:
        """For each flight and carousel, the row of `begin` with the most stations. Row 0 has no options."""
        return np.where(self.most > 0, self.row[:, None] + self.most, 0)

    def of(self, flight: int, stations: int) -> range:
        begin = self.begin[self.row[flight] + stations]
        return range(begin[0], begin[self.longest[flight] + 1])

    def find(self, flight: int, close: int, handling: Handling) -> int:
        """The option that a handling amounts to, or NONE."""
        carousel, stations, start, release = handling
        if not self.least[flight, carousel] <= stations <= self.most[flight, carousel]:
            return NONE
        among = self.of(flight, stations)
        rows = self.table[among.start : among.stop]
        found = np.flatnonzero((rows[:, LENGTH] == close - start) & (rows[:, RELEASE] == close - release))
        return among.start + int(found[0]) if len(found) else NONE

    def plan(self, problem: Problem, carousels: Numbers, options: Numbers) -> Plan:
        plan = []
        for index, (flight, carousel, option) in enumerate(zip(problem.flights, carousels, options, strict=True)):
            if carousel == NONE:
                plan.append(problem.opened.get(index))
            else:
                stations, length, release = self.table[option, : RELEASE + 1].tolist()
                plan.append(Handling(int(carousel), stations, flight.close - length, flight.close - release))
        return plan


def bag_curves(hall: MakeupTable, arrived: Numbers, stored: Any, stations: Any, length: Any, release: Any) -> Any:
    """The bags in storage and on the belt, for many handlings or days at once.

    The last axis of `arrived` is the periods up to the close, and the other arguments broadcast against it. This is the
    closed form of `evaluation.follow_bags`: a queue is its net inflow, less the lowest that this has ever been.
    """
    lead = np.arange(arrived.shape[-1], 0, -1, dtype=np.int32)
    unreleased = np.maximum(0, stored - hall.release_bags * np.maximum(0, release - lead + 1))
    in_storage = np.where(lead > length, arrived, unreleased)
    net = arrived - in_storage - stations * hall.station_bags * np.maximum(0, length - lead + 1)
    return in_storage, net - np.minimum(0, np.minimum.accumulate(net, axis=-1))


def lists_all(problem: Problem) -> bool:
    """False where periods are so short that only some starts and releases are listed."""
    return all(f.latest - f.earliest < _MOST_STARTS and f.close - f.earliest <= _MOST_RELEASES for f in problem.flights)


def list_options(problem: Problem) -> Options:
    flights, carousels = problem.flights, problem.hall.carousels
    width = max((flight.close - flight.earliest for flight in flights), default=0) + 2
    least, most = np.ones((len(flights), len(carousels)), np.int32), np.zeros((len(flights), len(carousels)), np.int32)
    row, longest = np.zeros((2, len(flights)), dtype=np.int32)
    ranges = {count: [c.station_range(count) for c in carousels] for count in {f.containers for f in flights}}
    rows: dict[object, int] = {}
    tables, squares, fees, curves = [np.zeros((0, 10), np.int32)], [np.zeros(0)], [np.zeros(0)], [np.zeros(1, np.int16)]
    begins = [np.zeros((1, width), np.int64)]
    option_count, curve_count, row_count = 0, 1, 1
    for index, flight in enumerate(flights):
        allowed = ranges[flight.containers]
        if index in problem.opened or not problem.starts(flight) or not any(allowed):
            continue
        least[index], most[index] = zip(*((r[0], r[-1]) if r else (1, 0) for r in allowed), strict=True)
        longest[index] = flight.close - problem.starts(flight).start
        was = problem.earlier[index] if problem.earlier else None
        kept = (flight.close - was.start, flight.close - was.release) if was else (0, 0)
        kind = flight.bags, flight.containers, kept
        if kind not in rows:
            counts = sorted({count for each in allowed for count in each})
            table, square, fee, curve = _options_of(problem, flight, counts, kept)
            table[:, CURVE_AT] += curve_count
            groups = np.arange(counts[0], counts[-1] + 1)[:, None] * width + np.arange(width)
            begins.append(option_count + np.searchsorted(table[:, STATIONS] * width + table[:, LENGTH], groups))
            tables.append(table)
            squares.append(square)
            fees.append(fee)
            curves.append(curve)
            rows[kind] = row_count - counts[0]
            option_count, curve_count, row_count = (
                option_count + len(table),
                curve_count + len(curve),
                row_count + len(groups),
            )
        row[index] = rows[kind]
    joined = (np.concatenate(parts) for parts in (tables, squares, fees, curves))
    options = Options(
        *joined, np.concatenate(begins, dtype=np.int32), row, least, most, longest, np.full(len(flights), NONE)
    )  # type: ignore[call-arg]
    for index, was in enumerate(problem.earlier or ()):
        if was:
            options.earlier[index] = options.find(index, flights[index].close, was)
    return options


def _options_of(
    problem: Problem, flight: Flight, counts: list[int], kept: tuple[int, int]
) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    """`kept` is the length and release of the earlier plan, which are listed even where others would do."""
    shortest, longest = flight.close - flight.latest, flight.close - flight.earliest
    lengths = _spread(shortest, longest, _MOST_STARTS, kept[0])
    releases = np.union1d(_spread(1, longest, _MOST_RELEASES, kept[1]), lengths)[::-1]
    grid = np.array(np.meshgrid(counts, lengths, releases, indexing="ij"), dtype=np.int32).reshape(3, -1)
    arrived = np.array(flight.arrived, dtype=np.int32)
    stored = arrived[-1 - grid[1]]
    possible = (grid[2] <= grid[1]) & (stored <= grid[2] * problem.hall.release_bags)
    (stations, length, release), stored = grid[:, possible], stored[possible]
    each = (values[:, None] for values in (stored, stations, length, release))
    in_storage, on_belt = bag_curves(problem.hall, arrived[-longest - 1 :], *each)

    # A release is useless if an earlier one, which frees the storage sooner, puts no more bags on the belt.
    square = np.einsum("ij,ij->i", on_belt, on_belt, dtype=np.float64)
    idle = (square == 0) | (stored == 0)
    useless = np.roll(idle, 1) & (release < length) & ((length != kept[0]) | (release != kept[1]))
    waiting = (in_storage + on_belt)[:, ::-1] > 0
    short = np.where(waiting.any(axis=1), np.maximum(0, problem.margin + 1 - waiting.argmax(axis=1)), 0)
    fee = MARGIN_COST * short
    if problem.margin:
        fee += RISK_COST * bags_at_risk(problem.hall, flight, stations, length, release)
    capacity = median_low(carousel.capacity for carousel in problem.hall.carousels)
    order = np.lexsort((square / capacity**2 + fee, length, stations))
    order = order[~(useless | waiting[:, 0])[order]]

    on_belt = on_belt[order]
    busy = on_belt > 0
    first = busy.argmax(axis=1)
    span = np.where(busy.any(axis=1), longest + 1 - busy[:, ::-1].argmax(axis=1) - first, 0)
    columns = np.arange(longest + 1)
    curves = on_belt[(columns >= first[:, None]) & (columns < (first + span)[:, None])].astype(np.int16)
    chosen = (values[order] for values in (stations, length, release, stored, short))
    table = np.stack(
        [
            *chosen,
            on_belt.max(axis=1),
            in_storage[order].sum(axis=1),
            longest + 1 - first,
            span,
            np.cumsum(span) - span,
        ],
        axis=1,
        dtype=np.int32,
    )
    return table, square[order], fee[order], curves


def _spread(first: int, last: int, most: int, also: int) -> Numbers:
    """All numbers from first to last, or `most` of them at even steps, which only very short periods need."""
    numbers = np.linspace(first, last, min(most, last - first + 1)).round().astype(np.int32)
    return np.union1d(numbers, [also]) if first <= also <= last else numbers
