"""The reorder points at which a batch of items is evaluated, from coarse to fine.

Each DC reorder point is tried with each of a depot's. A point stands for the range from the point
before it. No reorder point in that range serves more than it does, and none holds less than the
range's first, which bounds what the whole range can give.
"""

from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats, Ints, spans, starts
from planner.models.exact.service import Evaluator

GROWTH = 1.25
"""Each point of the first grid holds this many times the stock of the one before."""
_SPREAD = np.arange(-2.0, 4.1, 0.75)  # standard deviations round the lead-time demand


class Ranges(NamedTuple):
    """Ranges of levels, sorted by their owner: an item for the DC, and a pair for the depots."""

    owner: Ints
    low: Ints
    high: Ints

    def only(self, keep: np.ndarray) -> "Ranges":
        return Ranges(self.owner[keep], self.low[keep], self.high[keep])

    def cut(self, most: Ints) -> "Ranges":
        """Each range in its number of equal parts, or in single levels if those are fewer."""
        width = self.high - self.low + 1
        counts = np.minimum(width, most)
        part = spans(np.zeros_like(counts), counts)
        low, width, parts = (values.repeat(counts) for values in (self.low, width, counts))
        first, after = (low + width * (part + end) // parts for end in (0, 1))
        return Ranges(self.owner.repeat(counts), first, after - 1)


class Grid:
    """The service at the top of each DC range, with the top of each range of the item's depots.

    A *row* is one depot with one DC range, and a *cell* is a row with one of that depot's ranges.
    Rows are sorted by pair, then by DC range.
    """

    def __init__(self, evaluator: Evaluator, dc: Ranges, depots: Ranges) -> None:
        batch = evaluator.batch
        self.dc, self.depots = dc, depots
        dc_counts = np.bincount(dc.owner, minlength=len(batch.dc_pack))
        counts = np.bincount(depots.owner, minlength=len(batch.item))
        rows_of_pair = dc_counts[batch.item]
        self.row_pair = np.arange(len(batch.item)).repeat(rows_of_pair)
        self.row_dc = spans(starts(dc_counts)[batch.item], rows_of_pair)
        self.row_cells = counts[self.row_pair]
        self.cell_range = spans(starts(counts)[self.row_pair], self.row_cells)
        dc_points = batch.dc_lowest[dc.owner] + batch.dc_pack[dc.owner] * dc.high
        self.service = evaluator.service_grid(
            self.row_pair, dc_points[self.row_dc], counts, depots.high
        )

    def least_of_rows(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, starts(self.row_cells))

    def sum_of_depots(self, row_values: Floats) -> Floats:
        """For each DC range, the sum over its rows."""
        return np.bincount(self.row_dc, row_values, len(self.dc.owner)).astype(float)


def first_ranges(evaluator: Evaluator) -> tuple[Ranges, Ranges]:
    """The DC's and the depots' ranges of the coarse pass.

    They end at every low reorder point, at fewer of the high ones, and round the lead-time demand.
    """
    batch, reach = evaluator.batch, evaluator.reach
    mean, variance = (batch.item_sum(v) for v in (batch.load.mean_rate, batch.load.variance_rate))
    sd = np.sqrt(variance * batch.dc_lead_time + (mean * batch.dc_lead_time_sd) ** 2)
    usual = (mean * batch.dc_lead_time)[:, None] + sd[:, None] * _SPREAD
    dc = _ranges(usual, batch.dc_lowest, reach.dc_highest, batch.dc_pack)

    days = np.maximum(-batch.slack, 0)
    sd = np.sqrt(batch.variance_rate * days)
    usual = (batch.mean_rate * days)[:, None] + sd[:, None] * _SPREAD[3:]
    usual = np.column_stack((usual, batch.largest - 1))
    return dc, _ranges(usual, batch.lowest, reach.highest, batch.pack)


def _ranges(usual: Floats, lowest: Ints, highest: Ints, pack: Ints) -> Ranges:
    top = (highest - lowest) // pack
    ladder = [0]
    while ladder[-1] < top.max():
        ladder.append(max(ladder[-1] + 1, round(ladder[-1] * GROWTH)))
    extra = np.ceil((usual - lowest[:, None]) / pack[:, None]).astype(np.int64)
    points = np.column_stack((np.broadcast_to(ladder, (len(top), len(ladder))), extra))
    points = np.sort(points.clip(0, top[:, None]), axis=1)
    before = np.column_stack((np.full(len(top), -1), points[:, :-1]))
    owner, place = (points > before).nonzero()
    return Ranges(owner, before[owner, place] + 1, points[owner, place])
