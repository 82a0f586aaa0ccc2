"""A new depot has the demand of the depot that it is Like, until its own history takes over.

The forecast spreads a new depot's few orders over the whole history, so it sees only a part of that
depot's rate. The part that it does not see is borrowed from the other depot, times Size.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.demand.forecast import Forecast
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.inputs.names import listing
from planner.network import DAYS_A_YEAR
from planner.portfolio.networks import values_of

_PAIR = ["item", "depot"]
_TARGET = ["measure", "target", "wait_time"]
_RATES = ["orders_per_day", "orders_a_year", "units_a_year"]


def has_new_depots(data: Dataset) -> bool:
    return any(data.depots["like"].tolist())


def with_new_depots(data: Dataset) -> Dataset:
    """The tables with a Stocking row at each new depot for each item that its Like has demand for.

    Such a row has the number 0, and the targets of the other depot's row.
    """
    if not has_new_depots(data):
        return data
    new = data.depots.loc[data.depots["like"] != "", ["depot", "like"]]
    stocking = data.stocking
    known = pd.concat([data.demand[_PAIR], stocking.loc[stocking["orders_a_year"] > 0, _PAIR]])
    models = known[known["depot"].isin(new["like"])].drop_duplicates()
    models = models.merge(stocking[[*_PAIR, *_TARGET]], "left", _PAIR).fillna({"measure": ""})
    added = models.rename(columns={"depot": "like"}).merge(new).drop(columns="like").assign(row=0)
    both = pd.concat([stocking, added]).drop_duplicates(_PAIR, ignore_index=True)
    return replace(data, stocking=both)


def borrowing(
    data: Dataset, forecast: Forecast, pairs: pd.DataFrame, orders: pd.Series, is_given: pd.Series
) -> pd.DataFrame:
    """The rows of `pairs` that borrow: the row `model`, a `factor` on its rates, and `like`.

    `orders` are each pair's orders a year. A pair whose rate `is_given` on Stocking keeps that.
    """
    depots = data.depots[data.depots["like"] != ""].set_index("depot")
    new = pairs[pairs["depot"].isin(depots.index) & ~is_given]
    unseen = pd.Series([1 - _seen_share(forecast, name) for name in depots.index], depots.index)
    factor, like = depots["size"].fillna(1) * unseen, new["depot"].map(depots["like"])
    models = pd.MultiIndex.from_arrays([new["item"], like])
    model = pd.MultiIndex.from_frame(pairs[_PAIR]).get_indexer(models) if len(new) else []
    rows = pd.DataFrame({"model": model, "factor": new["depot"].map(factor), "like": like})
    rows = rows.astype({"model": "int64", "factor": float, "like": "str"})
    return rows[(rows["model"] >= 0) & (rows["factor"] * orders.to_numpy()[rows["model"]] > 0)]


def with_borrowed_demand(demand: pd.DataFrame, borrowed: pd.DataFrame) -> pd.DataFrame:
    """The demand of the pairs, with the order sizes of the source that gives most of the orders."""
    if borrowed.empty:
        return demand
    demand, model = demand.copy(), demand.loc[borrowed["model"]].set_axis(borrowed.index)
    added = model[_RATES].mul(borrowed["factor"], axis="index")
    mostly = added.index[added["orders_a_year"] >= demand["orders_a_year"][added.index]]
    sizes = demand.columns.intersection(["sizes", "weights", "quantile"])
    for name in sizes:
        demand.loc[mostly, name] = model.loc[mostly, name]
    demand.loc[added.index, _RATES] += added
    factors = borrowed["factor"].map("{:.2g}".format)
    demand.loc[added.index, "note"] = (
        "New depot: its own demand plus " + factors + " × that of " + borrowed["like"] + "."
    )
    return demand


def warn_of_silent_depots(data: Dataset, forecast: Forecast, log: Log) -> None:
    """A depot with no demand gets no stock of its own, which is wrong if it is about to open."""
    pairs, stocking, depots = forecast.history.pairs, data.stocking, data.depots
    known = set(pairs["depot"][pairs["past_orders"] > 0].unique())
    known.update(stocking["depot"][stocking["orders_a_year"].notna()])
    silent = {
        name: row
        for name, like, row in values_of(depots, "depot", "like", "row")
        if not known & {name, like} and name != data.settings.direct_depot
    }
    if known and silent:
        log.warn(
            f"there is no demand at {listing(list(silent))}, so the plan holds next "
            "to nothing there; for a new depot, name a depot with a history under Like",
            *data.place("Depots", "depot", int(next(iter(silent.values())))),
        )


def _seen_share(forecast: Forecast, depot: str) -> float:
    """The depot's forecast as a share of its order rate since its first order.

    That is at least the share of the history for which it has been open.
    """
    history = forecast.history
    dates = history.orders["date"][history.orders["depot"] == depot]
    if dates.empty:
        return 0.0
    days = (pd.Timestamp(history.end) - dates.min()).days + 1
    expected = forecast.orders_a_year[(history.pairs["depot"] == depot).to_numpy()].sum()
    return float(np.clip(expected * days / DAYS_A_YEAR / len(dates), days / history.days, 1))
