"""The Reorder points sheet."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR, Target
from planner.parallel import Runner
from planner.portfolio.networks import (
    DC,
    DEPOT,
    DIRECT,
    FIRST_ORDERS,
    Portfolio,
    shown_rows,
    with_types,
)
from planner.sheets.sheet import Column, Sheet, Table, named
from planner.workflows.evaluation import with_service
from planner.workflows.plan.notes import OUTSIDE_GOAL, notes
from planner.workflows.plan.proposal import Proposal
from planner.workflows.totals import OF_SERVICE, totals

NAME = "Reorder points"
COLUMNS = {
    "item": Column("Item", width=15, help="The item's code."),
    "description": Column("Description", width=24, help="From the Items sheet.", optional=True),
    "location": Column("Location", width=14, help="The DC, or a depot."),
    "measure": Column(
        "Service measure",
        width=12,
        help="Fill rate (from the shelf) or wait time.",
    ),
    "target": Column(
        "Target",
        "share",
        10,
        "The share of orders to be complete in time, if the row has one.",
    ),
    "model_wait": Column(
        "Wait time (days)", "number", 13, "How long a customer may wait; 0 for a fill rate."
    ),
    "orders_a_year": Column(
        "Orders a year", "number", 12, "The customer orders that the plan expects."
    ),
    "order_quantity": Column(
        "Order quantity", "integer", 13, "Q: the location orders multiples of it."
    ),
    "current_reorder_point": Column(
        "Current reorder point", "integer", 17, "From the input, for comparison."
    ),
    "reorder_point": Column(
        "Reorder point",
        "integer",
        12,
        "R: order when stock on hand plus on order, less backorders, is at or below it. "
        "-1 means: order when a customer asks.",
    ),
    "service": Column(
        "Expected service", "share", 13, "The share of orders that will be complete in time."
    ),
    "exact_service": Column(
        "Exact service",
        "share",
        12,
        "What these reorder points really give, where all of the item's are at least -1. "
        "Hidden while it equals Expected service.",
    ),
    "max_stock": Column(
        "Max stock", "integer", 10, "Reorder point + order quantity: the most that is held."
    ),
    "stock_value": Column(
        "Stock value", "money", 14, "Price × max stock: the most that is held, in money."
    ),
    "price": Column("Price", "money", 11, "Of one unit, from Items."),
    "units_a_year": Column(
        "Units a year", "number", 10, "The demand to expect. At the DC, that of all depots."
    ),
    "lead_time": Column(
        "Lead time (days)", "number", 10, "From the supplier to the DC, or on to the depot."
    ),
    "safety_stock": Column(
        "Safety stock",
        "number",
        10,
        "Reorder point less the demand in a lead time (units a year × lead time / 365). "
        "It is below 0 where customers wait for a delivery.",
    ),
    "mean_on_hand": Column(
        "Mean on hand", "number", 10, "The units on the shelf on an average day."
    ),
    "cost": Column("Cost a year", "money", 12, "Of holding the stock, and of placing orders."),
    "item_class": Column("Class", width=10, help="From Items.", optional=True),
    "first_orders": Column(
        "First orders a year",
        "number",
        12,
        "The orders to expect at depots that have no row, as they have not sold the item yet.",
        optional=True,
    ),
    "first_service": Column(
        "First orders in time",
        "share",
        12,
        "The share of these that the DC serves in time.",
        optional=True,
    ),
    "season_factor": Column(
        "Season factor",
        "number",
        10,
        "The orders in the coming months, over the year's mean. Service over all orders is "
        "weighted by Orders a year × this. Hidden if no part has a season.",
    ),
    "note": Column("Note", width=60, help="Why the row is as it is."),
}
_OF_CUSTOMERS = ("measure", "target", "model_wait", "service", "exact_service")


def reorder_points_sheet(rows: pd.DataFrame) -> Sheet:
    """`rows` are those of `sheet_rows`."""
    columns = dict(COLUMNS)
    hidden = []
    if rows["exact_service"].equals(rows["service"]):
        hidden.append("exact_service")
    if rows["season_factor"].fillna(1).eq(1).all():
        hidden.append("season_factor")
    for name in hidden:
        columns[name] = replace(columns[name], width=0)
    for name in ("model_wait", "lead_time"):
        if not (rows[name] % 1).any():
            columns[name] = replace(columns[name], kind="integer")
    data, grouped = named(rows, columns), not rows["item"].is_unique
    return Sheet(
        NAME,
        (Table("ReorderPoints", tuple(columns.values()), data, grouped=grouped),),
        last_printed_column="Stock value",
    )


def described(proposal: Proposal, runner: Runner = Runner()) -> pd.DataFrame:
    """The evaluation of the items that were planned, with the further fields that sheets show."""
    portfolio, exact = proposal.portfolio, proposal.evaluation["service"]
    if portfolio.settings.model != "exact":
        unproven = proposal.policy.drop(columns="service")
        exact = with_service(portfolio, unproven, runner, simulate=False)["service"]
    rows = proposal.evaluation.assign(exact_service=exact)[proposal.is_planned]
    rows = with_types(rows, {"reorder_point": "int64", "max_stock": "int64"})
    waits = rows["model_wait"]
    measures = {wait: Target(0, wait).measure for wait in waits.dropna().unique().tolist()}
    lead_time_demand = rows["units_a_year"] * rows["lead_time"] / DAYS_A_YEAR
    return rows.assign(
        measure=waits.map(measures).astype("str").fillna(""),
        target=rows["model_target"].where(rows["has_target"]),
        stock_value=rows["stock_value"].round(6),
        lead_time_demand=lead_time_demand.where(rows["holds_stock"]),
        safety_stock=(rows["reorder_point"] - lead_time_demand).where(rows["holds_stock"]),
        note=notes(portfolio, rows),
    )


def sheet_rows(portfolio: Portfolio, rows: pd.DataFrame) -> pd.DataFrame:
    """The `described` rows that a planner sees. First orders are summed up on the DC's row."""
    dc = rows.index.to_series().where(rows["is_dc"]).ffill().astype("int64")
    is_first = rows["role"] == FIRST_ORDERS
    first = totals(
        rows[[*OF_SERVICE, "holding_cost", "ordering_cost"]][is_first].assign(outside_goal=False),
        dc[is_first],
    )
    cost = rows["holding_cost"].fillna(0) + rows["ordering_cost"]
    rows = rows.assign(
        first_orders=first["orders"] / rows["season_factor"],
        first_service=first["service"],
        cost=cost.add(first["cost"], fill_value=0),
    )
    direct = rows.index[rows["role"] == DIRECT]
    if portfolio.one_warehouse:
        both = rows["note"][direct].array + " " + rows["note"][direct - 1]
        rows.loc[direct - 1, "note"] = both.str.strip()
    else:
        rows.loc[direct, "note"] = (
            "Served from the DC's shelf. " + rows["note"][direct]
        ).str.strip()
    kept = dict.fromkeys([*COLUMNS, *OF_SERVICE, "lead_time_demand"])
    return shown_rows(rows[list(kept)], portfolio, _OF_CUSTOMERS)


def merged(previous: pd.DataFrame, rows: pd.DataFrame, redone: set[str]) -> pd.DataFrame:
    """The rows of an earlier Reorder points sheet, with new `rows` for the `redone` items.

    `previous` has the sheet's column names. An item's new rows stand where its old ones began.
    """
    previous = previous.reindex(columns=[column.name for column in COLUMNS.values()])
    previous = previous.set_axis(list(COLUMNS), axis=1).dropna(subset="item")
    for name, column in COLUMNS.items():
        if column.kind != "text":
            previous[name] = pd.to_numeric(previous[name], errors="coerce")
    previous.index = pd.RangeIndex(len(previous))
    began = previous.index.to_series().groupby(previous["item"]).min()
    rows = rows[list(COLUMNS)].set_axis(rows["item"].map(began).fillna(len(previous)).to_numpy())
    both = pd.concat([previous[~previous["item"].isin(redone)], rows])
    return both.sort_index(kind="stable").reset_index(drop=True)


def as_evaluation(rows: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    """The `merged` rows in the form that `totals` adds up.

    The sheet is the only record of the items that Plan selected has not planned again.
    """
    mean_value = rows["mean_on_hand"] * rows["price"]
    holding_cost = mean_value * portfolio.settings.holding_cost_rate
    own = rows.assign(
        role=np.where(rows["item"].duplicated(), DEPOT, DC),
        mean_value=mean_value,
        holding_cost=holding_cost,
        ordering_cost=rows["cost"] - holding_cost.fillna(0),
    )
    first = rows[rows["first_orders"] > 0]
    first = first[["item", "item_class", "season_factor"]].assign(
        role=FIRST_ORDERS,
        location=FIRST_ORDERS,
        orders_a_year=first["first_orders"],
        service=first["first_service"],
    )
    both = pd.concat([own, first], ignore_index=True)
    outside = rows["item"][rows["note"].astype("str").str.contains(OUTSIDE_GOAL, regex=False)]
    return both.assign(
        correction=portfolio.forecast.correction, outside_goal=both["item"].isin(outside)
    )
