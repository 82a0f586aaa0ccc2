"""The time integral for a depot that orders only on its order days, T days apart.

A batch is then ordered U days after the demand that triggers it, with U uniform on 0 .. T. That
has two effects:

1. The slack w - L becomes w - L - U. The formula's weights are averaged over U, which is exact.
2. The DC ships a depot's order whole, so the batch also waits for the rest of the demand since the
   last order day, and for the depots ahead of it on that day. The DC's shortage is therefore taken
   over a longer time. This is approximate, and has no effect if the DC is never short or holds no
   stock.
"""

from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats, Ints
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.quadrature import NodeSet, basis, delay_weights, nodes


class TimeWeights(NamedTuple):
    """For each pair, the weights that turn its demand distribution into its rows of the tables.

    days:      the times a at which that distribution is needed
    integral:  [a, τ] for a batch that an earlier customer triggered. τ is a node of the DC's table
    point:     [τ] for a batch that the customer triggers
    misses:    [a] for a batch that is late even if the DC ships at once
    """

    days: Floats
    integral: Floats
    point: Floats
    misses: Floats


def time_weights(batch: Batch, reach: Reach, pairs: Ints, count: int) -> TimeWeights:
    """The weights of `pairs` on `count` nodes. Their item has a depot with an order interval."""
    keys = np.column_stack((batch.item[pairs], batch.slack[pairs], batch.interval[pairs]))
    _, first, kind = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    days, integral, point, misses = (
        values[kind.ravel()] for values in _averaged(batch, reach, pairs[first], count)
    )
    longer = _longer_shortage(batch, reach, pairs, count)
    return TimeWeights(days, integral @ longer, (point[:, None] @ longer)[:, 0], misses)


def _averaged(batch: Batch, reach: Reach, pairs: Ints, count: int) -> TimeWeights:
    """The mean over U, in two pieces: U within the slack, and U beyond it."""
    items, slack, interval = batch.item[pairs], batch.slack[pairs], batch.interval[pairs]
    supply, points = reach.supply[items], nodes(count)[0]
    earliest = np.maximum(-slack, 0)
    span = np.maximum(supply + interval - slack - earliest, 1e-9)
    integral = np.zeros((len(pairs), count, count))
    point, misses = np.zeros((2, len(pairs), count))

    def on_nodes(rows: Ints, days: Floats) -> Floats:
        return basis((days - earliest[rows, None]) / span[rows, None], count)

    def weights_from(rows: Ints, start: Floats) -> tuple[Floats, Floats]:
        return delay_weights(batch.supplier(items[rows]), supply[rows], start, NodeSet(count))

    within = np.divide(slack, interval, out=1.0 * (slack >= 0), where=interval > 0).clip(0, 1)
    # Where the DC may take longer than its own supplier does, nobody is late.
    low, high = (slack - interval).clip(0, supply), slack.clip(0, supply)
    chance = np.divide(high - low, interval, out=within.copy(), where=interval > 0)
    rows = np.flatnonzero(chance > 0)
    for position, weight in zip(*nodes(max(4, count // 6)), strict=True):
        start, share = (low + (high - low) * position)[rows], weight * chance[rows, None]
        own, own_point = weights_from(rows, start)
        spread = on_nodes(rows, (supply[rows] - start)[:, None] * points)
        integral[rows] += spread.transpose(0, 2, 1) @ own * share[..., None]
        point[rows] += own_point * share

    rows = np.flatnonzero(within < 1)
    spread = np.zeros((len(rows), count + 1, count))
    for position, weight in zip(*nodes(count // 2 + 1), strict=True):
        overdue = (earliest + interval * (1 - within) * position)[rows, None]
        spread += weight * on_nodes(rows, overdue + supply[rows, None] * np.append(points, 0))
    spread *= (1 - within)[rows, None, None]
    integral[rows] += spread[:, :-1].transpose(0, 2, 1) @ weights_from(rows, np.zeros(len(rows)))[0]
    misses[rows] = spread[:, -1]
    return TimeWeights(earliest[:, None] + span[:, None] * points, integral, point, misses)


def _longer_shortage(batch: Batch, reach: Reach, pairs: Ints, count: int) -> Floats:
    """For each pair, the matrix that gives the DC's shortage at τ + δ from that in its table.

    δ is uniform, with the mean `Batch.extra_days` and the width `Batch.extra_spread`.
    """
    items = batch.item[pairs]
    times, horizon = reach.supply[items, None] * nodes(count)[0], reach.horizon[items, None]
    matrix = np.zeros((len(pairs), count, count))
    for position, weight in zip(*nodes(3), strict=True):
        extra = batch.extra_days[pairs] + batch.extra_spread[pairs] * (position - 0.5)
        matrix += weight * basis((times + extra[:, None]).clip(0) / horizon, count)
    return matrix
