"""Warnings of what steers a plan for a goal over all parts, and of who pays for it.

The optimum is right in each of these cases, but it may not be what the planner means. The first
sentence of each warning stands alone, as Overview shows no more than that.
"""

from collections.abc import Iterator

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted, listing, named_items
from planner.portfolio.networks import Portfolio
from planner.portfolio.policy import in_whole_item, today
from planner.problems import Problem
from planner.settings import DIRECT_SUFFIX
from planner.workflows.evaluation import with_stock
from planner.workflows.totals import by_depot, total_of, totals

MOST_NAMED = 3
"""A few parts are at most this many, and at most a tenth of all. One part always is."""
FEWEST_PARTS = 5
"""Among fewer parts, it is no news that one of them dominates."""
STANDS_OUT = 0.2
"""One part also dominates with this share, if that is five times the next part's."""
FAR_BELOW = 0.05
"""A class or a depot is far below the goal with this much less service, and twice the lateness."""
HELD_BACK = 0.25
"""Parts with limited stock are named if they have this share of all late orders."""


def steering_warnings(data: Dataset, portfolio: Portfolio, policy: pd.DataFrame) -> list[Problem]:
    """The warnings for the proposal `policy`, on a portfolio of all items."""
    evaluation = with_stock(portfolio.locations, policy)
    items = totals(evaluation, "item")
    outside = _outside_goal(data, evaluation)
    if not (whole := total_of(items)).orders:
        return outside
    goal = portfolio.goal
    level = goal.target if goal.budget is None and not goal.is_by_depot else whole.service
    found = {
        "Settings": [*_few_with_most_orders(items), *_depots_below(portfolio, evaluation, level)],
        "Items": [*_few_with_most_value(items), *_held_back(evaluation, items)],
        "Classes": [*_classes_below(evaluation, level), *_emptied_classes(evaluation, items)],
    }
    return outside + [
        Problem("warning", message, data.sheet_name(sheet))
        for sheet, messages in found.items()
        for message in messages
    ]


def _outside_goal(data: Dataset, evaluation: pd.DataFrame) -> list[Problem]:
    """A note of the orders that the goal leaves out, or a warning if they cost a point or more."""
    everything = evaluation.assign(outside_goal=False)
    orders = totals(everything[evaluation["outside_goal"]], "item")["orders"]
    if not orders.sum():
        return []
    within, overall = totals(evaluation).service, totals(everything).service
    message = (
        f"The service leaves out the orders of {largest(orders, ' a year')}, which you allow no "
        f"stock; with them it is {overall:.1%}. To bring a part into the goal, change its Target "
        "of 0, Status or Fixed reorder point"
    )
    return [
        Problem(
            "warning" if within - overall >= 0.01 else "note", message, data.sheet_name("Items")
        )
    ]


def largest(amounts: pd.Series, unit: str = "") -> str:
    """The items with the largest `amounts`, as in "A (1,200), B (300) and 4 more"."""
    amounts = amounts[amounts > 0].sort_values(ascending=False, kind="stable")
    named = [
        f"{item} ({amount:,.{0 if amount >= 10 else 1}f}{unit})" for item, amount in amounts.items()
    ]
    return f"item{'s' * (len(named) != 1)} {listing(named, MOST_NAMED)}"


def _dominant(amounts: pd.Series) -> pd.Series:
    """The shares of the few items with over half of all `amounts`, or of one that stands out."""
    amounts = amounts[amounts > 0]
    if len(amounts) < FEWEST_PARTS:
        return amounts[:0]
    shares = (amounts / amounts.sum()).sort_values(ascending=False, kind="stable")
    if shares.iat[0] > max(STANDS_OUT, 5 * shares.iat[1]):
        return shares[:1]
    few = shares[: min(max(len(amounts) // 10, 1), MOST_NAMED)]
    return few[few.cumsum() - few <= 0.5] if few.sum() > 0.5 else few[:0]


def _subject(codes: pd.Index) -> str:
    return f"I{named_items(codes.tolist())[1:]} {'has' if len(codes) == 1 else 'have'}"


def _few_with_most_orders(items: pd.DataFrame) -> Iterator[str]:
    if len(shares := _dominant(items["orders"])):
        others = items[items["orders"] > 0].drop(shares.index)
        yield (
            f"{_subject(shares.index)} {shares.sum():.0%} of all orders, which decides the overall "
            f"service: the other {counted(len(others), 'part')} get "
            f"{total_of(others).service:.0%}. To give every part a floor, set Least service"
        )


def _few_with_most_value(items: pd.DataFrame) -> Iterator[str]:
    """An expensive part gets little stock, so it can steer the plan by its demand alone."""
    for column, what in ("stock_value", "the stock value"), ("demand_value", "a year's demand"):
        if len(shares := _dominant(items[column])):
            few = total_of(items.loc[shares.index])
            money = "" if column == "stock_value" else " in money"
            yield (
                f"{_subject(shares.index)} {shares.sum():.0%} of {what}{money} "
                f"({getattr(few, column):,.0f}), with a service of {few.service:.0%}. A wrong "
                "price changes the other parts' stock too, so check Price and its unit"
            )
            return


def _held_back(evaluation: pd.DataFrame, items: pd.DataFrame) -> Iterator[str]:
    """Late orders that a limit of the user's causes, and that the other parts must make up for."""
    limits = evaluation[["fixed_reorder_point", "highest_reorder_point"]].min(axis="columns")
    at_limit = evaluation["holds_stock"] & (evaluation["reorder_point"] >= limits)
    is_capped = at_limit | in_whole_item(evaluation, at_limit | ~evaluation["holds_stock"])
    limited = totals(evaluation[is_capped & ~evaluation["outside_goal"]], "item")
    late = limited["orders"] - limited["orders_in_time"]
    everywhere = (items["orders"] - items["orders_in_time"]).sum()
    if late.sum() > HELD_BACK * everywhere > 0 and len(limited) < len(items):
        yield (
            f"Limits that you set cause {late.sum() / everywhere:.0%} of the late orders, at "
            f"{largest(late, ' a year')}, and other parts get more stock to make up for it. See "
            "their Fixed reorder point, Status, or Target of 0"
        )


def _far_below(groups: pd.DataFrame, level: float) -> list[str]:
    """Each group with an order a year or more that is far below `level`, the worst first."""
    least = level - max(FAR_BELOW, 1 - level)
    low = groups["service"][(groups["service"] < least) & (groups["orders"] >= 1)]
    return [
        f"{str(name).removesuffix(DIRECT_SUFFIX)} ({service:.0%})"
        for name, service in low.sort_values().items()
    ]


def _depots_below(portfolio: Portfolio, evaluation: pd.DataFrame, level: float) -> Iterator[str]:
    if portfolio.goal.is_by_depot:
        return
    if low := _far_below(totals(by_depot(portfolio, evaluation), "location"), level):
        yield (
            f"Service is far below the overall {level:.0%} at {counted(len(low), 'depot')}: "
            f"{listing(low, 5)}. To hold every depot to a target, set Goal to each depot"
        )


def _classes_below(evaluation: pd.DataFrame, level: float) -> Iterator[str]:
    classes = totals(evaluation, "item_class").drop("", errors="ignore")
    if low := _far_below(classes, level):
        yield (
            f"Service is far below the overall {level:.0%} in class{'es' * (len(low) > 1)} "
            f"{listing(low, 5)}. To protect a class, give it a Target on Classes"
        )


def _emptied_classes(evaluation: pd.DataFrame, items: pd.DataFrame) -> Iterator[str]:
    """Parts that the goal leaves with no stock, other than those that the user wants none of."""
    rows = evaluation[evaluation["item_class"] != ""]
    rows = rows.assign(value=today(rows).sum(axis="columns").clip(lower=0) * rows["price"])
    dcs = rows[rows["is_dc"] & (rows["status"] != "obsolete") & (rows["replaced_by"] == "")]
    dcs = dcs[dcs["highest_reorder_point"].isna() & dcs["fixed_reorder_point"].isna()]
    parts = dcs.set_index("item")[["item_class"]].assign(value=rows.groupby("item")["value"].sum())
    parts = parts[(parts["value"] > 0) & (items["max_stock"].reindex(parts.index) == 0)]
    if len(parts):
        counts = [
            f"{n:,} in class {name}" for name, n in parts["item_class"].value_counts().items()
        ]
        one = len(parts) == 1
        yield (
            f"Of the parts with a Class, {counted(len(parts), 'part')} "
            f"{'loses all its' if one else 'lose all their'} stock, "
            f"worth {parts['value'].sum():,.0f} today: {listing(counts, 5)}. See "
            f"{largest(parts['value'])}. To keep stock of a class, give it a Min stock on Classes"
        )
