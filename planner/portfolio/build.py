"""Builds the portfolio from the input: the table of locations, and a network for each item."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.demand.forecast import Forecast
from planner.demand.forecast import forecast as make_forecast
from planner.demand.pooled.parts import LeadTimes
from planner.inputs.dataset import Dataset
from planner.inputs.gc_pause import collection_paused
from planner.inputs.log import Log
from planner.inputs.names import counted, did_you_mean, listing, quoted
from planner.inputs.values.codes import CodeBook
from planner.portfolio.depot_rows import STOCK_COLUMNS, depot_rows
from planner.portfolio.direct_customers import is_one_warehouse, with_one_shelf_at_the_dc
from planner.portfolio.first_orders import first_order_rows
from planner.portfolio.goal import Goal
from planner.portfolio.lead_times import supplier_lead_times, warn_of_lead_times
from planner.portfolio.limits import (
    with_limits,
    without_discontinued_supply,
    without_obsolete_stock,
)
from planner.portfolio.networks import (
    DC,
    DEPOT,
    LOCATION_TYPES,
    Portfolio,
    look_up,
    networks_of,
    with_types,
)
from planner.portfolio.new_depots import warn_of_silent_depots, with_new_depots
from planner.portfolio.quantities import own_quantities, with_quantities
from planner.portfolio.targets import with_classes
from planner.portfolio.what_if import depot_lead_times, warn_of_large_scales
from planner.problems import PlannerError

__all__ = ["Portfolio", "build_portfolio", "find_items", "with_item_columns"]


@collection_paused()
def build_portfolio(
    data: Dataset, items: Sequence[str] | None = None, forecast: Forecast | None = None
) -> Portfolio:
    """The networks of `items`, or of all. Raises PlannerError if none is left.

    `items` are codes as a user would type them. The `forecast` of another portfolio saves the
    estimate of demand, and is valid only if no more than the targets and the goal differ.
    """
    codes = None if items is None else find_items(data, items)
    log = Log(p for p in data.problems if codes is None or not p.item or p.item in codes)
    data = with_new_depots(with_one_shelf_at_the_dc(data))
    lead_times = supplier_lead_times(data)
    if forecast is None:
        ordered = data.items.assign(order_quantity=own_quantities(data.items))
        scales = depot_lead_times(data, ordered["item"], np.ones(len(ordered)))
        days = LeadTimes(lead_times["lead_time"], lead_times["usual_lead_time"], scales)
        forecast = make_forecast(replace(data, items=ordered), days, log)
    chosen = with_classes(data).assign(**lead_times, season_factor=forecast.season_factors)
    chosen["price_score"] = forecast.price_scores
    chosen["retired"] = (chosen["replaced_by"] != "") | (chosen["status"] == "obsolete")
    if codes is not None:
        chosen = chosen[chosen["item"].isin(codes)]
    warn_of_large_scales(data, log)
    warn_of_silent_depots(data, forecast, log)
    warn_of_lead_times(data, chosen[~chosen["retired"]], log)

    listed = depot_rows(data, chosen, forecast, log)
    groups, members = first_order_rows(data, chosen, listed, forecast)
    rows = _all_rows(data, chosen, groups, listed)
    del groups, listed  # they are large
    members["place"] = rows.index.get_indexer(members["place"] + len(chosen))
    rows = without_obsolete_stock(data, rows.reset_index(drop=True), log)
    rows = without_discontinued_supply(data, rows, forecast.history.end)
    rows = with_limits(data, with_quantities(data, rows, log), log)
    _warn_of_prices(data, rows, log)
    share = rows["share"].mask(rows["is_dc"])
    rows = rows.assign(has_target=share.notna(), share=share.fillna(0), note=_notes(rows))
    rows["correction"] = forecast.correction
    locations = with_item_columns(
        with_types(rows[list(LOCATION_TYPES)], LOCATION_TYPES), data.items
    )
    del rows

    is_valid = ~locations["item"].isin(log.skipped)
    if not is_valid.any():
        errors = (f" {problem}" for problem in log.problems if problem.severity == "error")
        raise PlannerError("No item could be planned." + next(errors, ""), log.problems)
    history = forecast.history
    portfolio = Portfolio(
        networks_of(locations if is_valid.all() else locations[is_valid]),
        locations,
        data.settings,
        history.orders.drop(columns="pair"),
        history.start,
        history.end,
        log.problems,
        forecast,
        members,
        is_one_warehouse(data),
    )
    if len(portfolio.networks) < len(data.items):
        return replace(portfolio.only(locations["item"][is_valid]), problems=log.problems)
    return portfolio


def find_items(data: Dataset, items: Sequence[str]) -> set[str]:
    """The codes as they are spelled on Items. Raises PlannerError for one that is not there."""
    book = CodeBook([*data.items["item"].tolist(), *sorted(data.skipped)])
    codes = set()
    for item in items:
        if len(found := book.matches(item)) != 1:
            hint = did_you_mean("' or '".join(found) or book.suggest(item))
            raise PlannerError(f"There is no item {quoted(item)} on Items{hint}.")
        codes.add(found[0])
    return codes


def _all_rows(
    data: Dataset, items: pd.DataFrame, groups: pd.DataFrame, listed: pd.DataFrame
) -> pd.DataFrame:
    """Each item's DC, its `listed` depots, and last its `groups` of first orders.

    The index counts through the items, then through `groups`, and then through `listed`.
    """
    summed = "past_orders", "orders_a_year", "units_a_year"
    highest = "largest_order", "has_history", "share"
    owner = pd.Index(items["item"]).get_indexer(pd.concat([groups["item"], listed["item"]]))
    figures = {
        name: np.append(groups[name], listed[name]).astype(float) for name in (*summed, *highest)
    }
    totals = {name: np.bincount(owner, figures[name], len(items)) for name in summed}
    for name in highest:
        totals[name] = np.full(len(items), np.nan if name == "share" else 0.0)
        np.fmax.at(totals[name], owner, figures[name])
    dcs = items[["item", *STOCK_COLUMNS, "lead_time", "lead_time_sd", "note"]]
    dcs = dcs.reset_index(drop=True).assign(
        **totals | {"has_history": totals["has_history"] > 0},
        order_interval=items["order_interval"].fillna(0).to_numpy(),
        location=data.settings.dc_name,
        role=DC,
        is_slow=False,
    )
    parts = dcs, groups, listed
    is_group = np.repeat([False, True, False], [len(part) for part in parts])
    owner = np.concatenate([np.arange(len(items)), owner])
    order = np.lexsort((is_group, owner))
    rows, owner = pd.concat(parts, ignore_index=True).take(order), owner[order]
    for name in ("description", "price", "status", "item_class", "replaced_by", "season_factor"):
        rows[name] = items[name].array.take(owner)
    rows["is_dc"], rows["holds_stock"] = rows["role"] == DC, rows["role"].isin([DC, DEPOT])
    # A Target of 0 means "not stocked". The DC supplies such depots unless it is the item's own.
    supplies = (
        rows["is_dc"] & (items["target"].to_numpy()[owner] != 0) & (not is_one_warehouse(data))
    )
    rows["not_to_stock"] = (rows["share"] == 0) & ~supplies
    return rows


def with_item_columns(locations: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    """`locations` with each text and date column of Items that it lacks, on all the item's rows."""
    others = items.select_dtypes(["str", "datetime"]).columns.difference(locations.columns)
    return locations.join(look_up(items[["item", *others]], "item", locations["item"])[others])


def _notes(rows: pd.DataFrame) -> pd.Series:
    idle = (rows["orders_a_year"] == 0) & rows["holds_stock"]
    kept = rows["fixed_reorder_point"].notna() | (rows["min_stock"] > 0)
    kept &= ~rows["keeps_today"] | (rows["fixed_reorder_point"] + rows["order_quantity"] > 0)
    notes = (
        rows["note"].mask(idle & kept, "No demand.").mask(idle & ~kept, "No demand: not stocked.")
    )
    notes = notes.mask(
        rows["holds_stock"] & (rows["status"] == "obsolete"), "Obsolete: not stocked."
    )
    if len(new := rows["replaced_by"][rows["is_dc"] & (rows["replaced_by"] != "")]):
        notes[new.index] = "Replaced by " + new + ", which has its history. " + notes[new.index]
    return notes


def _warn_of_prices(data: Dataset, rows: pd.DataFrame, log: Log) -> None:
    unpriced = rows["is_dc"] & ~(rows["price"] > 0) & (rows["orders_a_year"] > 0)
    if Goal.of(data.settings).is_shared and (items := rows["item"][unpriced].tolist()):
        log.warn(
            f"stock with no price cannot be weighed against other stock, so each of "
            f"{counted(len(items), 'item')} keeps a target of its own ({listing(items)}); "
            "enter a Price",
            *data.place("Items", "price", int(rows["row"][unpriced].iloc[0])),
        )
