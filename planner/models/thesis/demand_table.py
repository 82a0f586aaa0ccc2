"""Gamma demand in whole units (section 4.4.2), tabulated for many distributions at once."""

import math
from functools import cached_property

import numpy as np

from planner.models.thesis.distributions import Floats, Integers, gamma_cdf, gamma_ceiling
from planner.problems import ItemError

SHIFT = 0.4
"""1 - α in (46): Pr(D ≤ x) is the gamma distribution's value at x + SHIFT."""
TAIL = 1e-9
"""The probability left out at each end."""
MOST_UNITS = 1e14

# Each of the first 256 units has an entry. After that the steps grow with the distance, so that
# a demand of millions needs a thousand entries or two.
_GRID = np.r_[np.arange(256), np.round(256 * (1 + 1 / 128) ** np.arange(3500))].astype(np.int64)
_STEPS = np.diff(_GRID)


class DemandTable:
    """Pr(D > x) at whole x, with a row for each `mean` and `variance`.

    `reach` is the largest x that will be asked for: the rest of the tail is not computed.
    """

    def __init__(
        self, mean: Floats, variance: Floats, shift: float, reach: Integers | None = None
    ) -> None:
        last = gamma_ceiling(mean, variance, TAIL)
        if not last.max() < MOST_UNITS:
            raise ItemError("its demand is too large to plan; check its quantities and lead times")
        if reach is not None:
            last = np.minimum(last, reach)
        spread = np.sqrt(-2 * math.log(TAIL) * variance)
        self._first = np.maximum(mean - spread - 1, 0).astype(np.int64)
        counts = np.searchsorted(_GRID, last - self._first) + 1
        self._width = int(counts.max()) + 1
        rows, columns = np.nonzero(np.arange(self._width) < counts[:, None])
        units = self._first[rows] + _GRID[columns] + shift
        self._above = np.zeros((len(mean), self._width))
        self._above[rows, columns] = 1 - gamma_cdf(units, mean[rows], variance[rows])

    def distribution(self) -> tuple[Floats, Floats]:
        """Each row's values of D and their probabilities. A wide step has its middle as value."""
        middles = np.zeros(self._width)
        middles[1:] = _GRID[1 : self._width] - (_STEPS[: self._width - 1] - 1) / 2
        mass = -self._above
        mass[:, 0] += 1
        mass[:, 1:] += self._above[:, :-1]
        return self._first[:, None] + middles, mass

    def summed(self, rows: Integers, ends: Integers) -> Floats:
        """The sum of Pr(D > x) over all x below `ends`, less a constant for each row."""
        distance = ends - self._first[rows]
        inside = np.minimum(np.maximum(distance, 0), _GRID[self._width - 1])
        before = np.minimum(distance, 0)
        if _GRID[self._width - 1] == self._width - 1:
            return self._sums[rows, inside] + before
        column = np.minimum(np.searchsorted(_GRID, inside, side="right"), self._width - 1) - 1
        start, end = self._above[rows, column], self._above[rows, column + 1]
        part = _sum_of_line(start, end, _STEPS[column], inside - _GRID[column])
        return self._sums[rows, column] + part + before

    @cached_property
    def _sums(self) -> Floats:
        steps = _STEPS[: self._width - 1]
        sums = np.zeros_like(self._above)
        sums[:, 1:] = _sum_of_line(self._above[:, :-1], self._above[:, 1:], steps, steps)
        return sums.cumsum(axis=1)


def _sum_of_line(start: Floats, end: Floats, step: Integers, count: Integers) -> Floats:
    """The sum of the first `count` values on a line that goes from `start` to `end` in `step`."""
    return count * (start + (end - start) * ((count - 1) / (2 * step)))
