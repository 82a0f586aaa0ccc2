"""An item's order rate under several outlooks, each weighted by how well it has predicted.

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
    "launched": Outlook(96, 1.0, 0.5, 0.1),
    "launched like the others": Outlook(48, 1.0, 8.0, 0.05),
    "drifting": Outlook(12, 1.0, 1.0, 0.1),
    "shifting": Outlook(3, 1.0, 1.0, 0.05),
    "rising": Outlook(24, 1.5, 0.5, 0.05),
    "falling": Outlook(24, 1 / 1.5, 0.5, 0.05),
}
_STEADY, _LAUNCHED, _AROUND_OWN = 0, slice(2, 4), slice(4, 6)
_HALF_LIFE, _GROWTH, _PRIOR_ORDERS, _WEIGHT = np.array(list(OUTLOOKS.values())).T[:, :, None]
_KEPT = 0.5 ** (1 / _HALF_LIFE)
_SCORE_KEPT = 0.5 ** (1 / 24)
_USUAL_KEPT = 0.5 ** (1 / 12)
_PRIOR_ITEMS = 10.0  # the default weights count as much as this many items
_NEW_MONTHS = 6
_PRICE_DOUBT = 50.0
_MOST_PULL = 1.5  # standard errors by which a prior may lower an item's own rate


class Prediction(NamedTuple):
    """For each item: orders a day, their squared coefficient of variation, and a year's growth."""

    rate: Floats
    variation: Floats
    growth: Floats


class Outlooks:
    """The state of all items. Arrays have a row for each outlook and a column for each item."""

    def __init__(self, price_score: Floats, first_rate: float) -> None:
        """`first_rate` stands in for the company's usual rate until items have sold twice."""
        items, self._price_score = len(price_score), price_score
        self._by_price = np.zeros(5)
        self._orders, self._days, self._scores = np.zeros((3, len(OUTLOOKS), items))
        self._shape, self._scale = np.ones((2, len(OUTLOOKS), items))
        self._weights = _WEIGHT
        self._month = 0
        self._first_month = np.full(items, -1)
        # The orders and days of items after their first month, and of the new ones among them.
        self._usual, self._new = np.array([1.0, 1 / first_rate]), np.zeros(2)

    def take_in(self, orders: Floats, days: Floats, dispersion: Floats) -> Prediction:
        """Scores the outlooks on the next month, adds it to them, and predicts the one after."""
        sold = self._first_month >= 0
        self._score(orders, days * sold, sold, dispersion)
        self._orders = _KEPT * self._orders + orders
        self._days = _KEPT * self._days / _GROWTH ** (1 / 12) + days
        self._days[_LAUNCHED, ~sold] = days[~sold] / 2
        self._orders[_LAUNCHED, ~sold] = (orders[~sold] - 1).clip(0)
        self._first_month[~sold & (orders > 0)] = self._month
        self._add_priors()

        likelihoods = np.exp(self._scores - self._scores.max(axis=0))
        weights = likelihoods * self._weights
        weights /= weights.sum(axis=0)
        rates = self._shape * self._scale
        parts = weights * rates
        rate = parts.sum(axis=0)
        square = (parts * (rates + self._scale * dispersion)).sum(axis=0)
        growth = np.exp(np.log(_GROWTH[:, 0]) @ parts / rate)
        self._learn(orders, days, sold, likelihoods[:, sold])
        return Prediction(rate, square / rate**2 - 1, growth)

    def _score(self, orders: Floats, days: Floats, sold: Mask, dispersion: Floats) -> None:
        """Adds the negative binomial log-likelihood, tempered where orders are erratic."""
        odds = self._scale * days
        logs = np.log1p(odds)
        scores = -self._shape * logs
        at = np.flatnonzero(sold & (orders > 0))
        shape, count = self._shape[:, at], orders[at]
        scores[:, at] += count * (np.log(self._scale[:, at]) - logs[:, at])
        scores[:, at] += gammaln(shape + count) - gammaln(shape)
        self._scores = _SCORE_KEPT * self._scores + scores / dispersion.clip(1)

    def _add_priors(self) -> None:
        usual = self._usual[0] / self._usual[1]
        new = (self._new[0] + 2) / (self._new[1] + 2 / usual)
        _, xs, ys, squares, products = self._by_price / np.maximum(self._by_price[0], 1)
        slope = (products - xs * ys) / (squares - xs**2 + _PRICE_DOUBT / max(self._by_price[0], 1))
        by_price = np.exp(slope * (self._price_score - xs))
        usual, new = usual * by_price, new * by_price
        self._shape = self._orders + _PRIOR_ORDERS
        days = self._days + _PRIOR_ORDERS / usual
        days[_LAUNCHED] = self._days[_LAUNCHED] + _PRIOR_ORDERS[_LAUNCHED] / new
        own = self._shape[_STEADY] / days[_STEADY]
        days[_AROUND_OWN] = self._days[_AROUND_OWN] + _PRIOR_ORDERS[_AROUND_OWN] / own
        least = (self._orders - _MOST_PULL * np.sqrt(self._orders + 1)) / self._days.clip(1)
        self._scale = np.maximum(1 / days, least / self._shape) * _GROWTH ** (1 / 12)

    def _learn(self, orders: Floats, days: Floats, sold: Mask, likelihoods: Floats) -> None:
        """Updates what holds for the company. The weights take steps of the EM algorithm."""
        is_new = (self._first_month >= 2) & (self._month - self._first_month <= _NEW_MONTHS)
        usual = self._usual[0] / self._usual[1] * days * sold
        x, y = self._price_score, np.minimum(orders, 1 + 4 * usual) * sold
        y = y * usual.sum() / max(y.sum(), 1e-9)
        sums = usual.sum(), usual @ x, y.sum(), usual @ x**2, y @ x
        self._by_price = _USUAL_KEPT * self._by_price + sums
        self._usual = _USUAL_KEPT * self._usual + (orders @ sold, days @ sold)
        self._new = _USUAL_KEPT * self._new + (orders @ (sold & is_new), days @ (sold & is_new))
        weights = self._weights[:, 0]
        for _ in range(3):
            items = weights * (likelihoods @ (1 / (weights @ likelihoods)))
            weights = (items + _PRIOR_ITEMS * _WEIGHT[:, 0]) / (items.sum() + _PRIOR_ITEMS)
        self._weights = weights[:, None]
        self._month += 1
