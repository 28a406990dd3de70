"""`dispatcher feed` plays a flights file through Mosquitto into `dispatcher run --clock feed`.

    python -m benchmarks.day [FLIGHTS] [--airport FILE] [--speed 3000]

It ends with status 1 unless every flight that landed is committed once and never moves afterwards.
"""

import argparse
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from adapters.flights_file import read_flights
from benchmarks.commitments import check_commitments
from benchmarks.rig import HUB, HUB_DAY, rig
from tests.support.daemon import DISPATCHER
from tests.support.mosquitto import wait_until


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("flights", nargs="?", type=Path, default=HUB_DAY)
    parser.add_argument("--airport", type=Path, default=HUB)
    parser.add_argument("--speed", default="3000", help="0 sends the whole day at once")
    options = parser.parse_args()
    with rig(options.airport, heard="assignments/+") as bench:
        flights = read_flights(options.flights, bench.airport).flights
        landed = {each.id for each in flights if each.status == "expected" and bench.airport.bags_of(each).bags}
        feed = ["feed", options.flights, "--airport", options.airport, "--broker", bench.broker.url]
        subprocess.run([*DISPATCHER, *feed, "--speed", options.speed], check=True)
        with suppress(TimeoutError):
            wait_until(lambda: not check_commitments(bench.listener.messages, landed).missing)
        commitments = check_commitments(bench.listener.messages, landed)
    print(f"{len(flights)} flights, of which {len(landed)} landed. {commitments}.")
    sys.exit(0 if commitments.is_clean else 1)


if __name__ == "__main__":
    main()
