"""What a forecast is made from and what it gives, and the history taken at face value."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.demand.gaps import CountedDays
from planner.problems import Problem


@dataclass(frozen=True, eq=False)
class History:
    """The whole portfolio's past, whichever items are being planned.

    items:  `Dataset.items`
    pairs:  item, depot, past_orders: each pair with orders or a Stocking row, item by item
    orders: date, item, depot, quantity, and `pair`, the position in `pairs`. They are net of
            returns, in order of date, and from `start` to `end`, both included
    counted_days: for each of `pairs`, the days that Exclusions does not leave out
    """

    items: pd.DataFrame
    pairs: pd.DataFrame
    orders: pd.DataFrame
    start: date
    end: date
    counted_days: CountedDays

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1


@dataclass(frozen=True, eq=False)
class Estimate:
    """The demand to plan for, for each of the pairs that were asked for.

    A pair's sizes are never empty, and its weights need not sum to 1. `notes` is empty, or holds
    for each pair whole sentences or "". If `orders_per_day` holds a safety margin,
    `expected_per_day` is the rate without it, which the results show, and `units_per_day` the
    units that go with it.
    """

    orders_per_day: NDArray[np.float64]
    sizes: Sequence[Sequence[int]]
    weights: Sequence[Sequence[float]]
    notes: Sequence[str] = ()
    problems: Sequence[Problem] = ()
    expected_per_day: NDArray[np.float64] | None = None
    units_per_day: NDArray[np.float64] | None = None


def observed(history: History, wanted: NDArray[np.intp]) -> Estimate:
    """Each pair's own rate and sizes. `wanted` holds rising positions in `history.pairs`."""
    pair, quantity = history.orders["pair"].to_numpy(), history.orders["quantity"].to_numpy()
    chosen = np.zeros(len(history.pairs), bool)
    chosen[wanted] = True
    base = int(quantity.max(initial=0)) + 1
    keys, counts = np.unique((pair * base + quantity)[chosen[pair]], return_counts=True)
    bounds = [*np.searchsorted(keys, wanted * base).tolist(), len(keys)]
    sizes, weights = tuple((keys % base).tolist()), tuple(counts.tolist())
    days = history.counted_days.in_all[wanted].clip(1)
    return Estimate(
        history.pairs["past_orders"].to_numpy()[wanted] / days,
        [sizes[first:last] or (1,) for first, last in pairwise(bounds)],
        [weights[first:last] or (1,) for first, last in pairwise(bounds)],
    )
