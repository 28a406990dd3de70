"""`dispatcher outbound`. Each subcommand is the function `command` in the module of its name."""

from importlib import import_module

import typer

COMMANDS = ("sorting", "makeup", "checkin", "transfer", "generate")


def group(next_word: list[str]) -> typer.Typer:
    """Imports only the subcommand that was asked for, or all if none was."""
    app = typer.Typer(no_args_is_help=True, help="Plan departing bags: sorting, make-up, check-in and transfer.")
    for name in [word for word in next_word if word in COMMANDS] or COMMANDS:
        app.command(name)(import_module(f"{__name__}.{name}").command)
    return app
