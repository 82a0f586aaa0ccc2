"""A portfolio: its table of locations, and the networks that are made from that table."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import pairwise, repeat
from typing import Any

import numpy as np
import pandas as pd

from planner.demand.forecast import Forecast
from planner.network import Depot, Network, Target
from planner.portfolio.goal import Goal
from planner.problems import Problem
from planner.settings import Settings

DC, DEPOT, DIRECT, FIRST_ORDERS = "dc", "depot", "direct", "first orders"
"""The roles of the rows of `Portfolio.locations`."""

KEY = ["item", "location"]

LOCATION_TYPES: dict[str, Any] = {
    "item": "str",
    "location": "str",
    "role": "str",
    "is_dc": bool,
    "holds_stock": bool,
    "description": "str",
    "price": float,
    "status": "str",
    "item_class": "str",
    "replaced_by": "str",
    "lead_time": float,
    "lead_time_sd": float,
    "order_interval": float,
    "order_quantity": "int64",
    "stocked_order_quantity": "int64",
    "given_order_quantity": "int64",
    "kept_quantity": float,
    "has_quantity": bool,
    "least_quantity": "int64",
    "quantity_multiple": "int64",
    "quantity_is_free": bool,
    "quantity_saving": float,
    "has_max": bool,
    "keeps_today": bool,
    "outside_goal": bool,
    "current_reorder_point": float,
    "fixed_reorder_point": float,
    "lowest_reorder_point": float,
    "highest_reorder_point": float,
    "min_stock": float,
    "on_hand": float,
    "on_order": float,
    "reserved": float,
    "past_orders": "int64",
    "largest_order": "int64",
    "has_history": bool,
    "is_slow": bool,
    "orders_a_year": float,
    "units_a_year": float,
    "season_factor": float,
    "correction": float,
    "orders_per_day": float,
    "sizes": object,
    "weights": object,
    "share": float,
    "has_target": bool,
    "wait": float,
    "note": "str",
    "row": float,
}
"""The columns of `Portfolio.locations` that the code relies on. It also has all others of Items."""

MODEL_COLUMNS = [
    *(*KEY, "role", "is_dc", "lead_time", "lead_time_sd", "order_interval", "order_quantity"),
    *("orders_a_year", "orders_per_day", "sizes", "weights", "share", "wait"),
]
"""The columns that are enough to work out a policy's service. A review stores them."""
_LIMITS = "fixed_reorder_point", "lowest_reorder_point", "highest_reorder_point"
_TIMES_AND_SHARES = "lead_time", "order_interval", "share", "wait"
_FEW_VALUES = *_LIMITS, *_TIMES_AND_SHARES


@dataclass(frozen=True, eq=False)
class LocationTable:
    """Some items' rows of `Portfolio.locations`, numbered from 0, and a network for each item.

    This is all that the evaluation of a policy needs, so it can be done without the input.
    """

    networks: list[Network]
    locations: pd.DataFrame
    settings: Settings

    @property
    def goal(self) -> Goal:
        return Goal.of(self.settings)


@dataclass(frozen=True, eq=False)
class Portfolio(LocationTable):
    """The items to plan, in the order of Items.

    `locations` has for each network its DC's row and then a row for each of its depots. Their
    `role` is one of:

    dc, depot:     only these hold stock
    direct:        the DC's own customers, who are served from the DC's shelf
    first orders:  depots that have had no order for the item and hold none of it. Those that leave
                   the DC the same time to deliver act as one depot

    The columns that are not obvious:

    order_interval:          the days between the location's order days; 0 if it orders at any time
    order_quantity:          the proposal's, which is 1 where nothing is to be stocked
    stocked_order_quantity:  what the location would order if it were stocked
    given_order_quantity:    the input's, and `has_max` whether that follows from Current max
    kept_quantity:           the order quantity that stays in the ERP, where the location has no
                             demand or no target to be stocked for. NaN elsewhere
    has_quantity:            the input gives an order quantity, or a Current max
    least_quantity, quantity_multiple:  what Minimum order and Order multiple allow
    quantity_is_free:        the rule `best` may choose the order quantity
    quantity_saving:         at the DC, what that choice saves a year for the whole item
    keeps_today:             the item has never been ordered, and is held at today's levels
    outside_goal:            under a shared goal, the user allows the item no stock anywhere. Its
                             orders count in no service over several parts
    orders_a_year, units_a_year:  the demand to expect; at the DC, that of all its customers
    season_factor:           the orders in the months that are planned for, over the year's mean.
                             Service over several locations is weighted by those orders
    correction:              `Forecast.correction`, in every row, for `totals` to apply
    orders_per_day:          the order rate to plan for, which includes the safety margin
    sizes, weights:          the order sizes to plan for, and their probabilities
    has_history:             the location has had an order, or has an estimate on Stocking
    share, wait:             its target: this share of orders is complete within so many days
    row:                     the number of its row on Items or Stocking, if it has one

    `first_orders` lists the depots behind the rows of that role: item, depot, orders_a_year,
    lead_time, order_interval, wait, and `place`, the row in `locations`. `orders` holds the items'
    net orders (date, item, depot, quantity) from `start` to `end`, both included.
    """

    orders: pd.DataFrame
    start: date
    end: date
    problems: tuple[Problem, ...]
    forecast: Forecast
    first_orders: pd.DataFrame
    one_warehouse: bool

    def only(self, items: Collection[str]) -> "Portfolio":
        """The part that concerns these items."""
        items = set(items)
        kept = self.locations["item"].isin(items)
        first = self.first_orders[self.first_orders["item"].isin(items)]
        places = kept.cumsum().to_numpy()[first["place"]] - 1
        return replace(
            self,
            networks=[network for network in self.networks if network.name in items],
            locations=self.locations[kept].reset_index(drop=True),
            orders=self.orders[self.orders["item"].isin(items)].reset_index(drop=True),
            problems=tuple(p for p in self.problems if not p.item or p.item in items),
            first_orders=first.assign(place=places).reset_index(drop=True),
        )

    def with_locations(self, locations: pd.DataFrame, changed: Collection[str]) -> "Portfolio":
        """The portfolio with another table, in which only the `changed` items' rows differ."""
        made = {n.name: n for n in networks_of(locations[locations["item"].isin(changed)])}
        networks = [made.get(network.name, network) for network in self.networks]
        return replace(self, networks=networks, locations=locations)


def networks_of(locations: pd.DataFrame) -> list[Network]:
    """A network for each item. `locations` needs the MODEL_COLUMNS, and may have the limits."""
    at_dc = locations["is_dc"].to_numpy()

    def columns(rows: np.ndarray, *names: str) -> Iterator[Iterable[Any]]:
        for name in names:
            if name not in locations:
                yield repeat(None)
            elif name in _FEW_VALUES:  # equal values share one object, to save memory
                values, places = np.unique(
                    locations[name].to_numpy(float)[rows], return_inverse=True
                )
                kind = float if name in _TIMES_AND_SHARES else int
                shared = [None if math.isnan(value) else kind(value) for value in values.tolist()]
                yield map(shared.__getitem__, places.tolist())
            else:
                yield np.asarray(locations[name].array)[rows].tolist()

    targets = map(cache(Target), *columns(~at_dc, "share", "wait"))
    demand = columns(~at_dc, "location", "orders_per_day", "sizes", "lead_time", "order_quantity")
    rest = columns(~at_dc, "weights", *_LIMITS, "order_interval")
    depots = list(map(Depot, *demand, targets, *rest))
    bounds = (np.flatnonzero(np.append(at_dc, True)) - np.arange(at_dc.sum() + 1)).tolist()
    own = (depots[first:end] for first, end in pairwise(bounds))
    supply = "lead_time", "order_quantity", "lead_time_sd", _LIMITS[0], "item", *_LIMITS[1:]
    return list(map(Network, own, *columns(at_dc, *supply, "order_interval")))


def shown_rows(
    table: pd.DataFrame, portfolio: Portfolio, customer_columns: Sequence[str]
) -> pd.DataFrame:
    """The rows for a sheet, from a table that has the index of `portfolio.locations`.

    First orders have no row. With one warehouse an item has one row, the DC's, which takes the
    `customer_columns` from that of its customers.
    """
    role = portfolio.locations["role"].reindex(table.index)
    table = table[role != FIRST_ORDERS]
    if not portfolio.one_warehouse:
        return table
    direct = table.index[role[table.index] == DIRECT]
    shown = table.drop(direct)
    direct = direct[(direct - 1).isin(shown.index)]
    for name in customer_columns:
        shown.loc[direct - 1, name] = table.loc[direct, name].array
    return shown


def values_of(rows: pd.DataFrame, *names: str) -> Iterator[tuple[Any, ...]]:
    """Each row's values in these columns, as plain Python objects."""
    return zip(*(rows[name].tolist() for name in names), strict=True)


def look_up(table: pd.DataFrame, key: str, keys: pd.Series) -> pd.DataFrame:
    """The row of `table` for each of `keys`, or a blank row."""
    positions = pd.Index(table[key]).get_indexer(keys)
    return table.reset_index(drop=True).reindex(positions).reset_index(drop=True)


def with_types(table: pd.DataFrame, types: Mapping[str, Any]) -> pd.DataFrame:
    """`table.astype(types)`, which is slow for a wide table, as it rebuilds every column."""
    now = dict(zip(table.columns, table.dtypes, strict=True))
    return table.assign(
        **{name: table[name].astype(kind) for name, kind in types.items() if now[name] != kind}
    )
