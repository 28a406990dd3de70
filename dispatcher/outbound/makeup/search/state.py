"""The arrays that the compiled search reads and changes. Periods count from PADDING before the problem's first."""

import numpy as np

from dispatcher.outbound.makeup.evaluation import PENALTIES, STEPS, column, evaluate
from dispatcher.outbound.makeup.options import NONE, Options
from dispatcher.outbound.makeup.problem import Problem
from hggls.native.simd import COUNT_WIDTH
from hggls.native.structs import Floats, Ints, Longs, Shorts, Struct

PADDING = COUNT_WIDTH
MOST_TOUCHED = 48
NO_CEILING = 2**31 - 1
TICKETS = 4096
LEVELS = len(PENALTIES)


class Tables(Struct):
    """What no move changes. The fields down to `earlier_option` are those of `Options`."""

    options: Ints
    squares: Floats
    fees: Floats
    curves: Shorts
    begin: Ints
    row: Ints
    least: Ints
    most: Ints
    longest: Ints
    earlier_option: Ints
    earlier_carousel: Ints

    close: Ints
    shortest: Ints
    containers: Ints
    bags: Ints
    arrived: Ints
    closing_after: Ints
    """For each period, the first flight that closes later."""

    parking_share: Floats
    station_share: Floats
    square_cost: Floats
    step_bags: Ints
    """For each carousel, the most bags on its belt that stay within each step of the penalty."""
    penalties: Floats
    interval: Ints

    parking: Shorts
    stations: Shorts
    storage: Ints
    belt: Ints
    """These four are what the flights that have opened leave free, or put on the belt."""

    flight_count: int
    carousel_count: int
    period_count: int
    interval_count: int
    history: int
    reach: int
    release_bags: int
    storage_size: int


class State(Struct):
    """One thread's plan. It changes only the carousels in `own` and the flights in `movable`."""

    tables: Tables
    carousel: Ints
    option: Ints
    members: Longs
    """For each carousel, a bit for each flight on it."""
    parking: Shorts
    stations: Shorts
    storage: Ints
    """These three are what is free."""
    belt: Ints
    level_periods: Ints
    """For each carousel and interval, the number of periods at each step of the penalty."""
    levels: Longs
    """The same as bits, so that the highest is the peak's."""

    own: Ints
    own_count: int
    movable: Ints
    movable_count: int
    sharers: int
    """How many threads divide the free storage."""
    watch_storage: bool
    """Moves may ignore a storage that is far from full. The caller checks it afterwards."""

    touched: Ints
    """The flights that the present move has changed, with the carousel and option that they had."""
    touched_count: int
    is_touched: Ints
    ejected: Ints
    ejected_count: int
    candidates: Ints
    found_option: int
    found_carousel: int

    weight: Floats
    """What it costs to leave each flight out. Any gain in this outweighs all else."""
    packing: bool
    """Moves aim at the flights that are left out, and any move that fits is kept."""
    highest_level: Ints
    most_short: Ints
    """These two are each flight's ceilings: the step of the penalty, and the periods of margin that it gives up."""
    pricing: bool
    reward: Floats
    """When pricing a duty, a flight may be left out, which forgoes its reward."""
    stay: bool
    """Flights keep their carousels."""

    tickets: Ints
    """A move starts with the flight on a random ticket."""
    scale: Floats
    """A typical cost of a flight near each flight. The next two are multiples of it."""
    temperature: float
    room_rent: float
    storage_price: float
    """For each bag and period, while the storage is nearly full."""
    room_price: float
    """The rent in force, for each period of a whole carousel's parking or stations."""
    smoothing: float
    """The share of the penalty that is charged for each period above a step, and not only for the peak."""
    random: int

    objective: float
    unassigned_bags: int
    free_storage: int
    """These three are as `take_up` found them."""


def make_tables(problem: Problem, options: Options) -> Tables:
    hall, flights = problem.hall, problem.flights
    opened = evaluate(problem, [problem.opened.get(index) for index in range(len(flights))])
    padded = ((0, 0), (PADDING, PADDING))
    close = np.array([flight.close for flight in flights]) - problem.periods.start + PADDING
    period_count = len(problem.periods) + 2 * PADDING
    capacity = column(hall, "capacity")
    return Tables(
        options=options.table,
        squares=options.squares,
        fees=options.fees,
        curves=options.curves,
        begin=options.begin,
        row=options.row,
        least=options.least,
        most=options.most,
        longest=options.longest,
        earlier_option=options.earlier,
        earlier_carousel=[was.carousel if was else NONE for was in problem.earlier or [None] * len(flights)],
        close=close,
        shortest=[flight.close - flight.latest for flight in flights],
        containers=[flight.containers for flight in flights],
        bags=[flight.bags for flight in flights],
        arrived=[flight.arrived for flight in flights],
        closing_after=np.searchsorted(close, np.arange(period_count + 2 * options.begin.shape[1]), side="right"),
        parking_share=1 / column(hall, "parking")[:, 0],
        station_share=1 / column(hall, "stations")[:, 0],
        square_cost=1 / capacity[:, 0] ** 2,
        step_bags=np.c_[(hall.target_percent + np.array(STEPS)) * capacity // 100, np.full_like(capacity, NO_CEILING)],
        penalties=PENALTIES,
        interval=np.pad(problem.intervals, PADDING, mode="edge"),
        parking=np.pad(np.maximum(0, column(hall, "parking") - opened.parking), padded),
        stations=np.pad(np.maximum(0, column(hall, "stations") - opened.stations), padded),
        storage=np.pad(np.maximum(0, hall.storage - opened.storage), PADDING, constant_values=hall.storage),
        belt=np.pad(opened.belt, padded),
        flight_count=len(flights),
        carousel_count=len(hall.carousels),
        period_count=period_count,
        interval_count=problem.intervals[-1] + 1,
        history=len(flights[0].arrived),
        reach=int(options.longest.max()),
        release_bags=hall.release_bags,
        storage_size=hall.storage,
    )


def make_state(tables: Tables, seed: int) -> State:
    flights, carousels = tables.flight_count, tables.carousel_count
    return State(
        tables=tables,
        carousel=np.full(flights, NONE),
        option=np.zeros(flights),
        members=np.zeros((carousels, flights // 64 + 1)),
        parking=tables.parking.values.copy(),
        stations=tables.stations.values.copy(),
        storage=tables.storage.values.copy(),
        belt=tables.belt.values.copy(),
        level_periods=np.zeros((carousels * tables.interval_count, LEVELS)),
        levels=np.zeros(carousels * tables.interval_count),
        own=np.arange(carousels),
        own_count=carousels,
        movable=np.zeros(flights),
        sharers=1,
        touched=np.zeros((MOST_TOUCHED, 3)),
        is_touched=np.zeros(flights),
        ejected=np.zeros((MOST_TOUCHED, 2)),
        candidates=np.zeros(flights + 1),
        weight=tables.bags.values,
        highest_level=np.full(flights, LEVELS - 1),
        most_short=np.full(flights, NO_CEILING),
        reward=np.zeros(flights),
        random=seed,
        scale=np.ones(flights),
        tickets=np.zeros(TICKETS),
    )
