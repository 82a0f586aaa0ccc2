"""The depot's side of the formula: how far back the batch that serves a customer was triggered."""

import numpy as np

from planner.models.exact.arrays import (
    Floats,
    Ints,
    compound_poisson,
    grid_length,
    groups,
    running_sum,
)
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.order_days import time_weights
from planner.models.exact.quadrature import NodeSet, delay_weights

DAMPING = 19.0
"""Distributions are damped by exp(-19) over the grid's length before a Fourier transform. What
wraps round is then negligible, so the grid need only hold the units of interest, not the tail."""


class DepotTables:
    """Running sums over s, the units demanded since the trigger. Row `zero[pair] + s` holds

    triggers[., l]  λ ∫ P(D(a) + K ≤ s) da over the times a that node l of the DC's shortage stands
                    for, plus the node's weight in the case that the customer is the trigger
    misses[.]       Σ over s' ≤ s of P(D(L - w) + K > s'): late even if the DC ships at once

    The row before `zero[pair]` holds zeros, and the sums are constant after row `last[pair]`.
    """

    def __init__(self, batch: Batch, reach: Reach, times: NodeSet) -> None:
        count = times.size
        lengths = np.where(reach.length > 1, grid_length(reach.length), 1)
        self.triggers = np.zeros((int(lengths.sum()) + len(lengths), count))
        self.misses = np.zeros(len(self.triggers))
        self.zero = np.empty_like(lengths)

        start = np.maximum(batch.slack, 0)
        span = np.maximum(reach.supply[batch.item] - start, 0)
        days = (start - batch.slack)[:, None] + span[:, None] * np.append(times.shares, 0)
        _, first, kind = np.unique(batch.item + 1j * start, return_index=True, return_inverse=True)
        items = batch.item[first]
        integral, point = delay_weights(
            batch.supplier(items), reach.supply[items], start[first], times
        )
        has_order_days = (batch.item_max(batch.interval) > 0)[batch.item]

        row = 0
        for key, pairs in groups(2 * lengths + has_order_days):
            length = key // 2
            rows = slice(row, row + len(pairs) * (length + 1))
            self.zero[pairs] = np.arange(rows.start, rows.stop, length + 1) + 1
            if key % 2:
                own_days, weights, own, overdue = time_weights(batch, reach, pairs, count)
                below = _demand_cdf(batch, pairs, own_days, length)
                late = (overdue[:, None] @ (1 - below))[:, 0]
            else:
                in_time = batch.slack[pairs, None] >= 0
                weights, own = integral[kind[pairs]], point[kind[pairs]] * in_time
                below = _demand_cdf(batch, pairs, days[pairs], length)
                late = (1 - below[:, -1]) * ~in_time
            triggers = self.triggers[rows].reshape(len(pairs), -1, count)[:, 1:]
            weights = weights * batch.rate[pairs, None, None]
            np.matmul(below[:, :count].transpose(0, 2, 1), weights, out=triggers)
            triggers += own[:, None]
            np.cumsum(late, axis=1, out=self.misses[rows].reshape(len(pairs), -1)[:, 1:])
            row = rows.stop
        self.last = self.zero + reach.length - 1


def _demand_cdf(batch: Batch, pairs: Ints, days: Floats, length: int) -> Floats:
    """P(D(t) + K ≤ s) by pair, time t and s. D(t) has the transform exp(λt(f̂ - 1))."""
    if length == 1:  # a depot that holds no stock; no order is for 0 units
        return np.zeros((*days.shape, 1))
    damping = np.exp(np.arange(length) * (-DAMPING / length))
    sizes = batch.size_rows(pairs, np.arange(len(pairs)), np.ones(len(pairs)), length)
    size = np.fft.rfft(sizes * damping)
    transform = compound_poisson(batch.rate[pairs, None] * days, size)
    transform *= size[:, None]
    chances = np.fft.irfft(transform, length)
    chances *= 1 / damping
    return running_sum(chances)
