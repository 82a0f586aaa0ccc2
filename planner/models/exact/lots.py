"""Depots that order more than one unit at a time.

Such a depot's orders are not its demand, and they depend on the customer who triggers them. So each
has its own table of what the *other* depots order, and its own demand is added on each call.
"""

from bisect import bisect_left

import numpy as np

from planner.models.exact.arrays import Floats, Ints, clamp, grid_length, spans
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach, least_demand, most_demand
from planner.models.exact.shortage import shortage, unwrap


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
        exponent = load.rate[pair] * (np.fft.rfft(drain[:length]) - 1)
        demand = unwrap(np.exp(times[:, None] * exponent), length, self.first)

        batches = -(-used // quantity)
        below = np.zeros((len(times), batches * quantity))
        below[:, :used] = demand[:, :used]
        below = below.reshape(len(times), batches, quantity).cumsum(axis=2)
        # P(⌈(D + ν)/Q⌉ = m + 1) by node, m and ν; with a uniform ν it is the depot's orders
        self._own = _carry(below[..., ::-1][..., :width], below[..., -1:])
        self.orders = _carry(below.sum(axis=2, keepdims=True) / quantity, below[..., -1:])[..., 0]

        ends = np.concatenate((sizes - 1, np.maximum(sizes - width, 0))) // quantity
        blocks = np.array(sorted(set(ends.tolist())))
        left = np.arange(width)  # r mod Q: the customer's units after the last trigger
        self._weights = (
            dense[quantity * blocks[:, None, None] + left[:, None] + left + 1] / quantity
        )
        # Each block's batches are a run of `steps`, which overlaps that of the block before.
        counts = np.minimum(blocks - np.append(-batches - 1, blocks[:-1]), batches + 1)
        steps = spans(blocks + batches + 1 - counts, counts)
        self._step = counts.cumsum()[:, None] + np.arange(-batches - 1, 0)
        self._units = quantity * (steps + 1)
        late = self._weights.sum(axis=1)
        late = np.concatenate((late.sum(axis=0, keepdims=True), -late))
        self._if_short = np.broadcast_to(late[..., None], (*late.shape, len(times)))
        self.shifts = (np.append(quantity, -quantity * blocks)[:, None] - left).ravel()
        self.cost = len(times) * (self._step.size + len(self.shifts))

    def meet(self, short: Floats, first: Ints) -> None:
        """Take the shortage that the others' orders cause, for z from `first` on at each node."""
        self._covered = np.subtract(1, short, out=short).ravel()
        self._low = (np.arange(len(short)) * short.shape[1])[:, None, None]
        self._high = self._low + short.shape[1] - 1
        self._origin = self._low - (first + self.first)[:, None, None] - self._units
        # With a DC reorder point up to this one, the DC is surely short at this node and after it.
        self._surely_short = np.minimum.accumulate((first + self.first)[::-1])[::-1].tolist()

    def coefficients(self, dc_points: Ints) -> Floats:
        """For each DC reorder point, the weight of the trigger table's rows R + `shifts`."""
        count, blocks, queries = len(self._own), len(self._weights), len(dc_points)
        highest = int(dc_points.max())
        nodes = bisect_left(self._surely_short, highest)
        result = np.empty((queries, *self._if_short.shape))
        result[..., nodes:] = self._if_short[..., nodes:]
        if nodes:
            batches = (highest - self._surely_short[0]) // self.quantity + 1
            step = self._step[:, :batches]
            origin = self._origin[:nodes, :, : step[-1, -1] + 1] + dc_points[:, None]
            others = self._covered[clamp(origin, self._low[:nodes], self._high[:nodes])]
            if blocks > 1:
                others = others.take(step, axis=2).reshape(nodes, queries * blocks, -1)
            covered = (others @ self._own[:nodes, :batches]).reshape(nodes * queries, blocks, -1)
            late = (covered - 1).transpose(1, 0, 2) @ self._weights
            result[:, 1:, :, :nodes] = late.reshape(blocks, nodes, queries, -1).transpose(
                2, 0, 3, 1
            )
            result[:, 0, :, :nodes] = (
                -late.sum(axis=0).reshape(nodes, queries, -1).transpose(1, 2, 0)
            )
        return result.reshape(-1, count)


def lot_depots(
    batch: Batch, reach: Reach, item: int, times: Floats
) -> tuple[dict[int, LotDepot], Floats, Ints]:
    """An item's depots with Q > 1 by pair, and what its other depots need.

    That is the distribution of all orders at each node, and the number of units at which each
    distribution starts. They are empty if all depots order in lots.
    """
    everyone = batch.pairs_of(np.array([item]))
    pairs, singles = everyone[batch.quantity[everyone] > 1], everyone[batch.quantity[everyone] == 1]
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
    widest = max(depot.orders.shape[1] * depot.quantity for depot in depots)
    length = int(grid_length(np.maximum(reach.dc_window[item], widest)))

    # Row j leaves out depot j; the last row leaves out nobody.
    first = least_demand(
        np.outer(load.mean_rate[everyone].sum() - np.append(mean, 0), times).clip(0),
        np.outer(load.variance_rate[everyone].sum() - np.append(variance, 0), times).clip(0),
        rarity,
    )
    first = np.maximum(first - (batch.quantity[pairs] - 1).sum(), 0)
    moved = sum(depot.first for depot in depots)

    before = np.ones((len(times), length // 2 + 1), complex)
    if len(singles):
        rates = load.size_rows(singles, np.zeros_like(singles), load.rate[singles], length)
        before = np.exp(times[:, None] * (np.fft.rfft(rates) - load.rate[singles].sum()))
    transforms = [_transform(depot, length) for depot in depots]
    after: list[np.ndarray | float] = [1.0]
    for transform in transforms[:0:-1]:
        after.append(transform * after[-1])
    quantity = int(batch.dc_quantity[item])
    below = min(quantity, int(reach.dc_ample[item])) + 1
    for depot, transform, low in zip(depots, transforms, first, strict=False):
        others = unwrap(before * after.pop(), length, low - moved + depot.first)
        depot.meet(shortage(others, quantity, below), low - below)
        before *= transform

    total = unwrap(before, length, first[-1] - moved) if len(singles) else np.zeros((0, 0))
    return dict(zip(pairs.tolist(), depots, strict=True)), total, first[-1]


def _carry(stays: Floats, whole: Floats) -> Floats:
    """The chance of each number of batches, when all but `stays` of `whole` needs one more."""
    result = np.zeros((stays.shape[0], stays.shape[1] + 1, stays.shape[2]))
    result[:, :-1] = stays
    result[:, 1:] += whole - stays
    return result


def _transform(depot: LotDepot, length: int) -> np.ndarray:
    units = np.zeros((len(depot.orders), length))
    units[:, : depot.orders.shape[1] * depot.quantity : depot.quantity] = depot.orders
    return np.fft.rfft(units)
