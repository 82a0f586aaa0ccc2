"""The sums of an evaluation: over everything, or by item, depot, class or any other column.

This is the only place where service is weighted by orders, and where the self-check corrects it.
The correction is learnt from all items together, so the service of one item stays the model's.
"""

import math
from collections.abc import Iterable, Iterator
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


_MOST_ROWS = 150_000
_STOCK = list(Totals._fields[5:-1])
_AMOUNTS = ["orders_a_year", "units_a_year", *_STOCK]
OF_SERVICE = ["item", "service", "orders_a_year", "season_factor", "correction", "outside_goal"]
"""The columns of an evaluation that `totals` reads for the service."""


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
    item = pd.factorize(np.asarray(evaluation["item"].array))[0]
    if by is None:
        return _summed(_parts(evaluation, item), is_one_item=not item.any())
    labels = evaluation[by] if isinstance(by, str) else by.reindex(evaluation.index)
    group, names = pd.factorize(labels)
    group += 1  # the rows without a label come first, and are dropped

    def group_sums(values: np.ndarray) -> np.ndarray:
        return np.bincount(group, values, len(names) + 1)[1:]

    def known_sums(values: np.ndarray) -> np.ndarray:
        is_known = ~np.isnan(values)
        return np.where(group_sums(is_known), group_sums(np.where(is_known, values, 0)), np.nan)

    of = Totals(*map(known_sums, _parts(evaluation, item)))  # type: ignore[arg-type]
    one_item = np.zeros(len(names) + 1, item.dtype)
    one_item[group] = item
    has_several = group_sums(item != one_item[group]) > 0
    with np.errstate(invalid="ignore", divide="ignore"):  # a group with no orders gets NaN
        correction = np.nan_to_num(of.corrections / of.orders) * has_several
        model_service = of.orders_in_time / of.orders
        figures = {
            "service": corrected(model_service, correction),
            "model_service": model_service,
            "service_by_value": corrected(of.demand_value_in_time / of.demand_value, correction),
            "cost": np.nan_to_num(of.holding_cost) + of.ordering_cost,
        }
    return pd.DataFrame(of._asdict() | figures, names.rename(labels.name))


def _parts(evaluation: pd.DataFrame, item: np.ndarray) -> Iterator[np.ndarray]:
    """What the rows add to each field of `Totals`. `item` numbers their items as they appear."""

    def column(name: str, blank: float = math.nan) -> np.ndarray:
        if name not in evaluation:
            return np.full(len(item), blank)
        cells = evaluation[name]
        values = (
            cells.to_numpy() if cells.dtype == float else cells.to_numpy(float, na_value=math.nan)
        )
        return values if math.isnan(blank) else np.where(np.isnan(values), blank, values)

    weight = column("season_factor", 1.0) * (1 - column("outside_goal", 0.0) * item.any())
    service = column("service")
    is_known = ~np.isnan(service)
    service = np.where(is_known, service, 0.0)
    orders = np.where(is_known, column("orders_a_year") * weight, 0.0)
    yield from (orders, orders * service)
    value = np.nan_to_num(column("units_a_year") * weight * column("price")) * is_known
    yield from (value, value * service)
    units, wanted = (np.bincount(item, part) for part in (column("max_stock") > 0, orders))
    is_first = np.diff(np.maximum.accumulate(item), prepend=-1) > 0
    yield 1.0 * (((units == 0) & (wanted > 0))[item] & is_first)
    yield from map(column, _STOCK)
    yield orders * column("correction", 0.0)


def total_of(sums: pd.DataFrame, counts: np.ndarray | None = None) -> Totals:
    """The sum of rows that `totals` gave by item. In a sample, each row `counts` for so many."""
    parts = sums[list(Totals._fields)].to_numpy(float).T * (1.0 if counts is None else counts)
    return _summed(parts, is_one_item=len(sums) == 1)


def _summed(parts: Iterable[np.ndarray], is_one_item: bool) -> Totals:
    def added(values: np.ndarray, if_empty: float) -> float:
        known = values[~np.isnan(values)]
        return float(known.sum()) if len(known) else math.nan if len(values) else if_empty

    sums = Totals(*map(added, parts, Totals()))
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
    first, places = portfolio.first_orders, portfolio.first_orders["place"].to_numpy()
    whole = np.bincount(places, first["orders_a_year"])
    rows = evaluation[
        evaluation.columns.intersection(["location", "price", *OF_SERVICE, *_AMOUNTS])
    ]
    amounts = rows.columns.intersection(_AMOUNTS)
    is_own = portfolio.locations["role"][evaluation.index] != FIRST_ORDERS
    if only is not None:
        first, is_own = first[first["depot"].isin(only)], is_own & rows["location"].isin(only)
    first = first[first["place"].isin(evaluation.index)]
    share = first["orders_a_year"] / whole[first["place"]]
    divided = rows.loc[first["place"]].set_axis(first.index).assign(location=first["depot"])
    divided[amounts] = divided[amounts].mul(share, axis="index")
    return pd.concat([rows[is_own], divided], ignore_index=True)
