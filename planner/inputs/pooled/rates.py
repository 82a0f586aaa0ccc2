"""Order rates: a gamma-Poisson estimate for each item, shared among its depots by a Dirichlet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, ndtri

from planner.inputs.pooled.fitting import fit
from planner.inputs.pooled.past import Floats, Ints, Past, firsts, ranks

_PERIODS = 24  # orders in one such part of the history count as equally old
_WINDOWS = 3  # later lead times of each item that a trial predicts
_MOST_PULL = 1.5  # standard errors by which the portfolio may move an item's own rate


class RateParameters(NamedTuple):
    """The defaults are where learning starts, and what a portfolio of a few items gets."""

    memory: float = 5.0
    """An order this many history lengths old counts 1/e."""
    prior_orders: float = 0.5
    """The portfolio's typical rate weighs as much as this many of an item's own orders."""
    typical: float = 1.0
    """The typical rate, as a multiple of the portfolio's mean."""
    launch_gaps: float = 10.0
    """An item is taken to be launched at most this many mean gaps before its first order."""
    drift: float = 0.05
    """The squared coefficient of variation of the rate from one lead time to another."""
    drift_pairs: float = 100.0
    """With this many pairs of orders a lead time apart, an item's own drift counts half."""
    own_drift: float = 1.0
    """Future drift, as a multiple of what the item's own past shows."""


class ShareParameters(NamedTuple):
    memory: float = 5.0
    prior_orders: float = 3.0
    """The depots' shares of all orders weigh as much as this many of an item's own orders."""


class RateEvidence:
    """What a history says of rates, whatever the parameters."""

    def __init__(self, past: Past) -> None:
        self.past = past
        days, items = past.days, len(past.window)
        self._periods = periods = min(_PERIODS, days)
        period = past.day * periods // days
        self._period_days = np.bincount(np.arange(days) * periods // days)
        item = past.item[past.pair]
        self._by_pair = _table(past.pair, period, len(past.item), periods)
        self._by_item = _table(item, period, items, periods)
        self._by_depot = _table(past.depot[past.pair], period, past.depot.max() + 1, periods)
        self.orders = self._by_item.sum(axis=1)

        keys = np.sort(item * 2 * days + past.day)
        item, day = np.divmod(keys, 2 * days)
        first, last = np.zeros((2, items))
        heads = firsts(item)
        first[item[heads]], last[item[heads]] = day[heads], day[np.roll(heads, -1)]
        self._age = days - first
        # Drift and bursts put more pairs of orders close together than a steady rate does.
        span = (last - first + 1) * (self.orders + 1) / np.maximum(self.orders - 1, 1)
        near = np.minimum(past.window, span / 4).astype(np.int64)
        close = keys.searchsorted(keys + near[item], "right") - np.arange(len(keys)) - 1
        chance = 1 - (1 - (near + 0.5) / span) ** 2
        self._close_expected = self.orders * (self.orders - 1) / 2 * chance
        self._close_excess = np.bincount(item, close, items) - self._close_expected

    def item_rates(self, parameters: RateParameters) -> tuple[Floats, Floats]:
        """Each item's orders a day, and the squared coefficient of variation of that rate."""
        weights = self._weights(parameters.memory)
        orders = self._by_item @ weights
        age = self._age * (1 + parameters.launch_gaps / np.maximum(self.orders, 1))
        ages, exposures = (
            np.append(0, days[::-1].cumsum())
            for days in (self._period_days, self._period_days * weights)
        )
        exposure = np.interp(age, ages, exposures)
        typical = parameters.typical * orders.sum() / exposure[self.orders > 0].sum()
        shape = orders + parameters.prior_orders
        pooled = shape / (exposure + parameters.prior_orders / typical)
        pull = _MOST_PULL * np.sqrt(orders + 1)
        rate = pooled.clip((orders - pull) / exposure, (orders + pull) / exposure)
        drift = (
            parameters.drift * parameters.drift_pairs + parameters.own_drift * self._close_excess
        )
        drift /= parameters.drift_pairs + self._close_expected
        return rate, 1 / np.minimum(shape, 2 * orders + 2) + drift.clip(0)

    def shares(self, parameters: ShareParameters) -> tuple[Floats, Floats]:
        """Each pair's Dirichlet weight, and each item's total, depots with no orders included."""
        weights = self._weights(parameters.memory)
        depots = self._by_depot @ weights
        prior = parameters.prior_orders * depots / depots.sum()
        return (
            self._by_pair @ weights + prior[self.past.depot],
            self._by_item @ weights + parameters.prior_orders,
        )

    def _weights(self, memory: float) -> Floats:
        return np.exp(np.arange(1 - self._periods, 1) / (self._periods * memory))


def learn_rates(
    trials: Sequence[tuple[Past, Past]],
) -> tuple[RateParameters, ShareParameters]:
    """Fit the items' numbers of later orders in a lead time, and the depots that they came to."""
    if not trials:
        return RateParameters(), ShareParameters()
    cases = [_Trial(*trial) for trial in trials]
    rates = fit(
        lambda values: np.concatenate([case.counts(RateParameters(*values)) for case in cases]),
        RateParameters(),
    )
    shares = fit(
        lambda values: np.concatenate([case.places(ShareParameters(*values)) for case in cases]),
        ShareParameters(),
    )
    return RateParameters(*rates), ShareParameters(*shares)


def steady_rate(
    rate: Floats, variation: Floats, window: Floats, lumpiness: Floats, target: Floats
) -> Floats:
    """The known, steady rate that needs as much stock as this uncertain one.

    More customers come when the rate is high, so on average they meet `1 + variation` times the
    mean. The result gives demand in the window the same mean plus z standard deviations as they
    meet, where z belongs to the target. `lumpiness` is E[K²] / E[K]² of the order size K.
    """
    met = rate * window * (1 + variation)
    z = ndtri(np.maximum(target, 0.5))
    level = met + z * np.sqrt(met * lumpiness + met**2 * variation / (1 + variation))
    half = z * np.sqrt(lumpiness) / 2
    return (np.sqrt(half**2 + level) - half) ** 2 / window


class _Trial:
    """What was known at a cut, and the orders that came after it."""

    def __init__(self, before: Past, after: Past) -> None:
        self._evidence = RateEvidence(before)
        self._items = items = self._evidence.orders.nonzero()[0]
        item = after.item[after.pair]
        keys = np.sort(item * after.days + after.day)
        left = after.days - before.days
        self._length = np.minimum(before.window[items], left).astype(np.int64)
        offsets = np.linspace(0, 1, _WINDOWS)[:, None] * (left - self._length)
        begin = items * after.days + before.days + offsets.astype(np.int64)
        self._counts = keys.searchsorted(begin + self._length) - keys.searchsorted(begin)

        order = np.lexsort((after.day, item))
        order = order[(ranks(item[order]) < 4) & (self._evidence.orders[item[order]] > 0)]
        self._pairs = after.pair[order]

    def counts(self, parameters: RateParameters) -> Floats:
        """Negative binomial log-likelihoods, less a constant. An item's windows share a vote."""
        rate, variation = (values[self._items] for values in self._evidence.item_rates(parameters))
        mean, shape, counts = rate * self._length, 1 / variation, self._counts
        values = gammaln(counts + shape) - gammaln(shape) + counts * np.log(mean / (mean + shape))
        return (values - shape * np.log1p(mean / shape)).mean(axis=0)

    def places(self, parameters: ShareParameters) -> Floats:
        """Log-likelihoods of the orders' depots, where all that are new to an item count as one."""
        past = self._evidence.past
        weight, total = self._evidence.shares(parameters)
        known = past.counts > 0
        elsewhere = (total - past.item_sum(weight * known)).clip(1e-9)
        chance = np.where(known, weight, elsewhere[past.item]) / total[past.item]
        return np.log(chance[self._pairs])


def _table(row: Ints, column: Ints, rows: int, columns: int) -> Floats:
    cells = np.bincount(row * columns + column, minlength=rows * columns)
    return cells.reshape(rows, columns).astype(float)
