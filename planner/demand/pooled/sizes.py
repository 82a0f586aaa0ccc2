"""Order sizes: a mixture of the pair's own, the item's at other depots, and a smooth curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from planner.demand.pooled.fitting import fit
from planner.demand.pooled.past import Floats, Ints, Past, firsts, ranks, spread

SETTLED_ORDERS = 20
"""A pair, or an item, that has had this many orders, all of one size, keeps that size."""
PACK_ORDERS = 5
"""From this many orders on, a pair's own common factor is its pack; before, the item's is."""
_DOUBT = 10.0  # pairs that must agree before a depot, or a price, counts as making orders larger
_MOST_BORROWED = 15.0  # orders
_FADE_ORDERS = 50.0
_TRIAL_ORDERS = 6000
_BANDS = np.array([0.25, 0.5, 1 - 1e-9, 1, 1.45, 2.4, 4.4, 8.4])  # times the largest past order


class SizeParameters(NamedTuple):
    """The defaults are where learning starts, and what a portfolio of a few items gets."""

    curve_orders: float = 3.0
    """The curve weighs as much as this many of a pair's own orders."""
    item_orders: float = 2.0
    """And so do the other depots' sizes, once there are many of them."""
    item_half: float = 5.0
    """The orders at other depots with which they have half that weight."""
    depot_variance: float = 0.2
    """The variance of log size between an item's depots, over that within one."""
    portfolio_orders: float = 0.1
    """The portfolio's mean log size at the item's price weighs as much as this many orders."""
    spread: float = 0.4
    """The standard deviation of log size, for a part that sells singly."""
    large_spread: float = 0.7
    """And for one that sells in large numbers."""
    spread_orders: float = 4.0
    """These weigh as much as this many orders against the spread that the item shows."""
    own_spread_orders: float = 10.0
    """Likewise, the item's spread against the pair's own."""
    width: float = 0.6
    """The curve's scale, in standard deviations."""
    growth: float = 1.0
    """The curve's median, as a multiple of the estimated typical size."""
    dear_spread: float = 0.9
    """The factor on the usual spread for each standard deviation of price rank; at most 1."""


class Mixture(NamedTuple):
    """For each pair: the three parts' weights, and the log-logistic curve's centre and scale."""

    own: Floats
    others: Floats
    curve: Floats
    centre: Floats
    scale: Floats


class SizeEvidence:
    """What a history says of sizes, whatever the parameters. The arrays have an entry a pair."""

    def __init__(self, past: Past) -> None:
        self.past = past
        item, count = past.item, past.counts
        self.item_count = past.item_sum(count)[item]
        logs = np.log(past.size)
        self._mean = past.pair_sum(logs) / count.clip(1)
        self._squares = past.pair_sum((logs - self._mean[past.pair]) ** 2)
        self._shift = self._depot_shifts()[past.depot]
        self._usual_level = self._levels_by_price()

        self.largest, own_pack = (_by(f, past.pair, past.size, len(item)) for f in _EXTREMES)
        item_largest, item_pack = (
            _by(function, item, values, len(past.window))[item]
            for function, values in zip(_EXTREMES, (self.largest, own_pack), strict=True)
        )
        self.pack = np.where(count >= PACK_ORDERS, own_pack, item_pack).clip(1)
        self.settled = (count >= SETTLED_ORDERS) & (self.largest == own_pack)
        self.settled |= (self.item_count >= SETTLED_ORDERS) & (item_largest == item_pack)

    def mixture(self, parameters: SizeParameters) -> Mixture:
        """Centre and scale are credibility estimates from pair, item and portfolio."""
        past, p = self.past, parameters
        item, count, level = past.item, past.counts, self._mean - self._shift
        borrowed = 1 / (1 + count * p.depot_variance)
        precision = count * borrowed
        precisions, levels = past.item_sum(precision), past.item_sum(precision * level)
        item_precision = precisions + p.portfolio_orders
        item_level = (levels + p.portfolio_orders * self._usual_level) / item_precision
        centre = self._shift + level + borrowed * (item_level[item] - level)
        doubt = borrowed * p.depot_variance + borrowed**2 / item_precision[item]

        plain = levels / precisions.clip(1e-9)
        squares = past.item_sum(self._squares + precision * (level - plain[item]) ** 2)[item]
        usual = p.large_spread + (p.spread - p.large_spread) * np.exp(-centre.clip(0))
        usual *= (min(p.dear_spread, 1) ** past.dearness)[item]
        variance = _blend(usual**2, p.spread_orders, squares, self.item_count)
        variance = _blend(variance, p.own_spread_orders, self._squares, count)

        elsewhere = self.item_count - count
        others = p.item_orders * elsewhere / (elsewhere + p.item_half) * ~self.settled
        curve = p.curve_orders * ~self.settled
        # Whatever was learnt, a pair's own orders count, and in the end they prevail.
        own = count * np.sqrt(1 + ((others + curve) / _MOST_BORROWED) ** 2)
        own *= 1 + count / _FADE_ORDERS
        total = own + others + curve + (count == 0)
        scale = p.width * np.sqrt(variance * (1 + doubt))
        return Mixture(own / total, others / total, curve / total, centre + np.log(p.growth), scale)

    def _levels_by_price(self) -> Floats:
        """For each item, the mean log size at its price, on a line through all pairs."""
        past = self.past
        known = past.counts > 0
        level, dearness = (self._mean - self._shift)[known], past.dearness[past.item[known]]
        away = dearness - dearness.mean()
        slope = away @ level / (away @ away + _DOUBT)
        return (level.mean() + slope * (past.dearness - dearness.mean())).clip(0)

    def _depot_shifts(self) -> Floats:
        """How much larger each depot's orders are than others' for the same item, in logs."""
        past = self.past
        known = past.counts > 0
        depots = past.item_sum(known)[past.item]
        shared = known & (depots > 1)
        weight = np.bincount(past.depot, shared) + _DOUBT
        shifts = np.zeros(len(weight))
        for _ in range(8):
            levels = past.item_sum((self._mean - shifts[past.depot]) * known)[past.item]
            excess = (self._mean - levels / depots.clip(1)) * shared
            shifts[:] = np.bincount(past.depot, excess) / weight
        return shifts


def curve_above(size: Ints, pack: Ints, centre: Floats, scale: Floats) -> Floats:
    """The curve's chance of more than `size`, when it is rounded to whole packs, at least one."""
    packs = size // pack
    return np.where(packs > 0, expit((centre - np.log((packs + 0.5) * pack)) / scale), 1.0)


def learn_sizes(trials: Sequence[tuple[Past, Past]]) -> SizeParameters:
    """Fit where later orders fell against each pair's largest: below, on, or how far above."""
    cases = [_Trial(*trial) for trial in trials]
    if not cases:
        return SizeParameters()
    values = fit(
        lambda values: np.concatenate([case.bands(SizeParameters(*values)) for case in cases]),
        SizeParameters(),
    )
    return SizeParameters(*values)


class _Trial:
    """What was known at a cut, and the first orders after it at pairs that had a past."""

    def __init__(self, before: Past, after: Past) -> None:
        self._evidence = evidence = SizeEvidence(before)
        open_ = (before.counts > 0) & ~evidence.settled
        later = (open_[after.pair] & (ranks(after.pair) < 3)).nonzero()[0]
        later = later[spread(len(later), _TRIAL_ORDERS)]
        self._pairs = pairs = after.pair[later]
        edges = (evidence.largest[pairs, None] * _BANDS).astype(np.int64)
        band = (after.size[later, None] > edges).sum(axis=1)
        top = int(max(edges.max(initial=0), after.size.max(initial=0), before.size.max())) + 1
        edges = np.pad(edges, ((0, 0), (1, 1)), constant_values=((0, 0), (0, top)))
        self._edges = edges[np.arange(len(pairs)), [band, band + 1]]
        self._last = band == len(_BANDS)

        def inside(group: Ints, asked: Ints) -> Ints:
            keys = np.sort(group * (top + 1) + before.size)
            low, high = keys.searchsorted(asked * (top + 1) + self._edges, "right")
            return high - low

        own, count = inside(before.pair, pairs), before.counts[pairs]
        others = inside(before.item[before.pair], before.item[pairs]) - own
        self._own = own / count
        self._others = others / (evidence.item_count[pairs] - count).clip(1)

    def bands(self, parameters: SizeParameters) -> Floats:
        own, others, curve, centre, scale = (
            values[self._pairs] for values in self._evidence.mixture(parameters)
        )
        low, high = curve_above(self._edges, self._evidence.pack[self._pairs], centre, scale)
        chance = own * self._own + others * self._others + curve * (low - high * ~self._last)
        return np.log(chance + 1e-3)  # so that no freak order, or broken pack, steers the fit


_EXTREMES = (np.maximum, np.gcd)


def _by(function: np.ufunc, group: Ints, values: Ints, groups: int) -> Ints:
    """`function` over the values of each group, or 0 for one that has none. Groups are sorted."""
    result, heads = np.zeros(groups, np.int64), firsts(group).nonzero()[0]
    result[group[heads]] = function.reduceat(values, heads)
    return result


def _blend(prior: Floats, orders: float, squares: Floats, count: np.ndarray) -> Floats:
    """A variance, from a prior that is worth `orders` and the squares about the mean of `count`."""
    return (prior * orders + squares) / (orders + (count - 1).clip(0))
