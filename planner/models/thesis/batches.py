"""What the depots order from the DC in a period: (1) to (5), (18), (19) and (22)."""

from dataclasses import dataclass

import numpy as np

from planner.models.thesis.demand_table import DemandTable
from planner.models.thesis.distributions import Floats, Integers, gamma_nodes

LARGE_QUANTITY = 10
"""A depot whose order quantity is above this uses (22) for its own share of ζ."""
_LEAD_TIME_NODES = 12


@dataclass(frozen=True)
class DailyDemand:
    """Each depot's μ, σ² and Q."""

    mean: Floats
    variance: Floats
    quantities: Integers


@dataclass(frozen=True)
class Ordered:
    """The mean and variance of the units kQ that each depot orders, with k distributed as (3)."""

    mean: Floats
    variance: Floats

    def deviation(self, centre: Floats) -> Floats:
        """The mean squared distance from `centre`: each depot's term of (5) and (19)."""
        return self.variance + (self.mean - centre) ** 2


class PeriodDemand:
    """The depots' demand, rounded up to whole units as in (1), over periods of these `days`.

    Results have a row for each period and a column for each depot.
    """

    def __init__(self, daily: DailyDemand, days: Floats, days_variance: float = 0.0) -> None:
        mean = days[:, None] * daily.mean
        variance = days[:, None] * daily.variance + days_variance * daily.mean**2
        units, mass = DemandTable(mean.ravel(), variance.ravel(), shift=0).distribution()
        self._units, self._mass = units.reshape(*mean.shape, -1), mass.reshape(*mean.shape, -1)
        self._quantities = daily.quantities[:, None]

    def ordered(self) -> Ordered:
        """By (1): with a uniform position, demand is rounded up or down to batches without bias."""
        rest = self._units % self._quantities
        return self._moments(self._units, rest * (self._quantities - rest))

    def ordered_after_batch(self) -> Ordered:
        """By (22): the depot has just ordered, so a whole batch must be sold before the next."""
        batches = np.maximum(np.ceil(self._units / self._quantities) - 1, 0)
        return self._moments(batches * self._quantities, 0.0)

    def _moments(self, units: Floats, rounding: Floats | float) -> Ordered:
        mean = (self._mass * units).sum(axis=-1)
        squares = (units - mean[..., None]) ** 2 + rounding
        return Ordered(mean, (self._mass * squares).sum(axis=-1))


def ordered_in_random_time(daily: DailyDemand, mean: float, sd: float) -> Ordered:
    """(2): what each depot orders in a gamma lead time.

    The integral is taken by quadrature. Demand with no variance would make that a sum of steps,
    but then it is a multiple of the lead time, and so itself a gamma variable.
    """
    days, weights = gamma_nodes(mean, sd, _LEAD_TIME_NODES)
    given = PeriodDemand(daily, days).ordered()
    mixed_mean = weights @ given.mean
    mixed_variance = weights @ given.deviation(mixed_mean)
    scaled = PeriodDemand(daily, np.array([mean]), sd**2).ordered()
    steady = daily.variance < 1e-12 * daily.mean
    return Ordered(
        np.where(steady, scaled.mean, mixed_mean), np.where(steady, scaled.variance, mixed_variance)
    )
