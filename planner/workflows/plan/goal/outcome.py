"""What some reorder points hold and serve, summed over a portfolio."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.models.exact.arrays import Floats
from planner.network import Policy
from planner.parallel import Failure
from planner.portfolio.build import Portfolio


class Outcome(NamedTuple):
    """Sums over items. `demand` is the money that customers' orders come to in a year."""

    value: float
    orders: float
    orders_in_time: float
    demand: float
    demand_in_time: float
    not_stocked: float

    @property
    def service(self) -> float:
        return self.orders_in_time / self.orders if self.orders else math.nan

    @property
    def service_by_value(self) -> float:
        return self.demand_in_time / self.demand if self.demand else math.nan

    def plus(self, other: "Outcome") -> "Outcome":
        return Outcome(*(one + two for one, two in zip(self, other, strict=True)))


class Results(NamedTuple):
    """Reorder points and service, with a value for each of a portfolio's locations, or NaN."""

    reorder_points: Floats
    service: Floats


def by_location(portfolio: Portfolio, policies: Sequence[Policy | Failure | None]) -> Results:
    points: list[float] = []
    service: list[float] = []
    for network, policy in zip(portfolio.networks, policies, strict=True):
        if isinstance(policy, Policy):
            points += (policy.dc_reorder_point, *policy.reorder_points)
            service += (math.nan, *policy.service)
        else:
            points += [math.nan] * (1 + len(network.depots))
            service += [math.nan] * (1 + len(network.depots))
    return Results(np.array(points, float), np.array(service, float))


def item_outcomes(portfolio: Portfolio, results: Results) -> pd.DataFrame:
    """A row for each network, with the fields of an Outcome. Without results, it has zeros."""
    rows = portfolio.locations
    units = results.reorder_points + rows["order_quantity"].to_numpy()
    price, served = rows["price"].to_numpy(), ~np.isnan(results.service)
    orders = rows["orders_a_year"].to_numpy() * served
    demand = rows["units_a_year"].to_numpy() * price * served
    parts = units * price, orders, orders * results.service, demand, demand * results.service, units
    first = np.flatnonzero(rows["is_dc"])
    *sums, stock = (np.add.reduceat(np.nan_to_num(part), first) for part in parts)
    table = dict(zip(Outcome._fields, (*sums, (stock <= 0) & (sums[1] > 0)), strict=True))
    return pd.DataFrame(table, dtype=float)


def outcome_of(portfolio: Portfolio, results: Results, counts: Floats | None = None) -> Outcome:
    """The sums. In a sample, each item `counts` for so many."""
    items = item_outcomes(portfolio, results).to_numpy()
    return Outcome(*(items.sum(axis=0) if counts is None else counts @ items).tolist())
