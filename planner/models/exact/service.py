"""Service levels, and least reorder points, for many (pair, DC reorder point) queries at once.

Summed over the positions s = R + 1 .. R + Q, the formula's sums over r telescope. For a given DC
reorder point, the share of late customers is then a short weighted sum of rows of the depot's
table: its *terms*. They are worked out once, and tried for each R that a bisection asks for.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats, Ints, clamp, spans, starts
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.dc_tables import DcTables
from planner.models.exact.depot_tables import DepotTables
from planner.network import UNLIMITED

TOLERANCE = 1e-7
"""A service level this close to its target meets it: 19 of 20 is 95%, whatever the round-off."""
_PIECE = 100_000  # numbers handled at a time, so that they stay in the processor's cache


class Terms(NamedTuple):
    """For each query, `counts` rows of `coefficients`, to weigh table rows R + `shifts`."""

    queries: Ints
    counts: Ints
    shifts: Ints
    coefficients: Floats

    def only(self, keep: np.ndarray) -> "Terms":
        rows = keep.repeat(self.counts).nonzero()[0]
        coefficients = self.coefficients.take(rows, axis=0)
        return Terms(self.queries[keep], self.counts[keep], self.shifts[rows], coefficients)


class Evaluator:
    """A batch's tables. A depot's choices are *levels*: R = lowest + pack · level.

    The levels run from 0 to `top`. A depot is `capped` if it has a fixed or a highest reorder
    point. Its level `top + 1` then stands for "the goal is missed".
    """

    def __init__(self, batch: Batch, reach: Reach, count: int) -> None:
        self.batch, self.reach, self._count = batch, reach, count
        self._dc = DcTables(batch, reach, count)
        self._depots = DepotTables(batch, reach, count)
        self.goal = batch.target.copy()
        self.capped = (batch.highest < UNLIMITED) & (batch.target > 0)
        self.top = (reach.highest - batch.lowest) // batch.pack

    def reorder_points(self, pairs: Ints, levels: Ints) -> Ints:
        return self.batch.lowest[pairs] + self.batch.pack[pairs] * levels

    def service(self, pairs: Ints, dc_points: Ints, levels: Ints) -> Floats:
        late = np.empty(len(pairs))
        for terms in self._terms(pairs, dc_points):
            late[terms.queries] = self._late(terms, pairs[terms.queries], levels[terms.queries])
        return 1 - late

    def least(self, pairs: Ints, dc_points: Ints, low: Ints, high: Ints) -> Ints:
        """The least level that meets the goal, known to lie in low .. high."""
        found = high.copy()
        open_ = (low < high).nonzero()[0]
        for terms in self._terms(pairs[open_], dc_points[open_]):
            queries = open_[terms.queries]
            who, lows, highs = pairs[queries], low[queries], high[queries]
            allowed = 1 + TOLERANCE - self.goal[who]
            while True:
                middle = (lows + highs) >> 1
                meets = self._late(terms, who, middle) <= allowed
                highs = np.where(meets, middle, highs)
                lows = np.where(meets, lows, np.minimum(middle + 1, highs))
                going = lows < highs
                left = np.count_nonzero(going)
                if not left:
                    break
                if 2 * left <= len(going) and terms.coefficients.size > 4000:
                    found[queries] = highs
                    terms = terms.only(going)
                    queries, who, allowed = queries[going], who[going], allowed[going]
                    lows, highs = lows[going], highs[going]
            found[queries] = highs
        return found

    def _late(self, terms: Terms, pairs: Ints, levels: Ints) -> Floats:
        tables, counts = self._depots, terms.counts
        zero, last, quantity = tables.zero[pairs], tables.last[pairs], self.batch.quantity[pairs]
        row = zero + self.reorder_points(pairs, levels)
        rows = clamp(
            row.repeat(counts) + terms.shifts, (zero - 1).repeat(counts), last.repeat(counts)
        )
        products = np.einsum("ij,ij->i", tables.triggers.take(rows, axis=0), terms.coefficients)
        misses = (
            tables.misses[np.minimum(row + quantity, last)] - tables.misses[np.minimum(row, last)]
        )
        return np.add.reduceat(products, starts(counts)) + misses / quantity

    def _terms(self, pairs: Ints, dc_points: Ints) -> Iterator[Terms]:
        """The terms of all queries, in pieces of a handy size."""
        waiting: list[Terms] = []
        size = 0
        for terms in self._pieces(pairs, dc_points):
            if waiting and size + terms.coefficients.size > _PIECE:
                yield _joined(waiting)
                waiting, size = [], 0
            waiting.append(terms)
            size += terms.coefficients.size
        if waiting:
            yield _joined(waiting)

    def _pieces(self, pairs: Ints, dc_points: Ints) -> Iterator[Terms]:
        in_lots = self.batch.quantity[pairs] > 1
        singles = (~in_lots).nonzero()[0]
        if len(singles):
            piece = (self.batch.size_count[pairs[singles]] + 1).cumsum() * self._count // _PIECE
            for queries in _runs(singles, piece):
                yield self._single_terms(queries, pairs[queries], dc_points[queries])
        if len(singles) == len(pairs):
            return
        lots = in_lots.nonzero()[0]
        lots = lots[pairs[lots].argsort(kind="stable")]
        for run in _runs(lots, pairs[lots]):
            depot = self._dc.lots[pairs[run[0]]]
            step = max(1, 2 * _PIECE // depot.cost)
            for first in range(0, len(run), step):
                queries = run[first : first + step]
                counts = np.array([len(depot.shifts)] * len(queries))
                shifts = np.concatenate([depot.shifts] * len(queries))
                yield Terms(queries, counts, shifts, depot.coefficients(dc_points[queries]))

    def _single_terms(self, queries: Ints, pairs: Ints, dc_points: Ints) -> Terms:
        """With Q = 1, size k adds f(k) · short(τ, k) · (row R + 1 less row R + 1 - k)."""
        batch, tables = self.batch, self._dc
        counts = batch.size_count[pairs] + 1
        heads = starts(counts)
        entries = spans(batch.size_first[pairs] - 1, counts)  # one more, for the row R + 1
        sizes, weights = batch.sizes[entries], -batch.weights[entries]
        sizes[heads] = weights[heads] = 0
        items = batch.item[pairs]
        rows = clamp(
            (tables.zero[items] + dc_points).repeat(counts) - sizes,
            tables.first[items].repeat(counts),
            tables.last[items].repeat(counts),
        )
        coefficients = tables.short.take(rows, axis=0)
        coefficients *= weights[:, None]
        coefficients[heads] = -np.add.reduceat(coefficients, heads)
        return Terms(queries, counts, 1 - sizes, coefficients)


def _runs(values: Ints, keys: Ints) -> list[Ints]:
    """`values`, cut wherever the sorted `keys` change."""
    if keys[0] == keys[-1]:
        return [values]
    cuts = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist(), len(values)]
    return [values[first:end] for first, end in pairwise(cuts)]


def _joined(pieces: list[Terms]) -> Terms:
    if len(pieces) == 1:
        return pieces[0]
    return Terms(*(np.concatenate(parts) for parts in zip(*pieces, strict=True)))
