"""`dispatcher outbound sorting`: gives each departure a sorting station."""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated, Literal

import typer

from adapters.cli.commands.outbound.options import DeparturesPath, PlannerOptions, planner_command
from adapters.cli.commands.outbound.progress import compiling, searching
from adapters.cli.options import notice
from adapters.outbound.sorting.outcome import COLUMNS, Outcome
from adapters.outbound.sorting.reading import read_previous, read_scored
from adapters.outbound.sorting.text import plan_text
from adapters.outbound.sorting.wording import counted
from dispatcher.errors import InputError
from dispatcher.minutes import to_minute
from dispatcher.outbound.sorting.problem import Problem
from dispatcher.outbound.sorting.replanning import Replan
from dispatcher.outbound.sorting.rule import CHOICES, ORDERS, RULES, STATION_SETS, Rule
from dispatcher.outbound.sorting.solving import Method, beyond_flow, solve
from dispatcher.outbound.sorting.table import OBJECTIVES, SortingTable
from dispatcher.outbound.table import Site
from dispatcher.validation import quote

DEFAULT_SECONDS = {"exact": 60, "rule": 10, "evolve": 10}
REPLAN_SECONDS = 0.5
MAX_SCENARIOS = 1_000
_SHOWN = 10
_WIDE_GAP = 0.05

MethodFlag = Annotated[Method | None, typer.Option(help="By default exact, unless the weights need evolve.")]
Objective = Annotated[Literal["plain", "robust"] | None, typer.Option(help="In place of the airport file's weights.")]
RuleName = Annotated[
    str | None, typer.Option("--rule", metavar="NAME", help="Such as OST-C-Closest. By default the best of all.")
]
Scenarios = Annotated[
    int, typer.Option(min=0, max=MAX_SCENARIOS, metavar="N", help="Also count conflicts on N days of simulated delays.")
]


@planner_command
def command(
    path: DeparturesPath,
    method: MethodFlag = None,
    objective: Objective = None,
    rule_name: RuleName = None,
    scenarios: Scenarios = 0,
    *,
    options: PlannerOptions,
) -> None:
    """Give each departure a sorting station. Ctrl-C ends the search early and keeps the best plan."""
    rule = _rule(rule_name, method)
    site, table = options.airport(SortingTable)
    if objective:
        table = table.model_copy(update={"weights": OBJECTIVES[objective]})
    problem = _problem(path, site, table, options)
    if options.score:
        plan, weights = read_scored(options.score, problem, site)
        if weights is not None and weights != table.weights:
            notice(f"{options.score} was made with the weights {quote(weights)}, and is costed with {table.weights}")
        outcome = Outcome(site, problem, plan)
    else:
        outcome = _plan(site, problem, "rule" if rule else method, rule, options)
    rnc = outcome.rnc(scenarios, options.seed) if scenarios else None
    document = outcome.document() | ({"rnc": rnc} if scenarios else {})
    options.deliver(document, COLUMNS, text=lambda: plan_text(outcome, rnc), html=lambda: _html(outcome))


def _rule(name: str | None, method: Method | None) -> Rule | None:
    if name is None:
        return None
    if method not in (None, "rule"):
        raise InputError(f"--rule goes with --method rule, not {method}")
    if not (rule := next((rule for rule in RULES if str(rule).lower() == name.strip().lower()), None)):
        parts = "; ".join(", ".join(names) for names in (ORDERS, STATION_SETS, CHOICES))
        raise InputError(f"--rule must join one each of {parts}, as in OST-C-Closest, not {quote(name)}")
    return rule


def _problem(path: Path, site: Site, table: SortingTable, options: PlannerOptions) -> Problem:
    departures = options.departures(path, site)
    try:
        problem = Problem.of(departures, table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if left_out := len(departures) - len(problem.flights):
        notice(f"{path}: {left_out:,} of {len(departures):,} flights are cancelled or without bags")
    homeless = Counter(flight.stand for flight, side in zip(problem.flights, problem.homes, strict=True) if not side)
    if homeless:
        stands = _first_few([quote(stand) if stand else "none given" for stand in homeless])
        notice(f"{path}: the distance is 0 for {counted(homeless.total(), 'flight')} at a stand on no side: {stands}")
    return problem


def _plan(site: Site, problem: Problem, method: Method | None, rule: Rule | None, options: PlannerOptions) -> Outcome:
    if not method and (names := beyond_flow(problem.table)):
        notice(f"a flow cannot express {' or '.join(names)}, so the method is evolve, which proves nothing")
        method = "evolve"
    method = method or "exact"
    replan = _replan(options.previous, problem, site, options) if options.previous else None
    problem = replan.problem if replan else problem
    if method == "evolve" and problem.flights:
        from dispatcher.outbound.sorting.evolve import warm_up

        with compiling():
            warm_up(problem)
    usual = REPLAN_SECONDS if replan else DEFAULT_SECONDS[method]
    title = f"planning {counted(len(problem.flights), 'flight')}"
    with searching(title, usual if options.seconds is None else options.seconds) as budget:
        solution = solve(problem, budget, method, seed=options.seed, rule=rule, replan=replan)
    print(f"searched for {budget.elapsed:.1f} s: cost {solution.objective:,.4f}", file=sys.stderr)
    if not replan and not solution.proven and (solution.gap or 0) > _WIDE_GAP:
        notice("the search ended far from its bound; give it more --seconds, or try --method evolve")
    return Outcome(site, problem, solution.plan, solution, replan)


def _replan(path: Path, problem: Problem, site: Site, options: PlannerOptions) -> Replan:
    now = options.now(site)
    replan = read_previous(path, problem, site, now)
    if problem.flights and to_minute(now) >= problem.close.max():
        notice("every flight has closed by --now, so nothing can change")
    if ids := [problem.flights[flight].id for flight in replan.handed_over]:
        notice(
            f"the new times of {_first_few(ids)} overlap another flight's before --now; "
            "each keeps its station, and counts as closed when that flight started"
        )
    return replan


def _first_few(names: list[str]) -> str:
    return ", ".join(names[:_SHOWN]) + ", ..." * (len(names) > _SHOWN)


def _html(outcome: Outcome) -> str:
    from adapters.outbound.sorting.report import html_report  # slow to import

    return html_report(outcome)
