"""The Reorder points sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.network import Policy
from planner.sheets.sheet import Column, Sheet, Table

NAME = "Reorder points"
COLUMNS = (
    Column("Item", width=15, help="The item's code."),
    Column("Description", width=28, help="From the Items sheet."),
    Column("Location", width=14, help="The DC, or a depot."),
    Column("Service measure", width=12, help="Fill rate or wait time. The DC has no target."),
    Column("Target", "share", 10, "The share of customer orders to be complete in time."),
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
    Column("Expected service", "share", 13, "The service that the model expects."),
    Column(
        "Exact service",
        "share",
        12,
        "What these reorder points really give, where all of the item's are at least -1. "
        "Hidden while it equals Expected service.",
    ),
    Column("Max stock", "integer", 10, "R + Q: the most that the location ever holds."),
    Column("Stock value", "money", 14, "Price × max stock."),
    Column("Note", width=90, help="Why the row is as it is."),
)


def reorder_points_sheet(rows: pd.DataFrame) -> Sheet:
    columns = {column.name: column for column in COLUMNS}
    if rows["Exact service"].equals(rows["Expected service"]):
        columns["Exact service"] = replace(columns["Exact service"], width=0)
    if not (rows["Wait time (days)"] % 1).any():
        columns["Wait time (days)"] = replace(columns["Wait time (days)"], kind="integer")
    return Sheet(NAME, (Table("ReorderPoints", tuple(columns.values()), rows, grouped=True),))


def reorder_rows(
    locations: pd.DataFrame, policies: Sequence[Policy], exact: Sequence[Sequence[float] | None]
) -> pd.DataFrame:
    """The sheet's rows: `locations` holds, for each policy, its DC's row and then its depots'."""
    blank = float("nan")
    cells: list[tuple[object, ...]] = []
    for policy, true in zip(policies, exact, strict=True):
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
    names = ["Service measure", "Target", "Wait time (days)", "Reorder point"]
    names += ["Expected service", "Exact service", "Note"]
    rows = pd.DataFrame(cells, columns=names, index=locations.index)
    rows = rows.astype(dict.fromkeys(names[1:-1], float) | {"Reorder point": "int64", "Note": str})
    rows.loc[locations["orders_a_year"] == 0, ["Expected service", "Exact service"]] = blank
    rows["Item"], rows["Location"] = locations["item"], locations["location"]
    rows["Description"] = locations["description"]
    rows["Orders a year"] = locations["orders_a_year"]
    rows["Order quantity"] = locations["order_quantity"].astype("int64")
    rows["Current reorder point"] = locations["current_reorder_point"]
    rows["Max stock"] = rows["Reorder point"] + rows["Order quantity"]
    rows["Stock value"] = (rows["Max stock"] * locations["price"]).round(6)
    notes = zip(locations["note"].fillna(""), rows["Note"], _reasons(locations, rows), strict=True)
    rows["Note"] = [" ".join(filter(None, parts)) for parts in notes]
    return rows[[column.name for column in COLUMNS]]


def _reasons(locations: pd.DataFrame, rows: pd.DataFrame) -> list[str]:
    """Why a reorder point is lower or higher than a planner would guess: the first that applies."""
    point, at_dc = rows["Reorder point"], locations["is_dc"].astype(bool)
    rare = locations["past_orders"].between(1, 5) & ~at_dc
    reasons = {
        "": locations["orders_a_year"] == 0,
        "Fixed reorder point.": locations["fixed_reorder_point"].notna(),
        "Order only once several units are owed.": point < -1,
        "Order from the supplier when a depot asks and the shelf is empty.": at_dc & (point == -1),
        "No stock: order when a customer asks.": rows["Max stock"] == 0,
        "Order when a customer asks and the shelf is empty.": point == -1,
        "Stocked because the allowed wait is shorter than the lead time from the DC.": (
            (rows["Wait time (days)"] > 0) & (rows["Wait time (days)"] < locations["lead_time"])
        ),
        "Few orders, but large ones: each must be served whole.": (
            rare & (locations["largest_order"] >= 5) & (rows["Max stock"] >= 5)
        ),
    }
    texts = [*reasons, ""]
    chosen = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return [texts[index] for index in chosen.tolist()]
