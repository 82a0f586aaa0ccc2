"""What a forecast is made from and what it gives, and the history taken at face value."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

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
    first, end = keys.searchsorted([wanted * base, (wanted + 1) * base])
    sizes, weights = (as_tuples(values, first, end, (1,)) for values in (keys % base, counts))
    days = history.counted_days.in_all[wanted].clip(1)
    return Estimate(history.pairs["past_orders"].to_numpy()[wanted] / days, sizes, weights)


def as_tuples(
    values: np.ndarray, first: np.ndarray, end: np.ndarray, if_empty: tuple[Any, ...] = ()
) -> list[tuple[Any, ...]]:
    """The runs of `values` from each `first` to its `end`. Equal runs are one object."""
    whole = tuple(values.tolist())
    known: dict[tuple[Any, ...], tuple[Any, ...]] = {(): if_empty}
    runs = map(whole.__getitem__, map(slice, first.tolist(), end.tolist()))
    return [known.setdefault(run, run) for run in runs]
