"""The days that count for each item and depot: all, but for those that Exclusions leaves out."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class CountedDays:
    """For each of some pairs, the days of the history on which an order would have been counted.

    Pairs with the same gaps share a `pattern`, which is a row of `totals`. That row holds the
    number of counted days before each day of the history, and last the number in all of it.
    """

    totals: NDArray[np.int32]
    pattern: NDArray[np.intp]

    def before(self, day: ArrayLike) -> NDArray[np.int32]:
        """Each pair's counted days before this day, or before its own if each is given one."""
        return self.totals[self.pattern, np.asarray(day)]

    @property
    def in_all(self) -> NDArray[np.int32]:
        return self.before(-1)

    def take(self, pairs: NDArray[np.intp]) -> "CountedDays":
        return CountedDays(self.totals, self.pattern[pairs])


def counted_days(gaps: pd.DataFrame, pairs: pd.DataFrame, start: date, end: date) -> CountedDays:
    """`gaps` is `Dataset.gaps`. `pairs` has an item and a depot, where "" stands for no one."""
    days = (end - start).days + 1
    first, last = (
        (gaps[name].to_numpy("datetime64[D]") - np.datetime64(start)).astype(int)
        for name in ("start", "end")
    )
    periods: dict[tuple[str, str], list[slice]] = {}
    for item, depot, one, other in zip(gaps["item"], gaps["depot"], first, last, strict=True):
        periods.setdefault((item, depot), []).append(slice(max(one, 0), max(other + 1, 0)))
    (item, items), (depot, depots) = (
        pd.factorize(pairs[name].where(pairs[name].isin(gaps[name]), ""))
        for name in ("item", "depot")
    )
    pattern, keys = pd.factorize(item * len(depots) + depot)
    counts = np.ones((len(keys), days + 1), bool)
    counts[:, 0] = False
    for row, key in enumerate(keys.tolist()):
        names = items[key // len(depots)], depots[key % len(depots)]
        for place in {names, (names[0], ""), ("", names[1]), ("", "")}:
            for period in periods.get(place, ()):
                counts[row, 1:][period] = False
    return CountedDays(counts.cumsum(axis=1, dtype=np.int32), pattern)
