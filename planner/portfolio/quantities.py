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
from planner.models.quantities.economic import Orders, network_quantities
from planner.network import NO_STOCK
from planner.portfolio.goal import Goal
from planner.portfolio.networks import KEY, Portfolio
from planner.settings import Settings

COVERED = 0.8
BEST = "best"
"""The rule that starts from the given quantities: see `workflows.plan.quantities`."""


def with_quantities(data: Dataset, rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The locations with today's order quantity, and the plan's when stocked and as it stands."""
    settings, rule = data.settings, data.settings.order_quantity_rule
    rows = rows.assign(
        least_quantity=_allowed(1, rows), quantity_multiple=np.fmax(rows["order_multiple"], 1)
    )
    typed = rows["order_quantity"].fillna(rows["current_order_quantity"])
    today = rows["current_order_quantity"].fillna(typed).fillna(rows["least_quantity"])
    wanted = typed.fillna(1)
    if rule == "quantile":
        wanted = rows["quantile"].fillna(wanted)
    elif rule == "EOQ":
        wanted = economic_order_quantities(rows, settings).where(rows["price"] > 0, wanted)
    if rule in ("EOQ", BEST):
        lacks_price = rows["is_dc"] & ~(rows["price"] > 0) & (rows["units_a_year"] > 0)
        if unpriced := rows["item"][lacks_price].tolist():
            log.warn(
                f"the rule {rule} needs a price, so the given order quantities are kept for "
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
    if rule == BEST and Goal.of(settings).is_shared:  # which may stock these, without a search
        is_open = ~needed & rows["holds_stock"] & (rows["price"] > 0) & (rows["orders_a_year"] > 0)
        is_open &= rows["status"] == "active"
        stocked = stocked.mask(is_open, economic_order_quantities(rows, settings))
    quantity = stocked.where(needed, 1)
    raised = needed & (quantity > typed) & (rule == "given")
    note = rows["note"].mask(
        raised, rows["note"] + " The order quantity is raised to the minimum order or the multiple."
    )
    is_free = needed & rows["holds_stock"] & (rows["price"] > 0) & (rows["orders_a_year"] > 0)
    is_free &= (
        rows["fixed_reorder_point"].isna() & (rows["status"] == "active") & ~rows["not_to_stock"]
    )
    return rows.assign(
        order_quantity=quantity,
        has_quantity=typed.notna(),
        quantity_is_free=is_free,
        quantity_saving=0.0,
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
    multiple = np.fmax(rows["order_multiple"].to_numpy(), 1)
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
    """The EOQ of each location that has a price. `rows` need their least quantity and multiple."""
    is_dc, holding = rows["is_dc"].to_numpy(), settings.holding_cost_rate * rows["price"]
    line_cost = line_costs(rows, settings) / holding.where((holding > 0) & rows["holds_stock"])
    depots = rows[~is_dc]
    orders = Orders.of(depots["orders_a_year"].to_numpy(), depots["sizes"], depots["weights"])
    limits = (rows[name].to_numpy(np.int64) for name in ("least_quantity", "quantity_multiple"))
    found = network_quantities(is_dc, orders, line_cost.fillna(0).to_numpy(), *limits)
    return pd.Series(found.clip(1, MAX_QUANTITY), rows.index, float)


def with_chosen_quantities(
    portfolio: Portfolio, quantities: NDArray[np.int64], savings: NDArray[np.float64]
) -> Portfolio:
    """The portfolio with these order quantities, and with each item's saving on its DC's row."""
    rows = portfolio.locations
    changed = rows["order_quantity"] != quantities
    lowest = (rows["min_stock"] - quantities).clip(lower=NO_STOCK)
    rows = rows.assign(
        order_quantity=quantities,
        stocked_order_quantity=rows["stocked_order_quantity"].mask(changed, quantities),
        lowest_reorder_point=rows["lowest_reorder_point"].mask(
            changed & (rows["min_stock"] > 0), lowest
        ),
        quantity_saving=savings,
    )
    return portfolio.with_locations(rows, set(rows["item"][changed]))


def with_quantities_of(portfolio: Portfolio, planned: Portfolio) -> Portfolio:
    """The portfolio with the quantities that `best` chose for another of the same input."""
    if planned.settings.order_quantity_rule != BEST:
        return portfolio
    rows, chosen = portfolio.locations, planned.locations[planned.locations["quantity_is_free"]]
    found = rows[KEY].merge(chosen[[*KEY, "order_quantity"]], "left", KEY)["order_quantity"]
    found = found.where(rows["quantity_is_free"]).fillna(rows["order_quantity"])
    return with_chosen_quantities(portfolio, found.to_numpy(np.int64), np.zeros(len(rows)))
