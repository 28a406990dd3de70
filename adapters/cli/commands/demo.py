"""`dispatcher demo`: everything in one process."""

from typing import Annotated

import typer

from adapters.cli.daemon_options import AirportSetting, DemoSpeed, HttpAddress
from adapters.daemon.process.lifetime import exit_on_signal, run_until_signal


def command(
    airport: AirportSetting = None,
    http: HttpAddress = None,
    speed: DemoSpeed = 30,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Another seed gives another day.")] = 0,
) -> None:
    """Watch a generated day: an embedded broker, a feed, the daemon and its console. Nothing is kept."""
    exit_on_signal()
    # Imported late, so that a signal during this second is handled and `--help` does not wait for it.
    from adapters.demo.runner import run_demo
    from adapters.settings import load_settings

    run_until_signal(run_demo(load_settings(airport=airport, http__address=http), speed, seed))
