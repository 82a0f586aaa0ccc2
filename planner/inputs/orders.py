"""Customer orders, net of their returns."""

from collections import defaultdict
from datetime import date

import numpy as np
import pandas as pd

from planner.inputs.raw import Mask


def net_orders(
    demand: pd.DataFrame, start: date | None = None, end: date | None = None
) -> pd.DataFrame:
    """The orders from `start` to `end`, both included, that no line up to `end` cancels."""
    lines = demand[within(demand, None, end)]
    standing = (lines["quantity"].to_numpy() > 0) & ~cancelled(lines)
    return lines[standing & within(lines, start, None)].reset_index(drop=True)


def within(demand: pd.DataFrame, start: date | None, end: date | None) -> Mask:
    days = demand["date"].to_numpy()
    return (days >= np.datetime64(start or date.min)) & (days <= np.datetime64(end or date.max))


def cancelled(demand: pd.DataFrame) -> Mask:
    """The lines that cancel each other.

    A negative line cancels the latest order of the same item, depot and size that is not later.
    """
    quantity = demand["quantity"].to_numpy()
    result = np.zeros(len(demand), bool)
    if not (returns := quantity < 0).any():
        return result
    key = pd.factorize(np.abs(quantity))[0]
    for name in ("item", "depot"):
        index, values = pd.factorize(demand[name])
        key = key * len(values) + index
    rows = np.flatnonzero(np.isin(key, key[returns]))
    rows = rows[np.lexsort((returns[rows], demand["date"].to_numpy()[rows]))]
    standing: dict[int, list[int]] = defaultdict(list)
    for row, group, is_return in zip(
        rows.tolist(), key[rows].tolist(), returns[rows].tolist(), strict=True
    ):
        if not is_return:
            standing[group].append(row)
        elif standing[group]:
            result[row] = result[standing[group].pop()] = True
    return result
