"""Order sizes: a mixture of the pair's own, the item's at other depots, and a smooth curve."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from planner.demand.past import Floats, Ints, Mask, Past, cross_sum, firsts
from planner.demand.pooled.learning import Examples, learn_by_month, sums_before
from planner.network import DAYS_A_YEAR

SETTLED_ORDERS = 20
"""A pair, or an item, that has had this many orders, all of one size, keeps that size."""
PACK_ORDERS = 5
"""From this many orders on, a pair's own common factor is its pack; before, the item's is."""
_DOUBT = 10.0  # orders that must agree before a depot, or a price, counts as making orders larger
_ITEM_HALF = 3.0  # the orders at other depots with which they have half their greatest weight
WIDTH = 0.6
"""The curve's scale, in standard deviations of log size."""
_SPREAD_ORDERS = 50.0  # the usual spread weighs as much as this many orders
_FEW_ORDERS = 4.0  # or only this many, for a pair whose own spread is clearly different
_UNLIKE = 27.0  # which it is at three standard errors
_MOST_BORROWED = 40.0  # orders
_FADE_ORDERS = 50.0
_SHIFT_ORDERS, _SHIFT_ERRORS, _SHIFT = 6, 3.5, 1.25
_BANDS = np.array([0.5, 1 - 1e-9, 1, 1.45, 2.4, 4.4, 8.4])  # times the largest past order


class SizeParameters(NamedTuple):
    """The defaults are where learning starts, and about what a portfolio of a few items gets."""

    curve_orders: float = 3.0
    """The curve weighs as much as this many of a pair's own orders."""
    item_orders: float = 2.0
    """And so do the other depots' sizes, once there are many of them."""
    usual_orders: float = 0.3
    """In the curve's centre, the usual size at the item's price weighs as much as this many."""
    spread: float = 0.4
    """The usual standard deviation of log size, for a part that sells singly."""
    large_spread: float = 0.7
    """And for one that sells in large numbers."""
    price_spread: float = 0.9
    """The factor on the usual spread for each standard deviation of price rank."""
    median: float = 1.0
    """The curve's median, as a multiple of the typical size."""


class Sample(NamedTuple):
    """Some orders: their number, the mean of their log sizes, and the squares about that mean."""

    orders: Floats
    mean: Floats
    squares: Floats


class Evidence(NamedTuple):
    """What is known of some pairs' sizes. `usual` is the mean log size at the item's price."""

    own: Sample
    others: Sample
    usual: Floats
    price_score: Floats


class Mixture(NamedTuple):
    """For each pair: the three parts' weights, and the log-logistic curve's centre and scale."""

    own: Floats
    others: Floats
    curve: Floats
    centre: Floats
    scale: Floats


class Sizes(NamedTuple):
    """For each pair of `past`, and then for each item at a depot that has had no order for it."""

    past: Past
    item: Ints
    mixture: Mixture
    pack: Ints


def mixture(evidence: Evidence, values: Floats) -> Mixture:
    """`values` are those of `SizeParameters`. Centre and scale are credibility estimates."""
    curve, item_orders, usual_orders, spread, large_spread, price_spread, median = values
    own, others = evidence.own, evidence.others
    borrowed = item_orders * others.orders / (others.orders + _ITEM_HALF)
    orders = own.orders + borrowed + usual_orders
    centre = (
        own.orders * own.mean + borrowed * others.mean + usual_orders * evidence.usual
    ) / orders
    usual = large_spread + (spread - large_spread) * np.exp(-centre.clip(0))
    variance = (usual * price_spread**evidence.price_score) ** 2
    variance = _blend(variance, _SPREAD_ORDERS, others)
    alone = _blend(variance, _FEW_ORDERS, own)
    evidence_against = (np.log(alone / variance) ** 2 * (own.orders - 1).clip(0) / _UNLIKE) ** 2
    variance = _blend(variance, _SPREAD_ORDERS, own) + evidence_against * alone
    variance /= 1 + evidence_against
    # Whatever was learnt, a pair's own orders count, and in the end they prevail.
    counted = own.orders * np.sqrt(1 + ((borrowed + curve) / _MOST_BORROWED) ** 2)
    counted *= 1 + own.orders / _FADE_ORDERS
    total = counted + borrowed + curve
    scale = WIDTH * np.sqrt(variance)
    return Mixture(counted / total, borrowed / total, curve / total, centre + np.log(median), scale)


def curve_above(size: Ints, pack: Ints, centre: Floats, scale: Floats) -> Floats:
    """The curve's chance of more than `size`, when it is rounded to whole packs, at least one."""
    packs = size // pack
    return np.where(packs > 0, expit((centre - np.log((packs + 0.5) * pack)) / scale), 1.0)


def sizes_of(past: Past, cases: Examples, price_score: Floats, renewed: Ints) -> Sizes:
    """Each item's sizes, with what had been learnt before the month in which it was `renewed`."""
    learnt = _learn(past, cases, price_score)
    if (outdated := _outdated(past)).any():
        past = past.where(~outdated)
    item = np.append(past.item, np.arange(past.items))
    shift = learnt.depot_shifts[renewed[past.item], past.depot]
    logs = np.log(past.size) - shift[past.pair]
    none = np.zeros(past.items, np.int64)
    at_pairs = past.counts, past.pair_sum(logs), past.pair_sum(logs * logs)
    own = np.array([np.append(sums, none) for sums in at_pairs])
    whole = np.array([past.item_sum(sums)[item] for sums in at_pairs])
    month, score, others = renewed[item], price_score[item], _sample(*(whole - own))
    evidence = Evidence(_sample(*own), others, _usual(learnt.price_line[month], score), score)
    parts = mixture(evidence, learnt.parameters[month].T)
    parts.centre[: len(shift)] += shift

    largest, own_pack = (_by(f, past.pair, past.size, len(item)) for f in (np.maximum, np.gcd))
    item_largest, item_pack = (
        _by(f, past.order_item, past.size, past.items)[item] for f in (np.maximum, np.gcd)
    )
    pack = np.where(own[0] >= PACK_ORDERS, own_pack, _pack(item_pack, whole[0]))
    alone = (own[0] >= SETTLED_ORDERS) & (largest == own_pack)
    together = (whole[0] >= SETTLED_ORDERS) & (item_largest == item_pack)
    parts.own[alone], parts.others[alone], parts.curve[alone] = 1, 0, 0
    parts.curve[together] = 0
    weights = np.array(parts[:3]) / sum(parts[:3])
    return Sizes(
        past, item, Mixture(weights[0], weights[1], weights[2], parts.centre, parts.scale), pack
    )


def _pack(factor: Ints, orders: np.ndarray) -> Ints:
    """The common factor of some orders, unless chance would give them one too often."""
    return np.where((orders - 1) * np.log(factor.clip(1)) > np.log(2.5), factor.clip(1), 1)


def _outdated(past: Past) -> Mask:
    """The orders before a pair's last year, where sizes in that year are clearly different."""
    old, logs = past.day <= past.last_day[past.pair] - DAYS_A_YEAR, np.log(past.size)
    shape = len(past.item), 2
    sums = [cross_sum(past.pair, old, shape, terms).T for terms in (None, logs, logs * logs)]
    since, before = map(_sample, *sums)
    variance = (before.squares + since.squares) / (past.counts - 2).clip(1)
    error = np.sqrt(variance * (1 / before.orders.clip(1) + 1 / since.orders))
    shifted = abs(since.mean - before.mean) > np.maximum(_SHIFT_ERRORS * error, np.log(_SHIFT))
    return old & (shifted & (np.minimum(before.orders, since.orders) >= _SHIFT_ORDERS))[past.pair]


class _Learnt(NamedTuple):
    """Each has a row for each month, from the orders before that month."""

    parameters: Floats
    price_line: Floats
    depot_shifts: Floats


def _learn(past: Past, cases: Examples, price_score: Floats) -> _Learnt:
    """Fits where each order fell against its pair's largest so far: below, on or how far above."""
    line, month = _price_line(past, price_score), past.month[cases.order]
    size, earlier = past.size[cases.order], past.size[cases.earlier]
    depot, score = past.depot[past.pair[cases.order]], price_score[past.order_item[cases.order]]
    logs, elsewhere = np.log(past.size)[cases.earlier], cases.filled & ~cases.same_depot
    new, shape = cases.same_depot.sum(axis=1) == 0, (past.months, past.depot.max() + 1)
    usual_elsewhere = (logs * cases.filled).sum(axis=1) / cases.filled.sum(axis=1)
    excess, count = (
        sums_before(cross_sum(month, depot, shape, new * values))
        for values in (np.log(size) - usual_elsewhere, 1.0)
    )
    shifts = excess / (count + _DOUBT)
    shift = shifts[month, depot]
    logs -= shifts[month[:, None], past.depot[past.pair[cases.earlier]]]
    own, others = (
        _sample(part.sum(axis=1), (part * logs).sum(axis=1), (part * logs**2).sum(axis=1))
        for part in (cases.same_depot, elsewhere)
    )
    usual = _usual(line[month], score)

    largest = np.where(new[:, None], earlier * elsewhere, earlier * cases.same_depot).max(axis=1)
    packed = np.where(own.orders[:, None] >= PACK_ORDERS, cases.same_depot, cases.filled)
    pack = _pack(np.gcd.reduce(earlier * packed, axis=1), packed.sum(axis=1))
    edges = (largest[:, None] * _BANDS).astype(np.int64)
    band = (size[:, None] > edges).sum(axis=1)
    edges = np.pad(edges, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 2**60)))
    low, high = edges[np.arange(len(size)), [band, band + 1]]
    inside = (earlier > low[:, None]) & (earlier <= high[:, None])
    at_own = (inside & cases.same_depot).sum(axis=1) / own.orders.clip(1)
    at_others = (inside & elsewhere).sum(axis=1) / others.orders.clip(1)

    def log_likelihoods(values: Floats, at: slice) -> Floats:
        samples = (Sample(*(column[at] for column in sample)) for sample in (own, others))
        parts = mixture(Evidence(next(samples), next(samples), usual[at], score[at]), values)
        above = [
            curve_above(e[at], pack[at], parts.centre + shift[at], parts.scale) for e in (low, high)
        ]
        chance = parts.own * at_own[at] + parts.others * at_others[at]
        chance += parts.curve * (above[0] - above[1])
        return np.log(chance + 3e-3)  # so that no outlier, or broken pack, steers the fit

    return _Learnt(
        learn_by_month(log_likelihoods, month, past.months, SizeParameters()), line, shifts
    )


def _price_line(past: Past, price_score: Floats) -> Floats:
    """For each month, the line of log size on price score through earlier first orders."""
    first = firsts(past.pair)
    x, y = price_score[past.item], np.log(past.size[first])
    terms = np.ones(len(x)), x, y, x * x, x * y
    monthly = np.array([np.bincount(past.month[first], term, past.months) for term in terms])
    count, xs, ys, squares, products = sums_before(monthly.T.astype(float)).T
    mean_x, mean_y = xs / count.clip(1), ys / count.clip(1)
    slope = (products - xs * mean_y) / (squares - xs * mean_x + _DOUBT)
    return np.column_stack([mean_y - slope * mean_x, slope])


def _usual(line: Floats, price_score: Floats) -> Floats:
    return (line[:, 0] + line[:, 1] * price_score).clip(0)


def _blend(variance: Floats, orders: float, sample: Sample) -> Floats:
    """A variance, from one that is worth `orders` and from the sample's own."""
    return (orders * variance + sample.squares) / (orders + (sample.orders - 1).clip(0))


def _sample(count: Floats, total: Floats, squares: Floats) -> Sample:
    mean = total / count.clip(1)
    return Sample(count, mean, (squares - total * mean).clip(0))


def _by(function: np.ufunc, group: Ints, values: Ints, groups: int) -> Ints:
    """`function` over the values of each group, or 0 for one that has none. Groups are sorted."""
    result, heads = np.zeros(groups, np.int64), firsts(group).nonzero()[0]
    result[group[heads]] = function.reduceat(values, heads)
    return result
