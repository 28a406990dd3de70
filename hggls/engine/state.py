"""One thread's plan, with all that is needed to change it and to take the change back."""

import numpy as np

from hggls.engine.tables import Tables
from hggls.native.jit import inlined
from hggls.native.simd import COUNT_WIDTH, WIDTH
from hggls.native.structs import Floats, Ints, Longs, Shorts, Struct

REMOVED = -1
VIOLATION_COST = 1e6
"""What a violation costs in the objective: more than any difference in cost."""
EPSILON = 1e-9
"""A gain smaller than this is rounding."""


class Queueing(Struct):
    """The outcome of `queues.requeue`, which is not part of the plan until it is committed."""

    start: Ints
    busy_until: Ints
    flights: Ints
    """All that were queued again."""
    count: int
    shifted: Ints
    """Of those, the ones with a new start, except the flight that caused the change."""
    shifted_count: int
    tied: bool
    """Whether that flight had a trip ready in the same minute as another."""
    waiting: Ints
    waiting_since: Ints


class UndoLog(Struct):
    """The values that the flights changed since `edits.begin` had before."""

    change: int
    logged_in: Longs
    flights: Ints
    count: int
    station: Ints
    carousel: Ints
    deferral: Ints
    start: Ints
    priority: Longs
    busy_until: Ints
    cost: float
    violations: int
    penalty: float


class Penalties(Struct):
    """What guided local search adds to the cost of each feature."""

    carousel: Floats
    """[flight, carousel]"""
    station: Floats
    full_display: Floats
    """[carousel]"""
    late_trip: Floats


class State(Struct):
    tables: Tables
    queueing: Queueing
    undo_log: UndoLog
    penalties: Penalties

    cost: float
    violations: int
    violation_cost: float
    guided: bool
    penalty: float
    """The penalties of the plan's features, counted from when `guided` was set."""
    moves: int
    """How many have been evaluated."""
    random: int
    priorities_issued: int

    station: Ints
    carousel: Ints
    deferral: Ints
    """[flight]: the minutes that its first trip waits. It is changed only while the flight is removed."""
    start: Ints
    priority: Longs
    """[trip]: of two trips that are ready together, the one with the lower value goes first."""
    busy_until: Ints
    """[flight]: when its station is done with it, and with all that are ahead of it in the queue."""
    queued: Longs
    """[station]: one bit for each queue position, set where that flight uses the station."""
    utilization: Floats
    """[carousel, minute]"""
    shown: Shorts
    excess: Ints
    """[carousel]: its part of `display_excess`."""
    station_cost: Floats
    """As in the tables, plus the conflicts with flights that are placed."""
    carousel_cost: Floats


def new_state(tables: Tables, seed: int) -> State:
    flights, trips, stations, carousels = tables.flights, tables.trips, tables.stations, tables.carousels
    by_flight = ("busy_until", "flights", "shifted", "waiting", "waiting_since")
    queueing = Queueing(start=tables.started_at.values.copy(), **{name: np.zeros(flights) for name in by_flight})
    undo_log = UndoLog(
        change=1,
        deferral=np.zeros(flights),
        start=np.zeros(trips),
        priority=np.zeros(trips),
        **{name: np.zeros(flights) for name in ("logged_in", "flights", "station", "carousel", "busy_until")},
    )
    penalties = Penalties(
        carousel=np.zeros((flights, carousels)),
        station=np.zeros((flights, stations)),
        full_display=np.zeros(carousels),
        late_trip=np.zeros(trips),
    )
    queued = np.zeros((stations, flights // 64 + 1), dtype=np.uint64)
    queued[:, -1] = 1 << flights % 64  # the end of each queue
    return State(
        tables=tables,
        queueing=queueing,
        undo_log=undo_log,
        penalties=penalties,
        violation_cost=VIOLATION_COST,
        random=seed,
        station=np.full(flights, REMOVED),
        carousel=np.full(flights, REMOVED),
        deferral=tables.published_deferral.values.copy(),
        start=tables.started_at.values.copy(),
        priority=np.zeros(trips),
        busy_until=np.zeros(flights),
        queued=queued.view(np.int64),
        utilization=np.zeros((carousels, tables.last_passenger + WIDTH)),
        shown=np.zeros((carousels, max(tables.last_minute, tables.last_passenger) + COUNT_WIDTH), dtype=np.int16),
        excess=np.zeros(carousels),
        station_cost=tables.station_cost.values.copy(),
        carousel_cost=tables.carousel_cost.values.copy(),
    )


@inlined
def objective(state: State) -> float:
    return state.cost + VIOLATION_COST * state.violations
