"""An item's order rate as a mixture of *outlooks*, each weighted by how well it has predicted.

Each outlook is a gamma-Poisson estimate that forgets old months at its own speed. A month is
predicted before it is taken in, so the weights rest on held-out months alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from planner.demand.past import Floats, Mask


class Outlook(NamedTuple):
    """
    half_life:     the months after which an order counts half
    growth:        the factor by which the rate changes in a year
    prior_orders:  the number of orders that the prior rate weighs as much as
    weight:        the share of all items that it is taken to fit, until the data say otherwise
    """

    half_life: float
    growth: float
    prior_orders: float
    weight: float


OUTLOOKS = {
    "steady": Outlook(96, 1.0, 0.5, 0.45),
    "like the others": Outlook(48, 1.0, 8.0, 0.15),
    "launched": Outlook(96, 1.0, 1.5, 0.15),
    "drifting": Outlook(12, 1.0, 1.0, 0.1),
    "shifting": Outlook(6, 1.0, 1.0, 0.05),
    "rising": Outlook(24, 1.5, 0.5, 0.05),
    "falling": Outlook(24, 1 / 1.5, 0.5, 0.05),
}
_STEADY, _LAUNCHED, _AROUND_OWN = 0, 2, slice(3, 5)
_HALF_LIFE, _GROWTH, _PRIOR_ORDERS, _WEIGHT = np.array(list(OUTLOOKS.values())).T[:, :, None]
_KEPT = 0.5 ** (1 / _HALF_LIFE)
_SCORE_KEPT = 0.5 ** (1 / 24)
_USUAL_KEPT = 0.5 ** (1 / 12)
_PRIOR_ITEMS = 10.0  # the default weights count as much as this many items
_NEW_MONTHS = 6
_FIRST_DAYS = 30  # in the first month, the usual rate is an order in this many days
_PRICE_DOUBT = 50.0  # orders that must agree before a price counts as changing the rate
_MOST_PULL = 1.5  # standard errors by which a prior may lower an item's own rate


class Prediction(NamedTuple):
    """For each item: orders a day, their squared coefficient of variation, and a year's growth."""

    rate: Floats
    variation: Floats
    growth: Floats


class UsualRates:
    """The rate at which the company's items sell again after their first month, by price."""

    def __init__(self, price_score: Floats) -> None:
        self._score, self._rate = price_score, 1 / _FIRST_DAYS
        self._orders = self._days = self._new_orders = self._new_days = 0.0
        self._moments = np.zeros(4)

    def of_all(self) -> Floats:
        """The slope on the price score is one scoring step of a Poisson regression."""
        orders, scores, squares, found = self._moments
        mean = scores / max(orders, 1)
        slope = (found - scores) / (squares - scores * mean + _PRICE_DOUBT)
        return self._rate * np.exp(slope * (self._score - mean))

    def new_over_all(self) -> float:
        """The rate of items in their first months on sale, over that of all."""
        return (self._new_orders + 2) / (self._new_days * self._rate + 2)

    def take_in(self, orders: Floats, days: Floats, is_new: Mask, days_an_order: float) -> None:
        """`orders` and `days` are 0 for the items that had not sold before this month.

        `days_an_order` is from the whole history so far, and weighs as much as two orders.
        """
        kept, x = _USUAL_KEPT, self._score
        self._orders = kept * self._orders + orders.sum()
        self._days = kept * self._days + days.sum()
        self._rate = (self._orders + 2) / (self._days + 2 * days_an_order)
        self._new_orders = kept * self._new_orders + float(orders @ is_new)
        self._new_days = kept * self._new_days + float(days @ is_new)
        capped = np.minimum(orders, 1 + 4 * days * self._rate)
        even = days * capped.sum() / max(days.sum(), 1)
        self._moments = kept * self._moments + (even.sum(), even @ x, even @ x**2, capped @ x)


class Outlooks:
    """The state of all items. Arrays have a row for each outlook and a column for each item."""

    def __init__(self, usual: UsualRates, items: int) -> None:
        self._usual, self._weights, self._month = usual, _WEIGHT, 0
        self._orders, self._days, self._scores = np.zeros((3, len(OUTLOOKS), items))
        self._shape, self._scale = np.ones((2, len(OUTLOOKS), items))
        self._first_month = np.full(items, -1)

    def take_in(self, orders: Floats, days: Floats, dispersion: Floats) -> Prediction:
        """Scores the outlooks on the next month, adds it to them, and predicts the one after.

        What holds for the company is updated last, so no item's month moves another's prediction.
        """
        sold = self._first_month >= 0
        self._score(orders * sold, days * sold, dispersion)
        self._orders = _KEPT * self._orders + orders
        self._days = _KEPT / _GROWTH ** (1 / 12) * self._days + days
        self._days[_LAUNCHED, ~sold] = days[~sold] / 2
        self._orders[_LAUNCHED, ~sold] = (orders[~sold] - 1).clip(0)
        self._first_month[~sold & (orders > 0)] = self._month
        self._add_priors()

        likelihoods = np.exp(self._scores - self._scores.max(axis=0))
        weights = likelihoods * self._weights
        rates = self._shape * self._scale
        parts = weights * rates / weights.sum(axis=0)
        rate = parts.sum(axis=0)
        square = (parts * (rates + self._scale * dispersion)).sum(axis=0)
        growth = np.exp(np.log(_GROWTH[:, 0]) @ parts / rate)

        is_new = (self._first_month >= 2) & (self._month - self._first_month <= _NEW_MONTHS)
        all_days = self._days[_STEADY] @ (self._first_month >= 0)
        days_an_order = max(all_days, self._days[_STEADY].mean(), 1) / max(
            self._orders[_STEADY].sum(), 1
        )
        self._usual.take_in(orders * sold, days * sold, is_new, days_an_order)
        self._learn_weights(likelihoods[:, sold])
        self._month += 1
        return Prediction(rate, square / rate**2 - 1, growth)

    def _score(self, orders: Floats, days: Floats, dispersion: Floats) -> None:
        """Adds the negative binomial log-likelihood, tempered where orders are erratic."""
        logs = np.log1p(self._scale * days)
        scores, at = -self._shape * logs, np.flatnonzero(orders)
        shape, count = self._shape[:, at], orders[at]
        scores[:, at] += count * (np.log(self._scale[:, at]) - logs[:, at]) + np.log(shape)
        several = count > 1
        shape = shape[:, several]
        scores[:, at[several]] += gammaln(shape + count[several]) - gammaln(shape + 1)
        self._scores = _SCORE_KEPT * self._scores + scores / dispersion.clip(1)

    def _add_priors(self) -> None:
        """Sets the shape and scale of each outlook's gamma distribution for the next month."""
        self._shape = self._orders + _PRIOR_ORDERS
        prior_days = _PRIOR_ORDERS / self._usual.of_all()
        prior_days[_LAUNCHED] /= self._usual.new_over_all()
        own = self._shape[_STEADY] / (self._days[_STEADY] + prior_days[_STEADY])
        prior_days[_AROUND_OWN] = _PRIOR_ORDERS[_AROUND_OWN] / own
        least = (self._orders - _MOST_PULL * np.sqrt(self._orders + 1)) / self._days.clip(1)
        self._scale = np.maximum(1 / (self._days + prior_days), least / self._shape)
        self._scale *= _GROWTH ** (1 / 12)

    def _learn_weights(self, likelihoods: Floats) -> None:
        """Three steps of the EM algorithm for the share of the items that each outlook fits."""
        weights = self._weights[:, 0]
        for _ in range(3):
            items = weights * (likelihoods @ (1 / (weights @ likelihoods)))
            weights = (items + _PRIOR_ITEMS * _WEIGHT[:, 0]) / (items.sum() + _PRIOR_ITEMS)
        self._weights = weights[:, None]
