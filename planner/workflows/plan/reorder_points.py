"""The Reorder points sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR, NO_STOCK, Policy
from planner.portfolio.networks import DIRECT, FIRST_ORDERS, Portfolio
from planner.portfolio.places import shown_rows
from planner.sheets.sheet import Column, Sheet, Table

NAME = "Reorder points"
LONG_COVER = 3
"""Stock that lasts this many years of demand gets a Note."""
COLUMNS = (
    Column("Item", width=15, help="The item's code."),
    Column("Description", width=24, help="From the Items sheet."),
    Column("Location", width=14, help="The DC, or a depot."),
    Column(
        "Service measure",
        width=12,
        help="Fill rate (from the shelf) or wait time.",
    ),
    Column(
        "Target",
        "share",
        10,
        "The share of orders to be complete in time, if the row has one.",
    ),
    Column("Wait time (days)", "number", 13, "How long a customer may wait; 0 for a fill rate."),
    Column("Orders a year", "number", 12, "The customer orders that the plan expects."),
    Column("Order quantity", "integer", 13, "Q: the location orders multiples of it."),
    Column("Current reorder point", "integer", 17, "From the input, for comparison."),
    Column(
        "Reorder point",
        "integer",
        12,
        "R: order when stock on hand plus on order, less backorders, is at or below it. "
        "-1 means: order when a customer asks.",
    ),
    Column("Expected service", "share", 13, "The share of orders that will be complete in time."),
    Column(
        "Exact service",
        "share",
        12,
        "What these reorder points really give, where all of the item's are at least -1. "
        "Hidden while it equals Expected service.",
    ),
    Column("Max stock", "integer", 10, "Reorder point + order quantity: the most that is held."),
    Column("Stock value", "money", 14, "Price × max stock: the most that is held, in money."),
    Column("Price", "money", 11, "Of one unit, from Items."),
    Column("Units a year", "number", 10, "The demand to expect. At the DC, that of all depots."),
    Column("Lead time (days)", "number", 10, "From the supplier to the DC, or on to the depot."),
    Column(
        "Safety stock",
        "number",
        10,
        "Reorder point less the demand in a lead time (units a year × lead time / 365). "
        "It is below 0 where customers wait for a delivery.",
    ),
    Column("Mean on hand", "number", 10, "The units on the shelf on an average day."),
    Column("Cost a year", "money", 12, "Of holding the stock, and of placing orders."),
    Column("Class", width=10, help="From Items."),
    Column(
        "First orders a year",
        "number",
        12,
        "The orders to expect at depots that have no row, as they have not sold the item yet.",
    ),
    Column("First orders in time", "share", 12, "The share of these that the DC serves in time."),
    Column("Note", width=60, help="Why the row is as it is."),
)
_OF_CUSTOMERS = (
    "Service measure",
    "Target",
    "Wait time (days)",
    "Expected service",
    "Exact service",
)
_HIDDEN_IF_BLANK = ("Class", "First orders a year", "First orders in time")


def reorder_points_sheet(rows: pd.DataFrame) -> Sheet:
    """`rows` are those of `sheet_rows`."""
    columns = {column.name: column for column in COLUMNS}
    hidden = [name for name in _HIDDEN_IF_BLANK if (rows[name].isna() | (rows[name] == "")).all()]
    if rows["Exact service"].equals(rows["Expected service"]):
        hidden.append("Exact service")
    for name in hidden:
        columns[name] = replace(columns[name], width=0)
    for name in ("Wait time (days)", "Lead time (days)"):
        if not (rows[name] % 1).any():
            columns[name] = replace(columns[name], kind="integer")
    grouped = not rows["Item"].is_unique
    return Sheet(NAME, (Table("ReorderPoints", tuple(columns.values()), rows, grouped=grouped),))


def reorder_rows(
    portfolio: Portfolio,
    policies: Sequence[Policy | None],
    exact: Sequence[Sequence[float] | None],
) -> pd.DataFrame:
    """A row for each of the portfolio's locations, save those of items without a policy."""
    blank = float("nan")
    cells: list[tuple[object, ...]] = []
    for policy, true in zip(policies, exact, strict=True):
        if policy:
            cells.append(("", blank, blank, policy.dc_reorder_point, blank, blank, policy.dc_note))
            cells.extend(
                (target.measure, target.share, target.wait, *results)
                for target, *results in zip(
                    policy.targets,
                    policy.reorder_points,
                    policy.service,
                    true or [blank] * len(policy.service),
                    policy.notes,
                    strict=True,
                )
            )
    locations = portfolio.locations
    locations = locations[np.array(list(map(bool, policies)))[locations["is_dc"].cumsum() - 1]]
    names = ["Service measure", "Target", "Wait time (days)", "Reorder point"]
    names += ["Expected service", "Exact service", "Note"]
    rows = pd.DataFrame(cells, columns=names, index=locations.index)
    rows = rows.astype(dict.fromkeys(names[1:-1], float) | {"Reorder point": "int64", "Note": str})
    rows.loc[locations["orders_a_year"] == 0, ["Expected service", "Exact service"]] = blank
    rows["Target"] = rows["Target"].where(locations["has_target"])
    for name, field in {
        "Item": "item",
        "Description": "description",
        "Location": "location",
        "Orders a year": "orders_a_year",
        "Order quantity": "order_quantity",
        "Current reorder point": "current_reorder_point",
        "Price": "price",
        "Units a year": "units_a_year",
        "Lead time (days)": "lead_time",
        "Class": "item_class",
    }.items():
        rows[name] = locations[field]
    rows["Max stock"] = rows["Reorder point"] + rows["Order quantity"]
    rows["Stock value"] = (rows["Max stock"] * locations["price"]).round(6)
    lead_time_demand = locations["units_a_year"] * locations["lead_time"] / DAYS_A_YEAR
    rows["Safety stock"] = (rows["Reorder point"] - lead_time_demand).where(
        locations["holds_stock"]
    )
    # The model takes a location with no shelf, or one that may not be raised, for a fixed one.
    is_plain = locations["holds_stock"] & (locations["status"] != "phase out")
    of_model = rows["Note"].where(
        is_plain | locations["is_dc"] | (portfolio.settings.model != "exact"), ""
    )
    reasons = _reasons(portfolio, locations, rows)
    notes = zip(locations["note"].tolist(), of_model.tolist(), reasons, _covers(rows), strict=True)
    rows["Note"] = [" ".join(filter(None, parts)) for parts in notes]
    return rows


def sheet_rows(portfolio: Portfolio, rows: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """The rows that a planner sees. An item's first orders are summed up on its DC's row."""
    role = portfolio.locations["role"][rows.index]
    dc = rows.index.to_series().where(portfolio.locations["is_dc"]).ffill().astype("int64")
    first = rows[role == FIRST_ORDERS]
    orders = first["Orders a year"].groupby(dc[first.index]).sum()
    in_time = (first["Orders a year"] * first["Expected service"]).groupby(dc[first.index]).sum()
    cost = (costs["holding_cost"].fillna(0) + costs["ordering_cost"])[rows.index]
    cost = cost.add(cost[first.index].groupby(dc[first.index]).sum(), fill_value=0)
    rows = rows.assign(
        **{
            "First orders a year": orders,
            "First orders in time": in_time / orders,
            "Mean on hand": costs["mean_on_hand"],
            "Cost a year": cost,
        }
    )
    direct = rows.index[role == DIRECT]
    if portfolio.one_warehouse:
        both = rows["Note"][direct].array + " " + rows["Note"][direct - 1]
        rows.loc[direct - 1, "Note"] = both.str.strip()
    else:
        rows.loc[direct, "Note"] = (
            "Served from the DC's shelf. " + rows["Note"][direct]
        ).str.strip()
    return shown_rows(rows, portfolio, _OF_CUSTOMERS)[[column.name for column in COLUMNS]]


def _reasons(portfolio: Portfolio, locations: pd.DataFrame, rows: pd.DataFrame) -> list[str]:
    """Why a reorder point is lower or higher than a planner would guess: the first that applies."""
    point, stock, wait = rows["Reorder point"], rows["Max stock"], rows["Wait time (days)"]
    supplies = locations["is_dc"] & (not portfolio.one_warehouse)
    for_each_part = portfolio.settings.goal == "each part"
    unsold = ~locations["has_history"]
    is_floor = (locations["min_stock"] > 0) & (point == locations["lowest_reorder_point"])
    reasons = {
        "Held for its Min stock.": is_floor & locations["fixed_reorder_point"].isna(),
        "": (locations["orders_a_year"] == 0) | ~locations["holds_stock"],
        "Fixed reorder point.": locations["fixed_reorder_point"].notna(),
        "Being phased out, so never raised above today's.": locations["status"] == "phase out",
        "No order yet: stocked for the first ones.": unsold & (stock > 0),
        "No order yet: not stocked.": unsold,
        "Order only once several units are owed.": point < NO_STOCK,
        "Order from the supplier when a depot asks and the shelf is empty.": (
            supplies & (point == NO_STOCK)
        ),
        "No stock: order when a customer asks.": stock == 0,
        "Order when a customer asks and the shelf is empty.": point == NO_STOCK,
        "Stocked because the allowed wait is shorter than the lead time from the DC.": (
            (wait > 0) & (wait < locations["lead_time"])
        ),
        "Few orders, but large ones: each must be served whole.": (
            locations["past_orders"].between(1, 5)
            & (locations["largest_order"] >= 5)
            & (stock >= 5)
            & ~supplies
            & for_each_part
        ),
    }
    texts = [*reasons, ""]
    chosen = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return [texts[index] for index in chosen.tolist()]


def _covers(rows: pd.DataFrame) -> list[str]:
    years = rows["Max stock"] / rows["Units a year"].where(rows["Units a year"] > 0)
    return [
        f"Max stock covers {'over 50' if cover > 50 else round(cover)} years of demand."
        if cover >= LONG_COVER
        else ""
        for cover in years.tolist()
    ]
