"""The flags that all outbound planners have, and the reading and writing that goes with them."""

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from adapters.cli.options import AirportFile, Json, Seed, notice, with_reading_options
from adapters.flights_file import ReadingOptions
from adapters.flights_file.departures import read_departures
from adapters.outbound.airport_file import Table, read_table
from adapters.outbound.plan_writing import Document, plan_json, write_plan
from adapters.outbound.times import parse_time
from adapters.plan_file import check_plan_destination
from adapters.text_file import check_destination, check_distinct, write_bytes
from dispatcher.errors import InputError
from dispatcher.outbound.departure import Departure
from dispatcher.outbound.table import Site

DeparturesPath = Annotated[Path, typer.Argument(metavar="DEPARTURES", help="A departures file: CSV, xlsx or JSON.")]


def _flag(name: str, metavar: str, explanation: str) -> Any:
    return typer.Option(name, metavar=metavar, help=explanation)


@dataclass(frozen=True, kw_only=True)
class PlannerOptions:
    airport_file: AirportFile
    seconds: Annotated[float | None, _flag("--seconds", "S", "The longest search, without start-up.")] = None
    seed: Seed = 0
    as_json: Json = False
    out: Annotated[Path | None, _flag("--out", "FILE", "Save the plan as .csv, .xlsx or .json.")] = None
    report: Annotated[Path | None, _flag("--report", "FILE.html", "Save a page with the plan as a timeline.")] = None
    score: Annotated[Path | None, _flag("--score", "PLAN", "Check and cost this plan, and make none.")] = None
    previous: Annotated[Path | None, _flag("--from", "PLAN", "Plan again from this plan; needs --now.")] = None
    now_text: Annotated[str | None, _flag("--now", "TIME", "Such as 2025-12-19T14:30. What has opened stays.")] = None
    reading: ReadingOptions

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 <= self.seconds < math.inf:
            raise InputError(f"--seconds must be a number of at least 0, not {self.seconds}")
        if (self.previous is None) != (self.now_text is None):
            raise InputError("--from and --now go together: the plan in use, and the time from which it may change")
        if self.score and self.previous:
            raise InputError("--score costs a plan and --from makes one; give one of them")
        check_distinct({"--out": self.out, "--report": self.report})

    def airport(self, model: type[Table]) -> tuple[Site, Table]:
        site, table, notices = read_table(self.airport_file, model)
        for text in notices:
            notice(text)
        return site, table

    def departures(self, path: Path, site: Site) -> list[Departure]:
        departures, notices = read_departures(path, site.tz, self.reading, codes=[site.code], terminals=site.terminals)
        for text in notices:
            notice(text)
        return departures

    def now(self, site: Site) -> datetime:
        """The time of `--now`, which comes with `--from`."""
        try:
            return parse_time(self.now_text, site.tz)
        except ValueError as error:
            raise InputError(f"--now: {error}") from None

    def deliver(self, plan: Document, columns: Sequence[str], text: Callable[[], str], html: Callable[[], str]) -> None:
        """Writes `--out` and `--report`, and prints the JSON or the text. `columns` are those of a CSV."""
        if self.out:
            write_plan(self.out, plan, columns)
        if self.report:
            write_bytes(self.report, html().encode())
        print(plan_json(plan) if self.as_json else text())


def planner_command(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of PlannerOptions in place of the command's parameter `options`.

    An output that cannot be written, or that is one of the command's other paths, is refused before any work.
    """
    own = [each for each in inspect.signature(command, eval_str=True).parameters.values() if each.name != "options"]
    shared = inspect.signature(PlannerOptions).parameters
    hints = get_type_hints(PlannerOptions, include_extras=True)

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        given = (value for name, value in arguments.items() if name not in ("out", "report"))
        values = (each for value in given for each in (value if isinstance(value, list) else [value]))
        inputs = [value for value in values if isinstance(value, Path)]
        options = PlannerOptions(**{name: arguments.pop(name) for name in shared})
        if options.out:
            check_plan_destination(options.out, inputs)
        if options.report:
            check_destination("--report", options.report, inputs)
        command(**arguments, options=options)

    flags = [each.replace(annotation=hints[name]) for name, each in shared.items()]
    expanded.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    return with_reading_options(expanded)
