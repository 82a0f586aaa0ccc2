"""The sums of an evaluation: over everything, or by item, depot, class or any other column.

This is the only place where service is weighted by orders, and where the self-check corrects it.
The correction is learnt from all items together, so the service of one item stays the model's.
"""

import math
from typing import NamedTuple, overload

import numpy as np
import pandas as pd

from planner.demand.correction import corrected
from planner.portfolio.networks import FIRST_ORDERS, Portfolio


class Totals(NamedTuple):
    """Sums over locations. A sum is NaN if no location has the figure, as when none has a price.

    orders:           the customer orders a year whose service is known, first orders included,
                      at the rate of the season that is planned for
    demand_value:     what those orders come to in money a year
    ..._in_time:      the part of either that is complete within the allowed wait, by the model
    not_stocked:      the items that expect orders and have no stock anywhere
    corrections:      the sum over those orders of the self-check's correction, in log-odds

    The other fields are the sums of the evaluation's columns of the same names.
    """

    orders: float = 0.0
    orders_in_time: float = 0.0
    demand_value: float = 0.0
    demand_value_in_time: float = 0.0
    not_stocked: float = 0.0
    stock_value: float = math.nan
    max_stock: float = math.nan
    mean_on_hand: float = math.nan
    mean_value: float = math.nan
    order_lines: float = math.nan
    holding_cost: float = math.nan
    ordering_cost: float = math.nan
    corrections: float = 0.0

    @property
    def service(self) -> float:
        """The share of all orders that is complete in time; NaN if there are none."""
        return self._corrected(self.model_service)

    @property
    def model_service(self) -> float:
        """The service before the self-check's correction."""
        return self.orders_in_time / self.orders if self.orders else math.nan

    @property
    def service_by_value(self) -> float:
        """The service if each order counts for its money, so that expensive parts weigh most."""
        return self._corrected(self.demand_value_in_time / (self.demand_value or math.nan))

    @property
    def cost(self) -> float:
        """Holding and ordering cost a year. Without prices it is the ordering cost alone."""
        return float(np.nan_to_num(self.holding_cost)) + self.ordering_cost

    def _corrected(self, service: float) -> float:
        return corrected(service, self.corrections / (self.orders or 1))


_MOST_ROWS = 250_000
_STOCK = list(Totals._fields[5:-1])
_FACTORS = {"season_factor": 1.0, "correction": 0.0, "outside_goal": 0.0}
"""The columns that an evaluation may lack, with the values that change nothing."""


@overload
def totals(evaluation: pd.DataFrame, by: None = None) -> Totals: ...
@overload
def totals(evaluation: pd.DataFrame, by: "str | pd.Series") -> pd.DataFrame: ...
def totals(evaluation: pd.DataFrame, by: "str | pd.Series | None" = None) -> Totals | pd.DataFrame:
    """The sums over all rows of `evaluation`, or over each group of rows.

    `evaluation` needs the columns item, orders_a_year and service; any other that it lacks counts
    as NaN. `by` is the name of a column, or a label for each row. The result then has a row for
    each label, in order of first appearance, with the fields and the properties of `Totals`.

    The orders of an item that is `outside_goal` are left out, unless it is the only item.

    >>> rows = {"item": ["A", "B"], "orders_a_year": [3, 1], "service": [1.0, 0.0]}
    >>> totals(pd.DataFrame(rows)).service
    0.75
    """
    item = pd.factorize(evaluation["item"])[0]
    parts = _parts(evaluation, item)
    if by is None:
        return _summed(parts, is_one_item=not item.any())
    labels = evaluation[by] if isinstance(by, str) else by
    groups = pd.DataFrame(parts, evaluation.index, Totals._fields).groupby(labels, sort=False)
    sums = groups.sum(min_count=1)
    has_several = pd.Series(item, evaluation.index).groupby(labels, sort=False).nunique() > 1
    of = Totals(*sums.to_numpy().T)
    with np.errstate(invalid="ignore", divide="ignore"):  # a group with no orders gets NaN
        correction = np.nan_to_num(of.corrections / of.orders) * has_several.to_numpy()
        model_service = of.orders_in_time / of.orders
        figures = {
            "service": corrected(model_service, correction),
            "model_service": model_service,
            "service_by_value": corrected(of.demand_value_in_time / of.demand_value, correction),
            "cost": np.nan_to_num(of.holding_cost) + of.ordering_cost,
        }
    return pd.concat([sums, pd.DataFrame(figures, sums.index)], axis="columns")


def _parts(evaluation: pd.DataFrame, item: np.ndarray) -> np.ndarray:
    """What each row adds to the fields of `Totals`. `item` numbers the rows' items from 0."""

    def column(name: str, blank: float = math.nan) -> np.ndarray:
        if name not in evaluation:
            return np.full(len(item), blank)
        values = evaluation[name].to_numpy(float, na_value=math.nan)
        return np.where(np.isnan(values), blank, values)

    season, correction, outside = (column(name, blank) for name, blank in _FACTORS.items())
    weight = season * (1 - outside * item.any())
    is_known, service = ~np.isnan(column("service")), column("service", 0.0)
    orders = np.where(is_known, column("orders_a_year") * weight, 0.0)
    value = np.nan_to_num(column("units_a_year") * weight * column("price")) * is_known
    units, wanted = (np.bincount(item, part)[item] for part in (column("max_stock") > 0, orders))
    is_first = ~pd.Index(item).duplicated()
    parts = {name: column(name) for name in _STOCK} | {
        "orders": orders,
        "orders_in_time": orders * service,
        "demand_value": value,
        "demand_value_in_time": value * service,
        "not_stocked": (units == 0) & (wanted > 0) & is_first,
        "corrections": orders * correction,
    }
    return np.array([parts[name] for name in Totals._fields], float).T


def total_of(sums: pd.DataFrame, counts: np.ndarray | None = None) -> Totals:
    """The sum of rows that `totals` gave by item. In a sample, each row `counts` for so many."""
    rows = sums[list(Totals._fields)].mul(1.0 if counts is None else counts, axis="index")
    return _summed(rows.to_numpy(float), is_one_item=len(rows) == 1)


def _summed(parts: np.ndarray, is_one_item: bool) -> Totals:
    added = np.where(np.isnan(parts).all(axis=0), math.nan, np.nansum(parts, axis=0))
    sums = Totals(*added.tolist()) if len(parts) else Totals()
    return sums._replace(corrections=0.0) if is_one_item else sums


def depot_totals(portfolio: Portfolio, evaluation: pd.DataFrame) -> pd.DataFrame:
    """`totals` by location of `by_depot`. A large portfolio is summed a few depots at a time."""
    names = pd.Index(evaluation["location"].unique()).union(
        portfolio.first_orders["depot"].unique()
    )
    parts = min(len(portfolio.first_orders) // _MOST_ROWS + 1, len(names))
    pieces = (by_depot(portfolio, evaluation, names[at::parts]) for at in range(parts))
    return pd.concat([totals(piece, "location") for piece in pieces if len(piece)])


def by_depot(
    portfolio: Portfolio, evaluation: pd.DataFrame, only: pd.Index | None = None
) -> pd.DataFrame:
    """The evaluation with each row of first orders divided among the depots that it stands for.

    `totals(..., "location")` of the result covers all the orders that each depot gets. Only the
    columns that `totals` reads are kept, and the index is new. `only` names the locations to keep.
    """
    first = portfolio.first_orders[portfolio.first_orders["place"].isin(evaluation.index)]
    amounts = evaluation.columns.intersection(["orders_a_year", "units_a_year", *_STOCK])
    factors = evaluation.columns.intersection(list(_FACTORS))
    rows = evaluation[["item", "location", "service", "price", *factors, *amounts]]
    share = first["orders_a_year"] / first.groupby("place")["orders_a_year"].transform("sum")
    is_own = portfolio.locations["role"][evaluation.index] != FIRST_ORDERS
    if only is not None:
        first, is_own = first[first["depot"].isin(only)], is_own & rows["location"].isin(only)
    divided = rows.loc[first["place"]].set_axis(first.index).assign(location=first["depot"])
    divided[amounts] = divided[amounts].mul(share[first.index], axis="index")
    return pd.concat([rows[is_own], divided], ignore_index=True)
