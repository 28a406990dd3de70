"""A make-up plan in plain values: what `--json` prints, and what the text and the page are made from."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np

from dispatcher.outbound.makeup.evaluation import Evaluation, evaluate, follow_bags
from dispatcher.outbound.makeup.greedy import greedy
from dispatcher.outbound.makeup.problem import Flight, Handling, Problem
from dispatcher.outbound.makeup.simulation import simulate
from dispatcher.outbound.makeup.solver import Result
from dispatcher.outbound.periods import period_start

COLUMNS = ("id", "flight", "carousel", "stations", "containers", "bags", "start", "release", "close", "reason")
MODELLED = "Loads follow from the file's bag counts and the airport's arrival profile: they are modelled, not measured."


def plan_document(problem: Problem, result: Result, method: str, seed: int) -> dict[str, Any]:
    """`method` is `given` for a plan that was only scored."""
    evaluation, minutes = result.evaluation, problem.hall.period_minutes
    rule = result.plan if method == "greedy" else greedy(problem)
    random, rule_random = simulate(problem, [result.plan, rule], seed)
    flights = list(zip(problem.flights, result.plan, evaluation.slack, strict=True))
    return {
        "schema": 1,
        "method": method,
        "margin_minutes": problem.margin * minutes,
        "cost": asdict(evaluation.cost),
        "bound": result.bound,
        "random_arrivals": asdict(random),
        "greedy": {"cost": asdict(evaluate(problem, rule).cost), "random_arrivals": asdict(rule_random)},
        "assignments": [
            {
                "id": flight.id,
                "flight": flight.number,
                **_decisions(problem, handling),
                "containers": flight.containers,
                "bags": flight.bags,
                "close": _time(problem, flight.close),
            }
            for flight, handling, _ in flights
            if handling
        ],
        "unassigned": [
            {"id": flight.id, "flight": flight.number, "bags": flight.bags, "reason": _reason(problem, flight, method)}
            for flight, handling, _ in flights
            if not handling
        ],
        "short_of_margin": [flight.id for flight, _, slack in flights if slack is not None and slack < problem.margin],
        "violations": list(_violations(problem, evaluation)),
    }


def changes(problem: Problem, result: Result, earlier: Mapping[str, Handling]) -> list[dict[str, Any]]:
    """`from` is None for a flight that is newly placed, and `to` for one that is cancelled, gone or left out."""
    new = {flight.id: handling for flight, handling in zip(problem.flights, result.plan, strict=True) if handling}
    return [
        {"id": id_, "from": was and _decisions(problem, was), "to": now and _decisions(problem, now)}
        for id_ in {**earlier, **new}
        if (was := earlier.get(id_)) != (now := new.get(id_))
    ]


def _decisions(problem: Problem, handling: Handling) -> dict[str, Any]:
    return {
        "carousel": problem.hall.carousels[handling.carousel].id,
        "stations": handling.stations,
        "start": _time(problem, handling.start),
        "release": _time(problem, handling.release),
    }


def _time(problem: Problem, period: int) -> datetime:
    return period_start(period, problem.hall.period_minutes, problem.zone)


def _reason(problem: Problem, flight: Flight, method: str) -> str:
    most = max(max(carousel.station_range(flight.containers), default=0) for carousel in problem.hall.carousels)
    if not most:
        return f"no carousel parks its {flight.containers} containers"
    if not (starts := problem.starts(flight)):
        return "its latest start has passed"
    if any(curve[-1] for curve in follow_bags(problem.hall, flight, Handling(0, most, starts[0], starts[0]))):
        return f"even the earliest start with the most stations, {most}, leaves bags"
    return "the plan leaves it out" if method == "given" else "no parking, stations or storage were found free"


def _violations(problem: Problem, evaluation: Evaluation) -> Iterator[str]:
    limits = [("the storage", "bags", evaluation.storage, problem.hall.storage)]
    for index, carousel in enumerate(problem.hall.carousels):
        limits.append((carousel.id, "containers", evaluation.parking[index], carousel.parking))
        limits.append((carousel.id, "stations", evaluation.stations[index], carousel.stations))
    for place, things, used, limit in limits:
        edges = np.flatnonzero(np.diff(used > limit, prepend=False, append=False)).tolist()
        for first, end in zip(edges[::2], edges[1::2], strict=True):
            since, until = (_time(problem, problem.periods.start + period) for period in (first, end))
            yield f"{place} has {used[first:end].max()} {things} for {limit}, {since:%Y-%m-%d %H:%M} to {until:%H:%M}"
    for flight, left in zip(problem.flights, evaluation.left, strict=True):
        if left:
            yield f"{flight.id} leaves {left} of its {flight.bags} bags behind"
