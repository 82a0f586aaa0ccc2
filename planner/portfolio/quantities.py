"""The rules that set order quantities."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.dataset import Dataset
from planner.inputs.limits import MAX_QUANTITY
from planner.inputs.log import Log
from planner.inputs.names import counted, listing
from planner.models.quantities.economic import Orders, economic_quantities
from planner.settings import Settings

COVERED = 0.8


def with_quantities(data: Dataset, rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The locations with today's order quantity, and the plan's when stocked and as it stands."""
    settings = data.settings
    typed = rows["order_quantity"].fillna(rows["current_order_quantity"])
    today = rows["current_order_quantity"].fillna(typed).fillna(_allowed(1, rows))
    wanted = typed.fillna(1)
    if settings.order_quantity_rule == "quantile":
        wanted = rows["quantile"].fillna(wanted)
    elif settings.order_quantity_rule == "EOQ":
        wanted = economic_order_quantities(rows, settings).where(rows["price"] > 0, wanted)
        lacks_price = rows["is_dc"] & ~(rows["price"] > 0) & (rows["units_a_year"] > 0)
        if unpriced := rows["item"][lacks_price].tolist():
            log.warn(
                f"EOQ needs a price, so the given order quantities are kept for "
                f"{counted(len(unpriced), 'item')}: {listing(unpriced)}; enter a Price",
                data.sheet_name("Items"),
            )
    stocked = _allowed(wanted, rows)
    stocked = stocked.mask(rows["status"] == "phase out", np.minimum(stocked, today))
    stocked = stocked.where(rows["holds_stock"], 1)
    # Even at a reorder point of -1, an order quantity above 1 would leave stock on the shelf.
    needed = (rows["orders_a_year"] > 0) & ~rows["not_to_stock"]
    needed &= rows["has_history"] | (rows["share"] > 0)
    needed |= rows["fixed_reorder_point"].notna() | (rows["min_stock"] > 0)
    quantity = stocked.where(needed, 1)
    raised = needed & (quantity > typed) & (settings.order_quantity_rule == "given")
    note = rows["note"].mask(
        raised, rows["note"] + " The order quantity is raised to the minimum order or the multiple."
    )
    return rows.assign(
        order_quantity=quantity,
        stocked_order_quantity=stocked,
        given_order_quantity=today,
        kept_quantity=_kept_quantities(rows, today).where(rows["holds_stock"] & ~needed),
        has_max=rows["current_order_quantity"].notna(),
        note=note.str.lstrip(),
    )


def _kept_quantities(rows: pd.DataFrame, today: pd.Series) -> pd.Series:
    """The order quantities in the ERP's own field. NaN where there is only a Current max."""
    return rows["order_quantity"].fillna(today.where(rows["current_order_quantity"].isna()))


def own_quantities(rows: pd.DataFrame) -> pd.Series:
    """The order quantities of rows of Items or Stocking, before any Order quantity rule."""
    return _allowed(rows["order_quantity"].fillna(rows["current_order_quantity"]).fillna(1), rows)


def _allowed(quantity: "pd.Series | NDArray[np.float64] | int", rows: pd.DataFrame) -> pd.Series:
    """The least that can be ordered from `quantity` up, by the minimum order and the multiple."""
    multiple = rows["order_multiple"].fillna(1).clip(lower=1)
    return np.ceil(np.fmax(quantity, rows["minimum_order"]) / multiple) * multiple


def quantile_quantity(sizes: Sequence[int], counts: Sequence[float]) -> int:
    """The least size that covers 80% of the orders."""
    ranked = sorted(zip(sizes, counts, strict=True))
    needed = COVERED * sum(counts) - 1e-9
    reached = accumulate(count for _, count in ranked)
    return next(size for (size, _), total in zip(ranked, reached, strict=True) if total >= needed)


def line_costs(rows: pd.DataFrame, settings: Settings) -> NDArray[np.float64]:
    """For each location, the cost of one order line that it places."""
    return np.where(rows["is_dc"], settings.order_cost, settings.depot_line_cost).astype(float)


def economic_order_quantities(rows: pd.DataFrame, settings: Settings) -> pd.Series:
    """The EOQ of each location with a price: the depots' first, then the DC's for their lots."""
    is_dc, holding = rows["is_dc"].to_numpy(), settings.holding_cost_rate * rows["price"]
    line_cost = (line_costs(rows, settings) / holding.where(holding > 0)).fillna(0).to_numpy()
    limits = _allowed(1, rows), rows["order_multiple"].fillna(1).clip(lower=1)
    least, multiple = (limit.to_numpy(np.int64) for limit in limits)
    depots = rows[~is_dc]
    orders = Orders.of(depots["orders_a_year"].to_numpy(), depots["sizes"], depots["weights"])
    orders = orders._replace(place=np.flatnonzero(~is_dc)[orders.place])
    at_depots = economic_quantities(orders, line_cost, least, multiple)
    lots = np.where(rows["holds_stock"], at_depots, 1)
    dc_row = np.flatnonzero(is_dc)[is_dc.cumsum() - 1]
    at_dc = economic_quantities(orders.passed_on(lots, dc_row), line_cost, least, multiple)
    return pd.Series(np.where(is_dc, at_dc, at_depots).clip(1, MAX_QUANTITY), rows.index, float)
