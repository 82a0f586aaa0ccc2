"""The demand to expect for items that have had no order, from those that had none a while ago."""

from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Past, firsts
from planner.demand.pooled.months import Months
from planner.demand.pooled.parts import PRICE_CLASSES, TURNS, Parts
from planner.network import DAYS_A_YEAR

HELD_OUT = 1 / 3
"""The share of the history that is held out, if that is no more than a year."""
MOST_RISE = 1.5
"""An unsold item's rate is at most this many times what unsold items had in the held-out months."""
_TOLERANCE, _AT_ONCE = 1.1, 1.5  # the factors that update a group in its own month, and in any
_PRIOR_ORDERS = 0.5
_CLASS_ORDERS = 60.0  # the rate of all unsold items weighs as much as this in a price class
_LEVELS = np.array([0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.97, 0.99])


class Unsold(NamedTuple):
    """Each item's `group`. For each group: orders a day, their variation, and a list of sizes.

    `path` has the groups' rates at the start of each month of the history, in a row each.
    """

    group: Ints
    rate: Floats
    variation: Floats
    sizes: list[tuple[int, ...]]
    weights: list[tuple[float, ...]]
    path: Floats

    def size_moment(self, power: int) -> Floats:
        lists = zip(self.sizes, self.weights, strict=True)
        return np.array([np.array(sizes, float) ** power @ weights for sizes, weights in lists])


def unsold_of(past: Past, parts: Parts, months: Months) -> Unsold:
    """A group is a price class and a hash bucket. Its figures are updated when its rate moves.

    A small move waits for the bucket's month, so that not all unsold items change in one month.
    """
    counts, days = (np.pad(table.cumsum(axis=0), ((1, 0), (0, 0))) for table in months[:2])
    elapsed = days.mean(axis=1)
    last = max(past.months - bool(months.days_left), min(past.months, 3))
    price_class, turn = np.divmod(np.arange(PRICE_CLASSES * TURNS), TURNS)
    held, renewed = np.full((2, len(turn)), 1e-30), np.zeros(len(turn), np.int64)
    path = np.zeros((past.months + 1, len(turn)))
    for month in range(1, last + 1):
        fresh = _rates(parts, counts, days, elapsed[: month + 1])[:, price_class]
        tolerance = np.where((turn == month % TURNS) | (month <= 12), _TOLERANCE, _AT_ONCE)
        renew = abs(np.log(fresh[0] / held[0])) > np.log(tolerance)
        held[:, renew], renewed[renew] = fresh[:, renew], month
        path[month] = held[0]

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
    group = parts.price_class * TURNS + parts.turn
    return Unsold(group, held[0], held[1], sizes, weights, path)


def _rates(parts: Parts, counts: Floats, days: Floats, elapsed: Floats) -> Floats:
    """Each price class's rate and variation, after as many months as `elapsed` goes through.

    All three tables hold running totals from 0, and `elapsed` is the mean item's days.

    With steady rates, the unsold items together get as many orders as the items with exactly one
    order have had (Robbins's formula). What the held-out months brought beyond that came from
    launches. These go on in proportion to the items that are still unsold, and less if first
    orders have lately fallen below half.
    """
    now = len(elapsed) - 1
    length = min(HELD_OUT * elapsed[now], DAYS_A_YEAR)
    cut, lately = (
        int(abs(elapsed[now] - back - elapsed[:now]).argmin()) for back in (length, length / 4)
    )
    span = max(elapsed[now] - elapsed[cut], 1)
    then, unsold = (np.flatnonzero((counts[at] == 0) & parts.in_use) for at in (cut, now))
    later, later_days = counts[now, then], days[now, then] - days[cut, then]
    steady_then, total = (
        (np.count_nonzero((counts[at] == 1) & parts.in_use) + _PRIOR_ORDERS) / max(elapsed[at], 1)
        for at in (cut, now)
    )
    if elapsed[cut] > 0:
        at_even_pace = np.count_nonzero(later) * (elapsed[now] - elapsed[lately]) / span
        pace = (np.count_nonzero(later[counts[lately, then] == 0]) + 1) / (at_even_pace + 1)
        going_on = min(2 * pace, 1) * len(unsold) / max(len(then), 1)
        total *= min((later.sum() + _PRIOR_ORDERS) / span / steady_then, 1)
        total += max(later.sum() / span - steady_then, 0) * going_on

    each = (later.sum() + _PRIOR_ORDERS) / max(later_days.sum(), span)
    price_class = parts.price_class[then]
    found, exposure = (np.bincount(price_class, x, PRICE_CLASSES) for x in (later, later_days))
    rates = (found + _CLASS_ORDERS) / (exposure + _CLASS_ORDERS / each)
    rates *= min(total / max(rates[parts.price_class[unsold]].sum(), 1e-12), MOST_RISE)
    met = (later @ (later - 1) + _PRIOR_ORDERS) / (later.sum() + 1) / span
    return np.array([rates, (met / rates - 1).clip(0)])
