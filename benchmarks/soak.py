"""Generated hub days through one daemon, with its memory and its database after each.

python -m benchmarks.soak [--days 7] [--history-days 2]
"""

import argparse
from contextlib import suppress
from datetime import date, timedelta
from itertools import groupby

from adapters.mqtt.player import event_json
from benchmarks.rig import HUB, Rig, metric, rig
from dispatcher.events import Event
from dispatcher.traffic import generate_day, invent_events

STEP_SECONDS = 20 * 60
MEGABYTE = 1e6
METRICS = (
    "dispatcher_events_total",
    "dispatcher_plans_published_total",
    "process_resident_memory_bytes",
    "dispatcher_journal_size_bytes",
)


def play(bench: Rig, events: list[Event]) -> None:
    """Each step waits for its plan, so that the daemon plans and searches all through the day."""
    for _, step in groupby(events, lambda event: event.sent_at.timestamp() // STEP_SECONDS):
        bench.listener.latest.clear()
        bench.listener.messages.clear()
        bench.listener.publish(bench.topics.events, f"[{','.join(map(event_json, step))}]")
        with suppress(TimeoutError):  # at night a step may change nothing
            bench.listener.wait(bench.topics.plan, timeout=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--history-days", default="2")
    options = parser.parse_args()
    with rig(HUB, heard="plan", DISPATCHER_HISTORY_DAYS=options.history_days) as bench:
        days = [date(2030, 1, 1) + timedelta(days=number) for number in range(options.days + 1)]
        events = invent_events([flight for day in days for flight in generate_day(bench.airport, day)], bench.airport)
        print("day   events   plans   memory MB   journal MB")
        for number, day in enumerate(days[:-1], start=1):
            play(
                bench,
                [each for each in events if max(days[0], each.sent_at.astimezone(bench.airport.tz).date()) == day],
            )
            received, plans, memory, journal = (metric(bench.daemon, name) for name in METRICS)
            print(
                f"{number:3} {received:8.0f} {plans:7.0f} {memory / MEGABYTE:11.1f} {journal / MEGABYTE:12.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
