"""Axsäter's delay at the DC, the same for all depots (appendix A). Fill rate depots use it."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from planner.models.thesis.batches import DailyDemand
from planner.models.thesis.distributions import (
    LEAST_VARIANCE,
    NEGLIGIBLE,
    Floats,
    Integers,
    normal_loss,
    second_normal_loss,
)

_BATCHES = np.arange(-9, 11)[:, None]


class CommonDelay:
    """The wait W at a DC whose lead time demand is normal."""

    def __init__(self, daily: DailyDemand, lead_time: float, dc_quantity: int) -> None:
        self._rate = float(daily.mean.sum())
        self._mean = self._rate * lead_time
        self._sd = math.sqrt(normal_order_variance(daily, lead_time))
        self._lot = math.gcd(*daily.quantities.tolist())
        self._quantity = dc_quantity

    def moments(self, dc_points: Integers) -> tuple[Floats, Floats]:
        """E[W] by (49) and Var[W] by (54), (55), (58) and (59), for each DC reorder point."""
        backorders, waiting = self._shortage(dc_points)
        mean = np.maximum(backorders, 0) / self._rate
        waiting = np.minimum(np.maximum(waiting, NEGLIGIBLE), 1 - NEGLIGIBLE)
        alpha = -ndtri(waiting)
        sd = mean / normal_loss(alpha)
        return mean, np.maximum(sd**2 * waiting - alpha * sd * mean - mean**2, 0)

    def _shortage(self, dc_points: Integers) -> tuple[Floats, Floats]:
        """E[IL0]⁻ by (50) or (51), and Pr(W > 0) by (56) or (57)."""
        top = (dc_points + self._quantity - self._mean) / self._sd
        if self._lot == self._quantity:
            return self._sd * normal_loss(top), ndtr(-top)
        bottom = (dc_points + self._lot - self._mean) / self._sd
        factor = self._sd / (self._quantity - self._lot)
        backorders = self._sd * factor * (second_normal_loss(bottom) - second_normal_loss(top))
        return backorders, factor * (normal_loss(bottom) - normal_loss(top))


def normal_order_variance(daily: DailyDemand, lead_time: float) -> float:
    """(52) and (53): the variance of all depots' orders, if their demand is normal.

    Once the SD passes the order quantity, the sum over k equals σ²L0 + Q²/6 to nine digits.
    """
    quantities = daily.quantities.astype(float)
    sd = np.sqrt(np.maximum(daily.variance * lead_time, LEAST_VARIANCE))
    distances = _BATCHES * quantities - (daily.mean * lead_time) % quantities
    # G(z) and G(-z) differ by a straight line, which (53) cancels: use the side with small values.
    near = np.abs(distances)
    losses = [normal_loss((near + step * quantities) / sd) for step in (-1, 0, 1)]
    chances = sd / quantities * (losses[0] - 2 * losses[1] + losses[2])
    summed = (distances**2 * chances).sum(axis=0)
    return max(np.where(sd > quantities, sd**2 + quantities**2 / 6, summed).sum(), LEAST_VARIANCE)
