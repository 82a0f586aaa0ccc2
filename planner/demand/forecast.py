"""The forecast for a whole portfolio. It is made once, whatever the targets."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from planner.demand.estimator import estimate
from planner.demand.history import Estimate, History
from planner.demand.pooled.past import Floats, Mask
from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR
from planner.settings import Settings


@dataclass(frozen=True, eq=False)
class Forecast:
    """The demand to expect of every item at every depot.

    orders_a_year:  for each row of `history.pairs`, without any margin
    depot_shares:   for each row of `Dataset.depots`, its share of all orders
    unsold_orders_a_year:  the orders a year to expect of an average active item that has had none
    """

    history: History
    orders_a_year: Floats
    depot_shares: Floats
    unsold_orders_a_year: float
    _settings: Settings
    _first_rates: Floats
    _first_sizes: NDArray[np.int64]

    @property
    def units_a_year(self) -> Floats:
        """For each row of `history.pairs`, without any margin."""
        orders, pairs = self.history.orders, self.history.pairs
        counts = pairs["past_orders"].to_numpy()
        units = np.bincount(orders["pair"], orders["quantity"], len(pairs))
        return self.orders_a_year * np.where(counts > 0, units / counts.clip(1), 1)

    def is_slow(self, limit: float) -> Mask:
        """For each row of `history.pairs`, whether it has at most `limit` orders a year."""
        own = self.history.pairs["past_orders"].to_numpy() * DAYS_A_YEAR / self.history.days
        return own <= limit + 1e-9

    def planned(self, pairs: NDArray[np.intp], targets: Floats) -> Estimate:
        """The demand to plan for at rising positions in `history.pairs`: all of some items'."""
        result = estimate(self.history, pairs, targets, self._settings)
        if result.expected_per_day is None:
            return result
        chosen = self.history.pairs.iloc[pairs]
        silent = chosen["past_orders"].to_numpy() == 0
        expected = self.orders_a_year[pairs] / DAYS_A_YEAR
        item = pd.Index(self.history.items["item"]).get_indexer(chosen["item"])
        sizes = list(result.sizes)
        for at in np.flatnonzero(silent).tolist():
            sizes[at] = (int(self._first_sizes[item[at]]),)
        rates = np.where(silent, expected, result.orders_per_day)
        return replace(result, orders_per_day=rates, sizes=sizes, expected_per_day=expected)

    def first_orders(self, items: NDArray[np.intp], targets: Floats) -> Estimate:
        """An entry for each of `items`, which are rising positions in `Dataset.items`.

        A depot that is not in `history.pairs` for the item has these rates times its share.
        """
        rates = self._first_rates[items]
        sizes = [(size,) for size in self._first_sizes[items].tolist()]
        units = rates * self._first_sizes[items]
        return Estimate(rates, sizes, [(1.0,)] * len(items), (), (), rates, units)


def forecast(data: Dataset, lead_times: ArrayLike, log: Log) -> Forecast:
    """`lead_times` is the supplier lead time that is planned with, for each row of `data.items`."""
    history = read_history(data, log)
    history = replace(history, items=data.items.assign(actual_lead_time=np.asarray(lead_times)))
    pairs, orders, settings = history.pairs, history.orders, data.settings
    item = pd.Index(data.items["item"]).get_indexer(pairs["item"])
    depot = pd.Index(data.depots["depot"]).get_indexer(pairs["depot"])
    counts = pairs["past_orders"].to_numpy()
    shares = np.bincount(depot, counts, len(data.depots)) / max(counts.sum(), 1)
    whole = estimate(history, np.arange(len(pairs)), np.full(len(pairs), 0.95), settings)
    rates, first = whole.orders_per_day, np.zeros(len(data.items))
    if whole.expected_per_day is not None:
        first = _first_rates(history, item, shares[depot]) * (data.items["replaced_by"] == "")
        first = np.asarray(first, float)
        rates = np.where(counts > 0, whole.expected_per_day, first[item] * shares[depot])
    sizes = orders.groupby("item")["quantity"].median().reindex(data.items["item"]).fillna(1)
    unsold = first[np.bincount(item, counts, len(first)) == 0]
    yearly = float(unsold.sum() / max(len(unsold), 1) * DAYS_A_YEAR)
    return Forecast(
        history, rates * DAYS_A_YEAR, shares, yearly, settings, first, sizes.to_numpy(np.int64)
    )


def _first_rates(history: History, item: NDArray[np.intp], share: Floats) -> Floats:
    """What items with as many orders went on to sell at new depots, in the last third."""
    days, items = history.days // 3 + 1, len(history.items)
    late = (history.orders["date"] > pd.Timestamp(history.end) - pd.Timedelta(days=days)).to_numpy()
    later = np.bincount(history.orders["pair"], late, len(item))
    counts = history.pairs["past_orders"].to_numpy()
    then, now = (np.frexp(np.bincount(item, c, items))[1] for c in (counts - later, counts))
    silent = (1 - np.bincount(item, share * (counts > later), items)).clip(0)
    found = np.bincount(then[item], later * (counts == later), 64)
    return (found / (np.bincount(then, silent, 64) + 1) / days * 2 / 3)[now]
