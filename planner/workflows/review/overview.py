"""The figures for the Overview: today against the plan."""

from collections.abc import Iterator

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted
from planner.portfolio.networks import Portfolio, values_of
from planner.portfolio.policy import aligned
from planner.workflows.evaluation import evaluate
from planner.workflows.overview.figures import (
    ItemChange,
    Overview,
    Performance,
    known,
    largest_changes,
)
from planner.workflows.plan.proposal import Proposal
from planner.workflows.plan.quantity_saving import saving_sentence
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewState
from planner.workflows.stock.balance import Balance
from planner.workflows.totals import totals


def overview_of(
    data: Dataset, proposal: Proposal, state: ReviewState, plan: Plan, stock: Balance | None
) -> Overview:
    """The Overview of a review of all items. Today and the plan cover the same items."""
    portfolio, has_today = proposal.portfolio, any(row.current is not None for row in state.rows())
    today, after = plan.compared(plan.today), plan.compared(plan.evaluation)
    return Overview(
        state.period,
        state.settings.currency,
        int(today["is_dc"].sum()),
        _performance(portfolio, today) if has_today else None,
        _performance(portfolio, after),
        largest_changes(_changes(portfolio, today, after)) if has_today else (),
        state.trend,
        stock.totals if stock else None,
        len(plan.accepted_in_advance),
        (
            *([one.sentence(state.settings.currency)] if (one := proposal.correction) else ()),
            *(_what_stays(portfolio, state, plan) if has_today else ()),
            *_left_out(today, proposal, plan),
            *filter(None, [saving_sentence(data, proposal)]),
        ),
    )


def _performance(portfolio: Portfolio, policy: pd.DataFrame) -> Performance:
    """A review does not store what the costs need, so they are worked out on the portfolio."""
    sums = totals(evaluate(portfolio, aligned(portfolio.locations, policy, "service")))
    by_value = sums.service_by_value if portfolio.goal.is_shared else None
    costs = sums.mean_value, sums.holding_cost, sums.ordering_cost
    return Performance(*map(known, (sums.service, sums.stock_value, *costs, by_value)))


def _changes(
    portfolio: Portfolio, today: pd.DataFrame, after: pd.DataFrame
) -> Iterator[ItemChange]:
    items = portfolio.locations[portfolio.locations["is_dc"]].set_index("item")
    # The description says why, if the plan may give the item no stock at all.
    why = pd.Series("", items.index).mask(~items["has_history"], "(no orders yet) ")
    why = why.mask(items["status"] == "obsolete", "(obsolete) ")
    why = why.mask(items["replaced_by"] != "", "(replaced) ")
    both = totals(today, "item").join(totals(after, "item").add_suffix("_plan"))
    both = both.assign(description=why + items["description"].fillna("")).reset_index(names="item")
    figures = "stock_value", "stock_value_plan", "service", "service_plan"
    for item, description, *values in values_of(both, "item", "description", *figures):
        yield ItemChange(item, description, *map(known, values))


def _what_stays(portfolio: Portfolio, state: ReviewState, plan: Plan) -> Iterator[str]:
    """Which parts keep today's levels although nobody decided so, and why."""
    rows = portfolio.locations
    is_held = rows["keeps_today"] & (rows["fixed_reorder_point"] + rows["order_quantity"] > 0)
    undecided = plan.undecided()
    unsold = {row.item for row in state.rows() if row.left_to_planner and row.key in undecided}
    unsold.update(rows["item"][is_held])
    alone = {row.item for row in state.left_alone()} - unsold
    reasons = []
    if unsold:
        reasons.append(
            f"{len(unsold):,} {'has' if len(unsold) == 1 else 'have'} never been ordered"
        )
    if alone:
        reasons.append(f"{len(alone):,} would gain too little")
    if count := len(unsold) + len(alone):
        keep = "keeps" if count == 1 else "keep"
        yield f"{counted(count, 'part')} {keep} today's levels: {', and '.join(reasons)}."


def _left_out(shown: pd.DataFrame, proposal: Proposal, plan: Plan) -> Iterator[str]:
    items = shown[shown["is_dc"]]
    if 0 < (unpriced := int(items["price"].isna().sum())) < len(items):
        yield f"The values leave out {counted(unpriced, 'item')} with no price."
    faulty = {one.item for one in proposal.problems if one.severity == "error" and one.item}
    if left_out := faulty.union(plan.today["item"].unique()).difference(items["item"]):
        yield f"Left out for an error in the input: {counted(len(left_out), 'item')}."
