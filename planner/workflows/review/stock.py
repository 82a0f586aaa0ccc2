"""The stock on hand against the plan: the sheets Moves, Excess stock and Projection."""

from collections.abc import Iterator

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import listing
from planner.portfolio.build import build_portfolio
from planner.portfolio.first_orders import with_rows_for
from planner.portfolio.networks import DEPOT, Portfolio
from planner.portfolio.policy import aligned
from planner.problems import Problem
from planner.sheets.sheet import Sheet
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewState
from planner.workflows.stock import sheets
from planner.workflows.stock.balance import Balance, balance
from planner.workflows.stock.table import Stock, stock_of


def stock_balance(data: Dataset, portfolio: Portfolio, plan: Plan) -> Balance | None:
    """None if no On hand is filled in. An item with an error is left out."""
    log = Log()
    stock = planned_stock(data, portfolio, plan, log)
    return balance(data, stock, log) if stock else None


def planned_stock(data: Dataset, portfolio: Portfolio, plan: Plan, log: Log) -> Stock | None:
    """The stock of all the plan's items, also if this run's `portfolio` has only some of them."""
    rows = plan.evaluation
    if rows["on_hand"].isna().all():
        return None
    items = rows["item"][rows["is_dc"]]
    if not items.isin(portfolio.locations["item"]).all():
        portfolio = build_portfolio(data, forecast=portfolio.forecast)
    portfolio = with_rows_for(portfolio, rows[rows["role"] == DEPOT])
    today, planned = (aligned(portfolio.locations, one) for one in (plan.today, rows))
    return stock_of(data, portfolio, today, planned, plan.undecided(), log)


def stock_sheets(stock: Balance | None, earlier: ReviewState) -> list[Sheet]:
    """Once On hand is cleared, the sheets are written empty, so that no old rows stay behind."""
    if stock is None and all(row.on_hand is None for row in earlier.rows()):
        return []
    blank = (pd.DataFrame(columns=[one.name for one in own]) for own in sheets.COLUMNS.values())
    tables = (stock.excess, stock.moves, stock.months) if stock else blank
    return [sheets.stock_sheet(*named) for named in zip(sheets.COLUMNS, tables, strict=True)]


def stock_problems(data: Dataset, stock: Balance | None) -> Iterator[Problem]:
    """Those of the balance. Without one, a warning of the input that then has no effect."""
    if stock:
        yield from stock.problems
        return
    given = {
        "Open orders": len(data.open_orders),
        "Planned demand": len(data.planned_demand),
        "Needed until": data.items["needed_until"].notna().any(),
        "Purchase budget": data.settings.purchase_budget is not None,
    }
    if unused := [name for name, is_given in given.items() if is_given]:
        message = f"Moves needs On hand, so nothing is made of {listing(unused)}; fill in On hand"
        yield Problem("warning", message, data.sheet_name("Items"))
