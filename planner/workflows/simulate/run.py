"""Simulate: the service and the cost that the plan, or the current reorder points, really give."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.policy import (
    has_todays_values,
    item_policies,
    todays_problems,
    with_blank_notes,
)
from planner.problems import ItemError, PlannerError, Problem
from planner.sheets.report import Report
from planner.simulation import workers
from planner.simulation.run import MOST_CUSTOMERS, check_size
from planner.workflows.evaluation import with_service
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.plan.report import plan_report
from planner.workflows.simulate import summary as simulation_summary
from planner.workflows.simulate.checks import checks_sheet
from planner.workflows.simulate.sheet import note_chance_misses, simulation_rows, simulation_sheet


class Simulated(NamedTuple):
    """The `simulation_rows`, and an error for each item that was left out."""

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
    settings = data.settings
    if len(data.demand) * settings.demand_scale * settings.simulation_years > MOST_CUSTOMERS:
        refuse_too_many_years(build_portfolio(data, items))  # before any time goes into planning
    proposal = make_proposal(data, items, runner)
    if current and not has_todays_values(proposal.portfolio.locations):
        raise PlannerError(
            "There are no current reorder points to simulate. Fill in the column Current reorder "
            "point on Items (for the DC) and on Stocking (for the depots).",
            proposal.portfolio.problems,
        )
    portfolio, policy = proposal.portfolio, proposal.policy
    problems: tuple[Problem, ...] = ()
    if current:
        problems = tuple(todays_problems(portfolio.locations, data))
        policy = with_service(portfolio, proposal.today, runner, simulate=False)
        policy = with_blank_notes(portfolio.locations, policy)
    rows, failures = simulate_policy(portfolio, policy, runner)
    problems += failures
    if rows.empty:
        errors = (f" {problem}" for problem in problems if problem.severity == "error")
        message = "No item could be simulated." + next(errors, "")
        raise PlannerError(message, (*proposal.problems, *problems))

    daily = settings.simulation_clock == "daily"
    if not daily and (current or settings.model == "exact"):
        rows = note_chance_misses(rows)
    sheets = [simulation_sheet(rows, portfolio, "current" if current else "plan")]
    if daily:
        sheets.append(checks_sheet(rows, portfolio))
    subject = "the current reorder points" if current else "the plan"
    tables, charts = simulation_summary.describe(rows, portfolio, subject)
    headline = simulation_summary.headline(rows, subject, settings.currency)
    report = plan_report(
        proposal,
        runner,
        tables=tables,
        charts=charts,
        sheets=sheets,
        problems=problems,
        headline=headline,
    )
    # Beside the current reorder points' figures, the plan's "Targets met" would be misread.
    return replace(report, headline=tuple(headline)) if current else report


def simulate_policy(
    portfolio: Portfolio, policy: pd.DataFrame, runner: Runner = Runner()
) -> Simulated:
    """Simulate each item that `policy` covers, and judge it against the policy's targets."""
    refuse_too_many_years(portfolio)
    tasks = [
        workers.Task.of(item.network, item.policy, portfolio.settings)
        for item in item_policies(portfolio, policy)
    ]
    done: dict[str, tuple[workers.Task, workers.Result]] = {}
    problems = []
    results = runner.map(workers.run, tasks, "Simulating", workers.seconds)
    for task, result in zip(tasks, results, strict=True):
        item = task.network.name
        if isinstance(result, Failure):
            problems.append(result.problem(f"Item {item} was not simulated", item))
        else:
            done[item] = task, result
    return Simulated(simulation_rows(portfolio, policy, list(done.values())), tuple(problems))


def refuse_too_many_years(portfolio: Portfolio) -> None:
    try:
        check_size(portfolio.networks, portfolio.settings.simulation_years)
    except ItemError as error:
        message = f"Lower the setting Simulation years: {error}."
        problem = Problem("error", message, "Settings")
        raise PlannerError(message, (*portfolio.problems, problem)) from None
