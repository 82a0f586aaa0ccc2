"""Compare: today's values, the plan, the what-ifs and other models, on the same customers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from planner.inputs.dataset import Dataset, Scenario
from planner.inputs.overrides import apply_overrides, conflict
from planner.inputs.schema import SETTINGS, display_value
from planner.parallel import Runner
from planner.portfolio import goal
from planner.portfolio.build import Portfolio
from planner.portfolio.policy import has_todays_values, today, todays_problems
from planner.portfolio.what_if import in_what_if
from planner.problems import PlannerError, Problem
from planner.settings import MODELS, Settings
from planner.sheets.report import Report
from planner.workflows.compare.curves import stock_curves
from planner.workflows.compare.plans import SIMULATION, Plans
from planner.workflows.compare.rows import Row
from planner.workflows.compare.sheet import comparison_sheet, headline
from planner.workflows.compare.trials import Trial, run_trials
from planner.workflows.plan.report import plan_report

CURRENT, EACH_PART = "Current", "exact, each part"
MOST_LACKING = 0.1
"""A row that lacks a larger share of the items stays blank, rather than take them from the rest."""


def compare(
    data: Dataset,
    *,
    items: Sequence[str] | None = None,
    what_if: Mapping[str, object] = {},
    runner: Runner = Runner(),
) -> Report:
    """The Comparison sheet, and the plan that its other rows are measured against.

    `what_if` has the changed settings of a scenario that goes before those of the input.
    """
    if what_if:
        settings = apply_overrides(data.settings, what_if)
        if found := conflict(settings):
            raise PlannerError(f"In the what-if, {found[1]}.")
        data = replace(data, scenarios=(Scenario("What-if", settings), *data.scenarios))
    plans = Plans(data, items)
    plan, _ = plans.plan(data.settings, _labelled(runner, data.settings.model))
    rows, problems = compared_rows(plans, data, runner)
    own = next(row for row in rows if row.is_plan)
    curves = stock_curves(data, plan.portfolio, own.items, runner)
    for item in curves.failed:
        message = f"Item {item} cannot be planned for every point of the curves, so it stays as is"
        problems.append(Problem("warning", message, "Items", item=item))
    sheet = comparison_sheet(rows, curves, left_out=len(plan.portfolio.networks) - len(own.items))
    report = plan_report(plan, runner, problems=problems)
    return Report((sheet, *report.sheets), report.problems, headline(rows))


def compared_rows(plans: Plans, data: Dataset, runner: Runner) -> tuple[list[Row], list[Problem]]:
    """All rows, cut to the items that they share, and the problems that the plan does not have."""
    settings = data.settings
    plan, _ = plans.plan(settings, runner)
    rows = [Row(settings.model, settings, is_plan=True), *_what_ifs(data), *_other_models(settings)]
    trials: dict[int, Trial] = {}
    if has_todays_values(plan.portfolio.locations):
        current, trials[0] = _current(plans, plan.portfolio, data, runner)
        rows.insert(0, current)
    for at in range(len(trials), len(rows)):
        try:
            rows[at], trials[at] = _planned(plans, rows[at], data, runner)
        except PlannerError as error:
            if rows[at].is_plan:
                raise
            rows[at] = replace(rows[at], fault=str(error), problems=_errors(error.problems))

    results = run_trials(list(trials.values()), settings, runner)
    for at, (done, failures) in zip(trials, results, strict=True):
        rows[at] = replace(rows[at], items=done, problems=(*rows[at].problems, *failures))
    own = next(row for row in rows if row.is_plan)
    if own.items.empty:
        raise PlannerError("No item could be simulated.", (*plan.problems, *own.problems))
    rows = [_checked(row, own) for row in rows]
    return _on_shared_items(rows, own), _problems(rows, plan.problems)


def _planned(plans: Plans, row: Row, data: Dataset, runner: Runner) -> tuple[Row, Trial]:
    plan, seconds = plans.plan(row.settings, _labelled(runner, row.name))
    faced = plans.faced_by(plan.portfolio)
    doubts = [p for p in plan.problems if p.severity == "warning" and p.sheet == "Settings"]
    problems = (*_errors((*plan.problems, *faced.problems)), *doubts)
    row = replace(row, seconds=seconds, problems=problems)
    if row.is_what_if and _changes_the_world(row.settings, plans.settings):
        row = replace(row, unprepared=plans.unprepared(plan.portfolio, runner))
        items = data.items["item"]
        if not (applies := in_what_if(replace(data, settings=row.settings), items)).all():
            row = replace(row, concerned=tuple(items[applies]))
    return row, Trial.of(
        plan.portfolio, plan.policy, faced, plans.shares_estimates(plan.portfolio), runner
    )


def _changes_the_world(what_if: Settings, own: Settings) -> bool:
    """Whether a what-if changes demand or lead times, and not only what we aim at."""
    return any(
        getattr(what_if, s.field) != getattr(own, s.field) for s in SETTINGS if s.group == "What-if"
    )


def _current(plans: Plans, planned: Portfolio, data: Dataset, runner: Runner) -> tuple[Row, Trial]:
    rows = planned.locations
    points = rows["current_reorder_point"][rows["holds_stock"] & rows["has_history"]]
    about = "Today's reorder points and order quantities."
    if blank := points.isna().sum():
        about += f" {blank:,} of {len(points):,} are blank, and taken as -1."
    row = Row(CURRENT, data.settings, about, problems=tuple(todays_problems(rows, data)))
    return row, Trial.of(
        planned, today(rows), plans.faced_by(planned), plans.shares_estimates(planned), runner
    )


def _other_models(settings: Settings) -> list[Row]:
    """A row for each of the other models, if the settings ask for them.

    The thesis's models have no shared goal, so these rows plan each part for its own target.
    """
    each_part = replace(settings, goal=goal.EACH_PART)
    rows = [Row(m, replace(each_part, model=m)) for m in MODELS if m != settings.model]
    rows = rows if settings.compare_models else []
    return rows if each_part == settings else [Row(EACH_PART, each_part), *rows]


def _what_ifs(data: Dataset) -> list[Row]:
    """A row for each scenario, under a name that no other row has."""
    taken = {name.casefold() for name in (CURRENT, EACH_PART, *MODELS)}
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


def _on_shared_items(rows: Sequence[Row], own: Row) -> list[Row]:
    shared = own.items.index
    for row in rows:
        shared = shared if row.fault else shared[shared.isin(row.items.index)]
    return [row if row.fault else replace(row, items=row.items.loc[shared]) for row in rows]


def _errors(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    return tuple(problem for problem in problems if problem.severity == "error")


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
