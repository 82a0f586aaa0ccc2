"""Orders so far above their item's others that the plan's value hangs on them.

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

STEP, STEP_AMONG_FEW = 4, 20
"""How many times the next largest an order must be: with three or more others, and with fewer."""
GIANT = 2.5
"""An order that is this many times further out is named even where it costs little."""
_MOST_FREAKS, _LEAST_FREAK, _LEAST_GIANT = 3, 8, 20
_MOST_TRIED, _MOST_SECONDS = 15, 0.5
_LEAST_GROWTH = 0.5
_ALONE = 20
"""An item's only order has none to be compared with, so it must cost this many times more."""
_SHARE_OF_ALL, _USUAL_ITEMS = 0.005, 10


class Suspect(NamedTuple):
    """An item's largest orders, as rows of `Portfolio.orders`, and the largest of its `others`."""

    item: str
    rows: list[int]
    sizes: list[int]
    usual: int
    others: int

    @property
    def is_giant(self) -> bool:
        step = STEP if self.others >= 3 else STEP_AMONG_FEW
        return self.others > 0 and self.sizes[0] >= max(GIANT * step * self.usual, _LEAST_GIANT)


def freak_orders(data: Dataset, portfolio: Portfolio) -> list[Problem]:
    """Warnings of the orders that add much to the stock value, the dearest first.

    The likeliest items are planned with and without those orders. "Much" is half of the item's
    value without them, and also 0.5% of all stock or ten times an average item's.
    """
    suspects = _suspects(portfolio.orders)
    if not suspects:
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
    suspects = [s for s in suspects if s.others or prices[s.item] * s.sizes[0] > _ALONE * least]
    suspects.sort(key=lambda one: -prices[one.item] * (one.sizes[0] - one.usual))
    found, seconds = {}, 0.0
    for suspect in suspects[:_MOST_TRIED]:
        network, price = networks[suspect.item], prices[suspect.item]
        cost = models.rough_seconds(network)
        if 3 * price * suspect.sizes[0] <= least or seconds + cost > _MOST_SECONDS:
            continue
        seconds += cost
        before, added = _effect(network, sqrt(suspect.usual * suspect.sizes[-1]), share)
        if added >= _LEAST_GROWTH * before and added * price > least:
            found[suspect.item] = added * price, _warning(data, portfolio, suspect, added * price)
    problems = [problem for _, problem in sorted(found.values(), key=lambda one: -one[0])]
    giants = [one for one in suspects if one.is_giant and one.item not in found]
    return problems + ([_warning_of_giants(data, portfolio, giants)] if giants else [])


def _suspects(orders: pd.DataFrame) -> list[Suspect]:
    """The items whose few largest orders stand a wide step above the rest."""
    item, codes = pd.factorize(orders["item"])
    quantity = orders["quantity"].to_numpy()
    largest = np.zeros(len(codes), quantity.dtype)
    np.maximum.at(largest, item, quantity)
    counts, near_top = np.bincount(item), np.bincount(item, STEP * quantity > largest[item])
    rows = np.flatnonzero(((largest >= _LEAST_FREAK) & (near_top <= _MOST_FREAKS))[item])
    rows = rows[np.lexsort((-quantity[rows], item[rows]))]
    suspects = []
    for group in np.split(rows, np.flatnonzero(np.diff(item[rows])) + 1) if len(rows) else ():
        count, sizes = int(counts[item[group[0]]]), quantity[group[: _MOST_FREAKS + 1]].tolist()
        if top := _count_freaks(sizes, count):
            usual, code = sizes[top] if count > top else 0, codes[item[group[0]]]
            suspects.append(Suspect(code, group[:top].tolist(), sizes[:top], usual, count - top))
    return suspects


def _count_freaks(sizes: list[int], count: int) -> int:
    """How many of the largest `sizes` stand out among `count` orders: by one wide step, or two."""
    if count == 1:
        return int(sizes[0] >= _LEAST_GIANT)
    tops = range(min(_MOST_FREAKS, max(count // 4, 1)), 0, -1)
    steps = {top: STEP if count - top >= 3 else STEP_AMONG_FEW for top in tops}
    wide = (top for top in tops if sizes[top - 1] >= max(steps[top] * sizes[top], _LEAST_FREAK))
    stairs = (
        top
        for top in tops
        if sizes[0] >= 2 * steps[top] * sizes[top] and sizes[top - 1] >= 2 * sizes[top]
    )
    return next(wide, 0) or next(stairs, 0)


def _effect(network: Network, limit: float, share: float) -> tuple[int, int]:
    """The item's max stock without its orders above `limit`, and the units that they add."""

    def aimed(depot: Depot) -> Depot:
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

    whole = replace(network, depots=[aimed(depot) for depot in network.depots])
    try:
        policies = models.optimise_many(
            [whole, replace(whole, depots=list(map(trimmed, whole.depots)))]
        )
    except ValueError:  # too large for the model, which the plan itself reports
        return 1, 0
    lots = network.order_quantity + sum(depot.order_quantity for depot in network.depots)
    return policies[1].total_stock + lots, policies[0].total_stock - policies[1].total_stock


def _warning(data: Dataset, portfolio: Portfolio, suspect: Suspect, value: float) -> Problem:
    orders = portfolio.orders.iloc[suspect.rows]
    listed = " and ".join(f"{row.quantity:,} on {row.date:%Y-%m-%d}" for row in orders.itertuples())
    is_one = len(suspect.rows) == 1
    amount = float(f"{value:.2g}")
    others = f"against at most {suspect.usual:,} in its {counted(suspect.others, 'other order')}"
    message = (
        f"item {suspect.item} had {'an order' if is_one else 'orders'} for {listed}, "
        f"{others if suspect.others else 'and no other'}. Stocking for "
        f"{'it' if is_one else 'them'} adds about {amount:,.0f} to the stock value; if that will "
        f"not happen again, list the item on Exclusions with Quantity from {suspect.sizes[-1]}"
    )
    return Problem("warning", message, *_place(data, portfolio, suspect), suspect.item)


def _warning_of_giants(data: Dataset, portfolio: Portfolio, giants: list[Suspect]) -> Problem:
    named = [f"item {one.item} ({one.sizes[0]:,} against {one.usual:,})" for one in giants]
    message = (
        f"the largest order dwarfs the usual ones for {listing(named, 8)}; if one is a mistake or "
        "will not happen again, list it on Exclusions"
    )
    item = giants[0].item if len(giants) == 1 else ""
    return Problem("warning", message, *_place(data, portfolio, giants[0]), item)


def _place(data: Dataset, portfolio: Portfolio, suspect: Suspect) -> tuple[str, str]:
    if data.lines is None:
        return data.sheet_name("Demand"), ""
    return data.lines.find(
        suspect.item, portfolio.orders["date"].iat[suspect.rows[0]], suspect.sizes[0]
    )
