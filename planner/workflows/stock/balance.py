"""The whole stock against the plan: Moves, Excess stock, the projection, and their totals."""

from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.problems import Problem
from planner.workflows.stock import sheets
from planner.workflows.stock.actions import actions_of
from planner.workflows.stock.last_buy import last_buys
from planner.workflows.stock.listing import excess_rows, move_rows, typed
from planner.workflows.stock.projection import Projection, project
from planner.workflows.stock.purchases import ranked_purchases
from planner.workflows.stock.table import Stock, named
from planner.workflows.stock.totals import StockTotals


class Balance(NamedTuple):
    """The first four fields are the rows of the tables in `sheets`.

    `suppliers` is empty if no item has a Supplier.
    """

    excess: pd.DataFrame
    moves: pd.DataFrame
    months: pd.DataFrame
    suppliers: pd.DataFrame
    totals: StockTotals
    problems: tuple[Problem, ...]


def balance(data: Dataset, stock: Stock, log: Log) -> Balance:
    """What to buy, chase, cancel and move, what is excess, and what the next year then brings."""
    actions = actions_of(stock, last_buys(data, stock, log))
    purchases = ranked_purchases(stock, actions, log)
    moves, excess = move_rows(stock, actions, purchases), excess_rows(stock, actions)
    projection = project(stock, actions, purchases["to"][purchases["waits"]].tolist())
    _report_gaps(stock, excess, moves, log)
    return Balance(
        excess,
        moves,
        _month_rows(projection),
        _supplier_rows(stock, moves, projection),
        _totals(stock, excess, moves, projection),
        log.problems,
    )


def _month_rows(projection: Projection) -> pd.DataFrame:
    plan, today = projection
    rows = pd.DataFrame({"Month": plan.months["month"]})
    for header, name in sheets.PROJECTED.items():
        rows[header] = plan.months[name]
        rows[f"{header} today"] = today.months[name] if today else None
    return typed(rows, sheets.PROJECTION_COLUMNS).round(dict.fromkeys(rows.columns[1:], 4))


def _supplier_rows(stock: Stock, moves: pd.DataFrame, projection: Projection) -> pd.DataFrame:
    """The supplier with most to buy now comes first."""

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(moves["Supplier"]).sum()

    action, names = moves["Action"], stock.rows["supplier"]
    columns = {
        "Purchases": total((moves["When"] == sheets.NOW) & action.isin(sheets.PURCHASES)),
        "Cash now": total(moves["Cash"]),
        "To buy later": total(moves["Value"] * (action == sheets.BUY_LATER)),
        "To expedite": total((action == sheets.EXPEDITE) & (moves["From"] == sheets.SUPPLIER)),
        "To cancel": total(moves["Value"] * (action == sheets.CANCEL)),
        "Next twelve months": projection.plan.bought.groupby(names).sum().round(2),
    }
    rows = pd.DataFrame(columns).fillna(0)
    rows = rows[rows.any(axis="columns") & (names != "").any()]
    rows = rows.sort_values(["Cash now", "Next twelve months"], ascending=False)
    rows = rows.rename(index={"": "(none given)"}).reset_index(names="Supplier")
    return typed(rows, sheets.SUPPLIER_COLUMNS)


def _totals(
    stock: Stock, excess: pd.DataFrame, moves: pd.DataFrame, projection: Projection
) -> StockTotals:
    on_hand = (stock.rows["on_hand"] * stock.rows["price"]).dropna()
    if on_hand.empty:
        return StockTotals()
    value, action = excess["Excess value"], moves["Action"]
    share_on_order = (excess["On order"] / excess["Excess"]).clip(upper=1)
    plan, today = (one and round(float(one.months["purchases"].sum()), 2) for one in projection)
    left, left_today = (one and float(one.months["value_on_hand"].iloc[-1]) for one in projection)
    return StockTotals(
        excess_value=float(value.sum()),
        dead_value=float(value[excess["Kind"] == sheets.DEAD].sum()),
        on_order_value=float((value * share_on_order).sum()),
        moved_value=float(moves["Value"][action.isin([sheets.SEND, sheets.TRANSFER])].sum()),
        purchase_value=float(moves["Cash"].sum()),
        on_hand_value=float(on_hand.sum()),
        postponed_value=float(moves["Value"][action == sheets.BUY_LATER].sum()) or None,
        year_purchases=plan,
        year_purchases_today=today,
        year_end_value=left,
        year_end_value_today=left_today,
    )


def _report_gaps(stock: Stock, excess: pd.DataFrame, moves: pd.DataFrame, log: Log) -> None:
    if len(guessed := moves.loc[moves["On hand"].isna(), "Item"]):
        log.note(
            f"On hand is blank at some locations of {named(guessed)}. Moves and Excess stock take "
            "those to be empty: fill in On hand if they are not"
        )
    values = ((excess, "Excess value"), (moves, "Value"))
    unpriced = pd.concat([rows.loc[rows[value].isna(), "Item"] for rows, value in values])
    if len(unpriced) and stock.rows["price"].notna().any():
        log.note(
            f"There is no price for {named(unpriced)} on Moves or Excess stock, so their totals "
            "are too low: fill in Price",
            "Items",
        )
    if len(late := stock.orders[stock.orders["due_date"] < stock.date]):
        log.note(
            f"{named(stock.at('item', late['place']))} had an order due before the stock date, "
            f"{stock.date:%Y-%m-%d}. It is expected after half the lead time: enter its new date",
            "Open orders",
        )
