"""Branch and bound over the DC's reorder point, for all items of a batch in step.

A depot's least reorder point never rises with the DC's. So between two DC reorder points a and b
that were tried, total stock is at least R0 + ΣR(b), and each depot's R lies between R(b) and R(a).
"""

from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats, Ints, spans, starts
from planner.models.exact.service import Evaluator

MISSED = 1 << 50
"""Added to total stock for each capped depot that misses a target it could meet."""


class Points(NamedTuple):
    """DC reorder points that were tried, each with the sum of its depots' least reorder points.

    The depots' levels start at `first` in the search's store.
    """

    item: Ints
    dc_point: Ints
    depot_sum: Ints
    first: Ints

    def only(self, keep: np.ndarray) -> "Points":
        return Points(*(values[keep] for values in self))


class Solution(NamedTuple):
    """Each item's DC reorder point, and each pair's reorder point and service."""

    dc_points: Ints
    reorder_points: Ints
    service: Floats


class BranchAndBound:
    """The search for the least total stock of each item in a batch."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._batch = evaluator, evaluator.batch
        self._items, pairs = np.arange(len(self._batch.dc_pack)), np.arange(len(self._batch.item))
        self._store = np.zeros(0, np.int64)
        self._ceiling = evaluator.top + evaluator.capped
        self._floor = evaluator.lower_unreachable_goals()
        self._highest = self._record(self._items, evaluator.reach.dc_highest, pairs, self._floor)

    def levels(self, items: Ints, dc_points: Ints) -> Ints:
        """The least levels of these items' depots with these DC reorder points, end to end."""
        return self._levels(self._try_afresh(items, dc_points))

    def solve(self) -> Solution:
        right = self._highest.only(self._highest.dc_point > self._batch.dc_lowest)
        left = self._try_afresh(right.item, self._batch.dc_lowest[right.item])
        tried = [self._highest, left]
        best = self._highest.dc_point + self._highest.depot_sum
        np.minimum.at(best, left.item, left.dc_point + left.depot_sum)
        while True:
            pack = self._batch.dc_pack[left.item]
            reach = np.minimum(right.dc_point - 1, best[left.item] - right.depot_sum)
            steps = (reach - left.dc_point) // pack
            live = steps > 0
            if not live.any():
                return self._choose(_joined(*tried), best)
            left, right = left.only(live), right.only(live)
            dc_points = left.dc_point + (steps[live] // 2 + 1) * pack[live]
            middle = self._try(left.item, dc_points, self._levels(right), self._levels(left))
            np.minimum.at(best, middle.item, dc_points + middle.depot_sum)
            tried.append(middle)
            left, right = _joined(left, middle), _joined(middle, right)

    def _choose(self, tried: Points, best: Ints) -> Solution:
        """Among equal sums, the highest order-weighted service; then the least at the DC."""
        batch, evaluator = self._batch, self._evaluator
        ties = tried.only(tried.dc_point + tried.depot_sum == best[tried.item])
        counts = batch.dc_depots[ties.item]
        pairs, levels, first = batch.pairs_of(ties.item), self._levels(ties), starts(counts)
        service = evaluator.service(pairs, ties.dc_point.repeat(counts), levels)
        rate = batch.rate[pairs]
        score = np.add.reduceat(service * rate, first) / np.add.reduceat(rate, first)
        order = np.lexsort((ties.dc_point, -score.round(7), ties.item))
        chosen = order[np.searchsorted(ties.item[order], self._items)]
        entries = spans(first[chosen], counts[chosen])
        reorder_points = evaluator.reorder_points(pairs[entries], levels[entries])
        return Solution(ties.dc_point[chosen], reorder_points, service[entries])

    def _try_afresh(self, items: Ints, dc_points: Ints) -> Points:
        pairs = self._batch.pairs_of(items)
        return self._try(items, dc_points, self._floor[pairs], self._ceiling[pairs])

    def _try(self, items: Ints, dc_points: Ints, low: Ints, high: Ints) -> Points:
        pairs = self._batch.pairs_of(items)
        each = dc_points.repeat(self._batch.dc_depots[items])
        return self._record(items, dc_points, pairs, self._evaluator.least(pairs, each, low, high))

    def _record(self, items: Ints, dc_points: Ints, pairs: Ints, levels: Ints) -> Points:
        evaluator = self._evaluator
        missed = MISSED * (levels > evaluator.top[pairs])
        first = starts(self._batch.dc_depots[items])
        sums = np.add.reduceat(evaluator.reorder_points(pairs, levels) + missed, first)
        points = Points(items, dc_points, sums, first + len(self._store))
        self._store = np.concatenate((self._store, levels))
        return points

    def _levels(self, points: Points) -> Ints:
        return self._store[spans(points.first, self._batch.dc_depots[points.item])]


def _joined(*points: Points) -> Points:
    return Points(*(np.concatenate(parts) for parts in zip(*points, strict=True)))
