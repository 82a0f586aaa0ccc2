"""The demand for an item at depots that have had no order for it, and hold none of it.

Such a depot passes each order on to the DC. The order is in time if the DC sends it within the
*slack*: the allowed wait less the transport. Depots with the same slack and the same order
interval are modelled as one.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.demand.forecast import Forecast
from planner.demand.past import ranks
from planner.inputs.dataset import Dataset
from planner.network import DAYS_A_YEAR, NO_STOCK
from planner.portfolio.direct_customers import is_one_warehouse
from planner.portfolio.goal import Goal
from planner.portfolio.lead_times import depot_order_intervals
from planner.portfolio.networks import DEPOT, DIRECT, FIRST_ORDERS, KEY, Portfolio
from planner.portfolio.targets import allowed_waits, item_targets, likely_service, wait_parts
from planner.portfolio.what_if import demand_scales, depot_lead_times

_RATES = ["orders_per_day", "orders_a_year", "units_a_year"]


class FirstOrders(NamedTuple):
    """A row for each group of depots, and its `members`, whose `place` is the group's row."""

    rows: pd.DataFrame
    members: pd.DataFrame


def first_order_rows(
    data: Dataset, items: pd.DataFrame, listed: pd.DataFrame, forecast: Forecast
) -> FirstOrders:
    """The first orders of `items` at all depots that have no row of their own in `listed`.

    `items` keep their index in `data.items`.
    """
    settings, depots = data.settings, data.depots
    position = pd.Index(items["item"]).get_indexer(listed["item"])
    margin_target = items["target"].fillna(0).to_numpy(copy=True)
    np.maximum.at(margin_target, position, listed["margin_target"].to_numpy())
    if (goal := Goal.of(settings)).is_shared:
        margin_target = np.maximum(margin_target, likely_service(goal.target, items))
    demand = forecast.first_orders(items.index.to_numpy(), margin_target)
    expected = demand.orders_per_day if demand.expected_per_day is None else demand.expected_per_day
    scale, what_if = forecast.depot_shares, demand_scales(data, items["item"])

    is_first = np.outer((expected * what_if > 0) & ~items["retired"].to_numpy(), scale > 0)
    is_first[position, pd.Index(depots["depot"]).get_indexer(listed["location"])] = False
    item, depot = is_first.nonzero()
    members = pd.DataFrame(
        {
            "item": items["item"].array.take(item),
            "depot": depots["depot"].array.take(depot),
            "order_interval": depot_order_intervals(depots, settings).to_numpy()[depot],
            "orders_a_year": expected[item] * what_if[item] * scale[depot] * DAYS_A_YEAR,
            "lead_time": depots["lead_time"].to_numpy()[depot],
        }
    )
    members["lead_time"] = depot_lead_times(data, members["item"], members["lead_time"].to_numpy())
    is_slow = members["orders_a_year"] <= settings.slow_mover_limit * what_if[item] + 1e-9
    levels = [wait_parts(items["wait_time"])[item], wait_parts(depots["wait_time"])[depot]]
    members["wait"] = allowed_waits(levels, members, settings) * is_slow

    slack = (members["wait"] - members["lead_time"]).to_numpy()
    interval = members["order_interval"].to_numpy()
    kinds = np.where(slack < 0, -1, slack.round(9) + 1j * interval)  # two keys in one number
    distinct, kind = np.unique(kinds, return_inverse=True)
    _, first, group = np.unique(item * len(distinct) + kind, return_index=True, return_inverse=True)
    owner, part = item[first], np.bincount(group, scale[depot] * what_if[item])
    rows = members.iloc[first].reset_index(drop=True)
    units = np.zeros(len(items)) if demand.units_per_day is None else demand.units_per_day
    names = [f"(other depots {number + 1})" for number in range(len(distinct))]
    rows = rows.assign(
        location=pd.array(names, "str").take(ranks(owner)),
        role=FIRST_ORDERS,
        orders_per_day=demand.orders_per_day[owner] * part,
        orders_a_year=expected[owner] * part * DAYS_A_YEAR,
        units_a_year=units[owner] * part * DAYS_A_YEAR,
        sizes=np.fromiter(demand.sizes, object, len(items))[owner],
        weights=np.fromiter(demand.weights, object, len(items))[owner],
        share=item_targets(
            items["target"].to_numpy()[owner], np.array(False), (slack - interval)[first]
        ),
        is_slow=is_slow.to_numpy()[first],
        has_history=False,
        past_orders=0,
        largest_order=0,
        note="",
    )
    if is_one_warehouse(data):
        rows, members = rows.assign(location=rows["depot"], role=DIRECT), members[:0]
    return FirstOrders(rows.drop(columns="depot"), members.assign(place=group[: len(members)]))


def with_own_rows(portfolio: Portfolio, pairs: pd.DataFrame) -> Portfolio:
    """The portfolio in which `pairs`, some rows of its `first_orders`, are free to hold stock.

    The rows of `locations` are numbered anew. The DC's own customers stay where they are.
    """
    pairs = pairs[pairs["depot"] != portfolio.settings.direct_depot]
    if pairs.empty:
        return portfolio
    locations, others = portfolio.locations.copy(), portfolio.first_orders.drop(pairs.index)
    own = locations.loc[pairs["place"]]
    part = pairs["orders_a_year"].to_numpy() / own["orders_a_year"].to_numpy()
    own[_RATES] = own[_RATES].mul(part, axis=0)
    own = own.assign(
        location=pairs["depot"].array,
        lead_time=pairs["lead_time"].to_numpy(),
        order_interval=pairs["order_interval"].to_numpy(),
        wait=pairs["wait"].to_numpy(),
        role=DEPOT,
        holds_stock=True,
        fixed_reorder_point=np.nan,
        highest_reorder_point=np.where(own["status"] == "phase out", NO_STOCK, np.nan),
    )
    groups = pd.unique(pairs["place"])
    left = others.groupby("place")["orders_a_year"].sum().reindex(groups, fill_value=0.0)
    left /= locations["orders_a_year"][groups]
    locations.loc[groups, _RATES] = locations.loc[groups, _RATES].mul(left, axis=0)
    locations = pd.concat([own, locations.drop(left.index[left == 0])]).sort_index(kind="stable")
    places = locations.index.searchsorted(others["place"], side="right") - 1
    portfolio = replace(portfolio, first_orders=others.assign(place=places).reset_index(drop=True))
    return portfolio.with_locations(locations.reset_index(drop=True), set(pairs["item"]))


def with_rows_for(portfolio: Portfolio, rows: pd.DataFrame) -> Portfolio:
    """`with_own_rows`, for those first orders whose item and location are among `rows`."""
    first = portfolio.first_orders
    wanted = pd.MultiIndex.from_frame(first[["item", "depot"]]).isin(
        pd.MultiIndex.from_frame(rows[KEY])
    )
    return with_own_rows(portfolio, first[wanted])


def with_stocked_quantities(portfolio: Portfolio, places: Sequence[int]) -> Portfolio:
    """The portfolio in which these rows of `locations` order what they would if stocked.

    Their reorder point is at least 0. At -1 the ERP would buy nothing before the first order.
    """
    locations = portfolio.locations.copy()
    locations.loc[places, "lowest_reorder_point"] = 0.0
    locations.loc[places, "order_quantity"] = locations.loc[places, "stocked_order_quantity"]
    return portfolio.with_locations(locations, set(locations.loc[places, "item"]))


def without_idle_rows(portfolio: Portfolio, policy: pd.DataFrame) -> Portfolio:
    """The portfolio in which a depot of `with_own_rows` is hidden again, if it got no stock.

    Its row stays in `locations`, with the role of first orders, so that `policy` still fits.
    """
    rows = portfolio.locations.copy()
    idle = (rows["role"] == DEPOT) & ~rows["has_history"] & rows["row"].isna()
    idle &= policy["reorder_point"] + policy["order_quantity"] == 0
    rows.loc[idle, ["role", "holds_stock"]] = FIRST_ORDERS, False
    back = rows[idle].assign(depot=rows["location"][idle], place=rows.index[idle])
    members = pd.concat([portfolio.first_orders, back[portfolio.first_orders.columns]])
    return replace(portfolio, locations=rows, first_orders=members.reset_index(drop=True))
