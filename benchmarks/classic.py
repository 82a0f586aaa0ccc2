"""Three classic forecasts of intermittent demand, in place of ours in a portfolio.

Each works on the monthly units of one item at one depot, and the exact model takes the result as
Poisson orders. SBA and TSB forecast only a mean, so they get our order sizes; the bootstrap jitters
the sizes seen. None can forecast a pair that has had no order, so those keep our estimate.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from planner.network import DAYS_A_YEAR

ALPHA = 0.1
DAYS_A_MONTH = DAYS_A_YEAR / 12


def sba(units, _):
    """Croston's method with Syntetos and Boylan's correction. `units` has a row for each month."""
    size, interval = _means(units)
    waited = np.zeros(units.shape[1])
    for month in units:
        waited += 1
        size += (month > 0) * ALPHA * (month - size)
        interval += (month > 0) * ALPHA * (waited - interval)
        waited *= month == 0
    return (1 - ALPHA / 2) * size / interval


def tsb(units, _):
    """Teunter, Syntetos and Babai's method, which updates the chance of demand every month."""
    size, interval = _means(units)
    chance = 1 / interval
    for month in units:
        size += (month > 0) * ALPHA * (month - size)
        chance += ALPHA * ((month > 0) - chance)
    return chance * size


def bootstrap(units, months_ahead):
    """The mean of Willemain's Markov chain over the lead time, from the last month's state."""
    (size, interval), sold = _means(units), units > 0
    after_sale, after_none = (
        ((state & sold[1:]).sum(axis=0) + 1 / interval) / (state.sum(axis=0) + 1)
        for state in (sold[:-1], ~sold[:-1])
    )
    chance, total = sold[-1].astype(float), 0.0
    for month in range(months_ahead.max()):
        chance = chance * after_sale + (1 - chance) * after_none
        total += chance * (month < months_ahead)
    return total / months_ahead * size


METHODS = {"SBA": sba, "TSB": tsb, "Bootstrap": bootstrap}


def with_forecast(portfolio, name):
    """The portfolio in which each pair with orders has the demand of one of `METHODS`."""
    rows, orders = portfolio.locations.assign(season_factor=1.0), portfolio.orders
    known = rows[~rows["is_dc"] & (rows["past_orders"] > 0)]
    pair = pd.MultiIndex.from_frame(known[["item", "location"]]).get_indexer(
        pd.MultiIndex.from_frame(orders[["item", "depot"]])
    )
    months = max(int(((portfolio.end - portfolio.start).days + 1) / DAYS_A_MONTH + 0.1), 2)
    age = ((pd.Timestamp(portfolio.end) - orders["date"]).dt.days // DAYS_A_MONTH).astype(int)
    units = np.zeros((age.max() + months + 1, len(known)))
    np.add.at(units, (age, pair), orders["quantity"])
    units = units[: max(months, age.max() + 1)][::-1]
    lead_time = rows["lead_time"].where(rows["is_dc"]).ffill()[known.index].to_numpy()
    monthly = METHODS[name](units, np.ceil(lead_time / DAYS_A_MONTH).astype(int).clip(1))

    seen = [one.to_numpy() for _, one in orders["quantity"].groupby(pair)]
    rate = monthly / DAYS_A_MONTH / np.array([one.mean() for one in seen])
    rows.loc[known.index, "orders_per_day"] = rate
    rows.loc[known.index, "orders_a_year"] = rate * DAYS_A_YEAR
    if name == "Bootstrap":
        lists = [np.unique(_jittered(sizes), return_counts=True) for sizes in seen]
        for at, column in enumerate(("sizes", "weights")):
            values = [tuple(one[at].tolist()) for one in lists]
            rows.loc[known.index, column] = pd.Series(values, known.index)
    return portfolio.with_locations(rows, set(known["item"]))


def _means(units):
    """Each pair's mean units in a month with demand, and the mean months from one to the next."""
    sales = (units > 0).sum(axis=0)
    return units.sum(axis=0) / sales, len(units) / sales


def _jittered(sizes):
    """Willemain's 1 + int(x + z √x) for seven evenly spaced normal quantiles z, or x if below 1."""
    moved = 1 + np.floor(sizes + ndtri((np.arange(7)[:, None] + 0.5) / 7) * np.sqrt(sizes))
    return np.where(moved > 0, moved, sizes).astype(int).ravel()
