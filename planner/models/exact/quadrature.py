"""The integrals over time, as weights on Gauss-Legendre nodes.

Both factors under the integral, the depot's demand and the DC's shortage, are smooth in time. Each
is replaced by the polynomial through its nodes, and their product is integrated against the lead
time's distribution. So one set of nodes serves all of an item's depots, whatever their slack, and a
narrow lead time density costs no further nodes.

Gauss-Legendre nodes crowd at both ends of their interval. A lead time with a long tail needs few at
the far end, so a busy item with such a lead time gets *stretched* nodes: see `NodeSet`.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats
from planner.network import Network

_RARE_LEAD_TIME = 12.5  # Chernoff's bound is exp(-12.5) where the true tail is about 3e-7
ERRATIC = 0.5
"""Above this coefficient of variation, a lead time has a long, smooth tail. Chernoff's bound is
looser there, the times near its end weigh next to nothing, and fewer nodes resolve it."""
_RARE_IF_ERRATIC = 9.5  # the true tail is below 3e-6
_MOST_KEPT_NODES = 64  # the weights of larger counts take too much memory to keep
_MOST_FOR_A_PEAK = 200
_LEAST_VARIATION = 1e-4  # a lead time with a smaller coefficient of variation is constant
_STRETCH = 1.4  # in the square root of time, the last nodes are cosh(1.4) = 2.2 times as far apart
_MOST_PLAIN_NODES = 16
_ROUGH = 0.45  # this share of the nodes moves the stock value for a service by under 0.5%
_NODE_COUNTS = (4, 6, 8, 12, 16, 20, 24, 32)  # few, so that many items share a batch


class Supplier(NamedTuple):
    """The days from a DC's need to the delivery: the lead time, and the wait for an order day.

    The lead time is gamma, or constant. The wait is uniform on 0 .. `interval`.
    """

    mean: Floats
    sd: Floats
    interval: Floats


class NodeSet(NamedTuple):
    """The times at which an item's tables are worked out, as shares of an interval.

    Demand in t days blurs time by about √(t / λ), so `stretched` nodes are evenly spaced in √t
    where the lead time is likely, and further apart in its tail. They are for items without an
    order interval.
    """

    size: int
    stretched: bool = False

    @property
    def shares(self) -> Floats:
        points = nodes(self.size)[0]
        if not self.stretched:
            return points
        angles = np.arcsin(np.sqrt(points)) * (2 / np.pi)
        return (np.sinh(_STRETCH * angles) / np.sinh(_STRETCH)) ** 2

    def basis(self, shares: Floats) -> Floats:
        """The weight of each node in the interpolation at `shares`, along a new last axis."""
        if self.stretched:
            angles = np.arcsinh(np.sqrt(shares) * np.sinh(_STRETCH)) / _STRETCH
            shares = np.sin(angles * (np.pi / 2)) ** 2
        return basis(shares, self.size)


def horizon_of(mean: Floats, sd: Floats) -> Floats:
    """The longest lead time that counts."""
    rarity = np.where(sd > ERRATIC * mean, _RARE_IF_ERRATIC, _RARE_LEAD_TIME)
    return longest_lead_time(mean, sd, rarity)


def longest_lead_time(mean: Floats, sd: Floats, rarity: Floats) -> Floats:
    """The lead time exceeds this with probability below exp(-rarity), by Chernoff's bound."""
    varies = sd > _LEAST_VARIATION * mean
    if not varies.any():
        return mean
    goal = rarity * np.divide(sd, mean, out=np.ones_like(sd), where=varies) ** 2
    ratio = 1 + np.sqrt(2 * goal) + goal
    for _ in range(2):  # Newton's steps on y - 1 - ln y = goal, which stay above the root
        ratio = (goal + np.log(ratio)) * ratio / (ratio - 1)
    return mean * np.where(varies, ratio, 1)


def node_set(network: Network, rough: bool = False) -> NodeSet:
    """Enough nodes for an error of about 1e-5, or 1e-4 at worst with an erratic lead time.

    Their number grows with the root of the orders in the longest lead time. Interpolation takes
    twice the nodes of integration. It is needed where a depot's slack cuts the interval short, and
    where the lead time's density is too narrow for the nodes to resolve. A lead time whose SD
    exceeds its mean has a sharp peak at 0, which takes more still. benchmarks/nodes.py measures
    the error. A `rough` set has fewer nodes, for a first guess or an estimate of a total.
    """
    mean, sd = network.lead_time, network.lead_time_sd
    longest = mean + 5 * sd + 6.5 * sd * sd / mean if sd else mean
    at_depots = max(depot.order_interval for depot in network.depots)
    longest += network.order_interval + at_depots
    rates = [depot.orders_per_day for depot in network.depots]
    root = math.sqrt(longest * sum(rates))
    count, stretched = 3 + 2.7 * root, False
    if sd > ERRATIC * mean:
        peak = min(max(sd / mean / 1.1, 1), 2)
        count = min(count, 8 + 1.45 * root) if peak == 1 else 8 + 1.75 * peak**2 * root
        if stretched := count > _MOST_PLAIN_NODES and not any(network.order_intervals):
            # A depot's own demand is the sharper factor, the more of the orders it has.
            usual = 10 + (0.65 + 0.35 * max(rates) / sum(rates)) * root
            count = max(usual, min(usual * peak, _MOST_FOR_A_PEAK))
        elif count > _MOST_FOR_A_PEAK:
            count = max(8 + 1.45 * root, _MOST_FOR_A_PEAK)
    elif sd > _LEAST_VARIATION * mean:
        count = min(count, 4 + 1.9 * root + 0.7 * longest / sd)
    elif longest == mean and not any(
        0 <= depot.target.wait - depot.lead_time < mean for depot in network.depots
    ):
        count = 3 + 2 * root
    count *= _ROUGH if rough else 1
    size = next((n for n in _NODE_COUNTS if n >= count), 4 * math.ceil(count / 4))
    return NodeSet(size, stretched)


@cache
def nodes(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on 0 .. 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def delay_weights(
    supplier: Supplier, horizon: Floats, start: Floats, times: NodeSet
) -> tuple[Floats, Floats]:
    """The weights W[i, l] and v[l] for each row, such that for smooth A and g

        E[ ∫ A(x) g(L0 - x) dx from start to L0 ] = Σ A(x_i) W[i, l] g(τ_l)
        E[ g(L0 - start); L0 > start ]            = Σ v[l] g(τ_l)

    The nodes x_i span start .. horizon, and the nodes τ_l span 0 .. horizon.
    """
    mean, sd, interval = supplier
    count = times.size
    integral, point = np.zeros((len(mean), count, count)), np.zeros((len(mean), count))
    live = start < horizon
    varies = sd > _LEAST_VARIATION * mean
    points, weights = nodes(count)

    rows = (live & ~varies & (interval == 0)).nonzero()[0]
    if len(rows):
        share = 1 - start[rows, None] / horizon[rows, None]
        values = basis(share * np.append(1 - points, 1), count)
        integral[rows] = values[:, :-1] * (share * horizon[rows, None] * weights)[..., None]
        point[rows] = values[:, -1]

    step = max(1, 50_000 // count**2)
    for chosen, lead_time_nodes in (
        (varies & (interval == 0), _gamma_nodes),
        (varies & (interval > 0), _gamma_and_uniform_nodes),
        (~varies & (interval > 0), _uniform_nodes),
    ):
        rows = (live & chosen).nonzero()[0]
        for part in (rows[first : first + step] for first in range(0, len(rows), step)):
            begin, end = start[part, None], horizon[part, None]
            own = Supplier(*(values[part, None] for values in supplier))
            lead_times, chances = lead_time_nodes(own, begin, end, count)
            span = lead_times - begin
            point[part] = (chances[:, None] @ times.basis(span / end))[:, 0]
            if times.stretched:
                for at in part.tolist():
                    integral[at] = _wide_weights(mean[at], sd[at], horizon[at], start[at], times)
            else:
                products = _mixed_products(span / (end - begin), chances * span, count)
                integral[part] = products @ basis((1 - begin / end) * points, count)
    return integral, point


def _wide_weights(mean: float, sd: float, horizon: float, start: float, times: NodeSet) -> Floats:
    """W for a lead time whose density is wide enough to be integrated over x and τ on a grid."""
    shares, weighted = _fine_grid(times)
    shape, span = (mean / sd) ** 2, horizon - start
    ratios = (start + span * shares[:, None] + horizon * shares) / mean
    constant = shape * math.log(shape) - math.lgamma(shape)
    density = np.exp(constant + (shape - 1) * np.log(ratios) - shape * ratios) / mean
    return weighted.T @ density @ weighted * (span * horizon)


@lru_cache(maxsize=16)
def _fine_grid(times: NodeSet) -> tuple[Floats, Floats]:
    """Shares that crowd at 0, where the density may be infinite, and their weighted basis."""
    points, weights = nodes(16 * (times.size // 8 + 2))
    return points**2, times.basis(points**2) * (2 * points * weights)[:, None]


def _mixed_products(spans: Floats, factors: Floats, count: int) -> Floats:
    """For each row, the sum of `_products` over its spans, each times its factor.

    They are polynomials in the span, so their values at twice the nodes give all others.
    """
    if count <= _MOST_KEPT_NODES:
        moments = (factors[:, None] @ basis(spans, 2 * count))[:, 0]
        return (moments @ _kept_products(count)).reshape(-1, count, count)
    result = np.zeros((len(spans), count, count))
    for (row, column), span in np.ndenumerate(spans):
        result[row] += factors[row, column] * _products(span, count)
    return result


def _products(span: float, count: int) -> Floats:
    """The mean of ℓ_i(x) · ℓ_l(span - x) over x in 0 .. span, for the Lagrange polynomials ℓ."""
    points, weights = nodes(count)
    values = basis(span * points, count)
    return (values.T * weights) @ values[::-1]


@cache
def _kept_products(count: int) -> Floats:
    return np.array([_products(span, count).ravel() for span in nodes(2 * count)[0]])


def _uniform_nodes(
    supplier: Supplier, start: Floats, end: Floats, count: int
) -> tuple[Floats, Floats]:
    """The same as `_gamma_nodes`, for a constant lead time and the wait for an order day."""
    low = np.maximum(start, supplier.mean)
    points, weights = nodes(count)
    return low + (end - low) * points, (end - low) / supplier.interval * weights


def _gamma_and_uniform_nodes(
    supplier: Supplier, start: Floats, end: Floats, count: int
) -> tuple[Floats, Floats]:
    """The nodes of `_gamma_nodes`, for each of a few waits for the order day."""
    longest, lead_times, chances = end - supplier.interval, [], []
    for position, weight in zip(*nodes(max(4, count // 4)), strict=True):
        wait = supplier.interval * position
        days, chance = _gamma_nodes(supplier, (start - wait).clip(0, longest), longest, count)
        lead_times.append(np.maximum(days + wait, start))
        chances.append(chance * weight)
    return np.hstack(lead_times), np.hstack(chances)


def _gamma_nodes(
    supplier: Supplier, start: Floats, end: Floats, count: int
) -> tuple[Floats, Floats]:
    """Lead times above `start` with their probabilities.

    The nodes are spread over a root of the lead time, which is close to normal.
    """
    mean, sd, _ = supplier
    shape = (mean / sd) ** 2
    power = np.maximum(3, 2 / shape)
    low = np.maximum(start / mean, 1 - np.sqrt(2 * _RARE_LEAD_TIME / shape)) ** (1 / power)
    width = (end / mean) ** (1 / power) - low
    points, weights = nodes(20 + count)
    roots = low + width * points
    ratios = roots**power
    constant = shape * np.log(shape) - np.array([[math.lgamma(k)] for k in shape[:, 0]])
    density = np.exp(constant + shape * (power * np.log(roots) - ratios)) * power / roots
    return mean * ratios, density * width * weights


def basis(positions: Floats, count: int) -> Floats:
    """The Lagrange polynomials of the nodes at `positions`, along a new last axis (barycentric)."""
    points, weights = nodes(count)
    signed = np.sqrt(points * (1 - points) * weights) * (-1.0) ** np.arange(count)
    terms = positions[..., None] - points
    terms[terms == 0] = 1e-100
    np.divide(signed, terms, out=terms)
    terms /= (terms @ np.ones(count))[..., None]
    return terms
