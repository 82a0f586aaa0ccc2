"""Plan: the reorder points of every item, and the Overview of what they give."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.parallel import Runner
from planner.portfolio.outliers import outlier_warnings
from planner.sheets.report import Report
from planner.workflows.overview.sheet import overview_sheet
from planner.workflows.plan.caution import caution_totals
from planner.workflows.plan.goal import overall_figures
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.plan.report import plan_report
from planner.workflows.review.overview import overview_before_review


@collection_paused()
def plan(
    data: Dataset,
    *,
    items: Sequence[str] | None = None,
    runner: Runner = Runner(),
    previous: pd.DataFrame | None = None,
) -> Report:
    """Plan `items`, or all. The other items' rows of a `previous` Reorder points table are kept.

    Only a plan of all items has an Overview.
    """
    proposal = make_proposal(data, items, runner)
    problems = tuple(outlier_warnings(data, proposal.portfolio))
    if items is None and previous is None:
        curve = proposal.curve(data, runner)
        overview = overview_before_review(data, proposal, curve, problems, runner)
        figures = [] if proposal.portfolio.goal.is_shared else overall_figures(curve)
        sheets = [overview_sheet(overview)]
        report = plan_report(proposal, runner, figures=figures, sheets=sheets, problems=problems)
    else:
        asked = items or ()
        report = plan_report(proposal, runner, problems=problems, previous=previous, asked=asked)
    return replace(report, deferred=caution_totals(data, proposal, runner))
