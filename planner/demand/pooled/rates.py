"""Each item's order rate, followed through the history month by month.

An item's figures are renewed in a month in which it has an order, or in which its estimate has
moved far from the rate in use. Otherwise they stay exactly as they were. A plan made a month later
passes through the same months, so it finds the same figures without anything being stored.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Past
from planner.demand.pooled.months import Months
from planner.demand.pooled.outlooks import Outlooks, UsualRates
from planner.demand.pooled.parts import Parts
from planner.demand.pooled.spacing import clustering, dispersion
from planner.demand.pooled.unsold import Unsold

TOLERANCE = 2.0
"""Without a new order, a rate is renewed once its estimate has moved by this factor."""
FIRST_MONTHS = 3
"""For this many months from its first order, an item keeps at least the rate that it had before."""
LIMIT_BAND = 1.2
"""A rate crosses the slow mover limit only once its estimate is past it by this factor."""
_CORRECTION_LAG = 3  # months: stock serves the orders that come a lead time after the forecast
_CORRECTION_KEPT = 0.5 ** (1 / 12)
_CORRECTION_ORDERS = 40.0
_MOST_CORRECTION = 1.5
_COUNT_CLASSES = 6  # 0, 1, 2 to 3, 4 to 7, 8 to 15, and more orders, which need no correction


class Rates(NamedTuple):
    """For each item that has had orders, as of the `month` in which its figures were last renewed.

    rate:        orders a day, at the year's mean if it has a season
    variation:   the squared coefficient of variation of that rate
    growth:      the factor by which it changes in a year
    clustering, dispersion:  see `spacing`
    path:        the rate that was in use after each month, in a row each
    """

    rate: Floats
    variation: Floats
    growth: Floats
    clustering: Floats
    dispersion: Floats
    month: Ints
    path: Floats


def rates_of(past: Past, parts: Parts, months: Months, unsold: Unsold, in_totals: bool) -> Rates:
    """`in_totals` says whether each line is a week's or a month's total."""
    months = _with_last_month_filled(past, months)
    outlooks = Outlooks(UsualRates(parts.price_score), past.items)
    clusters = clustering(past, months, parts.window, in_totals)
    spreads = dispersion(months, in_totals)
    window_class = np.log2(parts.window / parts.window.min()).astype(np.int64)
    price_class = (parts.price_class + 1) // 2  # the cheapest fifth, and two fifths twice
    correction = _Correction(_COUNT_CLASSES * (price_class.max() + 1))

    held, path = np.ones((5, past.items)), np.zeros(months.orders.shape)
    count, uncorrected, rate, least = np.zeros((4, past.items))
    renewed, classes, first_month = np.zeros((3, past.items), np.int64)
    forecasts: deque[tuple[Ints, Floats]] = deque(maxlen=_CORRECTION_LAG + 1)
    for month, (orders, days) in enumerate(zip(months.orders, months.exposure, strict=True)):
        factors = correction.factors()
        forecasts.append((classes, uncorrected.copy()))
        old_classes, old_rate = forecasts[0]
        correction.add(old_classes, orders * (old_rate > 0), old_rate * days)
        is_first = (count == 0) & (orders > 0)
        first_month[is_first], least[is_first] = month, unsold.path[month, unsold.group[is_first]]
        count += orders
        count_class = np.frexp(count)[1].clip(0, _COUNT_CLASSES - 1).astype(np.int64)
        classes = price_class * _COUNT_CLASSES + count_class
        spread = spreads.through(month, count_class)
        cluster = clusters.through(month, window_class * 2 + (count_class > 3))
        predicted = outlooks.take_in(orders, days, spread)
        fresh = predicted.rate * np.where(count_class < _COUNT_CLASSES - 1, factors[classes], 1)
        fresh = np.maximum(fresh, least * (month - first_month < FIRST_MONTHS))
        renew = orders > 0
        if month < past.months - 1 or not months.days_left:
            renew |= (count > 0) & ((fresh > rate * TOLERANCE) | (fresh < rate / TOLERANCE))
        at = renew.nonzero()[0]
        held[:, at] = [one[at] for one in (fresh, *predicted[1:], cluster, spread)]
        rate[at], uncorrected[at], renewed[at] = fresh[at], predicted.rate[at], month
        path[month] = rate
    return Rates(rate, held[1], held[2], held[3], held[4], renewed, path)


def kept_from_flipping(at_pairs: Floats, item: Ints, rates: Rates, limit: float) -> Floats:
    """The pairs' rates with hysteresis: one crosses `limit` only when past it by `LIMIT_BAND`."""
    low, high = limit / LIMIT_BAND, limit * LIMIT_BAND
    near = np.flatnonzero((at_pairs > low) & (at_pairs < high))
    held = np.zeros(len(near))
    for rate in rates.path[:, item[near]] * (at_pairs[near] / rates.rate[item[near]]):
        brushes = (held > 0) & (rate > low) & (rate < high) & ((rate > limit) != (held > limit))
        held = np.where(brushes, held.clip(low, high), rate)
    result = at_pairs.copy()
    result[near] = held
    return result


def _with_last_month_filled(past: Past, months: Months) -> Months:
    """A slow item's last month counts in full, so its figures stay when the month is complete."""
    left, exposure = months.days_left, months.exposure.copy()
    if 0 < left < past.days / 10:
        slow = months.orders[-12:].sum(axis=0) * left < exposure[-12:].sum(axis=0)
        exposure[-1, slow] *= 1 + left / np.diff(past.month_starts)[-1]
    return months._replace(exposure=exposure)


class _Correction:
    """For each class of items, the orders that came over those that were predicted."""

    def __init__(self, classes: int) -> None:
        self._sums = np.zeros((2, classes))

    def factors(self) -> Floats:
        found, predicted = self._sums + _CORRECTION_ORDERS
        return (found / predicted).clip(1 / _MOST_CORRECTION, _MOST_CORRECTION)

    def add(self, classes: Ints, found: Floats, predicted: Floats) -> None:
        weight = 1 / predicted.clip(1)  # a fast item counts as one order a month
        sums = [np.bincount(classes, x * weight, self._sums.shape[1]) for x in (found, predicted)]
        self._sums = _CORRECTION_KEPT * self._sums + sums
