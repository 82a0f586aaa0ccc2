"""The demand to expect for items that have had no order, from those that had none a while ago."""

from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Past, firsts
from planner.demand.pooled.months import Months
from planner.demand.pooled.parts import PRICE_CLASSES, TURNS, Parts
from planner.demand.pooled.rates import TOLERANCE

HELD_OUT = 1 / 3
"""The share of the history that is held out, if that is no more than a year."""
MOST_RISE = 1.5
"""An unsold item's rate is at most this many times what unsold items had in the held-out months."""
_TOLERANCE = 1.1
_PRIOR_ORDERS = 0.5
_CLASS_ORDERS = 20.0  # the rate of all unsold items weighs as much as this in a price class
_LEVELS = np.array([0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.97, 0.99])


class Unsold(NamedTuple):
    """Each item's `group`. For each group: orders a day, their variation, and a list of sizes."""

    group: Ints
    rate: Floats
    variation: Floats
    sizes: list[tuple[int, ...]]
    weights: list[tuple[float, ...]]

    def size_moment(self, power: int) -> Floats:
        lists = zip(self.sizes, self.weights, strict=True)
        return np.array([np.array(sizes, float) ** power @ weights for sizes, weights in lists])


def unsold_of(past: Past, parts: Parts, months: Months) -> Unsold:
    """A group is a price class and a turn, and its figures are renewed when its rate has moved.

    A small move waits for the group's turn, so that not all unsold items change in one month.
    """
    counts, days = (np.pad(table.cumsum(axis=0), ((1, 0), (0, 0))) for table in months[:2])
    last = max(past.months - bool(months.days_left), min(past.months, 3))
    price_class, turn = np.divmod(np.arange(PRICE_CLASSES * TURNS), TURNS)
    held, renewed = np.full((2, len(turn)), 1e-30), np.zeros(len(turn), np.int64)
    for month in range(1, last + 1):
        fresh = _rates(parts, counts, days, month)[:, price_class]
        tolerance = np.where((turn == month % TURNS) | (month <= 12), _TOLERANCE, TOLERANCE)
        renew = abs(np.log(fresh[0] / held[0])) > np.log(tolerance)
        held[:, renew], renewed[renew] = fresh[:, renew], month

    first = past.by_item_and_day[firsts(past.order_item[past.by_item_and_day])]
    sizes, weights = [], []
    for one_class, month in zip(price_class.tolist(), renewed.tolist(), strict=True):
        known = first[past.month[first] < max(month, past.month[first].min() + 1)]
        alike = known[parts.price_class[past.order_item[known]] == one_class]
        sample = np.sort(past.size[alike if len(alike) >= 10 else known])
        listed = np.unique(sample[(_LEVELS * len(sample)).astype(int)])
        found = np.bincount(listed.searchsorted(sample).clip(0, len(listed) - 1))
        sizes.append(tuple(listed.tolist()))
        weights.append(tuple((found / len(sample)).tolist()))
    return Unsold(parts.price_class * TURNS + parts.turn, held[0], held[1], sizes, weights)


def _rates(parts: Parts, counts: Floats, days: Floats, month: int) -> Floats:
    """Each class's rate and variation after `month` months. The tables hold running totals.

    With steady rates, the unsold items together get as many orders as the items with exactly one
    order have had (Robbins's formula). What the held-out months brought beyond that formula came
    from launches, which go on in proportion to the items that are still unsold, and less if first
    orders have lately fallen below half.
    """
    cut = month - min(max(round(HELD_OUT * month), 1), 12)
    unsold_then, unsold = ((counts[at] == 0) & parts.in_use for at in (cut, month))
    then: Ints = unsold_then.nonzero()[0]
    later, later_days = counts[month, then], days[month, then] - days[cut, then]
    span = max(days[month].mean() - days[cut].mean(), 1)
    steady_then, steady = (
        (np.count_nonzero((counts[at] == 1) & parts.in_use) + _PRIOR_ORDERS)
        / max(days[at].mean(), 1)
        for at in (cut, month)
    )
    each = (later.sum() + _PRIOR_ORDERS) / max(later_days.sum(), span)
    came = (later.sum() + _PRIOR_ORDERS) / span
    started = np.count_nonzero(later)
    lately = month - max((month - cut) // 4, 1)
    started_lately = np.count_nonzero(later[counts[lately, then] == 0])
    pace = (started_lately + 1) / (started * (month - lately) / (month - cut) + 1)
    going_on = min(2 * pace, 1) * np.count_nonzero(unsold) / max(len(then), 1)
    total = steady * min(came / steady_then, 1) + max(came - steady_then, 0) * going_on
    if cut == 0:
        total = steady

    price_class = parts.price_class[then]
    found, exposure = (np.bincount(price_class, x, PRICE_CLASSES) for x in (later, later_days))
    rates = (found + _CLASS_ORDERS) / (exposure + _CLASS_ORDERS / each)
    rates *= min(total / max(rates[parts.price_class[unsold]].sum(), 1e-12), MOST_RISE)
    met = (later @ (later - 1) + 1) / (later.sum() + 1) / span
    return np.array([rates, (met / rates - 1).clip(0)])
