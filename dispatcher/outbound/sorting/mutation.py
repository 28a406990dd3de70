"""The evolutionary search's mutations, compiled.

A station's *line* lists its flights in order, between two made-up flights that stand for the start and the end of
time. A mutation is a few *edits*, each of which replaces a stretch of one line.
"""

from typing import NamedTuple

import numpy as np

from dispatcher.outbound.sorting.problem import UNASSIGNED, Floats, Ints
from hggls.native.jit import compiled, inlined

STATION, FIRST, END, COUNT, FLIGHTS = range(5)
"""An edit's fields: `line[FIRST:END]` of `STATION` becomes the `COUNT` flights that stand from `FLIGHTS` on."""
MOST_EDITS = 4
START, CLOSE, BUFFER, PAIR_ROW = range(4)
"""The columns of `Arrays.times`."""


class Arrays(NamedTuple):
    times: Ints
    place: Floats
    """As in Costs."""
    pair: Floats
    """By a flight's PAIR_ROW and the gap before it. The last column stands for all wider gaps."""
    nearest: Ints
    """Each flight's stations, cheapest first."""


class Member(NamedTuple):
    """One plan of the population."""

    plan: Ints
    lines: Ints
    lengths: Ints


@inlined
def after(times: Ints, lines: Ints, lengths: Ints, station: int, minute: int) -> int:
    """The place of the line's first flight that closes after the minute."""
    low, high = 1, lengths[station] - 1
    while low < high:
        middle = (low + high) >> 1
        if times[lines[station, middle], CLOSE] > minute:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def pair_cost(times: Ints, pair: Floats, earlier: int, later: int) -> float:
    gap = min(times[later, START] - times[earlier, CLOSE], pair.shape[1] - 1)
    cost: float = pair[times[later, PAIR_ROW], gap]
    return cost


@inlined
def _edit(edits: Ints, index: int, station: int, first: int, end: int, flight: int) -> None:
    """An edit that puts in one flight, or none if that is UNASSIGNED."""
    edits[index, STATION], edits[index, FIRST], edits[index, END] = station, first, end
    edits[index, COUNT], edits[index, FLIGHTS] = flight != UNASSIGNED, flight


@compiled
def exchange(times: Ints, lines: Ints, lengths: Ints, edits: Ints, flight: int, one: int, other: int, span: int) -> int:
    """Swaps two stations' flights in a period, which grows from `span` flights until none overlaps its ends."""
    first = after(times, lines, lengths, one, times[flight, START])
    end = min(first + span, lengths[one] - 1)
    other_first = other_end = after(times, lines, lengths, other, times[flight, START])
    while True:
        if times[lines[other, other_end], START] < times[lines[one, end - 1], CLOSE]:
            other_end += 1
        elif times[lines[other, other_end - 1], CLOSE] > times[lines[one, end], START]:
            end += 1
        elif times[lines[one, first - 1], CLOSE] > times[lines[other, other_first], START]:
            first -= 1
        elif times[lines[other, other_first - 1], CLOSE] > times[lines[one, first], START]:
            other_first -= 1
        else:
            break
    edits[0, STATION], edits[0, FIRST], edits[0, END], edits[0, COUNT] = one, first, end, other_end - other_first
    edits[1, STATION], edits[1, FIRST], edits[1, END], edits[1, COUNT] = other, other_first, other_end, end - first
    for place in range(other_first, other_end):
        edits[0, FLIGHTS + place - other_first] = lines[other, place]
    for place in range(first, end):
        edits[1, FLIGHTS + place - first] = lines[one, place]
    return 2


@compiled
def insert(arrays: Arrays, member: Member, edits: Ints, flight: int, station: int) -> int:
    """Puts a flight on a station, or on none. Each of up to two in its way takes the cheapest free station, or none.

    Returns the number of edits, and 0 if more are in the way.
    """
    times, lines, lengths, count = arrays.times, member.lines, member.lengths, 0
    home = member.plan[flight]
    if home != UNASSIGNED:
        place = after(times, lines, lengths, home, times[flight, START])
        _edit(edits, count, home, place, place + 1, UNASSIGNED)
        count += 1
    if station == UNASSIGNED:
        return count
    first = end = after(times, lines, lengths, station, times[flight, START])
    while times[lines[station, end], START] < times[flight, CLOSE]:
        end += 1
    if end - first > 2:
        return 0
    _edit(edits, count, station, first, end, flight)
    count += 1
    for index in range(first, end):
        ousted = lines[station, index]
        least, found = arrays.place[ousted, UNASSIGNED], 0
        for rank in range(len(lengths)):
            candidate = arrays.nearest[ousted, rank]
            cost = arrays.place[ousted, candidate]
            if cost >= least:
                break
            if candidate == home or candidate == station or candidate == edits[count - 1, STATION]:  # noqa: SIM109
                continue
            place = after(times, lines, lengths, candidate, times[ousted, START])
            earlier, later = lines[candidate, place - 1], lines[candidate, place]
            if times[later, START] >= times[ousted, CLOSE]:
                cost += pair_cost(times, arrays.pair, earlier, ousted) + pair_cost(times, arrays.pair, ousted, later)
                if cost < least:
                    least, found = cost, 1
                    _edit(edits, count, candidate, place, place, ousted)
        count += found
    return count


@compiled
def propose(arrays: Arrays, member: Member, edits: Ints, insert_share: float) -> int:
    """Draws a mutation, and returns the number of its edits."""
    plan, lines, lengths = member
    kind, chance = np.random.random(), np.random.random()
    flight = int(np.random.random() * len(plan))
    home = plan[flight]
    if home == UNASSIGNED:
        return insert(arrays, member, edits, flight, arrays.nearest[flight, int(chance * len(lengths))])
    other = arrays.nearest[flight, int(chance * chance * chance * len(lengths))]
    if kind < insert_share:
        return insert(arrays, member, edits, flight, UNASSIGNED if other == home else other)
    span = max(1, int(8 * np.random.random()) - 4)
    return 0 if other == home else exchange(arrays.times, lines, lengths, edits, flight, home, other, span)


@compiled
def change_in_cost(times: Ints, place: Floats, pair: Floats, lines: Ints, edits: Ints, count: int) -> float:
    """Of places and pairs. `place` is counted from the cost of being unassigned."""
    change = 0.0
    for index in range(count):
        station, first, end = edits[index, STATION], edits[index, FIRST], edits[index, END]
        earlier = lines[station, first - 1]
        for each in range(FLIGHTS, FLIGHTS + edits[index, COUNT]):
            flight = edits[index, each]
            change += place[flight, station] - place[flight, UNASSIGNED] + pair_cost(times, pair, earlier, flight)
            earlier = flight
        change += pair_cost(times, pair, earlier, lines[station, end])
        for each in range(first, end + 1):
            flight = lines[station, each]
            change -= pair_cost(times, pair, lines[station, each - 1], flight)
            if each < end:
                change -= place[flight, station] - place[flight, UNASSIGNED]
    return change


@compiled
def apply(plan: Ints, lines: Ints, lengths: Ints, edits: Ints, undo: Ints, count: int) -> None:
    """Also writes the edits that would take it back."""
    for index in range(count):
        station, first, end = edits[index, STATION], edits[index, FIRST], edits[index, END]
        length, added = lengths[station], edits[index, COUNT]
        undo[index, STATION], undo[index, FIRST], undo[index, END] = station, first, first + added
        undo[index, COUNT] = end - first
        for place in range(first, length):
            flight = lines[station, place]
            undo[index, FLIGHTS + place - first] = flight
            if place < end and plan[flight] == station:
                plan[flight] = UNASSIGNED
        for each in range(added):
            flight = edits[index, FLIGHTS + each]
            lines[station, first + each] = flight
            plan[flight] = station
        for each in range(length - end):
            lines[station, first + added + each] = undo[index, FLIGHTS + end - first + each]
        lengths[station] = length + added - (end - first)
