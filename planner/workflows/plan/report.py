"""The sheets that every run of the optimiser has: Summary, Reorder points and Problems."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.parallel import Runner
from planner.problems import Problem
from planner.sheets.one_warehouse import for_one_warehouse
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Chart, Sheet, Table
from planner.workflows.plan import reorder_points, summary
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.proposal import Proposal
from planner.workflows.totals import depot_totals, totals


def plan_report(
    proposal: Proposal,
    runner: Runner = Runner(),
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
    portfolio, found = proposal.portfolio, (*proposal.problems, *problems)
    settings = replace(portfolio.settings, history_start=portfolio.start, history_end=portfolio.end)
    faulty = {problem.item for problem in found if problem.severity == "error" and problem.item}
    evaluation = reorder_points.described(proposal, runner)
    rows = reorder_points.sheet_rows(portfolio, evaluation)
    if previous is None:
        at_depots = depot_totals(portfolio, evaluation)
    else:
        rows = reorder_points.merged(previous, rows, {*asked, *portfolio.locations["item"]})
        evaluation = reorder_points.as_evaluation(rows, portfolio)
        at_depots = totals(evaluation, "location")
    skipped = len(faulty.difference(rows["item"].unique()))
    sums = summary.proposal_figures(evaluation, rows, skipped, portfolio.goal)
    counts = next(at for at, figure in enumerate(sums) if figure[0] == "Items planned")
    checked = correction.figures() if (correction := proposal.correction) and not asked else []
    listed = [*sums[:counts], *checked, *proposal.figures, *figures, *sums[counts:]]
    first = summary.summary_sheet(evaluation, at_depots, rows, settings, listed, tables, charts)
    written = (first, reorder_points.reorder_points_sheet(rows), *sheets, problems_sheet(found))
    written = tuple(sorted(written, key=lambda sheet: not sheet.one_page))  # Overview comes first
    return Report(
        for_one_warehouse(written) if portfolio.one_warehouse else written,
        found,
        (*summary.headline(sums, settings.currency), *headline),
    )
