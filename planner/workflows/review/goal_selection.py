"""Under a goal over all parts: the further items to list, so that accepting all meets the goal.

A change that gains too little is left alone. But several such changes together may be what keeps
the stock within the budget, or a depot at its target.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from planner.inputs.dataset import Dataset
from planner.settings import DIRECT_SUFFIX
from planner.workflows.plan.solve import Plan
from planner.workflows.review.state import ItemRows, Key, ReviewRow, stock_value

SLACK = 0.02
"""The share by which late orders may exceed what a target allows: 95% holds down to 94.9%."""
_ROUNDING = 1e-6


class ServiceGoal(NamedTuple):
    """A target over some orders. `orders` are a year's, by the row that has their service."""

    name: str
    target: float
    orders: Mapping[Key, float]


class _Gap(NamedTuple):
    """How far today is from a goal, how far is too far, and what each item's change closes."""

    size: float
    slack: float
    closed_by: Mapping[str, float]


def needed_for_goal(
    data: Dataset, plan: Plan, items: Collection[ItemRows], chosen: set[str]
) -> set[str]:
    """`chosen`, and the fewest other `items` that close what those leave of each gap."""
    rows = {row.key: row for item in items for row in item}
    changing = {row.item for row in rows.values() if row.holds_stock and row.differs}
    if data.settings.goal == "budget":
        gaps = [_budget_gap(rows.values(), data.settings.stock_budget or 0)]
    else:
        gaps = [_service_gap(goal, rows) for goal in service_goals(data, plan)]
    chosen, count = set(chosen), -1
    while count != len(chosen):  # an item that helps one depot may take from another
        count = len(chosen)
        for size, slack, closed_by in gaps:
            left = size - sum(closed_by.get(name, 0) for name in chosen)
            helpful = [name for name in changing - chosen if closed_by.get(name, 0) > 0]
            if left > slack + _ROUNDING:
                for name in sorted(helpful, key=lambda name: (-closed_by[name], name)):
                    if left > _ROUNDING:
                        chosen.add(name)
                        left -= closed_by[name]
    return chosen


def service_goals(data: Dataset, plan: Plan) -> list[ServiceGoal]:
    """The one overall target, or under the goal `each depot` one for each."""
    settings, locations = data.settings, plan.portfolio.locations
    own = locations[~locations["is_dc"]].assign(depot=locations["location"])
    if settings.goal != "each depot":
        keys = zip(own["item"].tolist(), own["location"].tolist(), strict=True)
        orders = dict(zip(keys, own["orders_a_year"].tolist(), strict=True))
        return [ServiceGoal("", settings.overall_target, orders)]
    first = plan.portfolio.first_orders
    first = first.assign(location=locations["location"].reindex(first["place"]).array)
    by_depot: dict[str, dict[Key, float]] = defaultdict(dict)
    for table in (own, first):
        columns = (table[name].tolist() for name in ("item", "location", "depot", "orders_a_year"))
        for item, location, depot, count in zip(*columns, strict=True):
            by_depot[depot][item, location] = count
    targets = data.depots["overall_target"].fillna(settings.overall_target)
    return [
        ServiceGoal(depot.removesuffix(DIRECT_SUFFIX), target, by_depot[depot])
        for depot, target in zip(data.depots["depot"], targets, strict=True)
    ]


def lowest_service(target: float) -> float:
    return target - SLACK * (1 - target)


def _budget_gap(rows: Collection[ReviewRow], budget: float) -> _Gap:
    saved: dict[str, float] = defaultdict(float)
    for row in rows:
        saved[row.item] -= row.value_change or 0
    return _Gap((stock_value(rows, lambda row: row.today) or 0) - budget, 0.0, saved)


def _service_gap(goal: ServiceGoal, rows: Mapping[Key, ReviewRow]) -> _Gap:
    """In orders a year that are in time. A target that the plan cannot reach counts as reached."""
    gained: dict[str, float] = defaultdict(float)
    orders = served = 0.0
    for key, count in goal.orders.items():
        if (row := rows.get(key)) and row.service_proposed is not None:
            orders += count
            served += count * (row.service_now or 0)
            gained[row.item] += count * (row.service_proposed - (row.service_now or 0))
    size = min(goal.target * orders - served, sum(gained.values()))
    return _Gap(size, (goal.target - lowest_service(goal.target)) * orders, gained)
