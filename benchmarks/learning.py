"""`init`, `learn` and `solve` on real bag times: learns from the first flights, and predicts the others.

    python -m benchmarks.learning [FLIGHTS] [--learn-from 127]

FLIGHTS is a CSV file in our own format. `solve` gets the other flights without their bag times.
"""

import argparse
import csv
import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from datetime import datetime
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from adapters import cli

INCHEON = Path(__file__).parents[2] / "shared" / "data" / "bag-times" / "incheon-2026-04-24.csv"
TIMES = ("first_bag", "last_bag")
SIZES = ("--belts 23", "--belts 23 --infeeds 4", "--belts 12 --infeeds 2")
PLANS = ("--weight 0", "--objective service", "--objective thesis")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("flights", nargs="?", type=Path, default=INCHEON)
    parser.add_argument("--learn-from", type=int, default=127, metavar="N")
    options = parser.parse_args()
    with options.flights.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if all(row[name] for name in ("on_block", *TIMES))]
    known, unseen = rows[: options.learn_from], rows[options.learn_from :]
    print(f"Mean absolute error of first / last bag on {len(unseen)} flights, in minutes: as `init` -> after `learn`")
    with TemporaryDirectory() as name:
        past, future, start, learnt = (Path(name, each) for each in ("past.csv", "future.csv", "a.toml", "b.toml"))
        _write(past, known, list(rows[0]))
        _write(future, unseen, [column for column in rows[0] if column not in TIMES])
        for size in SIZES:
            _run("init", start, "--force", "--flights", past, *size.split())
            _run("learn", past, "--airport", start, "--out", learnt)
            for flags in PLANS:
                before, after = (_errors(future, airport, flags, unseen) for airport in (start, learnt))
                print(f"init {size:23} solve {flags:20} {before} -> {after}")


def _errors(flights: Path, airport: Path, flags: str, rows: list[dict[str, str]]) -> str:
    effort = ["--json", "--iterations", "100", "--threads", "1"]
    plan = json.loads(_run("solve", flights, "--airport", airport, *effort, *flags.split()))
    planned = {(each["flight"], _minute(each["on_block"])): each for each in plan["assignments"]}
    pairs = [(planned[row["flight"], _minute(row["on_block"])], row) for row in rows]
    errors = (fmean(abs(_minute(ours[name]) - _minute(real[name])) for ours, real in pairs) for name in TIMES)
    return " / ".join(f"{error:.2f}" for error in errors)


def _minute(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp() // 60)


def _write(path: Path, rows: list[dict[str, str]], columns: list[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)


def _run(*arguments: object) -> str:
    """The command's output. It runs in this process, which saves loading the search each time."""
    sys.argv, sys.stdin, out, notes = ["dispatcher", *map(str, arguments)], io.StringIO(), io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(notes), suppress(SystemExit):
        cli.main()
    if not out.getvalue():
        sys.exit(notes.getvalue())
    return out.getvalue()


if __name__ == "__main__":
    main()
