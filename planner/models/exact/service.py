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
from planner.models.exact.quadrature import NodeSet
from planner.network import UNLIMITED

TOLERANCE = 1e-7
"""A service level this close to its target meets it: 19 of 20 is 95%, whatever the round-off."""
SHORT_OF_BEST = 0.01
"""A capped depot that no DC stock can bring to its target gets this close to its best."""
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

    def __init__(self, batch: Batch, reach: Reach, times: NodeSet) -> None:
        self.batch, self.reach, self._count = batch, reach, times.size
        self._dc = DcTables(batch, reach, times)
        self._depots = DepotTables(batch, reach, times)
        self.goal = batch.target.copy()
        self.capped = (batch.highest < UNLIMITED) & (batch.target > 0)
        self.top = (reach.highest - batch.lowest) // batch.pack

    def reorder_points(self, pairs: Ints, levels: Ints) -> Ints:
        return self.batch.lowest[pairs] + self.batch.pack[pairs] * levels

    def lower_unreachable_goals(self) -> Ints:
        """Lower each goal that is out of reach. Returns the least levels with the most DC stock."""
        pairs, zeros = np.arange(len(self.top)), np.zeros_like(self.top)
        dc_points = self.reach.dc_highest[self.batch.item]
        floor = self.least(pairs, dc_points, zeros, (self.top + self.capped) * (self.goal > 0))
        hopeless = (floor > self.top).nonzero()[0]
        dc_points, top = dc_points[hopeless], self.top[hopeless]
        self.goal[hopeless] = self.service(hopeless, dc_points, top)
        floor[hopeless] = self.least(hopeless, dc_points, zeros[hopeless], top)
        self.goal[hopeless] -= SHORT_OF_BEST
        return floor

    def service(self, pairs: Ints, dc_points: Ints, levels: Ints) -> Floats:
        late = np.empty(len(pairs))
        for terms in self._terms(pairs, dc_points):
            late[terms.queries] = self._late(terms, pairs[terms.queries], levels[terms.queries])
        return 1 - late

    def service_grid(self, pairs: Ints, dc_points: Ints, counts: Ints, levels: Ints) -> Floats:
        """The service of each query with each of its pair's levels, end to end.

        `levels` holds `counts[pair]` levels for each pair of the batch, and `pairs` is sorted.
        All of a pair's queries are then one matrix product.
        """
        tables, owner = self._depots, np.arange(len(counts)).repeat(counts)
        rows = tables.zero[owner] + self.reorder_points(owner, levels)
        first, cells = starts(counts), starts(counts[pairs])
        late = np.empty(counts[pairs].sum())
        known, weighed = -1, late
        for terms in self._terms(pairs, dc_points):
            who = pairs[terms.queries]
            heads = np.diff(who, prepend=-1).nonzero()[0]
            who, queries = who[heads], np.diff(heads, append=len(terms.queries))
            runs = np.stack(
                (
                    *(who, queries, cells[terms.queries[heads]], first[who], counts[who]),
                    *(starts(terms.counts)[heads], terms.counts[heads]),
                    *(tables.zero[who] - 1, tables.last[who]),
                )
            )
            for pair, count, cell, level, width, term, size, low, high in runs.T.tolist():
                if pair != known:
                    shifted = rows[level : level + width, None] + terms.shifts[term : term + size]
                    weighed = tables.triggers.take(clamp(shifted, low, high), axis=0)
                    known, weighed = pair, weighed.reshape(width, -1).T
                coefficients = terms.coefficients[term : term + count * size].reshape(count, -1)
                late[cell : cell + count * width] = coefficients.dot(weighed).ravel()
        late += self._misses(owner, rows)[spans(first[pairs], counts[pairs])]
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
        zero, last = tables.zero[pairs], tables.last[pairs]
        row = zero + self.reorder_points(pairs, levels)
        rows = clamp(
            row.repeat(counts) + terms.shifts, (zero - 1).repeat(counts), last.repeat(counts)
        )
        products = np.einsum("ij,ij->i", tables.triggers.take(rows, axis=0), terms.coefficients)
        return np.add.reduceat(products, starts(counts)) + self._misses(pairs, row)

    def _misses(self, pairs: Ints, rows: Ints) -> Floats:
        """The share of customers who are late even if the DC ships at once."""
        sums, last = self._depots.misses, self._depots.last[pairs]
        quantity = self.batch.quantity[pairs]
        return (sums[np.minimum(rows + quantity, last)] - sums[np.minimum(rows, last)]) / quantity

    def _terms(self, pairs: Ints, dc_points: Ints) -> Iterator[Terms]:
        """The terms of all queries, in pieces of a handy size."""
        pending: list[Terms] = []
        size = 0
        for terms in self._pieces(pairs, dc_points):
            if pending and size + terms.coefficients.size > _PIECE:
                yield _joined(pending)
                pending, size = [], 0
            pending.append(terms)
            size += terms.coefficients.size
        if pending:
            yield _joined(pending)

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
