"""`dispatcher score`: checks a plan against the model and costs it."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.airport_file import read_airport
from adapters.cli.commands.solve import ObjectiveOption
from adapters.cli.options import AirportFile, FlightsPath, Json, Weight, load_flights, with_reading_options
from adapters.cli.plan_tables import cost_table
from adapters.flights_file import ReadingOptions
from adapters.plan_file import read_plan
from dispatcher.errors import InputError
from dispatcher.planning import score

PlanPath = Annotated[Path, typer.Argument(metavar="PLAN", help="A plan: JSON, or a table from solve --out.")]


@with_reading_options
def command(
    plan_path: PlanPath,
    flights_path: FlightsPath,
    airport_file: AirportFile,
    weight: Weight = None,
    as_json: Json = False,
    objective: ObjectiveOption = "thesis",
    *,
    reading: ReadingOptions,
) -> None:
    """Check a plan against the model and cost it, under its own weight unless --weight is given."""
    airport = read_airport(airport_file)
    given = read_plan(plan_path)
    flights = load_flights(flights_path, airport, reading)
    try:
        plan = score(given, flights, airport, weight, objective).plan
    except InputError as error:
        raise InputError(f"{plan_path}: " + str(error).replace("\n", "\n  ")) from None
    print(plan.cost.model_dump_json(indent=2) if as_json else cost_table(plan))
