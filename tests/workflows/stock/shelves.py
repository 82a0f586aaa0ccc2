"""A stock and a policy that are typed in, so that no model has to plan them."""

import pandas as pd

from planner.inputs.log import Log
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio
from planner.portfolio.policy import today
from planner.workflows.stock.balance import balance
from planner.workflows.stock.table import stock_of

START = pd.Timestamp("2026-01-01")
_SHELF = ["On hand", "On order", "Current reorder point", "Order quantity", "Orders a year"]


def day(number):
    return START + pd.Timedelta(days=number)


def part(name, dc, depots=None, **cells):
    """A shelf is (on hand, on order, R, Q, orders a year), and may end with further cells.

    Each order is for one unit. The DC's orders are those of its own customers.
    """
    shelves = {"DC": dc, **(depots or {})}
    rows = [
        {"Item": name, "Depot": depot, **dict(zip(_SHELF, shelf, strict=False))}
        | (shelf[5] if len(shelf) > 5 else {})
        for depot, shelf in shelves.items()
    ]
    item = {"Price": 100.0, "Lead time (days)": 60, **rows[0], **cells}
    del item["Depot"]
    rows[0] = {"Item": name, "Depot": "DC", "Orders a year": item.pop("Orders a year")}
    return item, [row for row in rows if row["Depot"] != "DC" or row["Orders a year"]]


def tables(*parts, orders=(), planned=(), demand=(), **settings):
    """`orders` are (item, depot, units, day, document), the others (day, item, depot, units)."""
    stocking = pd.DataFrame([row for _, rows in parts for row in rows])
    depots = sorted({row["Depot"] for _, rows in parts for row in rows} - {"DC"})
    settings = {"history_start": "2023-01-01", "history_end": "2025-12-31"} | settings
    settings = {"demand_estimate": "observed", "shipment_cost": 0} | settings
    line = ["Date", "Item", "Depot", "Quantity"]
    sheets = {
        "Items": pd.DataFrame([item for item, _ in parts]),
        "Depots": pd.DataFrame({"Depot": depots, "Lead time (days)": 3}),
        "Stocking": stocking,
        "Demand": pd.DataFrame([(day(at), *rest) for at, *rest in demand], columns=line),
        "Planned demand": pd.DataFrame([(day(at), *rest) for at, *rest in planned], columns=line),
        "Open orders": pd.DataFrame(
            [(*first, None if at is None else day(at), name) for *first, at, name in orders],
            columns=["Item", "Depot", "Quantity", "Due date", "Document"],
        ),
        "Settings": pd.DataFrame(
            [(name.replace("_", " "), value) for name, value in settings.items()],
            columns=["Setting", "Value"],
        ),
    }
    return {name: sheet for name, sheet in sheets.items() if len(sheet) or name == "Demand"}


def typed_stock(sheets, log, raised_by=0):
    """The plan is the current reorder points, with the DC's `raised_by` so many units."""
    data = load(sheets)
    portfolio = build_portfolio(data)
    rows = portfolio.locations
    now = today(rows)
    plan = now.assign(reorder_point=now["reorder_point"] + raised_by * rows["is_dc"])
    return data, stock_of(data, portfolio, now, plan, (), log)


def balanced(*parts, raised_by=0, **more):
    data, stock = typed_stock(tables(*parts, **more), log := Log(), raised_by)
    return stock and balance(data, stock, log)


def listed(table, *columns):
    return list(table[list(columns)].itertuples(index=False, name=None))
