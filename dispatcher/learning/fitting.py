"""Fits an airport's durations to past bag times.

The time from first to last bag gives the feeding rate and the trips. The time to the first bag gives the unloading
time. Driving and conveyor times cannot be told from unloading, nor the number of bags from the rate, so they stay.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatcher.airport import Airport
from dispatcher.airport.groups import HALF_UP, LEAST_FACTOR, Durations, Group, size_of
from dispatcher.flight_numbers import airline_of
from dispatcher.learning.effects import ENOUGH_EVIDENCE, FOLDS, LEAST_GAIN_MINUTES, Effect, Rows, fit_effects, folds_of
from dispatcher.learning.evidence import Floats, evidence
from dispatcher.learning.history import History
from dispatcher.limits import MAX_BAGS, MAX_MINUTES, MAX_RULES

LEAST_FLIGHTS = 20
LEAST_EVIDENCE = 1.0
"""That the fit as a whole predicts held-out flights better than the file."""
OUTLIER_MINUTES = 15
"""A larger error counts as this much in the fit, so that a wild time pulls no way."""
EXTRA_MINUTES = np.arange(-30.0, 31.0)
FACTORS = np.unique((20 * 2 ** np.linspace(-2, 2, 57)).round()) / 20
HITCH_MINUTES = range(16)
FLIGHTS_FOR_TRIPS = 500


class HeldOut(NamedTuple):
    """Mean absolute errors in minutes. `after` predicts each flight by a fit that had not seen it."""

    flights: int
    before: float
    after: float


@dataclass(frozen=True)
class Fit:
    airport: Airport
    """The same as was given, if the fit predicts no better."""
    first_bag: HeldOut | None
    last_bag: HeldOut | None


def fit(history: History, airport: Airport) -> Fit:
    if len(history) < LEAST_FLIGHTS:
        return Fit(airport, None, None)
    members = _members(history, airport)
    before, folds = _errors(history, airport), folds_of(len(history))
    after = before.copy()
    for fold in range(FOLDS):
        fitted = _fit(history, airport, members, np.flatnonzero(folds != fold))
        after[:, folds == fold] = _errors(history[folds == fold], fitted)
    if evidence(np.nansum(before - after, axis=0)) >= LEAST_EVIDENCE:
        airport = _fit(history, airport, members, np.arange(len(history)))
    else:
        after = before
    return Fit(airport, _held_out(before[0], after[0]), _held_out(before[1], after[1]))


def _held_out(before: Floats, after: Floats) -> HeldOut | None:
    known = ~np.isnan(before)
    return HeldOut(int(known.sum()), float(before[known].mean()), float(after[known].mean())) if known.any() else None


def _errors(history: History, airport: Airport) -> Floats:
    """[first or last bag, flight]: the absolute errors on its route, behind whatever it was seen to wait for."""
    unload, span = _modelled(history, airport)
    first = _first_bag(history, unload, airport.handling.hitch_minutes)
    return np.abs([history.first_bag - first, history.last_bag - first - span])


def _modelled(history: History, airport: Airport) -> tuple[Floats, Floats]:
    """Each flight's unloading time, and its time from first to last bag."""
    own, handling = [airport.handling_of(flight) for flight in history.flights], airport.handling
    unload, rate = np.array([(each.unload_minutes, each.bags_per_minute) for each in own], dtype=float).T
    return unload, _span(history, rate, handling.bags_per_trip, handling.hitch_minutes)


def _first_bag(history: History, unload: Floats, hitch: int) -> Floats:
    ready = np.clip(unload, 0, MAX_MINUTES) + hitch + history.drive + history.transfer
    return np.fmax(ready, history.earliest_first_bag)


def _span(history: History, rate: Floats, bags_per_trip: int, hitch: int) -> Floats:
    """From first to last bag, as the planner's model has it."""
    rate = np.floor(np.clip(rate, 1, MAX_BAGS) + HALF_UP)
    earlier, rest = np.divmod(history.bags - 1, bags_per_trip)
    span: Floats = earlier * (np.ceil(bags_per_trip / rate) + 2 * history.drive + hitch) + np.floor(rest / rate)
    return span


def _capped(errors: Floats) -> Floats:
    return np.minimum(np.abs(errors), OUTLIER_MINUTES)


def _members(history: History, airport: Airport) -> dict[Group, Rows]:
    """The flights of each group that the file has, and of each zone, aircraft size and airline."""
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    zones = [airport.zone_of(flight.stand) for flight in history.flights]
    for row, (flight, zone) in enumerate(zip(history.flights, zones, strict=True)):
        for key, name in (("sizes", size_of(flight)), ("zones", zone.id), ("airlines", airline_of(flight.number))):
            if name:
                members[key, name].append(row)
    groups = {Group.model_validate({key: [name]}): np.array(rows) for (key, name), rows in members.items()}
    in_file = {
        entry.group: np.flatnonzero(list(map(entry.applies_to, history.flights, zones))) for entry in airport.durations
    }
    return in_file | (groups if len(airport.durations) < MAX_RULES // 2 else {})


def _fit(history: History, airport: Airport, members: dict[Group, Rows], rows: Rows) -> Airport:
    """Learns from `rows` alone."""

    def part(usable: NDArray[np.bool_]) -> tuple[History, dict[Group, Rows]]:
        chosen = rows[usable[rows]]
        return history[chosen], {group: np.flatnonzero(np.isin(chosen, own)) for group, own in members.items()}

    least = LEAST_FLIGHTS * (FOLDS - 1) // FOLDS
    spanned = ~np.isnan(history.last_bag - history.first_bag) & ~history.interrupted
    if 2 * (spanned & history.counted).sum() >= spanned.sum():
        spanned &= history.counted
    if spanned[rows].sum() >= least:
        airport = _fit_feeding(*part(spanned), airport)
    unqueued = ~np.isnan(history.earliest_first_bag)
    for usable in (unqueued & ~np.isnan(history.first_bag), unqueued & ~history.interrupted):
        if usable[rows].sum() >= least:
            return _fit_unloading(*part(usable), airport)
    return airport


def _fit_unloading(history: History, members: dict[Group, Rows], airport: Airport) -> Airport:
    """Where first bags are not known, it reckons back from the last."""
    hitch = airport.handling.hitch_minutes
    observed = history.first_bag
    if np.isnan(observed).any():
        observed = np.where(np.isnan(observed), history.last_bag - _modelled(history, airport)[1], observed)

    def errors(rows: Rows, unload: Floats) -> Floats:
        return _capped(observed[rows] - _first_bag(history[rows], unload, hitch))

    base = Effect(None, np.arange(len(history)), np.arange(MAX_MINUTES + 1.0), airport.handling.unload_minutes)
    groups = _effects(members, airport, EXTRA_MINUTES, lambda entry: entry.extra_unload_minutes)
    fit_effects(errors, base, groups)
    airport = _with_handling(airport, unload_minutes=round(base.value))
    for group, change in _changes(groups):
        airport = _with_group(airport, group, extra_minutes=round(change))
    return airport


def _fit_feeding(history: History, members: dict[Group, Rows], airport: Airport) -> Airport:
    """A flight's level is the logarithm of its rate."""
    rates = np.unique(np.clip(np.round(airport.handling.bags_per_minute * 2 ** np.linspace(-4, 3, 141)), 1, MAX_BAGS))
    airport = _fit_trips(history[:: -(-len(history) // FLIGHTS_FOR_TRIPS)], rates, airport)
    handling, observed = airport.handling, history.last_bag - history.first_bag

    def errors(rows: Rows, levels: Floats) -> Floats:
        span = _span(history[rows], np.exp(levels), handling.bags_per_trip, handling.hitch_minutes)
        return _capped(observed[rows] - span)

    base = Effect(None, np.arange(len(history)), np.log(rates), math.log(handling.bags_per_minute))
    groups = _effects(members, airport, np.log(FACTORS), lambda entry: math.log(entry.feeding_factor))
    fit_effects(errors, base, groups)
    airport = _with_handling(airport, bags_per_minute=round(math.exp(base.value)))
    for group, change in _changes(groups):
        airport = _with_group(airport, group, factor=math.exp(change))
    return airport


def _fit_trips(history: History, rates: Floats, airport: Airport) -> Airport:
    """The bags of a trip and the time to hitch, each changed only on clear evidence.

    Without bag counts, all that shows is whether flights pause between trips at all.
    """
    observed, handling = history.last_bag - history.first_bag, airport.handling
    own = np.array([airport.handling_of(flight).bags_per_minute for flight in history.flights])
    rates = rates[:, None] * own / handling.bags_per_minute

    def errors(bags_per_trip: int, hitch: int) -> Floats:
        table = _capped(observed - _span(history, rates, bags_per_trip, hitch))
        at_best_rate: Floats = table[table.sum(axis=1).argmin()]
        return at_best_rate

    def choose(present: int, choices: Iterable[int], errors_of: Callable[[int], Floats]) -> int:
        table = {each: errors_of(each) for each in sorted({present, *choices}, key=lambda each: abs(each - present))}
        best = min(table, key=lambda each: table[each].sum())
        gains = table[present] - table[best]
        return best if evidence(gains) >= ENOUGH_EVIDENCE and gains.mean() >= LEAST_GAIN_MINUTES else present

    counted, most = history.counted.all(), min(-(-int(history.bags.max()) // 10) * 10, MAX_BAGS)
    sizes = [*range(20, min(most, 400), 5), most] if counted else [most]
    size = choose(handling.bags_per_trip, sizes, lambda each: errors(each, handling.hitch_minutes))
    hitch = choose(handling.hitch_minutes, HITCH_MINUTES if counted else (), lambda each: errors(size, each))
    return _with_handling(airport, bags_per_trip=size, hitch_minutes=hitch)


def _effects(
    members: dict[Group, Rows], airport: Airport, choices: Floats, value_of: Callable[[Durations], float]
) -> list[Effect]:
    """An effect for each group, with the value that the file gives it."""
    in_file: dict[Group, float] = defaultdict(float)
    for entry in airport.durations:
        in_file[entry.group] += value_of(entry)
    return [Effect(group, rows, choices, in_file[group]) for group, rows in members.items()]


def _changes(effects: Iterable[Effect]) -> list[tuple[Group, float]]:
    return [(each.group, each.value - each.start) for each in effects if each.group and each.value != each.start]


def _with_handling(airport: Airport, **values: int) -> Airport:
    return airport.model_copy(update={"handling": airport.handling.model_copy(update=values)})


def _with_group(airport: Airport, group: Group, *, extra_minutes: int = 0, factor: float = 1) -> Airport:
    """Changes the file's entry for the group, or adds one."""
    entries = list(airport.durations)
    if group not in (groups := [entry.group for entry in entries]):
        entries.append(Durations(**group.model_dump()))
    index = [*groups, group].index(group)
    entry = entries[index]
    values = {
        "extra_unload_minutes": min(max(entry.extra_unload_minutes + extra_minutes, -MAX_MINUTES), MAX_MINUTES),
        "feeding_factor": min(max(round(entry.feeding_factor * factor, 6), LEAST_FACTOR), 1 / LEAST_FACTOR),
    }
    entries[index] = entry.model_copy(update=values)
    return airport.model_copy(update={"durations": tuple(entries)})
