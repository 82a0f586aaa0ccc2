"""The steady Poisson rate to plan on, for demand that is uncertain, clustered or regular."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from planner.demand.past import Floats

LEAST_FACTOR = 0.1
"""However regular the orders, the rate to plan on is at least this share of the expected one."""


class Outline(NamedTuple):
    """What the margin needs to know of each item's demand in the coming lead time.

    orders:          the expected number
    variation:       the squared coefficient of variation of the rate
    clustering, dispersion:  see `spacing`
    size_variation:  the squared coefficient of variation of an order's size
    size_drift:      the part of that which successive orders share
    lot:             the DC's order quantity, in orders of the mean size
    """

    orders: Floats
    variation: Floats
    clustering: Floats
    dispersion: Floats
    size_variation: Floats
    size_drift: Floats
    lot: Floats


def margin(demand: Outline, target: Floats) -> Floats:
    """The factor on the expected rate with which Poisson orders need as much stock as `demand`.

    An order is in time if the stock covers it and the orders in the lead time before it. More
    customers come when the rate is high, so on average they meet `1 + variation` times the mean.
    The factor gives that total the same mean plus z standard deviations, where z belongs to the
    target.
    """
    met = demand.orders * (1 + demand.variation) * demand.clustering
    clustered = met**2 * (1 - 1 / demand.clustering.clip(1))
    variance = met * np.minimum(demand.dispersion, 1) + met * demand.size_variation
    variance += np.maximum(met * (demand.dispersion - 1), clustered)
    variance += met**2 * demand.variation / (1 + demand.variation)
    variance += met * (met + 1) * demand.size_drift
    fixed, each = demand.size_variation + demand.lot**2 / 12, 1 + demand.size_variation
    z = ndtri(np.maximum(target, 0.5))
    level = met + z * np.sqrt(fixed + variance)
    # Poisson orders with mean m reach m + z √(fixed + m · each). Solve for that root.
    half = z * each / 2
    root = np.sqrt(half**2 + fixed + each * level) - half
    return ((root**2 - fixed) / each / demand.orders.clip(1e-12)).clip(LEAST_FACTOR)
