"""Plan: the reorder points of every item."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.freak_orders import freak_orders
from planner.problems import Problem
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Chart, Sheet, Table
from planner.workflows.costs import stock_costs
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal import overall_figures
from planner.workflows.plan.reorder_points import COLUMNS, reorder_points_sheet, sheet_rows
from planner.workflows.plan.solve import Plan, make_plan
from planner.workflows.plan.summary import headline as plan_headline
from planner.workflows.plan.summary import plan_figures, summary_sheet


def plan(
    data: Dataset,
    *,
    items: Sequence[str] | None = None,
    runner: Runner = Runner(),
    previous: pd.DataFrame | None = None,
) -> Report:
    """Plan `items`, or all. The other items' rows of a `previous` Reorder points table are kept."""
    result = make_plan(data, items, runner)
    is_whole = items is None and previous is None
    return plan_report(
        result,
        figures=overall_figures(data, result.portfolio, result.policies, runner)
        if is_whole
        else (),
        problems=freak_orders(data, result.portfolio),
        previous=previous,
        asked=items or (),
    )


def plan_report(
    plan: Plan,
    *,
    figures: Sequence[Figure] = (),
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
    sheets: Sequence[Sheet] = (),
    problems: Sequence[Problem] = (),
    headline: Sequence[tuple[str, str]] = (),
    previous: pd.DataFrame | None = None,
    asked: Sequence[str] = (),
) -> Report:
    """Summary, Reorder points and Problems, with whatever another workflow adds to them.

    The rows of a `previous` table are kept, save those of the items that were `asked` for.
    """
    portfolio, found = plan.portfolio, (*plan.problems, *problems)
    settings = replace(portfolio.settings, history_start=portfolio.start, history_end=portfolio.end)
    faulty = {problem.item for problem in found if problem.severity == "error" and problem.item}
    rows = sheet_rows(portfolio, plan.rows, stock_costs(portfolio, plan.policies))
    first_orders = _first_orders_by_depot(plan) if previous is None else None
    if previous is not None:
        rows = _merged(previous, rows, {*asked, *portfolio.locations["item"]})
    totals = plan_figures(rows, len(faulty.difference(rows["Item"].unique())), settings)
    counts = next(at for at, figure in enumerate(totals) if figure[0] == "Items planned")
    listed = [*totals[:counts], *plan.figures, *figures, *totals[counts:]]
    summary = summary_sheet(rows, settings, listed, tables, charts, first_orders)
    return Report(
        (summary, reorder_points_sheet(rows), *sheets, problems_sheet(found)),
        found,
        (*plan_headline(totals, settings.currency), *headline),
    )


def _first_orders_by_depot(plan: Plan) -> pd.DataFrame:
    first = plan.portfolio.first_orders
    service = plan.rows["Expected service"].reindex(first["place"]).to_numpy()
    orders = first["orders_a_year"].where(pd.notna(service))
    parts = pd.DataFrame({"Orders a year": orders, "Served": orders * service})
    return parts.groupby(first["depot"].rename("Location")).sum().reset_index()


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
