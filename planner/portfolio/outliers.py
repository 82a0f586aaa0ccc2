"""Outliers: orders so much larger than their item's others that they drive its stock value.

Nothing is changed: only the planner knows whether such an order will come again.
"""

from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner import models
from planner.inputs.dataset import Dataset
from planner.inputs.names import counted, listing
from planner.network import Depot, Network
from planner.portfolio.networks import Portfolio
from planner.problems import Problem

RATIO, RATIO_AMONG_FEW = 4, 20
"""An outlier is this many times the next largest order: among 3 or more others, or among fewer."""
EXTREME = 2.5
"""An outlier that exceeds that ratio by this factor is named even if it costs little."""
_MOST_OUTLIERS = 3  # for one item
_LEAST_OUTLIER, _LEAST_EXTREME = 8, 20  # units
_MOST_TRIED, _MOST_SECONDS = 15, 0.5  # limits on the items that are planned again without outliers
_LEAST_GROWTH = 0.5  # the share by which outliers must raise their item's stock
_SHARE_OF_ALL, _USUAL_ITEMS = 0.005, 10  # what they must add: see `outlier_warnings`
_ONLY_ORDER = 20
"""An item's only order has none to be compared with, so it must cost this many times more."""


class Outliers(NamedTuple):
    """An item's outliers, as `rows` of `Portfolio.orders` and as `sizes` in falling order.

    The item has so many `others`, and `usual` is the size of the largest of those.
    """

    item: str
    rows: list[int]
    sizes: list[int]
    usual: int
    others: int

    @property
    def is_extreme(self) -> bool:
        ratio = RATIO if self.others >= 3 else RATIO_AMONG_FEW
        return self.others > 0 and self.sizes[0] >= max(
            EXTREME * ratio * self.usual, _LEAST_EXTREME
        )


def outlier_warnings(data: Dataset, portfolio: Portfolio) -> list[Problem]:
    """Warnings of the orders that add much to the stock value, the most expensive first.

    The likeliest items are planned with and without those orders. "Much" is half of the item's
    value without them, and also 0.5% of all stock or ten times an average item's.
    """
    candidates = _find_outliers(portfolio.orders)
    if not candidates:
        return []
    dcs = portfolio.locations[portfolio.locations["is_dc"]].set_index("item")
    prices = dcs["price"].fillna(0).to_dict()
    units = (
        dcs["units_a_year"] * dcs["lead_time"] / 365
        + 2 * dcs["units_a_year"] / dcs["orders_a_year"]
    )
    least = (units * dcs["price"]).sum() * min(_SHARE_OF_ALL, _USUAL_ITEMS / len(dcs))
    networks = {network.name: network for network in portfolio.networks}
    share = portfolio.goal.target if portfolio.goal.is_shared else 0.0
    candidates = [
        s for s in candidates if s.others or prices[s.item] * s.sizes[0] > _ONLY_ORDER * least
    ]
    candidates.sort(key=lambda one: -prices[one.item] * (one.sizes[0] - one.usual))
    found, seconds = {}, 0.0
    for outliers in candidates[:_MOST_TRIED]:
        network, price = networks[outliers.item], prices[outliers.item]
        cost = models.rough_seconds(network)
        if 3 * price * outliers.sizes[0] <= least or seconds + cost > _MOST_SECONDS:
            continue
        seconds += cost
        before, added = _stock_added(network, sqrt(outliers.usual * outliers.sizes[-1]), share)
        if added >= _LEAST_GROWTH * before and added * price > least:
            found[outliers.item] = added * price, _warning(data, portfolio, outliers, added * price)
    problems = [problem for _, problem in sorted(found.values(), key=lambda one: -one[0])]
    extremes = [one for one in candidates if one.is_extreme and one.item not in found]
    return problems + ([_warning_of_extremes(data, portfolio, extremes)] if extremes else [])


def _find_outliers(orders: pd.DataFrame) -> list[Outliers]:
    """The items whose few largest orders are at least RATIO times the next largest."""
    item, codes = pd.factorize(orders["item"])
    quantity = orders["quantity"].to_numpy()
    largest = np.zeros(len(codes), quantity.dtype)
    np.maximum.at(largest, item, quantity)
    counts, near_top = np.bincount(item), np.bincount(item, RATIO * quantity > largest[item])
    rows = np.flatnonzero(((largest >= _LEAST_OUTLIER) & (near_top <= _MOST_OUTLIERS))[item])
    rows = rows[np.lexsort((-quantity[rows], item[rows]))]
    candidates = []
    for group in np.split(rows, np.flatnonzero(np.diff(item[rows])) + 1) if len(rows) else ():
        count, sizes = int(counts[item[group[0]]]), quantity[group[: _MOST_OUTLIERS + 1]].tolist()
        if top := _count_outliers(sizes, count):
            usual, code = sizes[top] if count > top else 0, codes[item[group[0]]]
            candidates.append(Outliers(code, group[:top].tolist(), sizes[:top], usual, count - top))
    return candidates


def _count_outliers(sizes: list[int], count: int) -> int:
    """How many of the largest `sizes`, of an item with `count` orders, are outliers.

    They exceed the next order by the ratio, or the largest by twice that and the others by 2.
    """
    if count == 1:
        return int(sizes[0] >= _LEAST_EXTREME)
    tops = range(min(_MOST_OUTLIERS, max(count // 4, 1)), 0, -1)
    ratios = {top: RATIO if count - top >= 3 else RATIO_AMONG_FEW for top in tops}
    at_once = (
        top for top in tops if sizes[top - 1] >= max(ratios[top] * sizes[top], _LEAST_OUTLIER)
    )
    in_two_steps = (
        top
        for top in tops
        if sizes[0] >= 2 * ratios[top] * sizes[top] and sizes[top - 1] >= 2 * sizes[top]
    )
    return next(at_once, 0) or next(in_two_steps, 0)


def _stock_added(network: Network, limit: float, share: float) -> tuple[int, int]:
    """The item's max stock without its orders above `limit`, and the units that they add.

    Each depot that is free to hold stock gets a target of at least `share`.
    """

    def with_target(depot: Depot) -> Depot:
        is_free = depot.fixed_reorder_point is None or depot.lead_time == 0
        return replace(
            depot, target=replace(depot.target, share=max(depot.target.share, share * is_free))
        )

    def trimmed(depot: Depot) -> Depot:
        kept = [one for one in zip(depot.sizes, depot.weights, strict=True) if one[0] <= limit]
        if not kept:
            return replace(depot, orders_per_day=0.0)
        sizes, weights = zip(*kept, strict=True)
        return replace(
            depot, sizes=sizes, weights=weights, orders_per_day=depot.orders_per_day * sum(weights)
        )

    whole = replace(network, depots=[with_target(depot) for depot in network.depots])
    try:
        policies = models.optimise_many(
            [whole, replace(whole, depots=list(map(trimmed, whole.depots)))]
        )
    except ValueError:  # too large for the model, which the plan itself reports
        return 1, 0
    lots = network.order_quantity + sum(depot.order_quantity for depot in network.depots)
    return policies[1].total_stock + lots, policies[0].total_stock - policies[1].total_stock


def _warning(data: Dataset, portfolio: Portfolio, outliers: Outliers, value: float) -> Problem:
    orders = portfolio.orders.iloc[outliers.rows]
    listed = " and ".join(f"{row.quantity:,} on {row.date:%Y-%m-%d}" for row in orders.itertuples())
    is_one = len(outliers.rows) == 1
    amount = float(f"{value:.2g}")
    others = f"against at most {outliers.usual:,} in its {counted(outliers.others, 'other order')}"
    message = (
        f"item {outliers.item} had {'an order' if is_one else 'orders'} for {listed}, "
        f"{others if outliers.others else 'and no other'}. Stocking for "
        f"{'it' if is_one else 'them'} adds about {amount:,.0f} to the stock value; if that will "
        f"not happen again, list the item on Exclusions with Quantity from {outliers.sizes[-1]}"
    )
    return Problem("warning", message, *_place(data, portfolio, outliers), outliers.item)


def _warning_of_extremes(data: Dataset, portfolio: Portfolio, extremes: list[Outliers]) -> Problem:
    named = [f"item {one.item} ({one.sizes[0]:,} against {one.usual:,})" for one in extremes]
    message = (
        f"the largest order dwarfs the usual ones for {listing(named, 8)}; if one is a mistake or "
        "will not happen again, list it on Exclusions"
    )
    item = extremes[0].item if len(extremes) == 1 else ""
    return Problem("warning", message, *_place(data, portfolio, extremes[0]), item)


def _place(data: Dataset, portfolio: Portfolio, outliers: Outliers) -> tuple[str, str]:
    if data.lines is None:
        return data.sheet_name("Demand"), ""
    return data.lines.find(
        outliers.item, portfolio.orders["date"].iat[outliers.rows[0]], outliers.sizes[0]
    )
