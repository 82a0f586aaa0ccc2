"""What the allocation is asked about each item, and where the item's orders arrive."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.allocation.choices import Request
from planner.models.exact.arrays import Floats
from planner.models.exact.solve import with_demand
from planner.network import NO_STOCK, Depot, Network, Target
from planner.portfolio.build import Portfolio
from planner.portfolio.networks import FIRST_ORDERS


def shelves_of(portfolio: Portfolio, depots: pd.Index, is_coarse: bool) -> pd.DataFrame:
    """A row for each item at each depot where orders are expected, sorted by item and slot.

    item, depot:  positions in the portfolio's networks, and in `depots`
    place:        its row in `locations`
    member:       its row in `first_orders`, or -1
    may_open:     whether it has had no order yet, and the coarse pass may stock it
    slot:         the position of the depot that stands for it in the item's request
    orders:       the orders a year to expect, at the rate of the season that is planned for
    order_value:  what one of them comes to, in money
    """
    rows, members = portfolio.locations, portfolio.first_orders
    item, dc_rows = rows["is_dc"].cumsum().to_numpy() - 1, np.flatnonzero(rows["is_dc"])
    active = _has_demand(rows)
    own = np.flatnonzero(active & (rows["role"] != FIRST_ORDERS).to_numpy())
    place = np.concatenate((own, members["place"].to_numpy(np.int64)))
    names = rows["location"].iloc[own], members["depot"]
    sizes = (rows["units_a_year"] / rows["orders_a_year"]).fillna(0).to_numpy()
    shelves = pd.DataFrame(
        {
            "item": item[place],
            "depot": np.concatenate([depots.get_indexer(part) for part in names]),
            "place": place,
            "member": np.concatenate((np.full(len(own), -1), np.arange(len(members)))),
            "orders": np.append(rows["orders_a_year"].to_numpy()[own], members["orders_a_year"]),
            "order_value": (sizes * rows["price"].to_numpy())[place],
        }
    )
    shelves["orders"] *= rows["season_factor"].to_numpy()[place]
    shelves = shelves[active[place]]
    is_capped = rows["highest_reorder_point"].notna().to_numpy()[dc_rows]
    direct = depots.get_indexer([portfolio.settings.direct_depot])[0]
    may_open = (shelves["member"] >= 0) & (shelves["depot"] != direct) & is_coarse
    shelves["may_open"] = may_open & ~is_capped[shelves["item"]]
    # A request has the item's depots with demand, then those that the coarse pass may stock.
    keys = (2 * shelves["item"] + shelves["may_open"]) * len(rows) + shelves["place"]
    listed = np.union1d(2 * item[active] * len(rows) + np.flatnonzero(active), keys)
    first = np.searchsorted(listed, 2 * shelves["item"] * len(rows))
    shelves["slot"] = np.searchsorted(listed, keys) - first
    return shelves.take(np.lexsort((shelves["orders"], keys))).reset_index(drop=True)


def coarse_requests(
    portfolio: Portfolio, shelves: pd.DataFrame, items: list[int]
) -> Iterator[Request]:
    """Requests in which any location may be stocked.

    The depots that have had no order yet are represented by a typical one, whose rate is the
    mean over their orders. The rest of their demand still drains the DC. A location that orders
    single units until it is stocked holds its real order quantity, or nothing.
    """
    rows, opening = portfolio.locations, shelves[shelves["may_open"]]
    sums, squares = (
        np.bincount(opening["place"], opening["orders"] ** n, len(rows)) for n in (1, 2)
    )
    whole = np.bincount(shelves["place"], shelves["orders"], len(rows))
    shares = np.divide(squares, sums * whole, out=np.zeros(len(rows)), where=squares > 0)
    shares[opening["place"]] = shares[opening["place"]].clip(1e-3, 0.999)
    typical = shares.tolist()
    least = rows["stocked_order_quantity"].where(has_provisional_quantity(rows), 1).tolist()
    for network, places in _with_places(portfolio, items):
        depots, extra = list(network.depots), []
        for slot, place in enumerate(places[1:]):
            if share := typical[place]:
                depot = depots[slot]
                depots[slot] = replace(depot, orders_per_day=depot.orders_per_day * (1 - share))
                extra.append(_typical(depot, share))
        if extra:
            network = replace(network, depots=depots + extra)
        yield Request(network, least_stock=(*(least[at] for at in places), *[1] * len(extra)))


def exact_requests(
    portfolio: Portfolio, shelves: pd.DataFrame, items: list[int], shadow_price: Floats
) -> Iterator[Request]:
    """Requests at the `shadow_price` of each depot."""
    in_units = (_values(portfolio, shelves, shadow_price) / portfolio.locations["price"]).tolist()
    for network, places in stockable_networks(portfolio, items):
        yield Request(network, tuple(in_units[at] for at in places[1:]))


def order_values(portfolio: Portfolio, depots: pd.Index, shadow_price: Floats) -> Floats:
    """For each location, its orders a year times the `shadow_price` of the depots that get them."""
    return _values(portfolio, shelves_of(portfolio, depots, is_coarse=False), shadow_price)


def _values(portfolio: Portfolio, shelves: pd.DataFrame, shadow_price: Floats) -> Floats:
    values = shadow_price[shelves["depot"]] * shelves["orders"]
    return np.bincount(shelves["place"], values, len(portfolio.locations)).astype(float)


def stockable_networks(
    portfolio: Portfolio, items: list[int]
) -> Iterator[tuple[Network, list[int]]]:
    """These items without their depots that have no demand, and the rows of what is left of each.

    Under a shared goal, a location with a provisional quantity may hold no stock.
    """
    is_shared = portfolio.goal.is_shared
    provisional = (has_provisional_quantity(portfolio.locations) & is_shared).tolist()
    for network, places in _with_places(portfolio, items):
        if any(provisional[at] for at in places):
            depots = [
                replace(depot, highest_reorder_point=NO_STOCK) if provisional[at] else depot
                for depot, at in zip(network.depots, places[1:], strict=True)
            ]
            highest = NO_STOCK if provisional[places[0]] else network.highest_reorder_point
            network = replace(network, depots=depots, highest_reorder_point=highest)
        yield network, places


def has_provisional_quantity(rows: pd.DataFrame) -> pd.Series:
    """Which locations order single units for now, and would order more if they were stocked."""
    return rows["stocked_order_quantity"] > rows["order_quantity"]


def _has_demand(rows: pd.DataFrame) -> np.ndarray:
    return (~rows["is_dc"] & (rows["orders_per_day"] > 0)).to_numpy()


def _with_places(portfolio: Portfolio, items: list[int]) -> Iterator[tuple[Network, list[int]]]:
    """Each item without its depots that have no demand, and the rows of what is left of it."""
    dc_rows = np.flatnonzero(portfolio.locations["is_dc"]).tolist()
    for item in items:
        network, row = portfolio.networks[item], dc_rows[item]
        places = [at for at, depot in enumerate(network.depots, row + 1) if depot.orders_per_day]
        yield with_demand(network) or network, [row, *places]


def _typical(group: Depot, share: float) -> Depot:
    return replace(
        group,
        name=f"one of {group.name}",
        orders_per_day=group.orders_per_day * share,
        target=Target(0, group.target.wait),
        fixed_reorder_point=None,
    )
