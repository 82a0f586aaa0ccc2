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
        units, prices = rows["units_a_year"].to_numpy(), rows["price"].to_numpy()
        wanted = economic_quantities(units, prices, wanted.to_numpy(), settings)
        if unpriced := rows["item"][rows["is_dc"] & ~(prices > 0) & (units > 0)].tolist():
            log.warn(
                f"EOQ needs a price, so the given order quantities are kept for "
                f"{counted(len(unpriced), 'item')}: {listing(unpriced)}; enter a Price",
                data.sheet_name("Items"),
            )
    stocked = _allowed(wanted, rows)
    stocked = stocked.mask(rows["status"] == "phase out", np.minimum(stocked, today))
    stocked = stocked.where(rows["holds_stock"], 1)
    # Even at a reorder point of -1, an order quantity above 1 would leave stock on the shelf.
    needed = (rows["orders_a_year"] > 0) & ~rows["unwanted"]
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


def economic_quantities(
    units_a_year: NDArray[np.float64],
    prices: NDArray[np.float64],
    given: NDArray[np.float64],
    settings: Settings,
) -> NDArray[np.float64]:
    """Q = √(2 × demand × order cost / yearly cost of a unit), or the given Q without a price."""
    holding = settings.holding_cost_rate * np.where(prices > 0, np.maximum(prices, 1e-12), 1)
    best = np.floor(np.sqrt(2 * units_a_year * settings.order_cost / holding) + 0.5)
    return np.where(prices > 0, np.clip(best, 1, MAX_QUANTITY), given)
