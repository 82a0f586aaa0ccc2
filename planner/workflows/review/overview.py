"""The figures for the Overview: today against the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted
from planner.parallel import Runner
from planner.portfolio.networks import Portfolio, values_of
from planner.portfolio.policy import POLICY, aligned, has_todays_values
from planner.problems import Problem
from planner.workflows.evaluation import evaluate, with_stock
from planner.workflows.overview.attention import attention
from planner.workflows.overview.choices import Choices, choices_of
from planner.workflows.overview.figures import (
    ItemChange,
    Overview,
    Performance,
    SupplierTotals,
    known,
    largest_changes,
)
from planner.workflows.plan.goal.estimate import ServiceCurve
from planner.workflows.plan.proposal import Proposal
from planner.workflows.plan.quantity_saving import saving_sentence
from planner.workflows.review.changes import reviewed_items
from planner.workflows.review.decisions import with_export_form
from planner.workflows.review.input_cells import uses_min_max
from planner.workflows.review.plan import Plan, plan_of
from planner.workflows.review.state import ReviewState
from planner.workflows.review.stock import stock_balance
from planner.workflows.review.table import locations_of, model_table
from planner.workflows.stock.balance import Balance
from planner.workflows.totals import OF_SERVICE, totals


def overview_of(
    data: Dataset,
    proposal: Proposal,
    curve: ServiceCurve | None,
    state: ReviewState,
    plan: Plan,
    stock: Balance | None,
    problems: Sequence[Problem],
) -> Overview:
    """The Overview of a review of all items. Today and the plan cover the same items."""
    portfolio, has_today = proposal.portfolio, state.has_todays_values
    today, after = plan.compared(plan.today), plan.compared(plan.evaluation)
    overview = _common_part(data, proposal, curve, today if has_today else None, after)
    stays = _what_stays(portfolio, state, plan) if has_today else ()
    return overview._replace(
        changes=largest_changes(_changes(data, today, after)) if has_today else (),
        trend=state.trend,
        stock=stock.totals if stock else None,
        suppliers=tuple(map(SupplierTotals._make, stock.suppliers.to_numpy())) if stock else (),
        undecided=len(plan.accepted_in_advance),
        notes=(*stays, *overview.notes),
        attention=attention(problems, stock),
    )


def overview_before_review(
    data: Dataset,
    proposal: Proposal,
    curve: ServiceCurve | None,
    problems: Sequence[Problem],
    runner: Runner,
) -> Overview:
    """The Overview that a first review of this proposal would show, before any decision.

    Without today's values every item would be listed, so the plan is the proposal.
    """
    portfolio, problems = proposal.portfolio, (*proposal.problems, *problems)
    if not has_todays_values(portfolio.locations):
        rows = with_stock(portfolio.locations, proposal.judged(runner))[proposal.is_planned]
        overview = _common_part(data, proposal, curve, None, rows)
        return overview._replace(attention=attention(problems, None))
    settings = with_export_form(portfolio.settings, uses_min_max(data))
    proposal = replace(proposal, portfolio=replace(portfolio, settings=settings))
    items = reviewed_items(data, proposal, ReviewState(), runner, whole=True)
    state = ReviewState(settings, str(portfolio.end), items)
    plan = plan_of(state, runner)
    stock = stock_balance(data, portfolio, plan)
    overview = overview_of(data, proposal, curve, state, plan, stock, problems)
    said = (
        "Decisions are not in these figures: run Review for them, and for the lists of what to do."
    )
    return overview._replace(notes=(said, *overview.notes), undecided=0)


def with_new_policies(
    data: Dataset, stored: ReviewState, state: ReviewState, plan: Plan, runner: Runner
) -> Overview:
    """The Overview of the `stored` review, after decisions or Apply have changed the `plan`.

    Only listed items can have changed, and their demand is stored. So the costs are the stored
    ones, plus the change in those items. The choices and the stock figures need all items, so
    they are left out.
    """
    assert stored.overview
    old, today, after = stored.overview, plan.compared(plan.today), plan.compared(plan.evaluation)
    shown = set(today["item"].unique())
    items = [item for item in stored.listed_items() if item[0].item in shown]
    rows = [row for item in items for row in item]
    table = model_table(items, data.settings)
    facts = locations_of(rows)[["price", "orders_a_year"]]
    table = replace(table, locations=table.locations.assign(**facts))

    def costs(evaluation: pd.DataFrame) -> np.ndarray:
        policy = aligned(table.locations, evaluation)
        sums = totals(evaluate(table, policy.assign(service=1.0)))  # the service is not needed
        return np.nan_to_num([sums.mean_value, sums.holding_cost, sums.ordering_cost])

    whole = np.array([old.plan.mean_value, old.plan.holding_cost, old.plan.ordering_cost], float)
    of_unlisted = whole - costs(plan_of(stored, runner).evaluation)

    def performance(evaluation: pd.DataFrame) -> Performance:
        sums, amounts = totals(evaluation), of_unlisted + costs(evaluation)
        by_value = None if old.plan.service_by_value is None else sums.service_by_value
        return Performance(
            *map(known, (sums.service, sums.stock_value, *amounts.tolist(), by_value))
        )

    return Overview(
        old.period,
        old.currency,
        old.items,
        performance(today) if state.has_todays_values else None,
        performance(after),
        largest_changes(_changes(data, today, after)),
        state.trend,
        undecided=len(plan.accepted_in_advance),
        self_check=old.self_check,
    )


def _common_part(
    data: Dataset,
    proposal: Proposal,
    curve: ServiceCurve | None,
    today: pd.DataFrame | None,
    plan: pd.DataFrame,
) -> Overview:
    """The part of Overview that is the same after Plan and after Review.

    `today` and `plan` are evaluations over the same items. `today` is None if the input has no
    current reorder points.
    """
    portfolio, currency = proposal.portfolio, data.settings.currency
    choices = choices_of(data, curve, today, plan) if curve else Choices()
    notes = [
        *_without_target(proposal),
        *_left_out(plan, proposal),
        *filter(None, [saving_sentence(data, proposal)]),
    ]
    if curve and choices.rows:
        notes += _about_choices(choices, curve.is_estimate, today is not None)
    return Overview(
        str(portfolio.end),
        currency,
        int(plan["is_dc"].sum()),
        None if today is None else _performance(proposal, today),
        _performance(proposal, plan),
        notes=tuple(notes),
        choices=choices.rows,
        curve=choices.curve,
        self_check=one.sentence(currency) if (one := proposal.correction) else _no_check(portfolio),
    )


def _without_target(proposal: Proposal) -> Iterator[str]:
    """Why the service over all orders is lower than every target, if it is by a point or more."""
    if proposal.portfolio.goal.is_shared:
        return
    rows = proposal.evaluation[[*OF_SERVICE, "has_target", "share"]][~proposal.evaluation["is_dc"]]
    aimed = rows[rows["has_target"] & (rows["share"] > 0)]
    if not (whole := totals(rows)).orders:
        return
    share = 1 - totals(aimed).orders / whole.orders
    if whole.service < aimed["share"].min() - 0.01 and share >= 0.01:
        yield (
            f"The service is below your targets, as {share:.0%} of the expected orders are for "
            "parts that have not sold at that location yet, and so have no target there."
        )


def _about_choices(choices: Choices, is_estimate: bool, has_today: bool) -> Iterator[str]:
    critical = (
        f"Critical parts are the class {choices.critical_class}. A Target for it on Classes "
        "keeps them stocked under every goal."
        if choices.critical_class
        else "No Class on Items is called critical, or has a Target."
    )
    yield f"Expensive parts are the tenth with the highest prices. {critical}"
    if is_estimate:
        yield "The other choices are estimated from a sample of the parts."
    if has_today:
        yield (
            "A choice with less stock can still take cash in year one: raises are bought at once, "
            "and cuts pay back only as parts are used. Set it and review again to see how much."
        )


def _no_check(portfolio: Portfolio) -> str:
    """The sentence that stands in for the self-check's result, where there was no self-check."""
    if portfolio.settings.self_check and portfolio.settings.is_pooled:
        return "There are too few orders in the last year to try the method on them."
    return "The method has not been tried on your own orders: Backtest does that."


def _performance(proposal: Proposal, policy: pd.DataFrame) -> Performance:
    """The service, stock and costs of a policy, whose rows have an item and a location."""
    portfolio, same = proposal.portfolio, ["item", "location", *POLICY, "service"]
    if policy[same].equals(proposal.evaluation[same]):
        sums = totals(proposal.evaluation)
    else:
        sums = totals(evaluate(portfolio, aligned(portfolio.locations, policy, "service")))
    by_value = sums.service_by_value if portfolio.goal.is_shared else None
    costs = sums.mean_value, sums.holding_cost, sums.ordering_cost
    return Performance(*map(known, (sums.service, sums.stock_value, *costs, by_value)))


def _changes(data: Dataset, today: pd.DataFrame, after: pd.DataFrame) -> Iterator[ItemChange]:
    items = today[today["is_dc"]].set_index("item")
    # The description says why, if the plan may give the item no stock at all.
    why = pd.Series("", items.index).mask(items["no_demand"], "(no orders yet) ")
    why = why.mask(items["status"] == "obsolete", "(obsolete) ")
    why = why.mask(
        why.index.isin(data.items["item"][data.items["replaced_by"] != ""]), "(replaced) "
    )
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
        said = f"{counted(count, 'part')} {keep} today's levels: {', and '.join(reasons)}."
        proposed, planned = (
            f"{one.service:.1%}" for one in (plan.totals.proposal, plan.totals.plan)
        )
        if alone and proposed != planned:
            said += f" Summary and Comparison show the whole proposal, which serves {proposed}."
        yield said


def _left_out(shown: pd.DataFrame, proposal: Proposal) -> Iterator[str]:
    items = shown[shown["is_dc"]]
    if 0 < (unpriced := int(items["price"].isna().sum())) < len(items):
        yield f"The values leave out {counted(unpriced, 'item')} with no price."
    faulty = {one.item for one in proposal.problems if one.severity == "error" and one.item}
    if left_out := faulty.union(proposal.portfolio.locations["item"].unique()).difference(
        items["item"]
    ):
        yield f"Left out for an error in the input: {counted(len(left_out), 'item')}."
