"""How far the tables must reach, from tail bounds on compound Poisson demand."""

import numpy as np

from planner.models.exact.arrays import Floats, Ints, starts
from planner.models.exact.batch import Batch
from planner.models.exact.quadrature import ERRATIC, horizon_of, longest_lead_time
from planner.network import NO_STOCK

NEGLIGIBLE = 15.0
"""A bound of exp(-15) = 3e-7 on a tail; the true tail is some ten times smaller."""
_NEGLIGIBLE_IF_ERRATIC = 11.0  # the bound is for the longest lead time, which is itself rare
_OUTSIDE = 16.0  # as NEGLIGIBLE, for a bound that is nearly reached at every time
_SLOPES = np.repeat([-1.0, 1.0], 16)
_SLOPE_STEPS = np.tile(np.linspace(0, 1, 16), 2)


def most_demand(mean: Floats, variance: Floats, largest: Ints, rarity: Floats | float) -> Ints:
    """Demand exceeds this with probability below exp(-rarity), by Bennett's inequality."""
    jumps = np.maximum(variance / np.square(largest, dtype=float), 1e-12)
    goal = rarity / jumps
    excess = np.sqrt(2 * goal) + goal / 3  # Bernstein's bound; Newton's steps stay above the root
    for _ in range(3):
        excess = (goal + excess) / np.log1p(excess) - 1
    return _whole(mean + excess * jumps * largest)


def least_demand(mean: Floats, variance: Floats, rarity: Floats | float) -> Ints:
    """Demand is below this with probability under exp(-rarity): its lower tail is sub-Gaussian."""
    return _whole(np.maximum(mean - np.sqrt(2 * rarity * variance), 0))


def order_ranges(batch: Batch, pairs: Ints, left_out: Ints, times: Floats) -> tuple[Ints, Ints]:
    """The least and the most units that an item's `pairs` order in each of `times`.

    The rows leave out one pair each, at the positions `left_out`, and a last row leaves out none.
    These are Chernoff's bounds. A depot's orders are its demand rounded to whole lots at random.
    That spreads them less than rounding each customer's order would, and by no more than
    Hoeffding's lemma allows for one rounding.
    """
    counts, quantity = batch.size_count[pairs], batch.quantity[pairs]
    entries = slice(batch.size_first[pairs[0]], batch.size_first[pairs[0]] + counts.sum())
    sizes, lots = batch.sizes[entries, None], quantity.repeat(counts)[:, None]
    rates = (batch.rate[pairs].repeat(counts) * batch.weights[entries])[:, None]
    spread = np.sqrt(batch.variance_rate[pairs].sum() * times[-1]) + (sizes + lots).max()
    slopes = _SLOPES * (4 * spread) ** _SLOPE_STEPS / spread
    rest = sizes % lots
    plain, fewer, more = np.expm1(
        np.minimum(np.array((sizes, sizes - rest, sizes - rest + lots)) * slopes, 200)
    )
    rounded = fewer * (1 - rest / lots) + more * (rest / lots)
    plain, rounded = np.add.reduceat(np.array((plain, rounded)) * rates, starts(counts), axis=1)
    rounding = np.square((quantity * (quantity > 1))[:, None] * slopes) / 8
    logs = np.minimum(times[:, None, None] * plain + rounding, times[:, None, None] * rounded).clip(
        max=1e9
    )
    total = logs.sum(axis=1, keepdims=True)
    units = (np.concatenate((total - logs[:, left_out], total), axis=1) + _OUTSIDE) / slopes
    least, most = units[..., slopes < 0].max(axis=2), units[..., slopes > 0].min(axis=2)
    return _whole(np.maximum(least.T, 0)), _whole(most.T)


class Reach:
    """The ranges that matter in a batch.

    supply:     each item's longest supplier lead time, with the wait for the DC's order day
    horizon:    the longest time over which its DC's shortage is needed
    rarity:     tails with a probability below exp(-rarity) are left out
    dc_demand:  the most that its depots order in that time
    dc_window:  the width of the range in which their orders in any shorter time lie
    dc_ample:   a reorder point with which the DC is never short
    dc_highest: the DC's highest reorder point to look at
    highest:    each pair's highest reorder point to look at: the highest allowed, or one that is
                sure to meet `target` with no stock at the DC
    length:     the length of its table
    """

    def __init__(self, batch: Batch, target: Floats) -> None:
        self.supply = horizon_of(batch.dc_lead_time, batch.dc_lead_time_sd) + batch.dc_interval
        self.horizon = self.supply + batch.item_max(batch.extra_days + batch.extra_spread / 2)
        erratic = batch.dc_lead_time_sd > ERRATIC * batch.dc_lead_time
        self.rarity = rarity = np.where(erratic, _NEGLIGIBLE_IF_ERRATIC, NEGLIGIBLE)
        mean = batch.item_sum(batch.load.mean_rate) * self.horizon
        variance = batch.item_sum(batch.load.variance_rate) * self.horizon
        rounding = batch.item_sum(batch.quantity - 1)
        self.dc_largest = batch.item_max(batch.largest)
        self.dc_demand = most_demand(mean, variance, self.dc_largest, rarity) + rounding
        least = np.maximum(least_demand(mean, variance, rarity) - rounding, 0)
        self.dc_window = self.dc_demand - least + 1
        self.dc_ample = self.dc_demand + self.dc_largest
        pack = batch.dc_pack
        highest = ((self.dc_ample // pack + 1) * pack - 1).clip(batch.dc_lowest, batch.dc_highest)
        self.dc_highest = highest - (highest - batch.dc_lowest) % pack

        days = np.maximum(self.supply[batch.item] + batch.interval - batch.slack, 0)
        ample = batch.largest + most_demand(
            batch.mean_rate * days, batch.variance_rate * days, batch.largest, rarity[batch.item]
        )
        enough: Ints = np.minimum(_enough(batch, target), _enough_by_moments(batch, target))
        enough = np.minimum(enough, ample) // batch.pack * batch.pack + batch.pack - 1
        enough[target == 0] = NO_STOCK
        self.highest = enough.clip(batch.lowest, batch.highest)
        self.length = np.minimum(self.highest + batch.quantity, ample) + 1


def _enough(batch: Batch, target: Floats) -> Ints:
    """A stock position that meets the target whatever the DC holds.

    A customer is late only if the position is below the demand in L0 + L - w days, their own order
    included. The risk is split in three: a long lead time, a rare large order, and the rest.
    """
    risk = (1 - target) / 3
    rarity = -np.log(risk)
    lead_time = longest_lead_time(
        batch.dc_lead_time[batch.item], batch.dc_lead_time_sd[batch.item], rarity
    )
    orders = batch.rate * np.maximum(lead_time - _least_slack(batch), 0)
    running = batch.weights.cumsum()
    last = batch.size_first + batch.size_count - 1
    cut = np.searchsorted(running, running[last] - risk / (1 + orders))
    largest = batch.sizes[np.minimum(np.maximum(cut, batch.size_first), last)]
    usual = np.minimum(batch.sizes, largest.repeat(batch.size_count)).astype(float)
    mean, variance = orders * batch.expectation(usual), orders * batch.expectation(usual**2)
    return largest + most_demand(mean, variance, largest, rarity)


def _enough_by_moments(batch: Batch, target: Floats) -> Ints:
    """The same by Cantelli's inequality, which is tighter where order sizes have a long tail."""
    sd = batch.dc_lead_time_sd[batch.item]
    days = np.maximum(batch.dc_lead_time[batch.item] - _least_slack(batch), 0) + sd / 2  # ≥ mean
    size, square = batch.mean_rate / batch.rate, batch.variance_rate / batch.rate
    variance = (square - size**2).clip(0) + batch.variance_rate * days + (batch.mean_rate * sd) ** 2
    odds = target / (1 - target)
    return _whole(size + batch.mean_rate * days + np.sqrt(variance * odds)) + 1


def _least_slack(batch: Batch) -> Floats:
    """Each pair's slack after the longest waits for its own order day and for the DC's."""
    return batch.slack - batch.interval - batch.dc_interval[batch.item]


def _whole(values: Floats) -> Ints:
    return np.minimum(values, 1e15).astype(np.int64)
