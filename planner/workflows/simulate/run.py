"""Simulate: the service and the cost that the plan, or the current reorder points, really give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.network import Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.today import has_todays_values, todays_policies
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.sheets.report import Report
from planner.simulation import batch
from planner.simulation.run import check_size
from planner.workflows.plan.run import plan_report
from planner.workflows.plan.solve import Plan, solve
from planner.workflows.service import with_exact_service
from planner.workflows.simulate import summary as simulation_summary
from planner.workflows.simulate.checks import checks_sheet
from planner.workflows.simulate.sheet import note_chance_misses, simulation_rows, simulation_sheet


@dataclass(frozen=True, eq=False)
class Simulated:
    """The Simulation table, with the index of `portfolio.locations` less the items left out."""

    rows: pd.DataFrame
    problems: tuple[Problem, ...]


def simulate(
    data: Dataset,
    *,
    items: Sequence[str] | None = None,
    current: bool = False,
    runner: Runner = Runner(),
) -> Report:
    """Plan `items`, or all, and simulate the plan or the `current` reorder points.

    Reorder points holds the plan either way, so that nobody takes the current ones for advice.
    """
    portfolio = build_portfolio(data, items)
    settings = portfolio.settings
    _refuse_absurd(portfolio)
    if current and not has_todays_values(portfolio):
        raise PlannerError(
            "There are no current reorder points to simulate. Fill in the column Current reorder "
            "point on Items (for the DC) and on Stocking (for the depots).",
            portfolio.problems,
        )
    plan = solve(portfolio, runner)
    if current:
        result = _simulate_current(data, plan, runner)
    else:
        result = simulate_policies(portfolio, plan.policies, runner)
    rows = result.rows
    if rows.empty:
        errors = (f" {problem}" for problem in result.problems if problem.severity == "error")
        message = "No item could be simulated." + next(errors, "")
        raise PlannerError(message, (*plan.problems, *result.problems))

    daily = settings.simulation_clock == "daily"
    if not daily and (current or settings.model == "exact"):
        rows = note_chance_misses(rows)
    sheets = [simulation_sheet(rows, "current" if current else "plan")]
    if daily:
        sheets.append(checks_sheet(rows, portfolio))
    subject = "the current reorder points" if current else "the plan"
    tables, charts = simulation_summary.describe(rows, subject, settings.simulation_years)
    headline = simulation_summary.headline(rows, subject, settings.currency)
    report = plan_report(
        plan,
        tables=tables,
        charts=charts,
        sheets=sheets,
        problems=result.problems,
        headline=headline,
    )
    # Beside the current reorder points' figures, the plan's "Targets met" would be misread.
    return replace(report, headline=tuple(headline)) if current else report


def _simulate_current(data: Dataset, plan: Plan, runner: Runner) -> Simulated:
    portfolio, policies, problems = todays_policies(plan.portfolio, data)
    policies = with_exact_service(portfolio.networks, policies, runner)
    result = simulate_policies(portfolio, policies, runner)
    return Simulated(result.rows, (*problems, *result.problems))


def simulate_policies(
    portfolio: Portfolio, policies: Sequence[Policy | None], runner: Runner = Runner()
) -> Simulated:
    """Simulate each network with its policy, and judge it against that policy's targets."""
    _refuse_absurd(portfolio)
    tasks = [
        batch.Task.of(network, policy, portfolio.settings)
        for network, policy in zip(portfolio.networks, policies, strict=True)
        if policy is not None
    ]
    done: dict[str, tuple[batch.Task, batch.Result]] = {}
    problems = []
    results = runner.map(batch.run, tasks, "Simulating", batch.seconds)
    for task, result in zip(tasks, results, strict=True):
        item = task.network.name
        if isinstance(result, Failure):
            message = f"{item} was not simulated: {result.message}"
            problems.append(Problem("error", message, "Items", item=item))
        else:
            done[item] = task, result
    locations = portfolio.locations[portfolio.locations["item"].isin(list(done))]
    rows = simulation_rows(locations, list(done.values()), portfolio.settings)
    return Simulated(rows, tuple(problems))


def task_for(network: Network, policy: Policy, settings: Settings) -> batch.Task:
    return batch.Task.of(network, policy, settings)


def _refuse_absurd(portfolio: Portfolio) -> None:
    try:
        check_size(portfolio.networks, portfolio.settings.simulation_years)
    except ValueError as error:
        message = f"Lower the setting Simulation years: {error}."
        problem = Problem("error", message, "Settings")
        raise PlannerError(message, (*portfolio.problems, problem)) from None
