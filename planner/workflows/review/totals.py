"""The review in figures, for Summary and for the headline."""

import math
from collections.abc import Iterator

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted
from planner.portfolio.networks import Portfolio
from planner.problems import Problem
from planner.sheets.sheet import Kind
from planner.workflows.plan.figures import Figure
from planner.workflows.review.causes import in_orders
from planner.workflows.review.listing import is_settled
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewRow, ReviewState
from planner.workflows.stock.balance import Balance
from planner.workflows.stock.sheets import stock_figures
from planner.workflows.stock.totals import StockTotals

_FEW_PARTS = 5
_UNSOLD = "Parts with no demand yet"
_UNSOLD_ORDERS = "Orders a year that they can expect"
_UNSOLD_VALUE = "Value change of emptying their shelves"
MEANINGS = {
    "Pairs below their target now": "Items at a location that miss their target today.",
    "Service now": "The share of all orders that are complete in time, first orders included.",
    "Service if all is accepted": "The plan: your decisions, and the proposal where there is none.",
    "Service with your decisions": "A row with no decision stays as it is today.",
    "Value change if all is accepted": "In the most that is held: price × max stock.",
    "Items left alone, though the plan differs": "The change is too small to be worth making.",
    _UNSOLD_ORDERS: "Together, learnt from the first orders of this company's other parts.",
    _UNSOLD_VALUE: "Not in the plan unless you accept it. Accept all leaves these rows to you.",
    "Value of the excess stock": "What is on hand or on order, and no location needs.",
    "Net cash for the plan in year one": "The difference between those two. Negative: cash freed.",
}


def review_figures(state: ReviewState, plan: Plan, stock: Balance | None) -> list[Figure]:
    alone, (today, _, decided, planned) = state.left_alone(), plan.totals
    found: list[tuple[str, float, Kind]] = [
        ("Items to review", _items_to_review(state), "integer"),
        ("Rows that still need a decision", len(plan.undecided()), "integer"),
        ("Pairs below their target now", sum(row.missed for row in state.rows()), "integer"),
        ("Service now", today.service, "share"),
        ("Service if all is accepted", planned.service, "share"),
        ("Service with your decisions", decided.service, "share"),
        ("Value change if all is accepted", planned.stock_value - today.stock_value, "money"),
        ("Value change with your decisions", decided.stock_value - today.stock_value, "money"),
        ("Items left alone, though the plan differs", len({row.item for row in alone}), "integer"),
        ("Value change that this leaves out", _value_change(alone), "money"),
    ]
    if unsold := _unsold(state):
        left = [row for row in state.rows() if row.listed and row.left_to_planner]
        found.append((_UNSOLD, len(unsold), "integer"))
        if orders := sum(row.inputs.orders for row in unsold):
            found.append((_UNSOLD_ORDERS, orders, "number"))
        if value := _value_change(left):
            found.append((_UNSOLD_VALUE, value, "money"))
    if math.isnan(today.stock_value):
        found = [figure for figure in found if figure[2] != "money"]
    return found + (stock_figures(stock.totals) if stock else [])


def no_demand_notes(
    data: Dataset, portfolio: Portfolio, state: ReviewState, plan: Plan
) -> Iterator[Problem]:
    undecided = plan.undecided()
    left = {row.item for row in state.rows() if row.left_to_planner and row.key in undecided}
    if not left:
        return
    sentences = [
        f"Accept all does not empty the shelves of {counted(len(left), 'part')} with no demand"
    ]
    sentences.append(_first_sales(data, portfolio))
    if orders := sum(state.items[name][0].inputs.orders for name in left):
        sentences.append(f"Between them they can expect {in_orders(orders)} a year")
    sentences.append(
        "Type accept or keep on Review; or give a part a Target, a Min stock or the Status "
        "obsolete; or set Goal to overall, which stocks it where that pays"
    )
    yield Problem("note", ". ".join(sentences), "Review")


def _first_sales(data: Dataset, portfolio: Portfolio) -> str:
    """What became of the parts that had no demand after two thirds of the history."""
    history = portfolio.forecast.history
    cut = history.start + (history.end - history.start) * 2 // 3
    items = data.items["item"][
        (data.items["status"] == "active") & (data.items["replaced_by"] == "")
    ]
    first = history.orders.groupby("item", observed=True)["date"].min().reindex(items)
    later = int((first >= pd.Timestamp(cut)).sum())
    if (silent := later + int(first.isna().sum())) < _FEW_PARTS:
        return "No order so far does not mean that none will come"
    return f"Of the {silent:,} parts with no order before {cut}, {later:,} have had one since"


def headline(
    state: ReviewState, plan: Plan, stock: StockTotals | None
) -> Iterator[tuple[str, str]]:
    undecided, money = plan.undecided(), f" {state.settings.currency}".rstrip()
    items, rows = counted(_items_to_review(state), "item"), counted(len(undecided), "row")
    yield "To review", f"{items}; {rows} without a decision"
    if flagged := sum(bool(one.doubt or one.fault) for one in plan.choices.values()):
        yield "To decide again", counted(flagged, "row")
    if left := sum(row.left_to_planner and row.key in undecided for row in state.rows()):
        yield "Left to you", f"{counted(left, 'row')} of parts with no demand"
    today = plan.totals.today
    if pd.notna(today.service) and state.has_todays_values:
        yield "Service now", f"{today.service:.1%}"
    cases = {"If all is accepted": plan.totals.plan} if plan.choices else {}
    if plan.values():
        cases["With your decisions"] = plan.totals.decided
    for label, sums in cases.items():
        change = sums.stock_value - today.stock_value
        parts = [] if math.isnan(sums.service) else [f"service {sums.service:.1%}"]
        parts += [] if math.isnan(change) else [f"stock value {change:+,.0f}{money}"]
        yield label, ", ".join(parts)
    if stock and (excess := stock.excess_value):
        dead = f", of which {stock.dead_value:,.0f} dead" if stock.dead_value else ""
        yield "Excess stock", f"{excess:,.0f}{money}{dead}"
    if stock and (cash := stock.purchase_value):
        yield "To buy", f"{cash:,.0f}{money}"
    if stock and (net := stock.year_net_cash):
        yield (
            "Cash in year one",
            f"{abs(net):,.0f}{money} {'more' if net > 0 else 'less'} than with today's values",
        )


def _items_to_review(state: ReviewState) -> int:
    return sum(not is_settled(item, state) for item in state.listed_items())


def _unsold(state: ReviewState) -> list[ReviewRow]:
    return [dc for dc, *_ in state.items.values() if dc.no_demand and dc.status == "active"]


def _value_change(rows: list[ReviewRow]) -> float:
    return sum(row.value_change or 0 for row in rows)
