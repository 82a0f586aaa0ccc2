"""Depots that order more than one unit at a time.

Such a depot's orders are not its demand, and they depend on the customer who triggers them. So each
has its own table of what the *other* depots order, and its own demand is added on each call.
"""

from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np

from planner.models.exact.arrays import Floats, Ints, clamp, compound_poisson, grid_length, starts
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach, least_demand, most_demand, order_ranges
from planner.models.exact.shortage import fill_coverage, unwrap

_WORTH_A_GRID = 6000
"""Early nodes get a shorter grid of their own if that saves so many numbers for each depot."""


class LotDepot:
    """The DC's shortage as one such depot meets it, at each time node.

    The triggering customer's units up to the last trigger, n, are counted as Q·block + ν with ν in
    1 .. Q. Raising the block by one is the same as lowering the DC's reorder point by Q.
    """

    def __init__(self, batch: Batch, pair: int, times: Floats, first: Ints, most: int) -> None:
        self.quantity = quantity = int(batch.quantity[pair])
        entries = slice(batch.size_first[pair], batch.size_first[pair] + batch.size_count[pair])
        sizes, weights = batch.sizes[entries], batch.weights[entries]
        width = min(quantity, int(sizes[-1]))

        load = batch.load
        self.first, least = first - first % quantity, int(first[-1])
        used = most + 1 if least == 0 else most + quantity - least
        length = int(grid_length(np.array(max(used, sizes[-1] + 1))))
        dense = np.zeros(max(length, sizes[-1] + 2 * width))
        dense[sizes] = weights
        drain = dense
        if load is not batch:
            drain = load.size_rows(np.array([pair]), np.array([0]), np.ones(1), length)[0]
        transform = compound_poisson(load.rate[pair] * times, np.fft.rfft(drain[:length]))
        demand = unwrap(transform, length, self.first)

        batches = -(-used // quantity)
        below = np.zeros((len(times), batches * quantity))
        below[:, :used] = demand[:, :used]
        below = below.reshape(len(times), batches, quantity).cumsum(axis=2)
        # P(⌈(D + ν)/Q⌉ = m + 1) by node, m and ν; with a uniform ν it is the depot's orders
        self._own = _carry(below[..., ::-1][..., :width], below[..., -1:])
        self.orders = _carry(below @ np.full((quantity, 1), 1 / quantity), below[..., -1:])[..., 0]

        ends = np.concatenate((sizes - 1, np.maximum(sizes - width, 0))) // quantity
        blocks = np.array(sorted(set(ends.tolist())))
        left = np.arange(width)  # r mod Q: the customer's units after the last trigger
        self._weights = (
            dense[quantity * blocks[:, None, None] + left[:, None] + left + 1] / quantity
        )
        self._units = quantity * (blocks + 1)
        late = self._weights.sum(axis=1)
        late = np.concatenate((late.sum(axis=0, keepdims=True), -late))
        self._if_short = late[..., None]
        self.shifts = (np.append(quantity, -quantity * blocks)[:, None] - left).ravel()
        self.cost = len(times) * (len(blocks) * (batches + 1) + len(self.shifts))

    def tables(
        self, grids: list[tuple[slice, int]], first: Ints, dc_quantity: int, most: Ints
    ) -> list[tuple[Floats, int]]:
        """Room for the chance that the DC covers the others' orders, for `fill_coverage`.

        Each of `grids` gets a table and its `below`. `first` is the least that the others order at
        each node, and `most` the most that all depots do. The rows have margins, so that the values
        for each number of the depot's own lots are one strided slice.
        """
        batches, least = self._own.shape[1], first + self.first
        margin = (batches - 1) * self.quantity
        below, widths = np.empty((2, len(first)), np.int64)
        for nodes, length in grids:  # no DC reorder point is below -1
            below[nodes] = min(dc_quantity, least[nodes].max() + self._units[-1]) + 1
            widths[nodes] = 2 * margin + below[nodes.start] + length + 1
        store, heads = np.empty(widths.sum()), starts(widths)
        shape, strides = (len(store) - margin, batches), (8, -8 * self.quantity)
        self._covered = np.ndarray(shape, float, store, 8 * margin, strides)
        self._low = heads[:, None, None]
        self._high = self._low + (widths - margin - 1)[:, None, None]
        self._origin = (heads + below - least)[:, None, None] - self._units
        # With a DC reorder point up to this one, the DC is surely short at this node and after it.
        self._surely_short = (np.minimum.accumulate(least[::-1])[::-1] - dc_quantity - 1).tolist()
        # With one from this on, it is never short at this node or before it.
        self._never_short = (np.maximum.accumulate(most) + self._units[-1] + self.quantity).tolist()
        ends = [*heads.tolist(), len(store)]
        return [
            (
                store[ends[at.start] : ends[at.stop]].reshape(at.stop - at.start, -1),
                int(below[at.start]) + margin,
            )
            for at, _ in grids
        ]

    def coefficients(self, dc_points: Ints) -> Floats:
        """For each DC reorder point, the weight of the trigger table's rows R + `shifts`."""
        points = dc_points.tolist()
        count, blocks, queries, highest = (
            len(self._own),
            len(self._weights),
            len(points),
            max(points),
        )
        end = bisect_left(self._surely_short, highest)
        start = min(bisect_right(self._never_short, min(points)), end)
        result = np.zeros((queries, *self._if_short.shape[:2], count))
        result[..., end:] = self._if_short
        if start < end:
            nodes = slice(start, end)
            batches = (highest - self._surely_short[start]) // self.quantity + 1
            origin = self._origin[nodes] + dc_points[:, None]
            origin = clamp(origin, self._low[nodes], self._high[nodes]).reshape(end - start, -1)
            covered = self._covered[:, :batches][origin] @ self._own[nodes, :batches]
            covered -= 1
            late = (
                covered.reshape((end - start) * queries, blocks, -1).transpose(1, 0, 2)
                @ self._weights
            )
            late = late.reshape(blocks, end - start, queries, -1)
            result[:, 1:, :, nodes] = late.transpose(2, 0, 3, 1)
            result[:, 0, :, nodes] = -late.sum(axis=0).transpose(1, 2, 0)
        return result.reshape(-1, count)


def lot_depots(
    batch: Batch, reach: Reach, item: int, times: Floats
) -> tuple[dict[int, LotDepot], Floats, Ints]:
    """An item's depots with Q > 1 by pair, and what its other depots need.

    That is the distribution of all orders at each node, and the number of units at which each
    distribution starts. They are empty if all depots order in lots.
    """
    everyone = batch.pairs_of(np.array([item]))
    in_lots = batch.quantity[everyone] > 1
    pairs, singles = everyone[in_lots], everyone[~in_lots]
    load = batch.load
    mean, variance = load.mean_rate[pairs], load.variance_rate[pairs]
    rarity = reach.rarity[item]
    least = least_demand(np.outer(mean, times), np.outer(variance, times), rarity)
    most = most_demand(
        mean * times[-1], variance * times[-1], batch.largest[pairs], rarity
    ).tolist()
    depots = [
        LotDepot(batch, pair, times, *span) for pair, *span in zip(pairs, least, most, strict=True)
    ]
    # Row j leaves out depot j; the last row leaves out nobody.
    first, last = order_ranges(load, everyone, in_lots.nonzero()[0], times)
    grids = _grids((last - first)[: len(pairs) + bool(len(singles))].max(axis=0) + 1)
    moved = sum(depot.first for depot in depots)
    quantity = int(batch.dc_quantity[item])
    tables = [
        one.tables(grids, low, quantity, last[-1]) for one, low in zip(depots, first, strict=False)
    ]
    total = np.zeros((len(times) if len(singles) else 0, grids[-1][1]))

    for at, (nodes, length) in enumerate(grids):
        before = _single_orders(load, singles, times[nodes], length)
        transforms = [_transform(one.orders[nodes], one.quantity, length) for one in depots]
        after: list[np.ndarray | float] = [1.0]
        for transform in transforms[:0:-1]:
            after.append(transform * after[-1])
        for depot, transform, low, own in zip(depots, transforms, first, tables, strict=False):
            others = unwrap(before * after.pop(), length, (low - moved + depot.first)[nodes])
            table, below = own[at]
            fill_coverage(table, others, quantity, below)
            before *= transform
        if len(singles):
            total[nodes, :length] = unwrap(before, length, (first[-1] - moved)[nodes])
    return dict(zip(pairs.tolist(), depots, strict=True)), total, first[-1]


def _single_orders(batch: Batch, pairs: Ints, times: Floats, length: int) -> np.ndarray:
    """The transform of what the `pairs` with Q = 1 order in each of `times`."""
    if not len(pairs):
        return np.ones((len(times), length // 2 + 1), complex)
    rate = batch.rate[pairs].sum()
    sizes = batch.size_rows(pairs, np.zeros_like(pairs), batch.rate[pairs] / rate, length)[0]
    return compound_poisson(rate * times, np.fft.rfft(sizes))


def _carry(stays: Floats, whole: Floats) -> Floats:
    """The chance of each number of batches, when all but `stays` of `whole` needs one more."""
    result = np.zeros((stays.shape[0], stays.shape[1] + 1, stays.shape[2]))
    result[:, :-1] = stays
    result[:, 1:] += whole - stays
    return result


def _transform(orders: Floats, quantity: int, length: int) -> np.ndarray:
    """The transform of the units ordered, from the chance of each number of lots at each node."""
    end = orders.shape[1] * quantity - quantity + 1
    units = np.zeros((len(orders), -(-end // length), length))
    units.reshape(len(orders), -1)[:, :end:quantity] = orders
    return np.fft.rfft(units.sum(axis=1) if end > length else units[:, 0])


def _grids(widths: Ints) -> list[tuple[slice, int]]:
    """Runs of nodes, each with the length of a grid that holds their distributions' `widths`."""
    lengths = grid_length(np.maximum.accumulate(widths))
    cuts = [len(lengths)]
    while cuts[-1]:
        saved = (lengths[cuts[-1] - 1] - lengths[: cuts[-1]]) * np.arange(1, cuts[-1] + 1)
        cuts.append(int(saved.argmax()) + 1 if saved.max() > _WORTH_A_GRID else 0)
    return [(slice(first, end), int(lengths[end - 1])) for end, first in pairwise(cuts)][::-1]
