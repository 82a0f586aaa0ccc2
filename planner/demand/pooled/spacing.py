"""How evenly an item's orders come: in clusters, at random, or at regular intervals.

Both measures are 1 for Poisson orders, whatever the rate. Each compares nearby stretches of time
only, so a launch or a slow trend hardly moves it.
"""

from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Past, cross_sum, firsts
from planner.demand.pooled.months import Months, exposure_before

_FAR_DAYS = 365
_ALL_ORDERS, _STRIDE = (
    64,
    11,
)  # of an item's later orders, every eleventh is enough to look back from
_CLASS_EVIDENCE = 20.0  # a class of items starts from 1, as if from this much evidence
_CLUSTER_EVIDENCE = 25.0  # and an item from its class
_DISPERSION_EVIDENCE = 6.0
_ERRORS = 2.0  # a difference from the class of this many standard errors counts half


class Ratio(NamedTuple):
    """What was `found` in each month for each item, and what Poisson orders would have given."""

    found: Floats
    by_chance: Floats


class RunningRatio:
    """Each item's ratio so far, credibility-weighted with that of the items in its class."""

    def __init__(
        self, monthly: Ratio, own_evidence: float, variance: float, in_totals: bool
    ) -> None:
        """`variance` is that of `found` for Poisson orders, over its mean.

        Demand that is given `in_totals` by week or month is known not to be Poisson, so a class
        hardly leans towards 1.
        """
        self._class_evidence = _CLASS_EVIDENCE / (20 if in_totals else 1)
        self._monthly, self._own_evidence, self._variance = monthly, own_evidence, variance
        self._found, self._by_chance = np.zeros((2, monthly.found.shape[1]))

    def through(self, month: int, classes: Ints) -> Floats:
        """Takes in the next month. Of other items it uses only the months before."""
        weight = 1 / (self._by_chance + self._own_evidence) * self._own_evidence
        found, by_chance = (
            np.bincount(classes, weight * sums) + self._class_evidence
            for sums in (self._found, self._by_chance)
        )
        self._found += self._monthly.found[month]
        self._by_chance += self._monthly.by_chance[month]
        usual = (found / by_chance)[classes]
        excess = self._found - usual * self._by_chance
        noise = _ERRORS**2 * self._variance * usual * self._by_chance
        beyond_chance = excess**2 / (excess**2 + noise + 1e-9)
        return usual + beyond_chance * excess / (self._by_chance + self._own_evidence)


def clustering(past: Past, months: Months, window: Floats, in_totals: bool = False) -> RunningRatio:
    """The rate of orders in the lead time before an order, over the rate in the year before that.

    This is Mantel and Haenszel's ratio of rates. Neither stretch reaches back to the item's first
    order, since it may not have been on sale before.
    """
    order = past.by_item_and_day
    item, day, at = past.order_item[order], past.day[order], np.arange(len(order))
    head = np.maximum.accumulate(at * firsts(item))
    keys = item * past.days + day
    at = at[(at - head < _ALL_ORDERS) | ((at - head) % _STRIDE == 0)]
    item, day, first_day = item[at], day[at], day[head[at]]
    days = np.ceil(window).astype(np.int64)[item]
    totals = np.pad(months.exposure.cumsum(axis=0), ((1, 0), (0, 0)))
    edges = [np.maximum(day - back, first_day) for back in (days, days + days.clip(_FAR_DAYS))]
    middle, first = (np.minimum(keys.searchsorted(keys[at] - day + e, "right"), at) for e in edges)
    now, then, long_ago = (exposure_before(past, totals, item, when) for when in (day, *edges))
    near_share = ((now - then) / (now - long_ago).clip(1e-9)).clip(0, 1)
    near, far = (at - middle) * (then > long_ago), middle - first
    values = near * (1 - near_share), far * near_share
    shape = past.months, past.items
    ratio = Ratio(*(cross_sum(past.month[order[at]], item, shape, one) for one in values))
    return RunningRatio(ratio, _CLUSTER_EVIDENCE, variance=1.5, in_totals=in_totals)


def dispersion(months: Months, in_totals: bool = False) -> RunningRatio:
    """The variance of a month's orders over their mean, from the differences between months."""
    orders, days = months.orders, months.exposure
    found, by_chance = np.zeros((2, *orders.shape))
    usable = (np.minimum(days[1:], days[:-1]) > np.maximum(days[1:], days[:-1]) / 3) & (
        orders.cumsum(axis=0)[:-1] > 0
    )
    both = orders[1:] + orders[:-1]
    scale = usable / np.maximum(both / 2, 1)  # a busy month counts no more than one of two orders
    difference = orders[1:] * days[:-1] - orders[:-1] * days[1:]
    found[1:] = scale * difference**2 / (days[1:] * days[:-1]).clip(1e-9)
    by_chance[1:] = scale * both
    return RunningRatio(
        Ratio(found, by_chance), _DISPERSION_EVIDENCE, variance=5.0, in_totals=in_totals
    )
