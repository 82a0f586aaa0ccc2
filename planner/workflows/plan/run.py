"""Plan: the reorder points of every item."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.problems import Problem
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Chart, Sheet, Table
from planner.workflows.plan.caution import caution_figures
from planner.workflows.plan.reorder_points import COLUMNS, reorder_points_sheet
from planner.workflows.plan.solve import Plan, solve
from planner.workflows.plan.summary import Figure, plan_figures, summary_sheet
from planner.workflows.plan.summary import headline as plan_headline


def plan(
    data: Dataset,
    *,
    items: Sequence[str] | None = None,
    runner: Runner = Runner(),
    previous: pd.DataFrame | None = None,
) -> Report:
    """Plan `items`, or all. The other items' rows of a `previous` Reorder points table are kept."""
    result = solve(build_portfolio(data, items), runner)
    if previous is None:
        return plan_report(result, figures=caution_figures(data, result, runner))
    redone = {*(items or ()), *result.portfolio.locations["item"]}
    return plan_report(replace(result, rows=_merged(previous, result.rows, redone)))


def plan_report(
    plan: Plan,
    *,
    figures: Sequence[Figure] = (),
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
    sheets: Sequence[Sheet] = (),
    problems: Sequence[Problem] = (),
    headline: Sequence[tuple[str, str]] = (),
) -> Report:
    """Summary, Reorder points and Problems, with whatever another workflow adds to them."""
    portfolio, found = plan.portfolio, (*plan.problems, *problems)
    settings = replace(portfolio.settings, history_start=portfolio.start, history_end=portfolio.end)
    faulty = {problem.item for problem in found if problem.severity == "error" and problem.item}
    totals = plan_figures(plan.rows, len(faulty.difference(plan.rows["Item"].unique())))
    summary = summary_sheet(plan.rows, settings, [*totals, *figures], tables, charts)
    return Report(
        (summary, reorder_points_sheet(plan.rows), *sheets, problems_sheet(found)),
        found,
        (*plan_headline(totals, settings.currency), *headline),
    )


def _merged(previous: pd.DataFrame, rows: pd.DataFrame, redone: set[str]) -> pd.DataFrame:
    """The previous table, with each redone item's new rows where its old ones began."""
    previous = previous.reindex(columns=[column.name for column in COLUMNS]).dropna(subset="Item")
    for column in COLUMNS:
        if column.kind != "text":
            previous[column.name] = pd.to_numeric(previous[column.name], errors="coerce")
    previous.index = pd.RangeIndex(len(previous))
    began = previous.index.to_series().groupby(previous["Item"]).min()
    rows = rows.set_axis(rows["Item"].map(began).fillna(len(previous)).to_numpy())
    merged = pd.concat([previous[~previous["Item"].isin(redone)], rows])
    return merged.sort_index(kind="stable").reset_index(drop=True)
