"""Under a goal over all parts: what the decisions do to the overall service and to the budget."""

from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.problems import Problem
from planner.sheets.sheet import Column, Table
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decided import DecidedPlan
from planner.workflows.review.goal_selection import lowest_service, service_goals
from planner.workflows.review.state import ReviewState, stock_value
from planner.workflows.review.totals import Effects
from planner.workflows.service import overall_service

_REMEDY = "accept more of the rows"
_DEPOT_COLUMNS = (
    Column("Location", width=20),
    Column("Overall target", "share", 16, "From Depots, or else from Settings."),
    Column("Service now", "share", 12, "Over all of this depot's orders."),
    Column("If all is accepted", "share", 14, "With every row of Review as proposed."),
    Column("With your decisions", "share", 14, "A row with no decision stays as it is today."),
)


class GoalResults(NamedTuple):
    """What to add to Summary, to Problems and to the headline."""

    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    problems: tuple[Problem, ...] = ()
    headline: tuple[tuple[str, str], ...] = ()


def against_goal(state: ReviewState, decided: DecidedPlan, effect: Effects) -> GoalResults:
    """For the goals `overall` and `budget`. This needs no input, so the export can tell it too."""
    if state.settings.goal == "budget":
        return _against_budget(state, decided, effect)
    if state.settings.goal != "overall":
        return GoalResults()
    target = state.settings.overall_target
    problems = _shortfall("all orders", target, effect.all_accepted.service, effect.decided.service)
    return GoalResults(
        figures=(("Overall target", target, "share"),),
        problems=problems if _has_begun(decided) else (),
        headline=(("Overall target", f"{target * 100:.4g}%"),),
    )


def against_depot_targets(
    data: Dataset, plan: Plan, state: ReviewState, decided: DecidedPlan
) -> GoalResults:
    """For the goal `each depot`, and a plan of all items."""
    listed, rows = {item[0].item for item in state.listed_items()}, state.by_key()
    cells: list[tuple[object, ...]] = []
    problems: list[Problem] = []
    for name, target, orders in service_goals(data, plan):
        own = [rows[key] for key in orders if key in rows]
        counts = [orders[row.key] for row in own]
        now = overall_service(counts, (row.service_now for row in own))
        levels = (row.service_proposed if row.item in listed else row.service_now for row in own)
        accepted = overall_service(counts, levels)
        chosen = overall_service(counts, map(decided.level, own))
        if accepted is not None:
            cells.append((name, target, now, accepted, chosen))
            problems += _shortfall(f"the orders at {name}", target, accepted, chosen)
    names = [column.name for column in _DEPOT_COLUMNS]
    frame = pd.DataFrame(cells, columns=names).astype(dict.fromkeys(names[1:], float))
    table = Table("ReviewByDepot", _DEPOT_COLUMNS, frame, "This review, by depot")
    return GoalResults(tables=(table,), problems=tuple(problems) if _has_begun(decided) else ())


def _against_budget(state: ReviewState, decided: DecidedPlan, effect: Effects) -> GoalResults:
    budget = state.settings.stock_budget or 0.0
    now = stock_value(state.rows(), lambda row: row.today) or 0.0
    accepted = now + (effect.all_accepted.value_change or 0)
    chosen = now + (effect.decided.value_change or 0)
    figures: tuple[Figure, ...] = (
        ("Stock budget", budget, "money"),
        ("Stock value now", now, "money"),
        ("Stock value with your decisions", chosen, "money"),
        ("Budget left if all is accepted", budget - accepted, "money"),
        ("Budget left with your decisions", budget - chosen, "money"),
    )
    case, value = "with your decisions", chosen
    if not _has_begun(decided):
        case, value = "if all is accepted" if decided.choices else "today", accepted
    over = round(value - budget)
    words = f"{abs(over):,} {'over' if over > 0 else 'under'} the budget of {budget:,.0f}"
    problems = []
    if over > 0 and value > accepted:
        message = f"With your decisions, the stock value is {words}; {_REMEDY}"
        problems.append(Problem("warning", message, "Review"))
    return GoalResults(figures, (), tuple(problems), (("Budget", f"{case}, {words}"),))


def _shortfall(
    orders: str, target: float, accepted: float | None, chosen: float | None
) -> tuple[Problem, ...]:
    """A warning, if it is due to the decisions that a target is missed."""
    if accepted is None or chosen is None or chosen >= lowest_service(min(target, accepted)):
        return ()
    message = f"With your decisions, {chosen:.1%} of {orders} are in time, against a target of "
    return (Problem("warning", f"{message}{target * 100:.4g}%; {_REMEDY}", "Review"),)


def _has_begun(decided: DecidedPlan) -> bool:
    return any(one.holds for one in decided.choices.values())
