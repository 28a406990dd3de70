"""The flights to check in. Times are periods, and aisles are indices into the table."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from dispatcher.errors import InputError
from dispatcher.flight_numbers import airline_of
from dispatcher.outbound.checkin.table import Block, CheckinTable
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.periods import ArrivalCurve, period_of

MAX_FLIGHTS = 10_000
MAX_DAYS = 31

Lines = Mapping[int, Sequence[int]]
"""For each aisle of a flight's block, its open lines in each period from the flight's `opens`."""
Plan = Sequence[Lines | None]
"""For each flight of the problem. None leaves it unassigned."""


@dataclass(frozen=True)
class Flight:
    id: str
    number: str
    opens: int
    """The first period in which it may have a line."""
    staffed_from: int
    """From this period on it has at least `min_lines`."""
    arrivals: tuple[int, ...]
    """The passengers who come in each period from `opens` until it closes."""
    blocks: tuple[Block, ...]
    """Those that it may use. Of two that cost the same, the earlier is taken."""
    recorded: Block = ()
    """The aisles that it really used."""

    @property
    def closes(self) -> int:
        return self.opens + len(self.arrivals)

    @property
    def passengers(self) -> int:
        return sum(self.arrivals)


@dataclass(frozen=True)
class Problem:
    table: CheckinTable
    flights: tuple[Flight, ...]
    """In order of opening."""

    def with_usual_aisles(self) -> "Problem":
        """Keeps each airline that `allowed` does not name to the aisles that its flights really used."""
        used: dict[str, set[int]] = defaultdict(set)
        for flight in self.flights:
            if (airline := _airline(flight.number)) not in self.table.allowed:
                used[airline].update(flight.recorded)
        return replace(self, flights=tuple(_within(each, used[_airline(each.number)]) for each in self.flights))

    def as_recorded(self) -> "Problem":
        """Holds each flight to the aisles that it really used, where the file names them."""
        flights = (
            _within(replace(each, blocks=self.table.all_blocks), each.recorded) if each.recorded else each
            for each in self.flights
        )
        exact = (replace(each, blocks=(each.recorded,)) if each.recorded in each.blocks else each for each in flights)
        return replace(self, flights=tuple(exact))


def passengers_of(departure: Departure) -> int | None:
    return departure.bags if departure.counter_passengers is None else departure.counter_passengers


def build_problem(departures: Iterable[Departure], table: CheckinTable) -> Problem:
    """Leaves out the flights that are cancelled or have no passengers at the desks."""
    planned = sorted((each for each in departures if not each.cancelled and passengers_of(each)), key=_in_order)
    if len(planned) > MAX_FLIGHTS:
        raise InputError(f"a check-in plan holds at most {MAX_FLIGHTS:,} flights, not {len(planned):,}")
    if planned and (planned[-1].scheduled - planned[0].scheduled).days >= MAX_DAYS:
        raise InputError(f"a check-in plan spans at most {MAX_DAYS} days, not {planned[0].id} to {planned[-1].id}")
    curve = ArrivalCurve(table.profile, table.period_minutes, table.close_minutes)
    return Problem(table, tuple(_flight(departure, table, curve) for departure in planned))


def _flight(departure: Departure, table: CheckinTable, curve: ArrivalCurve) -> Flight:
    opens, staffed_from, closes = (
        period_of(departure.scheduled, table.period_minutes, minutes)
        for minutes in (*table.open_minutes, table.close_minutes)
    )
    periods = closes - opens
    arrived = ([0] * periods + curve.arrived(passengers_of(departure) or 0))[-periods:]
    recorded = tuple(sorted({table.aisle_index[name] for name in departure.aisles if name in table.aisle_index}))
    flight = Flight(
        id=departure.id,
        number=departure.number,
        opens=opens,
        staffed_from=staffed_from,
        arrivals=tuple(later - earlier for earlier, later in pairwise([0, *arrived])),
        blocks=tuple(sorted(table.all_blocks, key=lambda block: block != recorded)),
        recorded=recorded,
    )
    return _within(flight, [table.aisle_index[name] for name in table.allowed.get(_airline(flight.number), ())])


def _within(flight: Flight, aisles: Collection[int]) -> Flight:
    """No aisles means no limit."""
    blocks = tuple(block for block in flight.blocks if all(aisle in aisles for aisle in block))
    return replace(flight, blocks=blocks) if aisles else flight


def _airline(number: str) -> str:
    return airline_of(number) or number


def _in_order(departure: Departure) -> tuple[float, str]:
    return departure.scheduled.timestamp(), departure.id
