"""The DC's side of the formula: the chance that it is short, by its reorder point."""

import numpy as np

from planner.models.exact.arrays import Floats, Ints, compound_poisson, grid_length, groups
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.lots import LotDepot, lot_depots
from planner.models.exact.quadrature import NodeSet
from planner.models.exact.shortage import shortage


class DcTables:
    """short(τ, n) at each time node τ.

    All of an item's depots with Q = 1 share one table, where it is `short[zero[item] + R0 - n]`,
    constant outside the rows `first[item] .. last[item]`. The other pairs are in `lots`.
    """

    def __init__(self, batch: Batch, reach: Reach, nodes: NodeSet) -> None:
        times = reach.horizon[:, None] * nodes.shares
        self.first, self.zero, self.last = np.zeros((3, len(times)), np.int64)
        self.lots: dict[int, LotDepot] = {}
        self._parts = [np.zeros((0, nodes.size))]
        self._rows = 0
        below = np.minimum(batch.dc_quantity, reach.dc_largest) + 1

        has_lots = batch.item_max(batch.quantity) > 1
        for item in has_lots.nonzero()[0].tolist():
            depots, ordered, first = lot_depots(batch, reach, item, times[item])
            self.lots |= depots
            if ordered.size:
                table = _from_windows(ordered, first, batch.dc_quantity[item], below[item])
                self._add(np.array([item]), table[None], below[item])

        plain = (~has_lots).nonzero()[0]
        for length, members in groups(grid_length(reach.dc_demand[plain] + 1)):
            items = plain[members]
            ordered = _total_demand(batch.load, items, times[items], length)
            for quantity, same in groups(batch.dc_quantity[items]):
                most = below[items[same]].max()
                self._add(items[same], shortage(ordered[same], quantity, most), most)
        self.short = np.concatenate(self._parts)
        del self._parts

    def _add(self, items: Ints, table: Floats, below: int) -> None:
        table = table.transpose(0, 2, 1)
        self.first[items] = self._rows + table.shape[1] * np.arange(len(items))
        self.zero[items] = self.first[items] + below
        self.last[items] = self.first[items] + table.shape[1] - 1
        self._parts.append(table.reshape(-1, table.shape[2]))
        self._rows += len(self._parts[-1])


def _from_windows(ordered: Floats, first: Ints, quantity: int, below: int) -> Floats:
    """`shortage` for distributions that start at `first` units, a different number at each node."""
    if not first.any():
        return shortage(ordered, quantity, below)
    margin = max(below, min(quantity + 1, below + int(first.max())))
    windows = shortage(ordered, quantity, margin)
    table = np.zeros((len(first), first.max() + below + ordered.shape[1] + 1))
    for row, window, start in zip(table, windows, (first + below - margin).tolist(), strict=True):
        row[: max(start, 0)] = 1
        row[max(start, 0) : start + len(window)] = window[max(-start, 0) :]
    return table


def _total_demand(batch: Batch, items: Ints, times: Floats, length: int) -> Floats:
    """The distribution of all depots' demand, by item, node and units."""
    pairs = batch.pairs_of(items)
    rows = np.arange(len(items)).repeat(batch.dc_depots[items])
    rates = batch.size_rows(pairs, rows, batch.rate[pairs], length)
    total = batch.item_sum(batch.rate)[items, None]
    size = 1 + (np.fft.rfft(rates) - rates.sum(axis=1, keepdims=True)) / total
    return np.fft.irfft(compound_poisson(total * times, size), length)
