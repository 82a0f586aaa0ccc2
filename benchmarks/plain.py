"""The exact model's formula as it is written in docs/method/exact-model.md, with no tuning.

It is the yardstick for the tuned version's speed, and a second opinion on its results.
"""

import math

import numpy as np
from scipy import signal, stats

from planner.network import Depot, Network


class PlainModel:
    """One depot's service for every reorder point, with any reorder point at the DC."""

    def __init__(self, network: Network, depot: Depot) -> None:
        self.network, self.depot = network, depot
        slack = depot.target.wait - depot.lead_time
        start, mean, sd = max(slack, 0), network.lead_time, network.lead_time_sd
        lead_time = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean) if sd else None
        longest = lead_time.ppf(1 - 1e-7) if lead_time else mean
        span = max(longest - start, 0)
        orders = span * sum(other.orders_per_day for other in network.depots)
        count = math.ceil(4 + 2.5 * math.sqrt(orders) + (10 + 2 * longest / sd if sd else 0))
        points, weights = np.polynomial.legendre.leggauss(count)
        points, self.weights = span * (points + 1) / 2, span * weights / 2
        delays = np.append(start + points, start)  # x; the last is for the customer's own order

        if lead_time:  # G(r, x) = E[g(r, L0 - x); L0 > x]
            times = points
            self.mix = lead_time.pdf(delays[:, None] + times) * self.weights
        else:
            times = np.maximum(mean - delays, 0)
            self.mix = np.diag(delays < mean).astype(float)
        self.slack = slack
        self.length = _length(network, longest + max(-slack, 0))
        self.own = np.array([self._demand(depot, time) for time in times])
        self.others = np.array([self._others(time) for time in times])
        self.sizes = self._sizes(depot)[: depot.sizes[-1] + 1]
        self.since = np.array(  # P(D(a) + K = s)
            [signal.fftconvolve(self._demand(depot, x - slack), self.sizes) for x in delays]
        )

    def service(self, dc_reorder_point: int) -> np.ndarray:
        """The service with R = -1, 0, 1, ..."""
        quantity, largest = self.depot.order_quantity, self.depot.sizes[-1]
        short = {n: self._short(n, dc_reorder_point) for n in range(1, largest + 1)}
        g = np.zeros((len(self.own), largest))
        for r in range(largest):
            for size in self.depot.sizes:
                if size > r:
                    g[:, r] += self.sizes[size] * short[size - r % quantity]
        delayed = self.mix @ g
        late = np.zeros(self.since.shape[1] + largest + quantity)
        if self.slack < 0:
            late[: self.since.shape[1]] += 1 - self.since[-1].cumsum()
        else:
            late[:largest] += delayed[-1]
        for weight, since, row in zip(self.weights, self.since, delayed, strict=False):
            term = np.convolve(since, row)
            late[: len(term)] += self.depot.orders_per_day * weight * term
        return 1 - np.convolve(late, np.ones(quantity) / quantity, "valid")

    def service_at(self, dc_reorder_point: int, reorder_point: int) -> float:
        levels = self.service(dc_reorder_point)
        return float(levels[min(reorder_point + 1, len(levels) - 1)])

    def _short(self, units: int, dc_reorder_point: int) -> np.ndarray:
        quantity = self.depot.order_quantity
        ordered = quantity * -(-(np.arange(self.length) + units) // quantity)
        own = np.array([np.bincount(ordered, row) for row in self.own])
        total = signal.fftconvolve(own, self.others, axes=1)
        uncovered = (np.arange(total.shape[1]) - dc_reorder_point - 1) / self.network.order_quantity
        return total @ uncovered.clip(0, 1)

    def _sizes(self, depot: Depot) -> np.ndarray:
        return np.bincount(depot.sizes, depot.weights, self.length)

    def _demand(self, depot: Depot, days: float) -> np.ndarray:
        exponent = depot.orders_per_day * days * (np.fft.rfft(self._sizes(depot)) - 1)
        return np.fft.irfft(np.exp(exponent), self.length)

    def _others(self, days: float) -> np.ndarray:
        transform = np.ones(self.length // 2 + 1, complex)
        for other in self.network.depots:
            if other is not self.depot:
                quantity = other.order_quantity
                spread = np.convolve(self._demand(other, days), np.ones(quantity) / quantity)
                orders = np.bincount(np.arange(len(spread)) // quantity * quantity, spread)
                transform *= np.fft.rfft(orders, self.length)
        return np.fft.irfft(transform, self.length)


def evaluate(network: Network, dc_reorder_point: int, reorder_points: list[int]) -> list[float]:
    pairs = zip(network.depots, reorder_points, strict=True)
    return [PlainModel(network, depot).service_at(dc_reorder_point, r) for depot, r in pairs]


def least_total_stock(network: Network) -> int:
    """By branch and bound over the DC's reorder point, in steps of its pack."""
    models = [PlainModel(network, depot) for depot in network.depots]
    pack = network.pack

    def depot_sum(step: int) -> int:
        total = 0
        for model in models:
            service = model.service(step * pack - 1)[:: model.depot.pack]
            total += model.depot.pack * int(np.argmax(service >= model.depot.target.share - 1e-7))
        return total - len(models)

    top = models[0].length // pack
    floor = depot_sum(top)
    best, intervals = depot_sum(0) - 1, [(0, top, floor)]
    while intervals:
        low, high, high_sum = intervals.pop()
        last = min(high - 1, (best - high_sum) // pack)
        if last > low:
            middle = (low + last + 1) // 2
            middle_sum = depot_sum(middle)
            best = min(best, middle * pack - 1 + middle_sum)
            intervals += [(middle, high, high_sum), (low, middle, middle_sum)]
    return best


def _length(network: Network, days: float) -> int:
    mean = days * sum(depot.orders_per_day * depot.mean_size for depot in network.depots)
    largest = max(depot.sizes[-1] for depot in network.depots)
    lots = sum(depot.order_quantity for depot in network.depots)
    return 2 ** math.ceil(math.log2(mean + 7 * math.sqrt(mean * largest) + 7 * largest + lots))
