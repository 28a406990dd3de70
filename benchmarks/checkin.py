"""The check-in planner on real hub days, against its bound, the recorded aisles and a fixed number of lines.

    python -m benchmarks.checkin [--days 16 19 21] [--lines 32 24]

The time is that of the whole command, with the search already compiled. Times and aisles are real; the hall is the
example's, with eleven aisles of so many lines each.
"""

import argparse
import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit

from benchmarks.transfer import CONFIG, dispatcher
from dispatcher.outbound.checkin.solve import warm_up

DAYS = CONFIG.parents[1] / "shared" / "data" / "departures" / "hub"
HEADER = "Day", "Lines", "Cost", "Gap", "Without a desk", "`recorded`", "`fixed`", "Its lines too many", "Time"


def hall(lines: int) -> dict:
    example = tomlkit.parse((CONFIG / "outbound" / "checkin.toml").read_text()).unwrap()
    table = example["checkin"] | {"aisles": [{"id": name, "lines": lines} for name in "ABCDEFGHJKL"], "allowed": {}}
    return example | {"timezone": "Asia/Hong_Kong", "checkin": table}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, nargs="+", default=[16, 19, 21], help="of December 2025")
    parser.add_argument("--lines", type=int, nargs="+", default=[32, 26])
    options = parser.parse_args()
    warm_up()
    print(f"| {' | '.join(HEADER)} |", "| --- " * len(HEADER) + "|", sep="\n")
    with TemporaryDirectory() as folder:
        airport = Path(folder) / "airport.toml"
        for lines in options.lines:
            airport.write_text(tomlkit.dumps(hall(lines)))
            for day in options.days:
                began = time.perf_counter()
                plan = json.loads(dispatcher("checkin", DAYS / f"2025-12-{day}.csv", "--airport", airport, "--json"))
                seconds, fixed = time.perf_counter() - began, plan["baselines"]["fixed"]
                ours, recorded = plan["cost"], plan["baselines"]["recorded"]
                cells = [f"{day} December", lines, f"{ours['total']:,.0f}", f"{plan['gap']:.2%}", without_desk(ours)]
                cells += [f"{recorded['total'] / ours['total'] - 1:+.1%}, {without_desk(recorded)} without"]
                cells += [f"{fixed['total'] / ours['total'] - 1:+.0%}", f"{fixed['line_excess']:,}", f"{seconds:.1f} s"]
                print(f"| {' | '.join(map(str, cells))} |")


def without_desk(cost: dict) -> int:
    return cost["unserved"] + cost["unassigned_passengers"]


if __name__ == "__main__":
    main()
