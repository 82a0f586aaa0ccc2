"""A location's service at a reorder point, and the least reorder point that meets its target."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from planner.models.thesis.demand_table import SHIFT, DemandTable
from planner.models.thesis.distributions import Floats, Integers, gamma_ceiling
from planner.network import Depot

TOLERANCE = 1e-9
"""Rounding error must not turn 19 orders out of 20 into less than 95%."""

InTime = Callable[[Integers], Floats]
"""For given reorder points, the share of waiting customers who are still served in time."""


@dataclass(frozen=True)
class Locations:
    """Stock points as arrays. Each may take reorder points from its `least` to its `most`.

    The order sizes of all stand in one list, and `owners` says whose each is.
    """

    quantities: Integers
    shares: Floats
    least: Integers
    most: Integers
    sizes: Integers
    weights: Floats
    owners: Integers

    @classmethod
    def of(cls, depots: Sequence[Depot], ranges: Sequence[tuple[int, int]]) -> "Locations":
        return cls(
            np.array([depot.order_quantity for depot in depots]),
            np.array([depot.target.share for depot in depots]),
            np.array([least for least, _ in ranges]),
            np.array([most for _, most in ranges]),
            np.array([size for depot in depots for size in depot.sizes]),
            np.array([weight for depot in depots for weight in depot.weights]),
            np.array([number for number, depot in enumerate(depots) for _ in depot.sizes]),
        )


class Service:
    """The service of `locations` whose lead time demand is gamma, with this mean and variance.

    All arrays have a row for each case (a DC reorder point) and a column for each location.
    """

    def __init__(
        self, locations: Locations, mean: Floats, variance: Floats, in_time: InTime | None = None
    ) -> None:
        self._locations, self._in_time = locations, in_time
        self._starts = np.searchsorted(locations.owners, np.arange(mean.shape[1]))
        self._rows = np.arange(mean.size).reshape(mean.shape)[:, locations.owners]
        demand = np.ceil(gamma_ceiling(mean, variance, 1 - locations.shares)).astype(np.int64)
        enough = demand + np.maximum.reduceat(locations.sizes, self._starts) - 1
        self._enough = np.minimum(np.maximum(enough, locations.least), locations.most)
        reach = self._enough + locations.quantities
        self._table = DemandTable(mean.ravel(), variance.ravel(), SHIFT, reach.ravel())

    def waiting(self, points: Integers) -> Floats:
        """ρ of (34) and (36), which is 1 less the fill rate β of (11) and (13)."""
        locations = self._locations
        low = points[:, locations.owners] + 1 - locations.sizes
        high = low + locations.quantities[locations.owners]
        short = self._table.summed(self._rows, high) - self._table.summed(self._rows, low)
        total = np.add.reduceat(short * locations.weights, self._starts, axis=1)
        return total / locations.quantities

    def at(self, points: Integers) -> Floats:
        """The fill rate, or the left side of the wait time condition (35) or (37)."""
        late = self.waiting(points)
        return 1 - (late * (1 - self._in_time(points)) if self._in_time else late)

    def least_points(self) -> Integers:
        """Algorithms 1, 6 and 8: the least reorder points that meet the targets, by bisection."""
        high = self._enough
        low = np.broadcast_to(self._locations.least, high.shape)
        needed = self._locations.shares - TOLERANCE
        for _ in range(int((high - low).max()).bit_length()):
            middle = (low + high) // 2
            met = self.at(middle) >= needed
            high = np.where(met, middle, high)
            low = np.where(met, low, np.minimum(middle + 1, high))
        return high
