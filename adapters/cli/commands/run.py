"""`dispatcher run`: the daemon."""

from typing import Annotated, Literal

import typer

from adapters.cli.daemon_options import AirportSetting, BrokerUrl, HttpAddress, SettingsFile, StateSetting
from adapters.daemon.process.lifetime import exit_on_signal, run_until_signal


def command(
    airport: AirportSetting = None,
    broker: BrokerUrl = None,
    http: HttpAddress = None,
    state: StateSetting = None,
    clock: Annotated[
        Literal["wall", "feed"] | None, typer.Option(help="With feed, time follows sent_at.", show_default="wall")
    ] = None,
    settings_file: SettingsFile = None,
) -> None:
    """Run the daemon. Without --broker it starts an embedded one on loopback."""
    exit_on_signal()
    # Imported late, so that a signal during this second is handled and `--help` does not wait for it.
    from adapters.daemon.process.startup import run_daemon
    from adapters.settings import load_settings

    flags = {"airport": airport, "state": state, "clock": clock, "broker__url": broker, "http__address": http}
    run_until_signal(run_daemon(load_settings(settings_file, **flags)))
