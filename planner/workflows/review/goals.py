"""Under a goal over all parts: what the decisions do to the overall service and to the budget."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.problems import Problem
from planner.settings import DIRECT_SUFFIX
from planner.sheets.sheet import Column, Table
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decided import DecidedPlan
from planner.workflows.review.networks import service_over
from planner.workflows.review.selection import lowest_tolerated
from planner.workflows.review.state import Key, ReviewState, stock_value
from planner.workflows.review.totals import Effects
from planner.workflows.service import overall_service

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
    target, problems = state.settings.overall_target, []
    planned = service_over(state.items.values(), lambda row: row.service_proposed) or 0
    service = (effect.decided if decided.values() else effect.all_accepted).service
    if service is not None and service < lowest_tolerated(min(target, planned)):
        message = f"{_case(decided)}, {service:.1%} of all orders are in time, against an Overall "
        problems.append(_warning(f"{message}target of {target * 100:.4g}%", decided))
    headline = ("Overall target", f"{target * 100:.4g}%")
    return GoalResults((("Overall target", target, "share"),), (), tuple(problems), (headline,))


def against_depot_targets(
    data: Dataset, plan: Plan, state: ReviewState, decided: DecidedPlan
) -> GoalResults:
    """For the goal `each depot`, and a plan of all items."""
    listed = {item[0].item for item in state.listed_items()}
    rows, orders = state.by_key(), _orders_by_depot(plan)
    targets = data.depots.set_index("depot")["overall_target"].fillna(state.settings.overall_target)
    cells, problems = [], []
    for depot, target in targets.items():
        own = [(rows[key], count) for key, count in orders[str(depot)] if key in rows]
        levels = [
            (
                r.service_now,
                r.service_proposed if r.item in listed else r.service_now,
                decided.level(r),
            )
            for r, _ in own
        ]
        counts = [count for _, count in own]
        planned = overall_service(counts, (row.service_proposed for row, _ in own))
        if planned is None:
            continue
        now, accepted, chosen = (overall_service(counts, one) for one in zip(*levels, strict=True))
        name, service = (
            str(depot).removesuffix(DIRECT_SUFFIX),
            chosen if decided.values() else accepted,
        )
        cells.append((name, target, now, accepted, chosen))
        if service is not None and service < lowest_tolerated(min(target, planned)):
            message = f"{_case(decided)}, {service:.1%} of the orders at {name} are in time"
            problems.append(
                _warning(f"{message}, against a target of {target * 100:.4g}%", decided)
            )
    names = [column.name for column in _DEPOT_COLUMNS]
    frame = pd.DataFrame(cells, columns=names).astype(dict.fromkeys(names[1:], float))
    table = Table("ReviewByDepot", _DEPOT_COLUMNS, frame, "This review, by depot")
    return GoalResults(tables=(table,), problems=tuple(problems))


def _against_budget(state: ReviewState, decided: DecidedPlan, effect: Effects) -> GoalResults:
    budget, now = (
        state.settings.stock_budget or 0.0,
        stock_value(state.rows(), lambda r: r.today) or 0,
    )
    accepted = now + (effect.all_accepted.value_change or 0)
    chosen = now + (effect.decided.value_change or 0)
    figures: tuple[Figure, ...] = (
        ("Stock budget", budget, "money"),
        ("Stock value now", now, "money"),
        ("Stock value with your decisions", chosen, "money"),
        ("Budget left if all is accepted", budget - accepted, "money"),
        ("Budget left with your decisions", budget - chosen, "money"),
    )
    over = round((chosen if decided.values() else accepted) - budget)
    words = f"{abs(over):,} {'over' if over > 0 else 'under'} the budget of {budget:,.0f}"
    message = f"{_case(decided)}, the stock value is {words}"
    problems = (_warning(message, decided),) if over > 0 else ()
    return GoalResults(figures, (), problems, (("Budget", f"{_case(decided).lower()}, {words}"),))


def _orders_by_depot(plan: Plan) -> dict[str, list[tuple[Key, float]]]:
    """Each depot's orders a year, with the row that has their service."""
    locations, first = plan.portfolio.locations, plan.portfolio.first_orders
    own = locations[~locations["is_dc"]].assign(depot=locations["location"])
    first = first.assign(location=locations["location"].reindex(first["place"]).array)
    orders = defaultdict(list)
    for table in (own, first):
        columns = (table[name].tolist() for name in ("item", "location", "depot", "orders_a_year"))
        for item, location, depot, count in zip(*columns, strict=True):
            orders[depot].append(((item, location), count))
    return orders


def _case(decided: DecidedPlan) -> str:
    if decided.values():
        return "With your decisions"
    return "If all is accepted" if decided.choices else "With today's values"


def _warning(message: str, decided: DecidedPlan) -> Problem:
    remedy = "Lower the setting Review saving threshold, so that smaller changes are listed too"
    if decided.values() and not all(one.value is not None for one in decided.choices.values()):
        remedy = "Accept more of the rows"
    return Problem("warning", f"{message}. {remedy}", "Review")
