"""The reorder points that a location may have: fixed ones, Min stock, and the item's status."""

from datetime import date

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import counted, listing
from planner.network import NO_STOCK
from planner.portfolio.direct_customers import is_one_warehouse
from planner.portfolio.goal import Goal
from planner.portfolio.networks import DEPOT, DIRECT, values_of
from planner.portfolio.policy import in_whole_item, today


def without_obsolete_stock(data: Dataset, rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """An obsolete part is not stocked, whatever else its rows say."""
    obsolete = rows["status"] == "obsolete"
    if not obsolete.any():
        return rows
    asked = obsolete & (rows["fixed_reorder_point"] > NO_STOCK)
    if items := rows["item"][asked].unique().tolist():
        log.warn(
            f"Fixed reorder point is not used for {counted(len(items), 'obsolete item')} "
            f"({listing(items)}); clear it, or change the Status to keep the stock",
            data.sheet_name("Items"),
        )
    cleared = {name: rows[name].mask(obsolete) for name in ("fixed_reorder_point", "min_stock")}
    return rows.assign(**cleared)


def without_discontinued_supply(data: Dataset, rows: pd.DataFrame, end: date) -> pd.DataFrame:
    """Once Last buy by has passed by the history's `end`, the DC gets no reorder point.

    It serves from its last buy, so it is planned as if its supplier delivered at once.
    """
    items = data.items["item"][data.items["last_buy_by"] <= pd.Timestamp(end)]
    if items.empty:
        return rows
    rows, at = rows.copy(), rows["is_dc"] & rows["item"].isin(items)
    rows.loc[at, ["lead_time", "lead_time_sd", "order_interval"]] = 0.0
    rows.loc[at, ["fixed_reorder_point", "min_stock"]] = np.nan
    rows.loc[at, "not_to_stock"] = True
    rows.loc[at, "note"] = "Last buy by has passed. The service holds while the stock lasts."
    return rows


def with_limits(data: Dataset, rows: pd.DataFrame, log: Log) -> pd.DataFrame:
    """The locations with their fixed, lowest and highest reorder points."""
    _check_fixed(data, rows, log)
    settings, rows = data.settings, _with_unsold_parts_kept(data, rows)
    lowest = (rows["min_stock"] - rows["order_quantity"]).where(rows["min_stock"] > 0)
    phased_out = rows["holds_stock"] & (rows["status"] == "phase out")
    highest = today(rows)["reorder_point"].clip(lower=NO_STOCK).where(phased_out)
    if Goal.of(settings).is_shared:
        highest = highest.mask(rows["holds_stock"] & rows["not_to_stock"], NO_STOCK)
        highest = highest.mask(~phased_out & (lowest > highest), lowest)
    if phased_out.any():
        _warn_of_unknown_points(data, rows[phased_out], log)

    fixed = rows["fixed_reorder_point"]
    dc_is_free = fixed.isna().groupby(rows["item"]).transform("first") & ~phased_out.shift(
        fill_value=False
    )
    # The thesis's models cannot aim the DC at a target. They plan the direct customers as a depot.
    as_depot = (rows["role"] == DIRECT) & dc_is_free & (settings.model != "exact")
    return rows.assign(
        outside_goal=Goal.of(settings).is_shared and _is_barred(data, rows, highest),
        fixed_reorder_point=fixed.mask(~rows["holds_stock"] & ~as_depot, NO_STOCK),
        lowest_reorder_point=np.minimum(np.maximum(lowest, NO_STOCK), highest.fillna(np.inf)),
        highest_reorder_point=highest,
    )


def _is_barred(data: Dataset, rows: pd.DataFrame, highest: pd.Series) -> pd.Series:
    """For each row, whether the user allows its item no stock anywhere.

    A DC that is fixed at -1 does not say so alone, as depots without a row may yet be stocked.
    """
    limit = rows["fixed_reorder_point"].fillna(highest)
    is_empty = (limit + rows["order_quantity"] == 0) | ~rows["holds_stock"]
    has_depot = ~in_whole_item(rows, rows["role"] != DEPOT)
    may_open = rows["is_dc"] & highest.isna() & ~has_depot & (not is_one_warehouse(data))
    return in_whole_item(rows, is_empty & ~may_open)


def _with_unsold_parts_kept(data: Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """The locations, with the parts that have never been ordered fixed at today's levels.

    The pooled estimate expects orders for such a part, but the part has no target that says what
    to hold for them. Its stock is often an insurance, so it stays until a Target, a Min stock or
    its Status decides. A shared goal needs no such rule, as it stocks the part where that pays.
    """
    settings = data.settings
    applies = settings.model == "exact" and settings.demand_estimate == "pooled"
    applies &= not Goal.of(settings).is_shared
    is_open = ~rows["has_history"] & rows["share"].isna() & ~(rows["min_stock"] > 0)
    is_open &= (rows["status"] == "active") & (rows["replaced_by"] == "")
    keeps = in_whole_item(rows, is_open) & rows["holds_stock"] & applies
    keeps &= rows["fixed_reorder_point"].isna()
    if not keeps.any():
        return rows.assign(keeps_today=keeps)
    point, quantity = (column for _, column in today(rows).items())
    return rows.assign(
        keeps_today=keeps,
        fixed_reorder_point=rows["fixed_reorder_point"].mask(keeps, point.clip(lower=NO_STOCK)),
        order_quantity=rows["order_quantity"].mask(keeps, quantity),
    )


def _warn_of_unknown_points(data: Dataset, rows: pd.DataFrame, log: Log) -> None:
    known = rows["current_reorder_point"].notna().groupby(rows["item"], sort=False).any()
    if items := known.index[~known].tolist():
        log.warn(
            f"a part that is being phased out is never raised, so with no Current reorder point "
            f"it is not stocked ({counted(len(items), 'item')}: {listing(items)}); fill that in",
            data.sheet_name("Items"),
        )


def _check_fixed(data: Dataset, rows: pd.DataFrame, log: Log) -> None:
    if rows["fixed_reorder_point"].isna().all():
        return
    model = data.settings.model
    rows = rows.assign(least=NO_STOCK if model == "exact" else -rows["order_quantity"])
    low = rows[rows["fixed_reorder_point"] < rows["least"]]
    for item, at_dc, point, least, row in values_of(
        low, "item", "is_dc", "fixed_reorder_point", "least", "row"
    ):
        log.error(
            f"Fixed reorder point of {item} is {point:.0f}; enter at least {least:.0f}, "
            f"the lowest that the {model} model allows here",
            *data.place("Items" if at_dc else "Stocking", "fixed_reorder_point", int(row)),
            item,
        )
