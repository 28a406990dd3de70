"""Flags that `run`, `demo`, `feed` and `export` share. Each may be left to the settings."""

import math
from pathlib import Path
from typing import Annotated

import typer


def _check_speed(speed: float) -> float:
    if math.isnan(speed):
        raise typer.BadParameter("must be a number")
    return speed


AirportSetting = Annotated[Path | None, typer.Option("--airport", metavar="FILE", help="The airport's TOML file.")]
BrokerUrl = Annotated[
    str | None, typer.Option("--broker", metavar="URL", help="mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.")
]
HttpAddress = Annotated[
    str | None,
    typer.Option(
        "--http",
        metavar="HOST:PORT",
        help="Where the console listens; port 0 is any free one.",
        show_default="127.0.0.1:8080, or a free port",
    ),
]
SettingsFile = Annotated[
    Path | None, typer.Option("--settings", metavar="FILE", envvar="DISPATCHER_SETTINGS", help="A TOML settings file.")
]
StateSetting = Annotated[
    str | None,
    typer.Option(
        "--state",
        metavar="DIR|URL",
        help="The daemon's state folder, or postgresql://USER@HOST/DATABASE.",
        show_default="~/.local/state/baggage-dispatcher/CODE",
    ),
]
FeedSpeed = Annotated[
    float,
    typer.Option("--speed", min=0, callback=_check_speed, help="Feed seconds per second; 0 sends everything at once."),
]
DemoSpeed = Annotated[
    float, typer.Option("--speed", min=1, max=3600, callback=_check_speed, help="Seconds of the day per second.")
]
