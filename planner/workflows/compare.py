"""Compare: the current reorder points, all models and the what-ifs, on the same customers."""

import math
from collections.abc import Sequence
from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.inputs.schema import SETTINGS, display_value
from planner.parallel import Runner
from planner.problems import PlannerError, Problem
from planner.results.comparison import comparison_sheet, headline
from planner.results.comparison_rows import Row
from planner.results.report import Report
from planner.settings import MODELS, Settings
from planner.workflows.compare_bench import SIMULATION, Bench
from planner.workflows.compare_curves import stock_curves
from planner.workflows.plan import plan_report, solve
from planner.workflows.simulate_current import current_policies

CURRENT = "Current"
MOST_LACKING = 0.1
"""A row that lacks a larger share of the items stays blank, rather than take them from the rest."""


def compare(
    data: Dataset, *, items: Sequence[str] | None = None, runner: Runner = Runner()
) -> Report:
    """The Comparison sheet, and the plan that its other rows are measured against."""
    settings, bench = data.settings, Bench(data, items)
    rows, problems = compared_rows(bench, data, runner)
    plan, _ = bench.plan(settings, runner)
    own = next(row for row in rows if row.is_plan)
    curves = stock_curves(data, plan.portfolio, own.items, runner)
    for item in curves.failed:
        message = f"{item} cannot be planned for every point of the curves, so it stays as planned"
        problems.append(Problem("warning", message, "Items", item=item))
    if settings.model != "exact":
        plan = solve(plan.portfolio, _labelled(runner, settings.model))  # with the exact service
    sheet = comparison_sheet(rows, curves, left_out=len(plan.portfolio.networks) - len(own.items))
    report = plan_report(plan, problems=problems)
    return Report((sheet, *report.sheets), report.problems, headline(rows))


def compared_rows(bench: Bench, data: Dataset, runner: Runner) -> tuple[list[Row], list[Problem]]:
    """All rows, cut to the items that they share, and the problems that the plan does not have."""
    settings = data.settings
    plan, _ = bench.plan(settings, _labelled(runner, settings.model))
    own = _planned_row(bench, Row(settings.model, settings, is_plan=True), runner)
    if own.items.empty:
        raise PlannerError("No item could be simulated.", (*plan.problems, *own.problems))

    rows = []
    if plan.portfolio.locations["current_reorder_point"].notna().any():
        rows.append(_current_row(bench, settings, runner))
    others = [Row(model, replace(settings, model=model)) for model in MODELS]
    for row in (*others, *_what_ifs(data)):
        try:
            rows.append(own if row.name == own.name else _planned_row(bench, row, runner))
        except (PlannerError, ValueError) as error:
            found = error.problems if isinstance(error, PlannerError) else ()
            rows.append(replace(row, fault=str(error), problems=found))

    rows = [_checked(row, own) for row in rows]
    shared = own.items.index
    for row in rows:
        shared = shared if row.fault else shared[shared.isin(row.items.index)]
    problems = _problems(rows, plan.problems)
    return [
        row if row.fault else replace(row, items=row.items.loc[shared]) for row in rows
    ], problems


def _planned_row(bench: Bench, row: Row, runner: Runner) -> Row:
    runner = _labelled(runner, row.name)
    plan, seconds = bench.plan(row.settings, runner)
    world = bench.world(row.settings)
    trial = bench.trial(plan.portfolio, plan.policies, world, runner)
    found = (*plan.problems, *world.problems, *trial.problems)
    errors = tuple(problem for problem in found if problem.severity == "error")
    return replace(row, items=trial.items, seconds=seconds, problems=errors)


def _current_row(bench: Bench, settings: Settings, runner: Runner) -> Row:
    runner = _labelled(runner, CURRENT)
    plan, _ = bench.plan(settings, runner)
    policies, problems = current_policies(plan, runner)
    trial = bench.trial(plan.portfolio, policies, bench.world(settings), runner)
    places = plan.portfolio.locations
    points = places["current_reorder_point"][places["location"] != settings.direct_depot]
    about = "The current reorder points."
    if blank := points.isna().sum():
        about += f" {blank:,} of {len(points):,} are blank, and taken as -1."
    return Row(CURRENT, settings, about, trial.items, math.nan, (*problems, *trial.problems))


def _what_ifs(data: Dataset) -> list[Row]:
    """A row for each scenario, under a name that no other row has."""
    taken = {name.casefold() for name in (CURRENT, *MODELS)}
    rows = []
    for scenario in data.scenarios:
        name, settings = scenario.name, scenario.settings
        while name.casefold() in taken:
            name += " (scenario)"
        taken.add(name.casefold())
        changed = [
            s for s in SETTINGS if getattr(settings, s.field) != getattr(data.settings, s.field)
        ]
        used = [s for s in changed if s.field not in SIMULATION]
        about = "; ".join(f"{s.name} = {display_value(s, settings) or s.blank}" for s in used)
        about = f"{about}." if used else "The plan's own settings."
        if ignored := [s.name for s in changed if s.field in SIMULATION]:
            about += f" Not used, as all rows share one simulation: {', '.join(ignored)}."
        own = {field: getattr(data.settings, field) for field in SIMULATION}
        rows.append(Row(name, replace(settings, **own), about, is_what_if=True))
    return rows


def _checked(row: Row, own: Row) -> Row:
    if row.fault:
        return row
    lacking, count = len(own.items.index.difference(row.items.index)), len(own.items)
    if lacking <= MOST_LACKING * count:
        return row
    return replace(row, fault=f"It has no result for {lacking:,} of the {count:,} items.")


def _problems(rows: Sequence[Row], known: Sequence[Problem]) -> list[Problem]:
    """Each new problem once, under the name of the first row that has it."""
    seen, problems = set(known), []
    for row in rows:
        sheet = "Scenarios" if row.is_what_if else ""
        if row.fault:
            problems.append(Problem("error", f"{row.name} was not compared. {row.fault}", sheet))
        for problem in row.problems:
            if problem not in seen:
                seen.add(problem)
                problems.append(replace(problem, message=f"{row.name}: {problem.message}"))
    return problems


def _labelled(runner: Runner, name: str) -> Runner:
    if (progress := runner.progress) is None:
        return runner
    return replace(runner, progress=lambda step, *counts: progress(f"{step} {name}", *counts))
