"""What reorder points cost a year: the stock that lies on the shelves, and the orders placed."""

from collections.abc import Sequence

import pandas as pd

from planner.models.stock import mean_stock
from planner.network import DAYS_A_YEAR, Policy
from planner.portfolio.networks import DIRECT, Portfolio


def stock_costs(portfolio: Portfolio, policies: Sequence[Policy | None]) -> pd.DataFrame:
    """mean_on_hand, mean_value, holding_cost and ordering_cost, without a simulation.

    The index is that of `portfolio.locations`, and the costs are for a year. An item with no policy
    has NaN, and so have the value and the holding cost of one with no price.
    """
    pairs = [(n, p) for n, p in zip(portfolio.networks, policies, strict=True) if p]
    stock = mean_stock([network for network, _ in pairs], [policy for _, policy in pairs])
    locations = portfolio.locations
    index = locations.index[locations["item"].isin([network.name for network, _ in pairs])]
    on_hand, replenishments = (pd.Series(values, index) for values in stock)
    return costs_of(portfolio, on_hand, replenishments)


def costs_of(portfolio: Portfolio, on_hand: pd.Series, replenishments: pd.Series) -> pd.DataFrame:
    """`stock_costs`, from some locations' mean stock and orders a year at the planned rates.

    The DC's direct customers are served from its shelf, so nobody places an order for them.
    """
    locations, settings = portfolio.locations, portfolio.settings
    value = on_hand * locations["price"]
    orders = replenishments * expected_share(portfolio) * (locations["role"] != DIRECT)
    costs = {
        "mean_on_hand": on_hand,
        "mean_value": value,
        "holding_cost": value * settings.holding_cost_rate,
        "ordering_cost": orders * settings.order_cost,
    }
    return pd.DataFrame(costs, locations.index)


def expected_share(portfolio: Portfolio) -> pd.Series:
    """For each location, the orders that are expected for each one that is planned for.

    The two differ by the forecast's safety margin, which is simulated but counts in no total.
    """
    locations = portfolio.locations
    rates = locations["orders_per_day"].fillna(0)
    at_dc = rates.groupby(locations["is_dc"].cumsum()).transform("sum")
    planned = rates.mask(locations["is_dc"], at_dc) * DAYS_A_YEAR
    share = locations["orders_a_year"] / planned.where(planned > 0)
    return share.round(9).fillna(1)
