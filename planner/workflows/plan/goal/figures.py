"""What Summary says of a goal over all parts."""

from planner.portfolio.goal import Goal
from planner.workflows.plan.figures import Figure
from planner.workflows.totals import Totals

BY_VALUE, NOT_STOCKED = "Service by value", "Parts not stocked"
SHADOW_PRICE = "Stock value for one more order in time a year"
BOUND, GAP = "Lower bound on the stock value", "Gap to the lower bound"
BUDGET_USED = "Share of the budget used"
SAME_SERVICE = "Stock value for the same service with Goal overall"
SAVING = "Saving with Goal overall"
THEN_BY_VALUE = "Service by value with Goal overall"
ESTIMATE = " (estimate)"

_OF_SAMPLES = {
    SAME_SERVICE: "If expensive parts may get less than their target, and cheap ones more.",
    SAVING: "As a share of this plan's stock value. The command budget draws the whole curve.",
    THEN_BY_VALUE: "The price of that saving: expensive parts wait more often.",
}
MEANINGS = {
    BY_VALUE: "The service if each order counts for its money. Expensive parts weigh the most.",
    NOT_STOCKED: "Parts for which orders are expected, and that have no stock anywhere.",
    SHADOW_PRICE: "What the next step in service costs. Stock is held wherever it does better.",
    BOUND: "No plan with this service can have a lower stock value.",
    GAP: "The most by which this plan can cost more than the best one.",
    BUDGET_USED: "The stock value, with today's for skipped items, as a share of Stock budget.",
    **_OF_SAMPLES,
    **{
        name + ESTIMATE: f"{text} From a sample of the items." for name, text in _OF_SAMPLES.items()
    },
}


def goal_figures(
    goal: Goal, sums: Totals, shadow_price: float, bound: float, unplanned: float
) -> list[Figure]:
    bound = min(max(bound, 0.0), sums.stock_value)
    figures: list[Figure] = [
        (BY_VALUE, sums.service_by_value, "share"),
        (NOT_STOCKED, round(sums.not_stocked), "integer"),
        (SHADOW_PRICE, shadow_price, "money"),
        (BOUND, bound, "money"),
    ]
    if bound or not sums.stock_value:
        figures.append((GAP, sums.stock_value / bound - 1 if bound else 0.0, "share"))
    if goal.budget:
        figures.append((BUDGET_USED, (sums.stock_value + unplanned) / goal.budget, "share"))
    return figures
