"""Review: what the plan changes and why, the planner's decisions, and their history."""

from collections.abc import Sequence
from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.problems import PlannerError
from planner.sheets.report import Report
from planner.workflows.review.mix import accepted
from planner.workflows.review.saved import SavedReview
from planner.workflows.review.session import Session


def review(
    data: Dataset,
    stored: SavedReview,
    *,
    items: Sequence[str] | None = None,
    accept_all: bool = False,
    accept_below: float | None = None,
    runner: Runner = Runner(),
) -> Report:
    """Review `items`, or all, going on from the `stored` review."""
    if accept_below is not None and not accept_below >= 0:
        raise PlannerError(f"The value to accept below is {accept_below}; give 0 or more.")
    session = Session.open(stored, runner).reviewed(data, items)
    if accept_all or accept_below is not None:
        limit = data.settings.accept_all_below if accept_below is None else accept_below
        chosen = set(session.plan.rows["Item"]) if session.plan else None
        session = replace(session, state=accepted(session.state, limit, chosen))
    return session.report(whole=items is None)
