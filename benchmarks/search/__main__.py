"""python -m benchmarks.search [PART...]: writes a table for each part, and gap.png, to benchmarks/results/."""

import argparse

from benchmarks.search import ablation, native, race, reactions, service, size
from benchmarks.search.windows import RESULTS

PARTS = {
    "scaling": size.scaling,
    "start": reactions.start_and_stop,
    "race": race.report,
    "ablation": ablation.report,
    "warm": reactions.warm_start,
    "service": service.report,
    "day": size.whole_day,
    "native": native.report,
}
WARM_WINDOWS = [f"{window} λ={weight}" for window in ("terminal-40", "terminal-60", "hub-90") for weight in (0.2, 0.5)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=5, help="of the default method")
    parser.add_argument("--rival-seeds", type=int, default=2, help="of anneal, thesis and grasp")
    parser.add_argument("--seconds", type=float, default=20, help="for default and anneal")
    parser.add_argument("--published-seconds", type=float, default=3, help="for thesis")
    parser.add_argument("--mip-seconds", type=float, default=180, help="0 leaves HiGHS out")
    parser.add_argument("--day-seconds", type=float, default=180, help="for the long search of a whole day")
    parser.add_argument("--warm-windows", nargs="+", default=[*WARM_WINDOWS, "generated-hub-70 λ=0.2"], help="by name")
    parser.add_argument("--service-windows", nargs="+", default=service.WINDOWS, help="by name")
    parser.add_argument("--slow-border", action="store_true", help="for service: 10 minutes more, and deferral")
    parser.add_argument("--resume", action="store_true", help="keep the finished runs of an interrupted race")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}")
    RESULTS.mkdir(exist_ok=True)
    for part in options.parts:
        text = PARTS[part](options)
        (RESULTS / f"{part}.md").write_text(text + "\n")
        print(f"## {part}\n\n{text}\n", flush=True)


main()
