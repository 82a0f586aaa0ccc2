"""Customer orders, net of their returns."""

from bisect import insort
from collections import defaultdict
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.raw import Mask

RETURN_DAYS = 180
"""A return that is not of a whole order is taken off orders that are at most this old."""
_RECENT, _OLD = 7, 30
_MOST_ORDERS = 100


class Netted(NamedTuple):
    """`left` is each line's quantity after the returns: 0 for a return that found its order.

    `is_whole` marks the returns that cancel an order of just their size.
    """

    left: NDArray[np.float64]
    is_whole: Mask


def net_orders(
    demand: pd.DataFrame, start: date | None = None, end: date | None = None
) -> pd.DataFrame:
    """The orders from `start` to `end`, both included, less the returns up to `end`."""
    lines = demand[within(demand, None, end)]
    if (lines["quantity"].to_numpy() < 0).any():  # else the result shares the memory of `demand`
        lines = lines.assign(quantity=after_returns(lines).left)
    is_order = (lines["quantity"].to_numpy() > 0) & within(lines, start, None)
    return lines[is_order].reset_index(drop=True)


def within(demand: pd.DataFrame, start: date | None, end: date | None) -> Mask:
    days = demand["date"].to_numpy()
    return (days >= np.datetime64(start or date.min)) & (days <= np.datetime64(end or date.max))


def after_returns(demand: pd.DataFrame) -> Netted:
    """Takes each negative line off orders of its item and depot that are not later.

    It cancels the latest order of its size. Without one, it reduces the latest larger order, or
    else several of the latest. A larger order of the last week goes before one of its own size that
    is over a month old.
    """
    left = demand["quantity"].to_numpy().copy()
    is_whole, returns = np.zeros(len(left), bool), left < 0
    if not returns.any():
        return Netted(left, is_whole)
    depot, names = pd.factorize(demand["depot"])
    key = pd.factorize(demand["item"])[0] * len(names) + depot
    days = demand["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    last_return = np.full(key.max() + 1, np.iinfo(np.int64).min)
    np.maximum.at(last_return, key[returns], days[returns])
    rows = np.flatnonzero(days <= last_return[key])
    rows = rows[np.lexsort((returns[rows], days[rows], key[rows]))]
    for group in np.split(rows, np.flatnonzero(np.diff(key[rows])) + 1):
        left[group], is_whole[group] = _net(left[group].tolist(), days[group].tolist())
    return Netted(left, is_whole)


def _net(left: list[float], days: list[int]) -> tuple[list[float], list[bool]]:
    """`after_returns` for the lines of one item at one depot, in order of time."""
    is_whole = [False] * len(left)
    of_size: dict[float, list[int]] = defaultdict(list)
    for at, quantity in enumerate(left):
        if quantity >= 0:
            of_size[quantity].append(at)
            continue
        size, today, equal = -quantity, days[at], of_size[-quantity]
        while equal and left[equal[-1]] != size:
            equal.pop()
        chosen = equal[-1:]
        if not chosen or today - days[chosen[0]] > _OLD:
            latest = range(at - 1, max(at - _MOST_ORDERS, 0) - 1, -1)
            age = _RECENT if chosen else RETURN_DAYS
            recent = [order for order in latest if left[order] > 0 and today - days[order] <= age]
            chosen = [order for order in recent if left[order] >= size][:1] or chosen or recent
        if sum(left[order] for order in chosen) < size:
            continue
        left[at], is_whole[at] = 0, left[chosen[0]] == size
        for order in chosen:
            taken = min(size, left[order])
            left[order], size = left[order] - taken, size - taken
            if taken and left[order]:
                insort(of_size[left[order]], order)
    return left, is_whole
