"""The bags and passengers that end their journey here."""

from dataclasses import replace
from functools import partial

from adapters.flights_file.columns import cells
from adapters.flights_file.columns.grid import Grid
from adapters.flights_file.columns.headers import read_header
from adapters.flights_file.columns.rows import services_of
from adapters.flights_file.columns.ways import Way
from adapters.flights_file.options import ReadingOptions
from adapters.flights_file.writing import RELEASED_HEADER
from dispatcher.limits import MAX_BAGS, MAX_PASSENGERS
from dispatcher.validation import quote

Counts = list[int | None]

_ONWARD = {"bags": ("transfer_bags",), "passengers": ("transfer_passengers", "transit_passengers")}
_MOST = {"bags": MAX_BAGS, "passengers": MAX_PASSENGERS}
_FEW_PASSENGERS = 20


def read_loads(grid: Grid, way: Way, options: ReadingOptions) -> tuple[Counts, Counts]:
    """Each row's bags, and its passengers."""
    columns = [texts for _, texts in grid.each("passengers")]
    if grid.column_map.choice and grid.column_map.choice.adds_passengers:
        _add_up(grid, options)
    elif len(columns) > 1:  # the booked count, until there is a real one
        counts = [next((text for text in row if text not in ("", "0")), max(row)) for row in zip(*columns, strict=True)]
        grid.put("passengers", grid.name("passengers"), counts)
    bags, _ = _local(grid, "bags", options)
    passengers, zeros = _local(grid, "passengers", options)
    services = services_of(grid, way)
    empty = [index for index, service in enumerate(services) if service and not (bags[index] or passengers[index])]
    for index in empty:
        passengers[index] = 0
    grid.notice("freight or positioning flights, taken to have no passengers", empty)
    if way.direction == "departure":
        _settle_zeros(
            grid, passengers, [i for i in zeros if not services[i]], replace(options, zero_passengers="uncounted")
        )
    elif tuple(grid.column_map.header.cells[: len(RELEASED_HEADER)]) != RELEASED_HEADER:
        _blank_uncounted_bags(grid, bags, [i for i in zeros if not services[i]], options)
        _settle_zeros(grid, passengers, [i for i in zeros if bags[i] is None and not services[i]], options)
        full = (i for i, count in enumerate(bags) if count == 0 and (passengers[i] or 0) > _FEW_PASSENGERS)
        grid.warn("passengers but 0 bags, so no belt; --column bags= estimates all bags from passengers", full)
    return bags, passengers


def _add_up(grid: Grid, options: ReadingOptions) -> None:
    count = partial(cells.count, most=MAX_PASSENGERS, decimal_mark=options.decimal_mark)
    parts, counts = grid.each("passengers"), []
    for name, texts in parts:
        grid.put("passengers", name, texts)
        counts.append(grid.values("passengers", count))
    rows = ([part for part in row if part is not None] for row in zip(*counts, strict=True))
    grid.put("passengers", " + ".join(name for name, _ in parts), [str(sum(row)) if row else "" for row in rows])
    grid.findings.notice(f"the passengers are {' + '.join(quote(name) for name, _ in parts)}")


def _local(grid: Grid, total: str, options: ReadingOptions) -> tuple[Counts, list[int]]:
    """The local count where the file has one, else the total less those who fly on. Also the rows that state 0."""
    count = partial(cells.count, most=_MOST[total], decimal_mark=options.decimal_mark)
    local, remaining = grid.values(f"local_{total}", count), grid.values(total, count)
    zeros = [
        index
        for index, aboard in enumerate(remaining)
        if not aboard and not local[index] and 0 in (aboard, local[index])
    ]
    for ours in _ONWARD[total]:
        if ours not in grid or total not in grid:
            continue
        if ours == "transit_passengers" and "alighting" in read_header(grid.name(total)).notions:  # they stay on board
            continue
        way_out = f"--column {ours}= ignores the column"
        taken_off = False
        uncounted = []
        is_share = "percent" in read_header(grid.name(ours)).notions
        for index, leaving in enumerate(_shares_of(grid, ours, remaining) if is_share else grid.values(ours, count)):
            if leaving and local[index] is None and (aboard := remaining[index]) is not None:
                if aboard == 0 == count(grid.texts(total)[index]):
                    remaining[index] = None
                    uncounted.append(index)
                    continue
                remaining[index], taken_off = aboard - leaving, True
                if leaving > aboard:
                    grid.error(index, ours, f"is more than {quote(grid.name(total))} leaves; {way_out}")
        if taken_off:
            grid.findings.notice(f"{quote(grid.name(ours))} is taken off {quote(grid.name(total))}; {way_out}")
        beside = f"0 in {quote(grid.name(total))} beside a count in {quote(grid.name(ours))}"
        grid.notice(f"{beside}, so taken as not counted yet", uncounted)
    if f"local_{total}" not in grid:
        return remaining, zeros
    return [rest if stated is None else stated for stated, rest in zip(local, remaining, strict=True)], zeros


def _shares_of(grid: Grid, ours: str, totals: Counts) -> Counts:
    """A spreadsheet holds 25% as 0.25, so a column with no sign and nothing over 1 holds fractions."""
    shares = grid.values(ours, cells.percentage)
    whole = 100 if any("%" in text for text in grid.texts(ours)) or max(filter(None, shares), default=0) > 1 else 1
    return [
        round(total * share / whole) if total and share else None for total, share in zip(totals, shares, strict=True)
    ]


def _blank_uncounted_bags(grid: Grid, bags: Counts, no_passengers: list[int], options: ReadingOptions) -> None:
    """0 bags beside 0 passengers is no count where only the flights that have come have one."""
    arrived = grid.texts("on_block")
    noughts = [index for index in no_passengers if bags[index] == 0]
    to_come = [index for index in noughts if not arrived[index]] if any(arrived) or not any(bags) else []
    for index in {"uncounted": noughts, "empty": [], None: to_come}[options.zero_passengers]:
        bags[index] = None
    if not options.zero_passengers:
        believed = (index for index in noughts if bags[index] == 0)
        grid.warn("0 passengers and 0 bags, so no belt; --zero-passengers uncounted gives them one", believed)


def _settle_zeros(grid: Grid, passengers: Counts, zeros: list[int], options: ReadingOptions) -> None:
    """A spare belt does less harm than a missing one, so 0 is believed only of a flight that has come."""
    means_blank = any(passengers[index] is None for index in zeros) or not any(passengers)
    zeros = [index for index in zeros if passengers[index] == 0]
    arrived = grid.texts("on_block")
    if options.zero_passengers:
        uncounted = zeros if options.zero_passengers == "uncounted" else []
    else:
        uncounted = [index for index in zeros if means_blank or not arrived[index]]
        grid.notice("0 passengers, taken as not counted yet; --zero-passengers empty gives them no belt", uncounted)
        believed = set(zeros).difference(uncounted)
        grid.warn("arrived with 0 passengers, so no belt; --zero-passengers uncounted gives them one", believed)
    for index in uncounted:
        passengers[index] = None
