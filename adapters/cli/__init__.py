"""The `dispatcher` command. Each subcommand is the function `command` in the module of its name under `commands`."""

import io
import re
import sys
from importlib import import_module
from importlib.metadata import version
from itertools import pairwise
from typing import Annotated, Any

import typer

from dispatcher.errors import InputError

COMMANDS = (
    "demo",
    "run",
    "feed",
    "solve",
    "score",
    "replay",
    "learn",
    "init",
    "check",
    "schema",
    "export",
    "migrate",
    "outbound",
)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has λ, or each letter of a name
    try:
        _refuse_bare_address(sys.argv)
        _command_line(sys.argv[1:2], sys.argv[2:3])(prog_name="dispatcher")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def _refuse_bare_address(words: list[str]) -> None:
    """No command takes one as an argument, and the usual error would quote it with its password."""
    if any(re.match(r"[\w+]+://", word) and not before.startswith("--") for before, word in pairwise(words)):
        raise InputError("an address needs its flag: --state for a database, --broker for a broker")


def _command_line(first_word: list[str], next_word: list[str]) -> Any:
    app = typer.Typer(no_args_is_help=True, add_completion=False, callback=_dispatcher)
    # Importing only the command that was asked for keeps start-up short.
    if first_word != ["--version"]:
        for name in [word for word in first_word if word in COMMANDS] or COMMANDS:
            module = import_module(f"{__name__}.commands.{name}")
            if hasattr(module, "group"):
                app.add_typer(module.group(next_word), name=name)
            else:
                app.command(name)(module.command)
    group: Any = typer.main.get_command(app)
    nested = (each for command in group.commands.values() for each in getattr(command, "commands", {}).values())
    for command in (group, *group.commands.values(), *nested):
        for parameter in command.get_params(typer.Context(command)):
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""  # typer would print <bool>, as if the flag took a value
    return group


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"dispatcher {version('baggage-dispatcher')}")
        raise typer.Exit


def _dispatcher(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version and exit.")] = False,
) -> None:
    """Plans infeeds and belts for an airport's arrivals."""
