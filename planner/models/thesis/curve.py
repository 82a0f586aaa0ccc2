"""Total stock as a function of the DC's reorder point: algorithms 2 and 7."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.models.thesis.distributions import Floats, Integers
from planner.models.thesis.service import TOLERANCE
from planner.models.thesis.system import System

_ROWS_AT_ONCE = 256
"""Pairs of a DC reorder point and a depot in one calculation; it bounds the memory in use."""
_CHEAP_UNITS = 250
"""A calculation on tables with this many entries in all takes little longer than one on none."""


@dataclass(frozen=True, slots=True)
class Allocation:
    """The depots' least reorder points for one DC reorder point, and their service.

    `gaps` is how far each depot that relies on the DC falls short of its target.
    """

    reorder_points: Integers
    service: Floats
    gaps: Floats
    total_stock: int


class Curve:
    """Allocations by DC reorder point, each worked out once."""

    def __init__(self, system: System, relying_on_dc: Sequence[bool]) -> None:
        self._system = system
        self._relying = np.flatnonzero(relying_on_dc)
        self._known: dict[int, Allocation] = {}
        self._at_once = max(_ROWS_AT_ONCE // len(relying_on_dc), 1)
        entries = len(relying_on_dc) + len(system.locations.sizes) + 30 * system.daily.mean.sum()
        self._cheap = int(min(_CHEAP_UNITS / entries, self._at_once))

    def __getitem__(self, dc_point: int) -> Allocation:
        if dc_point not in self._known:
            self.prepare([dc_point])
        return self._known[dc_point]

    def suffices(self, dc_point: int) -> bool:
        """Whether the depots that rely on the DC meet their targets."""
        return not len(self._relying) or self[dc_point].gaps.max() <= 0

    def total(self, dc_point: int) -> float:
        """TS(R0), or infinity where the DC's reorder point does not suffice."""
        return self[dc_point].total_stock if self.suffices(dc_point) else math.inf

    def expect(self, low: int, high: int) -> None:
        """A search is about to bisect this range. If all of it comes cheap, do it in one go."""
        if high - low < self._cheap:
            self.prepare(range(low, high + 1))
        else:
            self.prepare([low, high])

    def prepare(self, dc_points: Iterable[int]) -> None:
        new = sorted(set(dc_points) - self._known.keys())
        for start in range(0, len(new), self._at_once):
            self._allocate(new[start : start + self._at_once])

    def _allocate(self, dc_points: list[int]) -> None:
        service = self._system.service(np.array(dc_points))
        points = service.least_points()
        levels = service.at(points)
        gaps = (self._system.locations.shares - TOLERANCE - levels)[:, self._relying]
        for row, stock in enumerate(points.sum(axis=1).tolist()):
            total = dc_points[row] + stock
            self._known[dc_points[row]] = Allocation(points[row], levels[row], gaps[row], total)
