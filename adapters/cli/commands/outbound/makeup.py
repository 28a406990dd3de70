"""`dispatcher outbound makeup`."""

from typing import Annotated

import typer

from adapters.cli.commands.outbound.options import DeparturesPath, PlannerOptions, planner_command
from adapters.cli.commands.outbound.progress import compiling, searching
from adapters.cli.options import notice
from adapters.outbound.makeup.document import COLUMNS, changes, plan_document
from adapters.outbound.makeup.reading import read_earlier, read_to_score
from adapters.outbound.makeup.text import plan_text
from dispatcher.errors import InputError
from dispatcher.limits import MAX_MINUTES
from dispatcher.outbound.makeup.evaluation import evaluate
from dispatcher.outbound.makeup.problem import DEFAULT_MARGIN_MINUTES, build_problem
from dispatcher.outbound.makeup.replanning import starting_from
from dispatcher.outbound.makeup.solver import Method, Result, solve, warm_up
from dispatcher.outbound.makeup.table import MakeupTable

_SECONDS, _SECONDS_TO_REPLAN = 10.0, 2.0
"""The first is for each 500 flights."""
_MARGIN = "Minutes before a flight's close from which none of its bags should wait; rounded up to whole periods."


@planner_command
def command(
    path: DeparturesPath,
    method: Annotated[Method, typer.Option(help="`columns` is column generation, which gives a bound.")] = "search",
    margin: Annotated[int, typer.Option(min=0, max=MAX_MINUTES, metavar="N", help=_MARGIN)] = DEFAULT_MARGIN_MINUTES,
    *,
    options: PlannerOptions,
) -> None:
    """Give each departure a make-up carousel, working stations, a start and a release of its stored bags."""
    site, hall = options.airport(MakeupTable)
    departures = options.departures(path, site)
    flying = [each for each in departures if not each.cancelled]
    if uncounted := [each.id for each in flying if each.bags is None]:
        if len(uncounted) == len(flying):
            raise InputError(f"{path}: no flight has a number of bags; make-up needs the column `bags`")
        notice(f"{path}: flights without a number of bags are not planned: {len(uncounted):,}, such as {uncounted[0]}")
    try:
        problem = build_problem(departures, hall, site.tz, margin)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None

    earlier = read_earlier(options.previous, problem) if options.previous else None
    if earlier is not None:
        problem = starting_from(problem, earlier, options.now(site))
    if options.score:
        given = read_to_score(options.score, problem)
        result = Result(given, evaluate(problem, given))
    else:
        with compiling():
            warm_up(method)
        usual = _SECONDS * max(1, round(len(problem.flights) / 500)) if earlier is None else _SECONDS_TO_REPLAN
        with searching(
            f"planning {len(problem.flights):,} flights", usual if options.seconds is None else options.seconds
        ) as budget:
            result = solve(problem, budget, method, options.seed)

    plan = plan_document(problem, result, "given" if options.score else method, options.seed)
    if earlier is not None:
        plan["changes"] = changes(problem, result, earlier)

    def html() -> str:
        from adapters.outbound.makeup.report import report

        return report(site, problem, result.evaluation, plan)

    options.deliver(plan, COLUMNS, text=lambda: plan_text(plan), html=html)
