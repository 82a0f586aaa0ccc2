"""Order rates: a gamma-Poisson estimate for each item, shared among its depots by a Dirichlet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, gammaln, ndtri

from planner.demand.pooled.fitting import fit
from planner.demand.pooled.past import Floats, Ints, Past, firsts, ranks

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
    launch_odds: float = 0.1
    """The odds that an item was launched during the history, and not before it."""
    drift: float = 0.05
    """The squared coefficient of variation of the rate from one lead time to another."""
    drift_pairs: float = 100.0
    """With this many pairs of orders a lead time apart, an item's own drift counts half."""
    own_drift: float = 1.0
    """Future drift, as a multiple of what the item's own past shows."""
    dear_rate: float = 1.0
    """The factor on the typical rate for each standard deviation of price rank."""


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
        self._age = np.maximum(days - first, days / periods)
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
        ages, exposures = (
            np.append(0, days[::-1].cumsum())
            for days in (self._period_days, self._period_days * weights)
        )
        whole, since_first = exposures[-1], np.interp(self._age, ages, exposures)
        typical = parameters.typical * orders[self.orders > 0].mean() / whole
        typical *= parameters.dear_rate**self.past.dearness
        shape, prior_days = orders + parameters.prior_orders, parameters.prior_orders / typical
        days, doubt = _days_on_sale(
            shape, since_first + prior_days, whole + prior_days, parameters.launch_odds / whole
        )
        rate = _near_own(shape / days, orders, days - prior_days)
        variation = (1 + 1 / np.minimum(shape, 2 * orders + 2)) * doubt - 1
        drift = (
            parameters.drift * parameters.drift_pairs + parameters.own_drift * self._close_excess
        )
        drift /= parameters.drift_pairs + self._close_expected
        return rate, variation + drift.clip(0)

    def shares(self, parameters: ShareParameters) -> Floats:
        """Each pair's share of its item's orders. The rest is for depots that have had none."""
        weights = self._weights(parameters.memory)
        depots = self._by_depot @ weights
        prior = parameters.prior_orders * depots / depots.sum()
        own, total = self._by_pair @ weights, (self._by_item @ weights)[self.past.item]
        share = (own + prior[self.past.depot]) / (total + parameters.prior_orders)
        return _near_own(share, own, total.clip(1e-9))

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
        share, known = self._evidence.shares(parameters), past.counts > 0
        elsewhere = (1 - past.item_sum(share * known)).clip(1e-4)
        return np.log(np.where(known, share, elsewhere[past.item])[self._pairs])


def _days_on_sale(shape: Floats, least: Floats, most: float, odds: float) -> tuple[Floats, Floats]:
    """The days d behind a gamma posterior, when the item may have been launched along the way.

    d is `most`, or with `odds` a day anything down to `least`; the orders make each d likely in
    proportion to d^-shape. Returns 1 / E[1/d], and E[1/d²] / E[1/d]².
    """
    span = np.log(most / least).clip(0)
    total, first, second = (
        np.exp(-power * span) + odds * least * span * exprel((1 - power) * span)
        for power in (shape, shape + 1, shape + 2)
    )
    return least * total / first, second * total / first**2


def _near_own(pooled: Floats, orders: Floats, exposure: Floats) -> Floats:
    """Efron and Morris's limited translation: a part that is unlike the rest is not made alike."""
    pull = _MOST_PULL * np.sqrt(orders + 1)
    return pooled.clip((orders - pull) / exposure, (orders + pull) / exposure)


def _table(row: Ints, column: Ints, rows: int, columns: int) -> Floats:
    cells = np.bincount(row * columns + column, minlength=rows * columns)
    return cells.reshape(rows, columns).astype(float)
