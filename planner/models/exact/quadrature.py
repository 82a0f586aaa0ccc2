"""The integrals over time, as weights on Gauss-Legendre nodes.

Both factors under the integral, the depot's demand and the DC's shortage, are smooth in time. Each
is replaced by the polynomial through its nodes, and their product is integrated against the lead
time's distribution. So one set of nodes serves all of an item's depots, whatever their slack, and a
narrow lead time density costs no further nodes.
"""

import math
from functools import cache

import numpy as np

from planner.models.exact.arrays import Floats
from planner.network import Network

_RARE_LEAD_TIME = 12.5  # Chernoff's bound is exp(-12.5) where the true tail is about 3e-7
_LEAST_VARIATION = 1e-4  # a lead time with a smaller coefficient of variation is constant
_NODE_COUNTS = (4, 6, 8, 12, 16, 20, 24, 32)  # few, so that many items share a batch


def longest_lead_time(mean: Floats, sd: Floats, rarity: Floats | float = _RARE_LEAD_TIME) -> Floats:
    """The lead time exceeds this with probability below exp(-rarity), by Chernoff's bound."""
    varies = sd > _LEAST_VARIATION * mean
    if not varies.any():
        return mean
    goal = rarity * np.divide(sd, mean, out=np.ones_like(sd), where=varies) ** 2
    ratio = 1 + np.sqrt(2 * goal) + goal
    for _ in range(2):  # Newton's steps on y - 1 - ln y = goal, which stay above the root
        ratio = (goal + np.log(ratio)) * ratio / (ratio - 1)
    return mean * np.where(varies, ratio, 1)


def node_count(network: Network) -> int:
    """Enough nodes for an error of about 1e-5. It grows with the root of the orders in a lead time.

    Interpolation takes twice the nodes of integration. It is needed where a depot's slack cuts the
    interval short, and where the lead time's density is too narrow for the nodes to resolve.
    """
    mean, sd = network.lead_time, network.lead_time_sd
    longest = mean + 5 * sd + 6.5 * sd * sd / mean if sd else mean
    root = math.sqrt(longest * sum(depot.orders_per_day for depot in network.depots))
    count = 3 + 2.7 * root
    if sd > _LEAST_VARIATION * mean:
        count = min(count, 4 + 1.9 * root + 0.7 * longest / sd)
    elif not any(0 < depot.target.wait - depot.lead_time < mean for depot in network.depots):
        count = 3 + 2 * root
    return next((n for n in _NODE_COUNTS if n >= count), 4 * math.ceil(count / 4))


@cache
def nodes(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on 0 .. 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def delay_weights(
    mean: Floats, sd: Floats, horizon: Floats, start: Floats, count: int
) -> tuple[Floats, Floats]:
    """The weights W[i, l] and v[l] for each row, such that for smooth A and g

        E[ ∫ A(x) g(L0 - x) dx from start to L0 ] = Σ A(x_i) W[i, l] g(τ_l)
        E[ g(L0 - start); L0 > start ]            = Σ v[l] g(τ_l)

    The nodes x_i span start .. horizon, and the nodes τ_l span 0 .. horizon.
    """
    integral, point = np.zeros((len(mean), count, count)), np.zeros((len(mean), count))
    live = start < horizon
    varies = sd > _LEAST_VARIATION * mean
    points, weights = nodes(count)

    rows = (live & ~varies).nonzero()[0]
    if len(rows):
        share = 1 - start[rows, None] / horizon[rows, None]
        basis = _basis(share * np.append(1 - points, 1), count)
        integral[rows] = basis[:, :-1] * (share * horizon[rows, None] * weights)[..., None]
        point[rows] = basis[:, -1]

    rows = (live & varies).nonzero()[0]
    step = max(1, 20_000 // count**3)
    for part in (rows[first : first + step * 20] for first in range(0, len(rows), step * 20)):
        begin, end = start[part, None], horizon[part, None]
        lead_times, chances = _gamma_nodes(mean[part, None], sd[part, None], begin, end, count)
        span = lead_times - begin
        point[part] = np.einsum("gk,gkl->gl", chances, _basis(span / end, count))
        demand = _basis((span / (end - begin))[..., None] * points, count)
        demand *= ((chances * span)[..., None] * weights)[..., None]
        shortage = _basis((span / end)[..., None] * (1 - points), count)
        shape = len(part), -1, count
        integral[part] = demand.reshape(shape).transpose(0, 2, 1) @ shortage.reshape(shape)
    return integral, point


def _gamma_nodes(
    mean: Floats, sd: Floats, start: Floats, end: Floats, count: int
) -> tuple[Floats, Floats]:
    """Lead times above `start` with their probabilities.

    The nodes are spread over a root of the lead time, which is close to normal.
    """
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


def _basis(positions: Floats, count: int) -> Floats:
    """The Lagrange polynomials of the nodes at `positions`, along a new last axis (barycentric)."""
    points, weights = nodes(count)
    signed = np.sqrt(points * (1 - points) * weights) * (-1.0) ** np.arange(count)
    terms = positions[..., None] - points
    terms[terms == 0] = 1e-100
    np.divide(signed, terms, out=terms)
    terms /= (terms @ np.ones(count))[..., None]
    return terms
