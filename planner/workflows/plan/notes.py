"""The Note of each row on Reorder points: why the reorder point is what it is."""

import sys

import numpy as np
import pandas as pd

from planner.network import NO_STOCK
from planner.portfolio.networks import Portfolio

LONG_COVER = 3
"""Stock that lasts this many years of demand gets a Note."""
KEEPS_TODAY = "Never ordered, so it keeps today's levels."
OUTSIDE_GOAL = "You allow it no stock, so its orders are outside the goal."


def notes(portfolio: Portfolio, rows: pd.DataFrame) -> list[str]:
    """A note for each of `rows`, which are part of the proposal's evaluation."""
    # The exact model calls a reorder point fixed where we fixed it ourselves, as at a location
    # that holds no stock. Its note would mislead there.
    is_plain = rows["holds_stock"] & (rows["status"] != "phase out") & ~rows["keeps_today"]
    is_plain |= rows["is_dc"] & ~rows["keeps_today"]
    of_model = rows["model_note"].where(is_plain | (portfolio.settings.model != "exact"), "")
    parts = rows["note"].tolist(), of_model.tolist(), _reasons(portfolio, rows), _covers(rows)
    return [sys.intern(" ".join(filter(None, sentences))) for sentences in zip(*parts, strict=True)]


def _reasons(portfolio: Portfolio, rows: pd.DataFrame) -> list[str]:
    """Why a reorder point is lower or higher than a planner would guess: the first that applies."""
    point, stock, wait = rows["reorder_point"], rows["max_stock"], rows["model_wait"]
    supplies = rows["is_dc"] & (not portfolio.one_warehouse)
    unsold = ~rows["has_history"]
    is_floor = (rows["min_stock"] > 0) & (point == rows["lowest_reorder_point"])
    reasons = {
        OUTSIDE_GOAL: rows["outside_goal"] & rows["is_dc"] & (rows["orders_a_year"] > 0),
        "Held for its Min stock.": is_floor & rows["fixed_reorder_point"].isna(),
        KEEPS_TODAY: rows["keeps_today"] & (stock > 0),
        "": (rows["orders_a_year"] == 0) | ~rows["holds_stock"],
        "Fixed reorder point.": rows["fixed_reorder_point"].notna() & ~rows["keeps_today"],
        "Being phased out, so never raised above today's.": rows["status"] == "phase out",
        "No order yet: stocked for the first ones.": unsold & (stock > 0),
        "No order yet: not stocked.": unsold,
        "Order only once several units are backordered.": point < NO_STOCK,
        "Order from the supplier when a depot asks and the shelf is empty.": (
            supplies & (point == NO_STOCK)
        ),
        "No stock: order when a customer asks.": stock == 0,
        "Order when a customer asks and the shelf is empty.": point == NO_STOCK,
        "Stocked because the allowed wait is shorter than the lead time from the DC.": (
            (wait > 0) & (wait < rows["lead_time"])
        ),
        "Stocked because an order can wait for the depot's next order day.": (
            (wait > 0) & (wait < rows["lead_time"] + rows["order_interval"])
        ),
        "Few orders, but large ones: each must be served whole.": (
            rows["past_orders"].between(1, 5)
            & (rows["largest_order"] >= 5)
            & (stock >= 5)
            & ~supplies
            & (not portfolio.goal.is_shared)
        ),
    }
    texts = [*reasons, ""]
    chosen = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return [texts[index] for index in chosen.tolist()]


def _covers(rows: pd.DataFrame) -> list[str]:
    years = rows["max_stock"] / rows["units_a_year"].where(rows["units_a_year"] > 0)
    return [
        f"Max stock covers {'over 50' if cover > 50 else round(cover)} years of demand."
        if cover >= LONG_COVER
        else ""
        for cover in years.tolist()
    ]
