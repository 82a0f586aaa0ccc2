"""The last purchase of a part that its supplier discontinues."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # it loads scipy.fft only when that is used

from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR
from planner.portfolio.goal import Goal
from planner.simulation.mechanism import Floats
from planner.workflows.stock.table import REVIEW_DAYS, Stock, named

_MOST_POINTS = 1 << 16


class LastBuy(NamedTuple):
    """One discontinued part, whose DC is at `place`.

    day:       the last day to order. It is negative if that has passed
    units:     what to buy; once the day has passed, what is lacking
    need:      the units that give the `target` from the stock date on, over the whole network
    left:      the units that can be expected to be left in the end

    Without a Needed until, `units` and `need` are 0, and `left` is NaN.
    """

    place: int
    day: float
    units: float
    need: float
    left: float
    target: float


class LifetimeDemand:
    """The demand over a long time: orders at a gamma distributed rate, with independent sizes.

    `orders` is their expected number, and `variation` the rate's squared coefficient of variation.
    Its distribution comes from the probability generating function, by a Fourier transform.
    """

    def __init__(self, orders: float, variation: float, sizes: Floats, weights: Floats) -> None:
        weights, variation = weights / weights.sum(), max(variation, 1e-9)
        mean = orders * sizes @ weights
        spread = math.sqrt(orders * sizes**2 @ weights + variation * mean**2)
        most = mean * (1 + 12 * variation) + 8 * spread + 4 * sizes.max()
        self._step = math.ceil(most / _MOST_POINTS)
        points = scipy.fft.next_fast_len(math.ceil(most / self._step) + 2, real=True)
        whole, part = np.divmod(sizes / self._step, 1)  # between two steps, in proportion
        steps = np.append(whole, whole + 1).astype(int)
        size = scipy.fft.rfft(
            np.bincount(steps, np.append(weights * (1 - part), weights * part), points)
        )
        rest = 1 - size
        total = np.exp(-np.log1p(variation * orders * rest) / variation)
        # The demand up to and including an order that is picked at random.
        is_whole = abs(rest) * orders < 1e-7
        met = size * np.where(is_whole, 1, (1 - total) / np.where(is_whole, 1, rest * orders))
        self._total, self._served = (
            scipy.fft.irfft(total, points),
            scipy.fft.irfft(met, points).cumsum(),
        )
        self._is_none = orders == 0

    def stock_for(self, target: float) -> float:
        """The least stock that fills this share of the orders."""
        if self._is_none:
            return 0.0
        return float(np.argmax(self._served >= target - 1e-9) * self._step)

    def left_of(self, stock: float) -> float:
        """The units of `stock` that can be expected to remain."""
        return float(self._total @ (stock - np.arange(len(self._total)) * self._step).clip(0))


def last_buys(data: Dataset, stock: Stock, log: Log) -> pd.DataFrame:
    """A row of `LastBuy` for each item that has a Last buy by, with its place as the index."""
    dcs = stock.rows[stock.rows["is_dc"]]
    for column, other, header in (
        ("last_buy_by", "needed_until", "Needed until"),
        ("needed_until", "last_buy_by", "Last buy by"),
    ):
        if len(lone := dcs[dcs[column].notna() & dcs[other].isna()]):
            log.warn(
                f"no last buy is worked out for {named(lone['item'])}; fill in {header}",
                *data.place("Items", other, int(lone["row"].iloc[0])),
            )
    buys = pd.DataFrame(_last_buys(data, stock), columns=LastBuy._fields).astype(float)
    buys = buys.astype({"place": "int64"}).set_index("place", drop=False).rename_axis(None)
    if len(late := buys[(buys["day"] < 0) & (buys["units"] > 0)]):
        log.warn(
            f"Last buy by has passed for {named(stock.at('item', late['place']))}, and the stock "
            f"is {late['units'].sum():,.0f} units short of the target up to Needed until; look "
            "for another source or a successor",
            data.sheet_name("Items"),
        )
    return buys


def _last_buys(data: Dataset, stock: Stock) -> Iterator[LastBuy]:
    rows, settings = stock.rows, stock.settings
    dcs = rows[rows["is_dc"] & rows["last_buy_by"].notna()]
    if dcs.empty:
        return
    terms = data.items.set_index("item").loc[dcs["item"], ["minimum_order", "order_multiple"]]
    demand, goal = stock.expected_demand, Goal.of(settings)
    bounds = demand.limits.searchsorted(np.arange(len(rows) + 1), "right")
    chances = np.diff(demand.limits, prepend=0) * demand.orders_per_day.repeat(np.diff(bounds))
    ends = rows["dc"].searchsorted(dcs.index, "right")
    position = stock.by_item(rows["shelf"] + rows["coming"] - rows["held"])
    usual = stock.by_item(rows["reorder_point"] + (rows["order_quantity"] + 1) / 2)
    strictest = rows["share"].where(rows["has_target"]).groupby(rows["dc"]).max()
    targets = strictest.fillna(goal.target if goal.is_shared else settings.fill_rate_target)
    planned = dict(list(stock.planned.groupby(stock.at("dc", stock.planned["place"]))))

    for place, end, (least, multiple) in zip(dcs.index, ends, terms.to_numpy(), strict=True):
        day, until = (
            (dcs.at[place, name] - stock.date) / pd.Timedelta(days=1)
            for name in ("last_buy_by", "needed_until")
        )
        if pd.isna(until):
            yield LastBuy(place, day, 0.0, 0.0, math.nan, targets[place])
            continue
        own = slice(bounds[place], bounds[end])
        rate, variation = chances[own].sum(), rows.at[place, "variation"]
        sizes = demand.sizes[own].astype(float), chances[own] + (rate == 0)
        work = planned.get(place, stock.planned[:0])
        known = work["units"].sum()
        ahead = LifetimeDemand(rate * max(until + 1, 0), variation, *sizes)
        need = ahead.stock_for(targets[place]) + known
        there, lacking = position[place], need - position[place]
        if day > REVIEW_DAYS:  # until then the reorder points keep the stock at its usual level
            known = work["units"][work["day"] > day].sum()
            used = rows.at[place, "units_a_year"] * day / DAYS_A_YEAR + work["units"].sum() - known
            there = max(there - used, usual[place])
            ahead = LifetimeDemand(rate * max(until + 1 - day, 0), variation, *sizes)
            lacking = min(lacking, ahead.stock_for(targets[place]) + known - there)
        units = max(math.ceil(lacking - 1e-6), 0)
        if units and day >= 0:
            lot = multiple if multiple > 0 else 1
            units = math.ceil(np.fmax(units, least) / lot) * lot
        left = ahead.left_of(there + units * (day >= 0) - known)
        yield LastBuy(place, day, units, need, left, targets[place])
