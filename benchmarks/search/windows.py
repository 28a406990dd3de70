"""The problems that the benchmarks solve."""

import csv
from dataclasses import dataclass
from pathlib import Path

from adapters.airport_file import read_airport
from adapters.flights_file import read_flights
from dispatcher.airport import Airport
from dispatcher.planning import Objective, whole_file
from dispatcher.traffic import generate_window
from hggls import Problem

ROOT = Path(__file__).parents[2]
DATA = ROOT.parent / "shared" / "data"
RESULTS = ROOT / "benchmarks" / "results"
GENERATED = (("terminal", 45, 0.35), ("hub", 70, 0.2))


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    best_known: float | None = None


def airport_named(name: str) -> Airport:
    return read_airport(ROOT / "config" / "airports" / f"{name}.toml")


def read_problem(path: Path, airport_name: str, weight: float) -> Problem:
    airport = airport_named(airport_name)
    return whole_file(read_flights(path, airport).flights, airport, weight).problem


def generated_problem(airport_name: str, flights: int, weight: float, seed: int = 0) -> Problem:
    airport = airport_named(airport_name)
    return whole_file(generate_window(airport, flights, seed), airport, weight).problem


def window_problem(window: str, objective: Objective, weight: float | None = None, slower: int = 0) -> Problem:
    """A real window such as `hub-90`, or a generated one of that size where it is not at hand.

    The border takes `slower` minutes more, and flights may be deferred by as many.
    """
    name, count = window.split("-")
    document = airport_named(name).model_dump()
    document["passengers"]["border_minutes"] += slower
    document["handling"]["max_defer_minutes"] = slower
    airport, path = Airport.model_validate(document), DATA / "windows" / f"{window}.csv"
    flights = read_flights(path, airport).flights if DATA.is_dir() else generate_window(airport, int(count))
    return whole_file(flights, airport, weight, objective).problem


def all_cases() -> list[Case]:
    """The real windows, where they are at hand, and then the generated ones."""
    cases = []
    if DATA.is_dir():
        for row in csv.DictReader((DATA / "windows" / "best-known.csv").read_text().splitlines()):
            path, weight = DATA / "windows" / row["window"], float(row["weight"])
            problem = read_problem(path, row["airport"], weight)
            cases.append(Case(f"{path.stem} λ={weight}", problem, float(row["best_known"])))
    for airport, flights, weight in GENERATED:
        cases.append(Case(f"generated-{airport}-{flights} λ={weight}", generated_problem(airport, flights, weight)))
    return cases
