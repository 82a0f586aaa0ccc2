"""From clean tables to one network an item."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.garbage import collection_paused
from planner.inputs.log import Log
from planner.inputs.names import counted, did_you_mean, listing, quoted
from planner.inputs.values.codes import CodeBook
from planner.network import Depot, Network, Target
from planner.portfolio.depot_rows import NO_DEMAND, depot_rows
from planner.portfolio.lead_times import supplier_lead_times
from planner.portfolio.quantities import economic_quantities
from planner.problems import PlannerError, Problem
from planner.settings import Settings

_LOCATION_TYPES = {
    "item": "str",
    "location": "str",
    "is_dc": bool,
    "description": "str",
    "price": float,
    "lead_time": float,
    "order_quantity": "int64",
    "given_order_quantity": "int64",
    "current_reorder_point": float,
    "fixed_reorder_point": float,
    "on_hand": float,
    "past_orders": "int64",
    "largest_order": "int64",
    "orders_a_year": float,
    "note": "str",
}


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The items to plan, in the order of Items.

    `locations` has for each network its DC's row and then its depots' rows. There,
    `given_order_quantity` is the one in the input, before any rule. `orders` holds these items'
    net orders (date, item, depot, quantity) from `start` to `end`, both included.
    """

    networks: list[Network]
    locations: pd.DataFrame
    orders: pd.DataFrame
    start: date
    end: date
    settings: Settings
    problems: tuple[Problem, ...]


@collection_paused()
def build_portfolio(data: Dataset, items: Sequence[str] | None = None) -> Portfolio:
    """The networks of `items`, or of all. Raises PlannerError if none is left."""
    codes = None if items is None else find_items(data, items)
    log = Log(p for p in data.problems if codes is None or not p.item or p.item in codes)
    history = read_history(data, log)
    chosen, wanted = data.items, np.arange(len(history.pairs))
    if codes is not None:
        chosen = chosen[chosen["item"].isin(codes)].reset_index(drop=True)
        wanted = np.flatnonzero(history.pairs["item"].isin(codes))
    depots = depot_rows(data, history, wanted, log)
    dcs = _dc_rows(data, chosen, depots, log)
    _check_fixed(data, "Items", dcs, log)
    _check_fixed(data, "Stocking", depots, log)
    dcs, depots = dcs[~dcs["item"].isin(log.skipped)], depots[~depots["item"].isin(log.skipped)]
    if dcs.empty:
        errors = (f" {problem}" for problem in log.problems if problem.severity == "error")
        raise PlannerError("No item could be planned." + next(errors, ""), log.problems)
    orders = history.orders.drop(columns="pair")
    if len(dcs) < len(data.items):
        orders = orders[orders["item"].isin(dcs["item"])].reset_index(drop=True)
    return Portfolio(
        _networks(dcs, depots),
        _locations(dcs, depots),
        orders,
        history.start,
        history.end,
        data.settings,
        log.problems,
    )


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


def _dc_rows(data: Dataset, items: pd.DataFrame, depots: pd.DataFrame, log: Log) -> pd.DataFrame:
    totals = depots.groupby("item", sort=False).agg(
        depots=("past_orders", "size"),
        past_orders=("past_orders", "sum"),
        largest_order=("largest_order", "max"),
        orders_a_year=("orders_a_year", "sum"),
        units_a_year=("units_a_year", "sum"),
    )
    rows = items.drop(columns=["lead_time", "lead_time_sd"]).reset_index(drop=True)
    rows = rows.join(totals.reindex(items["item"], fill_value=0).reset_index(drop=True))
    rows = rows.join(supplier_lead_times(data, items, log))
    rows["location"] = data.settings.dc_name
    rows["given_order_quantity"] = quantity = rows["order_quantity"].fillna(1).to_numpy()
    idle, free = rows["orders_a_year"] == 0, rows["fixed_reorder_point"].isna()
    if data.settings.order_quantity_rule == "EOQ":
        units, prices = rows["units_a_year"].to_numpy(), rows["price"].to_numpy()
        quantity = economic_quantities(units, prices, quantity, data.settings)
        if unpriced := rows["item"][~(prices > 0) & ~idle].tolist():
            log.warn(
                f"EOQ needs a price, so the given order quantities are kept for "
                f"{counted(len(unpriced), 'item')}: {listing(unpriced)}; enter a Price",
                data.sheet_name("Items"),
            )
    rows["order_quantity"] = np.where(idle & free, 1, quantity)
    rows.loc[idle, "note"] = np.where(free, NO_DEMAND, "No demand.")[idle]
    replaced = rows["replaced_by"] != ""
    rows.loc[replaced, "note"] = [
        f"Replaced by {successor}, which has its history. {note}"
        for successor, note in _columns(rows[replaced], "replaced_by note")
    ]
    return rows


def _check_fixed(data: Dataset, sheet: str, rows: pd.DataFrame, log: Log) -> None:
    exact = data.settings.model == "exact"
    rows = rows.assign(least=-1 if exact else -rows["order_quantity"])
    low = rows[rows["fixed_reorder_point"] < rows["least"]]
    for item, point, least, row in _columns(low, "item fixed_reorder_point least row"):
        log.error(
            f"Fixed reorder point of {item} is {point:.0f}; enter at least {least:.0f}, "
            f"the lowest that the {data.settings.model} model allows here",
            *data.place(sheet, "fixed_reorder_point", row),
            item,
        )


def _networks(dcs: pd.DataFrame, depots: pd.DataFrame) -> list[Network]:
    target = cache(Target)
    names = "location orders_per_day sizes lead_time order_quantity share wait weights"
    built = (
        Depot(name, rate, sizes, days, quantity, target(share, wait), weights, _fixed(point))
        for name, rate, sizes, days, quantity, share, wait, weights, point in _columns(
            depots, names + " fixed_reorder_point"
        )
    )
    return [
        Network(tuple(islice(built, count)), days, quantity, sd, _fixed(point), item)
        for count, days, quantity, sd, point, item in _columns(
            dcs, "depots lead_time order_quantity lead_time_sd fixed_reorder_point item"
        )
    ]


def _locations(dcs: pd.DataFrame, depots: pd.DataFrame) -> pd.DataFrame:
    owner = np.repeat(np.arange(len(dcs)), dcs["depots"])
    shared = {name: dcs[name].array.take(owner) for name in ("description", "price")}
    parts = dcs.assign(is_dc=True), depots.assign(is_dc=False, **shared)
    rows = pd.concat([part[list(_LOCATION_TYPES)].astype(_LOCATION_TYPES) for part in parts])
    order = np.argsort(np.concatenate([np.arange(len(dcs)), owner]), kind="stable")
    return rows.take(order).reset_index(drop=True)


def _columns(rows: pd.DataFrame, names: str) -> Iterator[tuple[Any, ...]]:
    return zip(*(rows[name].tolist() for name in names.split()), strict=True)


def _fixed(point: float) -> int | None:
    return int(point) if point == point else None
