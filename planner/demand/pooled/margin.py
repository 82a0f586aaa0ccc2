"""The steady Poisson rate to plan on, for demand that is uncertain, clustered or regular."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from planner.demand.past import Floats, Past, firsts
from planner.demand.pooled.parts import Parts
from planner.demand.pooled.sizes import WIDTH, Sizes
from planner.network import DAYS_A_YEAR
from planner.settings import Settings

LEAST_FACTOR = 0.02
"""However regular the orders, the rate to plan on is at least this share of the expected one."""


class LeadTimeDemand(NamedTuple):
    """The moments of each item's demand in the coming lead time, from which the margin follows.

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


def margin(demand: LeadTimeDemand, target: Floats) -> Floats:
    """The factor on the expected rate with which Poisson orders need as much stock as `demand`.

    An order is in time if the stock covers it and the orders in the lead time before it. More
    customers come when the rate is high, so on average they meet `1 + variation` times the mean.
    The factor gives that total the same mean plus z standard deviations, where z belongs to the
    target.
    """
    met = demand.orders * (1 + demand.variation) * demand.clustering
    clustered = met**2 * (1 - 1 / demand.clustering.clip(1))
    # Where an order seldom meets another, it is chance whether it does, however regular they are.
    variance = met * demand.dispersion.clip(1 - 2 * met, 1) + met * demand.size_variation
    variance += np.maximum(met * (demand.dispersion - 1), clustered)
    variance += met**2 * demand.variation / (1 + demand.variation)
    variance += met * (met + 1) * demand.size_drift
    fixed, each = demand.size_variation + demand.lot**2 / 12, 1 + demand.size_variation
    z = ndtri(np.maximum(target, 0.5))
    level = met + z * np.sqrt(fixed + variance)
    # Several regular orders lack Poisson's skew, which adds this to a quantile.
    level -= (z**2 - 1).clip(0, 3) / 6 * (1 - demand.dispersion).clip(0) * (met - 0.5).clip(0, 1)
    # Poisson orders with mean m reach m + z √(fixed + m · each). Solve for that root.
    half = z * each / 2
    root = np.sqrt(half**2 + fixed + each * level) - half
    return ((root**2 - fixed) / each / demand.orders.clip(1e-12)).clip(LEAST_FACTOR)


def shared_out(factor: Floats, known_share: Floats) -> Floats:
    """An item's margin as two rows of factors: at the depots that have sold it, and elsewhere.

    The DC gets the same load either way. A rate that is higher than it seems shows first where the
    orders have come, so those depots take the margin, up to three times the item's factor.
    """
    moved = np.minimum((factor - 1).clip(0) * (1 - known_share), 2 * factor * known_share).clip(0)
    shares = np.array([known_share, 1 - known_share]).clip(1e-9)
    return factor + np.array([moved, -moved]) / shares


class SizeSpread(NamedTuple):
    """For each item that has had orders: its mean size, and the two figures of `LeadTimeDemand`."""

    mean: Floats
    variation: Floats
    drift: Floats


def size_spread(sizes: Sizes, whole: Past) -> SizeSpread:
    """The curve stands in for the spread of a few orders.

    Drift counts only beyond chance. It is read from all of `whole`, outdated sizes included.
    It is doubled, as a level that wanders goes on to move further from its past mean.
    """
    past, elsewhere = sizes.past, slice(len(sizes.past.item), None)
    units, count = past.pair_sum(past.size), past.item_sum(past.counts).clip(1)
    mean = (past.item_sum(units) / count).clip(1)
    squares = past.item_sum(past.pair_sum(past.size.astype(float) ** 2)) / mean**2 - count
    of_curve = (sizes.mixture.scale[elsewhere] / WIDTH) ** 2 * (sizes.mixture.curve[elsewhere] > 0)
    variation = (squares.clip(0) + 2 * of_curve) / (count + 1)

    away = whole.size / (whole.pair_sum(whole.size) / whole.counts)[whole.pair] - 1
    products = whole.item_sum(whole.pair_sum(away * np.roll(away, 1) * ~firsts(whole.pair)))
    count = whole.item_sum(whole.counts).clip(1)
    by_chance = 1.5 * whole.item_sum(whole.pair_sum(away**2)) / np.sqrt(count)
    return SizeSpread(mean, variation, 2 * (products - by_chance).clip(0) / count)


def lots(parts: Parts, units_a_day: Floats, settings: Settings) -> Floats:
    """About how many units beyond the first the DC orders at a time.

    Under the rule `best` it is the textbook EOQ too, so that applying a quantity moves no margin.
    """
    if settings.order_quantity_rule not in ("EOQ", "best"):
        return parts.order_quantity - 1
    holding = settings.holding_cost_rate * parts.price
    priced = holding > 0
    squared = 2 * units_a_day * DAYS_A_YEAR * settings.order_cost / np.where(priced, holding, 1)
    return (np.where(priced, np.sqrt(squared), parts.order_quantity) - 1).clip(0)
