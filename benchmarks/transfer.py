"""The transfer planner on a generated hub day, against first-come and the bound, with ever more stations.

    python -m benchmarks.transfer [--stations 2 3 4 6]
    python -m benchmarks.transfer --example    # writes arrivals.csv and connections.csv in config/outbound

The time is that of the whole command, with the search already compiled. Flights, connections and stations are invented.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

import tomlkit

from adapters.airport_file import read_airport
from adapters.flights_file import flights_csv
from adapters.flights_file.departures import read_departures
from adapters.spreadsheet import csv_text
from dispatcher.flights import Flight
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.transfer.solve import warm_up
from dispatcher.traffic import generate_day

CONFIG = Path(__file__).parents[1] / "config"
DAY, UTC = date(2030, 1, 15), ZoneInfo("UTC")


def dispatcher(*words: object) -> str:
    command = [sys.executable, "-m", "adapters.cli", "outbound", *map(str, words)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def connections_csv(arrivals: Sequence[Flight], departures: Sequence[Departure]) -> str:
    """Each arrival has 1 to 15 bags for each of 2 to 12 departures that leave 45 minutes to 4 hours after it is due."""
    random, rows = Random(0), [("arrival", "departure", "bags")]
    for arrival in arrivals:
        onward = [
            each for each in departures if 45 <= (each.scheduled - arrival.scheduled) / timedelta(minutes=1) <= 240
        ]
        chosen = random.sample(onward, min(len(onward), random.randint(2, 12)))
        rows += [(arrival.id, departure.id, random.randint(1, 15)) for departure in chosen]
    return csv_text(rows)


def write_day(folder: Path, arrivals: Sequence[Flight]) -> None:
    departures = read_departures(folder / "departures.csv", UTC)[0]
    (folder / "arrivals.csv").write_text(flights_csv(arrivals, UTC), newline="")
    (folder / "connections.csv").write_text(connections_csv(arrivals, departures), newline="")


def hub_with_stations(count: int) -> dict:
    hub, random = tomlkit.parse((CONFIG / "airports" / "hub.toml").read_text()).unwrap(), Random(0)
    stations = [
        {
            "id": f"T{number}",
            "bags_per_minute": random.choice([8, 10, 12]),
            "sort_minutes": random.randint(6, 14),
            "drive_minutes": {zone["id"]: random.randint(2, 9) for zone in hub["zones"]},
        }
        for number in range(1, count + 1)
    ]
    return hub | {"timezone": "UTC", "transfer": {"unload_minutes": 7, "hitch_minutes": 2, "stations": stations}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stations", type=int, nargs="+", default=[2, 3, 4, 6])
    parser.add_argument("--example", action="store_true")
    options = parser.parse_args()
    hub = read_airport(CONFIG / "airports" / "hub.toml").model_copy(update={"timezone": "UTC"})
    if options.example:
        flights = enumerate(generate_day(hub, DAY, flights=110))
        write_day(CONFIG / "outbound", [replace(each, stand=str(1 + 7 * index % 24)) for index, each in flights])
        return
    warm_up()
    print(
        "| Stations | Bags | Unavoidable | `first-come` | Search | Bound | Gap | Time |", "| --- " * 8 + "|", sep="\n"
    )
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "departures.csv").write_text(dispatcher("generate", "--flights", 450))
        write_day(folder, generate_day(hub, DAY, flights=450))
        files = [f"--{each}={folder / each}.csv" for each in ("arrivals", "departures")]
        for count in options.stations:
            (folder / "hub.toml").write_text(tomlkit.dumps(hub_with_stations(count)))
            began = time.perf_counter()
            printed = dispatcher(
                "transfer", folder / "connections.csv", *files, f"--airport={folder}/hub.toml", "--json"
            )
            seconds, plan = time.perf_counter() - began, json.loads(printed)
            bags = sum(each["bags"] for each in plan["assignments"] + plan["unassigned"])
            misses = [plan["baselines"]["first-come"]["missed_bags"], plan["cost"]["missed_bags"], plan["bound"]]
            figures = " | ".join(f"{each:,}" for each in (count, bags, plan["cost"]["unavoidable_bags"], *misses))
            print(f"| {figures} | {plan['gap']:.1%} | {seconds:.1f} s |")


if __name__ == "__main__":
    main()
