"""Berling and Farvid's delay at the DC, one for each depot (section 4.2.1).

Wait time depots use it. Arrays have a row for each DC reorder point and a column for each depot.
"""

import numpy as np

from planner.models.thesis.batches import LARGE_QUANTITY, DailyDemand, PeriodDemand
from planner.models.thesis.demand_table import SHIFT, DemandTable
from planner.models.thesis.distributions import Floats, Integers
from planner.models.thesis.formulas import Published


class DepotDelay:
    """The delay Δj of a batch from each of the depots `chosen`. The lead time is constant."""

    def __init__(
        self,
        daily: DailyDemand,
        demand: PeriodDemand,
        chosen: Integers,
        lead_time: float,
        dc_quantity: int,
        formulas: Published,
    ) -> None:
        self._daily = DailyDemand(
            daily.mean[chosen], daily.variance[chosen], daily.quantities[chosen]
        )
        self._total_rate = float(daily.mean.sum())
        self._lead_time, self._dc_quantity, self._formulas = lead_time, dc_quantity, formulas
        mean, variance = excess_demand(daily, demand, lead_time)
        self._excess, self._mass = DemandTable(mean[chosen], variance[chosen], SHIFT).distribution()

    def moments(self, dc_points: Integers) -> tuple[Floats, Floats]:
        """E[Δj] and Var[Δj] by (23) to (30). In cases 1 and 2 some of the three sums are empty."""
        lowest = dc_points[:, None] + 1
        highest = dc_points[:, None] + self._dc_quantity
        full = self._formulas.full_waits(self._daily.quantities, lowest, highest)
        part, part_squared = self._part_waits(lowest, highest)
        longer, longer_squared = self._longer_waits(dc_points)
        mean = (self._lead_time * (full + part) + longer) / self._dc_quantity
        second = (self._lead_time**2 * (full + part_squared) + longer_squared) / self._dc_quantity
        return mean, np.maximum(self._formulas.delay_variance(mean, second), 0)

    def _part_waits(self, lowest: Integers, highest: Integers) -> tuple[Floats, Floats]:
        """The sums over x and ζ: positions that cover the batch, unless other demand came first.

        For each ζ the shortfalls ζ - (x - Qj) are consecutive numbers, summed in closed form.
        """
        least_spare = np.maximum(lowest - self._daily.quantities, 0)[..., None]
        most_spare = (highest - self._daily.quantities)[..., None]
        largest = self._excess - least_spare
        count = np.maximum(largest - np.maximum(self._excess - most_spare, 1) + 1, 0)
        middle = largest - (count - 1) / 2
        excess = np.maximum(self._excess, 1)
        weight = count * (self._mass / excess)
        squares = (middle**2 + np.maximum(count**2 - 1, 0) / 12) / excess
        return (weight * middle).sum(axis=-1), (weight * squares).sum(axis=-1)

    def _longer_waits(self, dc_points: Integers) -> tuple[Floats, Floats]:
        """The sums over y in (27) and (28), in days: the DC has yet to order from its supplier."""
        shape = (len(dc_points), len(self._daily.mean))
        total, squared = np.zeros(shape), np.zeros(shape)
        below = dc_points < -1
        if below.any():
            count = -1.0 - dc_points[below, None]
            rate = self._backlog_rate(dc_points[below])
            middle = self._lead_time + (count + 1) / 2 / rate
            total[below] = count * middle
            squared[below] = count * (middle**2 + (count**2 - 1) / 12 / rate**2)
        return total, squared

    def _backlog_rate(self, dc_points: Integers) -> Floats:
        """μ0j / L0 by (29): the DC's demand a day over the time τ before it orders."""
        days = -dc_points / 2 / self._total_rate
        own = PeriodDemand(self._daily, days).ordered().mean / days[:, None]
        others = np.maximum(self._total_rate - self._daily.mean, 0)
        return self._formulas.backlog_rate(own + others, self._lead_time)


def excess_demand(
    daily: DailyDemand, demand: PeriodDemand, lead_time: float
) -> tuple[Floats, Floats]:
    """(20) and (21): the mean and variance of ζ, the DC's demand besides each depot's batch."""
    ordered = demand.ordered()
    expected = daily.mean * lead_time
    deviation = ordered.deviation(expected)[0]
    own_mean, own_variance = ordered.mean[0], ordered.variance[0]
    large = daily.quantities > LARGE_QUANTITY
    if large.any():
        after = demand.ordered_after_batch()
        own_mean = np.where(large, after.mean[0], own_mean)
        own_variance = np.where(large, after.variance[0], own_variance)
    return expected.sum() - expected + own_mean, deviation.sum() - deviation + own_variance
