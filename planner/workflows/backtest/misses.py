"""The Backtest misses sheet: the items and locations with the most late value × days late."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.portfolio.build import Portfolio
from planner.sheets.sheet import Column, Sheet, Table
from planner.workflows.replay.run import Replayed

MOST_ROWS = 200
_LOCATION_COLUMNS = [
    "item",
    "description",
    "location",
    "price",
    "past_orders",
    "largest_order",
    "lead_time",
]
_COLUMNS = (
    Column("Item", width=15, help="Worst first, by the late lines' value × days late."),
    Column("Description", width=28, optional=True),
    Column("Location", width=14),
    Column("Late lines", "integer", 9, "The item's lines here that were not complete in time."),
    Column("Late value", "money", 14, "Price × the quantity of those lines."),
    Column("Date", "date", 12, "Of the worst of those lines, which the rest of the row is about."),
    Column("Quantity", "integer", 10),
    Column("Days late", "integer", 11, "Beyond the allowed wait. Blank: it was never served."),
    Column("Past orders", "integer", 13, "The item's order lines here before the split."),
    Column("Largest past order", "integer", 14),
    Column("Reorder point", "integer", 11, "As planned on that day."),
    Column("DC reorder point", "integer", 13),
    Column("Cause", width=48, help="The first that applies."),
)


def misses_sheet(planned: Replayed, portfolio: Portfolio) -> Sheet:
    """A row for each item and location with late lines. A missing price counts as the median."""
    places = planned.places
    item_orders = places.groupby("item")["past_orders"].transform("first")
    late = planned.lines[planned.lines["on_time"] == 0]
    late = late.join(places[_LOCATION_COLUMNS].assign(item_orders=item_orders), on="place")
    days = late["wait"] - late["allowed_wait"]
    late["Days late"] = np.ceil(days).where(np.isfinite(days))
    late["value"] = late["quantity"] * late["price"]
    prices = places["price"][places["is_dc"]].dropna()
    value_days = late["quantity"] * late["price"].fillna(prices.median() if len(prices) else 1)
    late["value_days"] = value_days * days.clip(upper=np.nan_to_num(late["Days late"].max(), nan=1))

    by_pair = late.groupby("place")
    rows = late.loc[by_pair["value_days"].idxmax()].set_index("place")
    rows["Late lines"], rows["Late value"] = by_pair.size(), by_pair["value"].sum(min_count=1)
    rows["value_days"] = by_pair["value_days"].sum()
    rows = rows.sort_values(["value_days", "item", "location"], ascending=[False, True, True])
    rows = rows.head(MOST_ROWS)
    names = {
        "dc_reorder_point": "DC reorder point",
        "largest_order": "Largest past order",
        **{name: name.replace("_", " ").capitalize() for name in ("past_orders", "reorder_point")},
        **{name: name.title() for name in ("item", "description", "location", "date", "quantity")},
    }
    data = rows.assign(Cause=_causes(rows)).rename(columns=names)
    columns: tuple[Column, ...] = _COLUMNS
    if portfolio.one_warehouse:
        data["Location"] = portfolio.settings.dc_name
        data["Reorder point"] = data["DC reorder point"]
        columns = tuple(replace(c, width=0) if c.name == "DC reorder point" else c for c in columns)
    return Sheet("Backtest misses", (Table("BacktestMisses", columns, data),))


def _causes(rows: pd.DataFrame) -> list[str]:
    at_dc = rows["dc_reorder_point"] + rows["dc_order_quantity"]
    in_reach = rows["reorder_point"] + rows["order_quantity"]
    in_reach += (rows["allowed_wait"] >= rows["lead_time"]) * at_dc
    causes = {
        "The item had no orders before the split.": rows["item_orders"] == 0,
        "This depot had no orders for it before the split.": rows["past_orders"] == 0,
        "The plan holds no stock of it that could come in time.": in_reach == 0,
        "Larger than any past order.": rows["quantity"] > rows["largest_order"],
        "A rare large order, which the plan allows to wait.": rows["quantity"] > in_reach,
    }
    rest = "Earlier orders had used up the stock."
    return [str(text) for text in np.select(list(causes.values()), list(causes), rest)]
