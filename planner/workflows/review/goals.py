"""Under a goal over all parts: what the decisions do to the overall service and to the budget."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.portfolio.goal import Goal
from planner.portfolio.networks import Portfolio
from planner.portfolio.policy import aligned
from planner.problems import Problem
from planner.settings import DIRECT_SUFFIX
from planner.sheets.sheet import Column, Table
from planner.workflows.evaluation import with_stock
from planner.workflows.plan.figures import Figure
from planner.workflows.review.goal_selection import lowest_service
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewState
from planner.workflows.totals import by_depot, totals

_REMEDY = "accept more of the rows"
_DEPOT_COLUMNS = (
    Column("Location", width=20),
    Column("Overall target", "share", 16, "From Depots, or else from Settings."),
    Column("Service now", "share", 12, "Over all of this depot's orders."),
    Column(
        "If all is accepted", "share", 14, "The plan: your decisions, and otherwise the proposal."
    ),
    Column("With your decisions", "share", 14, "A row with no decision stays as it is today."),
)


class GoalResults(NamedTuple):
    """What to add to Summary, to Problems and to the headline."""

    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    problems: tuple[Problem, ...] = ()
    headline: tuple[tuple[str, str], ...] = ()


def against_goal(state: ReviewState, plan: Plan) -> GoalResults:
    """The figures and warnings on how the decisions meet the goal `overall` or `budget`.

    It needs only the stored review, so Export can give the same warnings.
    """
    goal = Goal.of(state.settings)
    if goal.budget is not None:
        return _against_budget(goal.budget, plan, state.unreviewed_value)
    if goal.is_by_depot or not goal.is_shared:
        return GoalResults()
    problems = _shortfall(
        "all orders", goal.target, plan.totals.proposal.service, plan.totals.decided.service
    )
    return GoalResults(
        figures=(("Overall target", goal.target, "share"),),
        problems=problems if _has_begun(plan) else (),
        headline=(("Overall target", f"{goal.target * 100:.4g}%"),),
    )


def against_depot_targets(data: Dataset, portfolio: Portfolio, plan: Plan) -> GoalResults:
    """The table and warnings on how the decisions meet each depot's overall target.

    `portfolio` must hold all items.
    """

    def service(evaluation: pd.DataFrame) -> pd.Series:
        policy = aligned(portfolio.locations, plan.compared(evaluation), "service")
        at_depots = by_depot(portfolio, with_stock(portfolio.locations, policy))
        return totals(at_depots, "location")["service"].reindex(depots).reset_index(drop=True)

    depots = data.depots["depot"].reset_index(drop=True)
    cells = (
        depots.str.removesuffix(DIRECT_SUFFIX),
        portfolio.goal.depot_targets(data.depots),
        *map(service, (plan.today, plan.evaluation, plan.decided)),
    )
    frame = pd.DataFrame({one.name: own for one, own in zip(_DEPOT_COLUMNS, cells, strict=True)})
    frame = frame.dropna(subset="If all is accepted")
    proposed = service(plan.proposal)
    problems = tuple(
        problem
        for at, name, target, *_, chosen in frame.itertuples()
        for problem in _shortfall(f"the orders at {name}", target, proposed[at], chosen)
    )
    table = Table("ReviewByDepot", _DEPOT_COLUMNS, frame, "This review, by depot")
    return GoalResults(tables=(table,), problems=problems if _has_begun(plan) else ())


def _against_budget(budget: float, plan: Plan, unreviewed: float) -> GoalResults:
    """`unreviewed` is the stock value of the items that the review lacks, which counts too."""
    now, proposed, chosen, accepted = (
        float(np.nan_to_num(sums.stock_value)) + unreviewed for sums in plan.totals
    )
    figures: tuple[Figure, ...] = (
        ("Stock budget", budget, "money"),
        ("Stock value now", now, "money"),
        ("Stock value with your decisions", chosen, "money"),
        ("Budget left if all is accepted", budget - accepted, "money"),
        ("Budget left with your decisions", budget - chosen, "money"),
    )
    case, value = "with your decisions", chosen
    if not _has_begun(plan):
        case, value = "if all is accepted" if plan.choices else "today", accepted
    over = round(value - budget)
    words = f"{abs(over):,} {'over' if over > 0 else 'under'} the budget of {budget:,.0f}"
    if unreviewed:
        words += f", counting {unreviewed:,.0f} of items that were not reviewed"
    problems = []
    if over > 0 and value > proposed and _has_begun(plan):
        message = f"With your decisions, the stock value is {words}; {_REMEDY}"
        problems.append(Problem("warning", message, "Review"))
    return GoalResults(figures, (), tuple(problems), (("Budget", f"{case}, {words}"),))


def _shortfall(orders: str, target: float, proposed: float, chosen: float) -> tuple[Problem, ...]:
    """A warning, if it is due to the decisions that a target is missed."""
    if not chosen < lowest_service(min(target, proposed)):
        return ()
    message = f"With your decisions, {chosen:.1%} of {orders} are in time, against a target of "
    return (Problem("warning", f"{message}{target * 100:.4g}%; {_REMEDY}", "Review"),)


def _has_begun(plan: Plan) -> bool:
    return any(one.holds for one in plan.choices.values())
