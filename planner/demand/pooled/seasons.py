"""Seasons: a factor for each month of the year, where the other years predict each year by it."""

from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from planner.demand.past import Floats, Ints, Mask, Past, cross_sum
from planner.demand.pooled.months import Months

LEAST_MONTHS = 18
LEAST_ORDERS = 10
LEAST_GAIN = 10.0
"""What a season must add to the log-likelihood of the held-out years, over their dispersion."""
LEAST_YEARS_GAIN = 2.0
"""And what it must add in each of at least two of those years."""
LEAST_PEAK = 1.4
"""A season whose busiest month is less than this times the mean is not worth changing stock for."""
LEAST_FACTOR = 0.15
"""Stock is held for at least this share of the mean rate, in case the season comes early."""
_PRIOR_ORDERS = 1.0
_MOST_ORDERS = 12  # in the company's season, no item counts for more orders than this
_AGAINST = -3.0  # an item whose own orders give the company's season this gain does not get it
_STEADIER = 4.0  # an order of the mean size is evidence of a season like this many orders
_FULL = 0.7  # the share of months with orders from which a season can show in the sizes instead


class Seasons(NamedTuple):
    """
    factors:    a row for each month of the year from January, and a column an item; their mean is 1
    variation:  for each item, the squared coefficient of variation of a factor of 1
    own:        whether its own orders show a season
    shared:     whether it is given the season of the company's other items instead
    in_sizes:   whether the season is in the sizes of its orders and not in their number, as it is
                in the monthly totals of a fast part
    """

    factors: Floats
    variation: Floats
    own: Mask
    shared: Mask
    in_sizes: Mask

    @property
    def found(self) -> Mask:
        return self.own | self.shared


class _Finding(NamedTuple):
    factors: Floats
    borne_out: Mask


def seasons_of(past: Past, months: Months) -> Seasons:
    factors, variation = np.ones((12, past.items)), np.zeros(past.items)
    own, shared, in_sizes = np.zeros((3, past.items), bool)
    if past.months < LEAST_MONTHS:
        return Seasons(factors, variation, own, shared, in_sizes)
    totals = months.orders.sum(axis=0)
    busy = np.flatnonzero(totals >= LEAST_ORDERS)
    orders, flat = _by_year(months.orders[:, busy], months.exposure[:, busy])
    found = _held_out(orders, flat)
    own[busy] = found.borne_out

    weights = ~own * _MOST_ORDERS / totals.clip(_MOST_ORDERS)
    together = months.orders @ weights, months.exposure @ (weights * totals)
    company = _held_out(*_by_year(together[0][:, None], together[1][:, None]))
    if company.borne_out[0]:
        shared = ~own
        shared[busy] &= _gains(orders, flat, company.factors).sum(axis=0) > _AGAINST
        factors[:, shared] = company.factors
    factors[:, own] = found.factors[:, found.borne_out]
    variation[own] = 12 / totals[own]

    full = np.flatnonzero(~own & ~shared & ((months.orders > 0).mean(axis=0) >= _FULL))
    units = cross_sum(past.month, past.order_item, months.orders.shape, past.size)[:, full]
    units *= _STEADIER * totals[full] / units.sum(axis=0)
    found = _held_out(*_by_year(units, months.exposure[:, full]))
    own[full[found.borne_out]] = in_sizes[full[found.borne_out]] = True
    factors[:, in_sizes] = found.factors[:, found.borne_out]
    factors = np.roll(factors, month_of_year(past)[-1] + 1, axis=0)
    return Seasons(factors, variation, own, shared, in_sizes)


def without_season(past: Past, months: Months, seasons: Seasons) -> Months:
    """The months, in which a day in season counts as that many more days of exposure."""
    factors = np.where(seasons.in_sizes, 1.0, seasons.factors)
    return months._replace(exposure=months.exposure * factors[month_of_year(past)])


def in_coming_season(past: Past, seasons: Seasons, coming: Floats) -> Past:
    """The past, with the sizes that have a season moved from their own month to the coming one."""
    at = np.flatnonzero(seasons.in_sizes[past.order_item])
    item, size = past.order_item[at], past.size.copy()
    then = seasons.factors[month_of_year(past)[past.month[at]], item]
    size[at] = np.rint(size[at] * coming[item] / then).clip(1)
    return replace(past, size=size) if len(at) else past


def month_of_year(past: Past) -> Ints:
    """For each month of the history, with 0 for January."""
    return (past.start.month - 1 + np.arange(past.months)) % 12


def _by_year(orders: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """The orders, and those to expect at the rate of the twelve months around.

    Both are indexed by year, month and item. The last year ends with the history.
    """
    months = len(orders)
    first = (np.arange(months) - 6).clip(0, months - 12)
    orders_to, days_to = (np.pad(x.cumsum(axis=0), ((1, 0), (0, 0))) for x in (orders, exposure))
    days = (days_to[first + 12] - days_to[first]).clip(1e-9)
    flat = exposure * (orders_to[first + 12] - orders_to[first]) / days
    shape = -(-months // 12), 12, orders.shape[1]
    found, expected = (
        np.pad(x, ((-months % 12, 0), (0, 0))).reshape(shape) for x in (orders, flat)
    )
    return found, expected


def _held_out(orders: Floats, flat: Floats) -> _Finding:
    """Predicts how each year's orders fall over its months from the other years alone."""
    all_orders, all_flat = orders.sum(axis=0) + _PRIOR_ORDERS, flat.sum(axis=0) + _PRIOR_ORDERS
    others = (all_orders - orders) / (all_flat - flat)
    gains = _gains(orders, flat, others)
    predicted = flat * others
    predicted *= orders.sum(axis=1, keepdims=True) / predicted.sum(axis=1, keepdims=True).clip(1e-9)
    misfit = ((orders - predicted) ** 2 / (orders + predicted + 1e-9) * 2).sum(axis=(0, 1))
    gains /= (misfit / (flat > 0).sum(axis=(0, 1)).clip(1)).clip(1)
    factors = all_orders / all_flat
    factors /= factors.mean(axis=0)
    borne_out = (gains.sum(axis=0) >= LEAST_GAIN) & ((gains >= LEAST_YEARS_GAIN).sum(axis=0) >= 2)
    return _Finding(factors, borne_out & (factors.max(axis=0) >= LEAST_PEAK))


def _gains(orders: Floats, flat: Floats, factors: Floats) -> Floats:
    """For each year and item, the multinomial log-likelihood with the factors less that without."""
    mean = ((flat * factors).sum(axis=1) + 1e-9) / (flat.sum(axis=1) + 1e-9)
    return (orders * np.log(factors / mean[:, None])).sum(axis=1)


class ComingSeason(NamedTuple):
    """For each item, two factors on the year's mean rate. Both are 1 without a season.

    planned:   the factor that the stock must cover
    expected:  the mean factor of the orders which that stock serves
    """

    planned: Floats
    expected: Floats


def coming_season(
    past: Past, seasons: Seasons, window: Floats, plan_days: int, at_depots: Mask
) -> ComingSeason:
    """The season over the lead times that begin in the next `plan_days`.

    Each lead time's mean factor is weighted by the orders at its end, which its stock serves. The
    busy ones count most, by a mean of fourth powers, since that is where orders are missed.

    A depot covers only its own short lead time, so items `at_depots` get at least the factor of
    the busiest month in which the plan stands.
    """
    (result, expected), items = np.ones((2, past.items)), np.flatnonzero(seasons.found)
    tomorrow = past.start + timedelta(past.days)
    now = tomorrow.month - 1 + (tomorrow.day - 1) / 30.5
    begins = now + np.linspace(0, min(plan_days / 30.5, 12), min(plan_days // 10, 36) + 2)[:, None]
    totals = np.pad(seasons.factors[:, items].cumsum(axis=0), ((1, 0), (0, 0)))

    def until(time: Floats) -> Floats:
        years, month = np.divmod(time.astype(int), 12)
        low, high = (totals[month + step, np.arange(len(items))] for step in (0, 1))
        return 12 * years + low + (high - low) * (time % 1)

    length = window[items] / 30.5
    means = (until(begins + length) - until(begins)) / length
    served = (until(begins + length) - until(begins + length - 0.2)) / 0.2
    typical = ((served * means**4).sum(axis=0) / served.sum(axis=0)) ** (1 / 4)
    soon = np.diff(until(begins), axis=0) / np.diff(begins, axis=0).clip(1e-9) * at_depots[items]
    result[items] = np.vstack([typical, soon]).max(axis=0).clip(LEAST_FACTOR)
    expected[items] = np.maximum(served.mean(axis=0), soon.mean(axis=0)).clip(LEAST_FACTOR)
    return ComingSeason(result, np.where(seasons.in_sizes, 1.0, expected))
