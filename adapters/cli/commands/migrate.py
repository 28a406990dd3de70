"""`dispatcher migrate`: a state folder into PostgreSQL."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.daemon_options import SettingsFile
from adapters.settings import load_settings
from dispatcher.errors import InputError

_NEEDED = "give the state folder, and the database as --state postgresql://USER@HOST/DATABASE"


def command(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="The state folder to copy. It is left as it is.")],
    state: Annotated[
        str | None, typer.Option("--state", "--to", metavar="URL", help="postgresql://USER@HOST/DATABASE")
    ] = None,
    settings_file: SettingsFile = None,
) -> None:
    """Copy a stopped daemon's state folder into PostgreSQL, where a leader and a standby can share it."""
    address = load_settings(settings_file, state=state).database()
    if address is None or "://" in folder:
        raise InputError(_NEEDED)
    from adapters.journal.postgres.copying import copy_folder

    copied = copy_folder(Path(folder), address)
    print(
        f"Copied {copied.code} to {address}: {copied.flights:,} flights, {copied.events:,} events, "
        f"{copied.commands:,} commands and {copied.commitments:,} commitments."
    )
