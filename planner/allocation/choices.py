"""Each item's choices of stock, with the exact service of each. This is the workers' part."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.allocation.grid import Grid, Ranges, first_ranges
from planner.allocation.hulls import improvements, on_hull
from planner.models.exact.arrays import Floats, Ints, spans, starts
from planner.models.exact.batching import Group, evaluators
from planner.models.exact.service import TOLERANCE, Evaluator
from planner.models.exact.solve import reported_service
from planner.models.exact.units import Scale
from planner.network import Depot, Network

MOST_SERVICE = 0.9999
"""A depot holds at most what is sure to give this service even with no stock at the DC."""
CLOSE_ENOUGH = 0.002
"""The search for an item's best choice ends when it can save at most this share of its stock."""
DC_PARTS, DEPOT_PARTS = 4, 6
"""A range that may hold a better choice is cut into at most this many."""
MOST_CELLS = 1_000_000
"""A finer grid with more cells than about this is worked through in pieces, to bound its memory."""
NEARBY = 0.1
"""A fine choice is kept if it is the best but for this share of its stock."""


class Request(NamedTuple):
    """An item whose depots all have demand. Their targets are floors.

    shadow_price:  for each depot, the value of serving all its orders in time, in units of this
                   item. If it is given, the choices are exact near it; else all are coarse
    least_stock:   for the DC and each depot, the least max stock above 0; by default 1
    close_enough:  the share of its stock that the exact choice may cost more than the best
    """

    network: Network
    shadow_price: tuple[float, ...] = ()
    least_stock: tuple[int, ...] = ()
    close_enough: float = CLOSE_ENOUGH


class Choices(NamedTuple):
    """An item's *options*, each with a max stock at the DC and a list of choices for each depot.

    The lists are sorted by depot, then by option, and have `counts` choices each. A choice is a max
    stock in `units` with its `service`. `bound` is a lower bound, over all reorder points, on the
    item's max stock minus the sum of shadow price × service.
    """

    dc_units: Ints
    counts: Ints
    units: Ints
    service: Floats
    bound: float
    note: str

    @property
    def depots(self) -> int:
        return len(self.counts) // len(self.dc_units)


def choices_of(requests: Sequence[Request], rough: bool = False) -> list[Choices]:
    """The choices on each depot's hull: those that are the best at some shadow price."""
    networks = [request.network for request in requests]
    results: dict[int, Choices] = {}
    for group, evaluator in evaluators(networks, MOST_SERVICE, rough):
        search = _GridSearch(evaluator, group, [requests[index] for index, _ in group])
        results.update(zip((index for index, _ in group), search.choices(), strict=True))
    return [results[index] for index in range(len(requests))]


class _Stock:
    """The max stock, in single units, at each level of some locations."""

    def __init__(
        self, locations: Sequence[tuple[int, ...]], lowest: Ints, pack: Ints, least: list[int]
    ) -> None:
        self._quantity, *self._scale = np.array(locations).T
        self._lowest, self._pack, self._least = lowest, pack, np.array(least)

    def at(self, owner: Ints, levels: Ints) -> Ints:
        scale = Scale(*(values[owner] for values in self._scale))
        points = scale.in_single_units(self._lowest[owner] + self._pack[owner] * levels)
        units = points + self._quantity[owner]
        return np.where(units > 0, np.maximum(units, self._least[owner]), 0)


class _Options(NamedTuple):
    """Options of many items. Each list of choices has a pair, an option and a count."""

    item: Ints
    dc_units: Ints
    pair: Ints
    option: Ints
    counts: Ints
    units: Ints
    service: Floats


class _GridSearch:
    """Branch and bound over all reorder points of a batch, which keeps what it has evaluated."""

    def __init__(self, evaluator: Evaluator, group: Group, requests: list[Request]) -> None:
        self._evaluator, batch = evaluator, evaluator.batch
        self._notes = [units.note for _, units in group]
        dcs, depots, least_dc, least = [], [], [], []
        for (_, units), request in zip(group, requests, strict=True):
            places: tuple[Network | Depot, ...] = (request.network, *request.network.depots)
            dc, *others = [(place.order_quantity, *units.scale(place)) for place in places]
            first, *rest = request.least_stock or (1,) * len(places)
            dcs.append(dc)
            depots += others
            least_dc.append(first)
            least += rest
        self._dc = _Stock(dcs, batch.dc_lowest, batch.dc_pack, least_dc)
        self._depots = _Stock(depots, batch.lowest, batch.pack, least)
        self._shadow_price = np.array(
            [shadow_price for request in requests for shadow_price in request.shadow_price]
        )
        self._best, self._bound = np.full((2, len(requests)), np.inf)
        self._tolerance = np.array([request.close_enough for request in requests])
        self._close_enough = np.zeros(len(requests))
        evaluator.lower_unreachable_goals()
        # A floor within the numerical error of 100% must still leave a choice.
        pairs = (evaluator.goal > MOST_SERVICE).nonzero()[0]
        dc_points = evaluator.reach.dc_highest[batch.item[pairs]]
        best = evaluator.service(pairs, dc_points, evaluator.top[pairs])
        evaluator.goal[pairs] = np.minimum(evaluator.goal[pairs], best)

    def choices(self) -> list[Choices]:
        pending, found = [first_ranges(self._evaluator)], list[_Options]()
        while pending:
            grid = Grid(self._evaluator, *pending.pop())
            floor = self._evaluator.goal[grid.depots.owner] - TOLERANCE
            kept = grid.service >= floor[grid.cell_range]
            if len(self._shadow_price):
                gain = self._shadow_price[grid.depots.owner][grid.cell_range] * grid.service
                gain[~kept] = -np.inf
                near, least = self._near_the_best(grid, gain)
                kept = near if found else kept
                pending += self._finer(grid, gain, least)
            found.append(self._options(grid, kept, sum(len(part.item) for part in found)))
        return self._by_item(_Options(*map(np.concatenate, zip(*found, strict=True))))

    def _near_the_best(self, grid: Grid, gain: Floats) -> tuple[np.ndarray, Floats]:
        """Note each item's best choice.

        Returns which cells are nearly as good, and for each cell the least cost in its row.
        """
        dc, depots = grid.dc, grid.depots
        units = self._depots.at(depots.owner, depots.high)[grid.cell_range]
        cost = units - gain
        least = grid.least_of_rows(cost)
        dc_units = self._dc.at(dc.owner, dc.high)
        reached = dc_units + grid.sum_of_depots(least)
        np.minimum.at(self._best, dc.owner, reached)
        least = least.repeat(grid.row_cells)
        stock = dc_units + grid.sum_of_depots(
            grid.least_of_rows(np.where(cost == least, units, np.inf))
        )
        leaders = (reached == self._best[dc.owner]) & np.isfinite(reached)
        self._close_enough[dc.owner[leaders]] = (
            self._tolerance[dc.owner[leaders]] * stock[leaders] + 1e-9
        )
        rivals = reached <= (self._best + self._close_enough)[dc.owner] + 1
        near = rivals[grid.row_dc].repeat(grid.row_cells) & (cost <= least + NEARBY * (units + 1))
        return near, least

    def _finer(self, grid: Grid, gain: Floats, reached: Floats) -> list[tuple[Ranges, Ranges]]:
        """The DC's and the depots' ranges that may still hold a better choice, in pieces.

        A depot's range is cut only if it may beat the cost that its row has `reached`. The others
        cannot raise the lower bound yet, and stay whole.
        """
        dc, depots = grid.dc, grid.depots
        hope = self._depots.at(depots.owner, depots.low)[grid.cell_range] - gain
        least = grid.least_of_rows(hope)
        dc_hope = self._dc.at(dc.owner, dc.low) + grid.sum_of_depots(least)
        limit = (self._best - self._close_enough)[dc.owner]
        live = dc_hope < limit
        # A cell that is dropped gives at least `limit`, and a DC range at least its own hope.
        np.minimum.at(self._bound, dc.owner, np.maximum(dc_hope, limit))
        if not live.any():
            return []
        rows = live[grid.row_dc]
        highest = np.full(len(rows), -np.inf)
        highest[rows] = least[rows] + (limit - dc_hope)[grid.row_dc[rows]]
        cells = (hope <= highest.repeat(grid.row_cells)).nonzero()[0]
        ranges, may_win = grid.cell_range[cells], hope[cells] <= reached[cells]
        parts = self._dc_parts(grid, grid.least_of_rows(reached), dc_hope, limit, live)
        sizes = np.bincount(grid.row_dc, grid.row_cells) * parts * 2
        piece = (sizes.cumsum() - sizes) // MOST_CELLS
        piece_of_cell = piece[grid.row_dc].repeat(grid.row_cells)[cells]
        pieces = []
        for number in np.unique(piece[live]).tolist():
            wanted, to_cut = np.zeros((2, len(depots.owner)), bool)
            own, chosen = piece_of_cell == number, live & (piece == number)
            wanted[ranges[own]] = to_cut[ranges[own & may_win]] = True
            at_dc = dc.only(chosen).cut(parts[chosen])
            pieces.append(
                (at_dc, depots.only(wanted).cut(np.where(to_cut[wanted], DEPOT_PARTS, 1)))
            )
        return pieces

    def _dc_parts(
        self, grid: Grid, row_costs: Floats, hope: Floats, limit: Floats, live: np.ndarray
    ) -> Ints:
        """Into how many parts to cut each DC range, or 0 if it is dropped.

        A range's lower bound, its `hope`, lies below its cost by its own width plus that of the
        depots' ranges. DC reorder points take the most time, so a range is cut no finer than it
        takes to lift the bound to the `limit`, or than the depots' ranges will be.
        """
        dc = grid.dc.only(live)
        top = self._dc.at(dc.owner, dc.high)
        cost, width = top + grid.sum_of_depots(row_costs)[live], top - self._dc.at(dc.owner, dc.low)
        at_depots = (cost - hope[live] - width) / DEPOT_PARTS
        allowed = np.maximum(cost - limit[live] - at_depots, at_depots).clip(1e-9)
        parts = np.zeros(len(live), np.int64)
        parts[live] = np.ceil((width + 1) / allowed).clip(1, DC_PARTS)
        return parts

    def _options(self, grid: Grid, allowed: np.ndarray, first_option: int) -> _Options:
        """The DC reorder points with which all floors can be met, and their depots' hulls."""
        starved = ~np.logical_or.reduceat(allowed, starts(grid.row_cells))
        sound = grid.sum_of_depots(starved.astype(float)) == 0
        rows = sound[grid.row_dc]
        cells = (allowed & rows.repeat(grid.row_cells)).nonzero()[0]
        row = (rows.cumsum() - 1).repeat(grid.row_cells)[cells]
        depots, service = grid.depots, grid.service[cells]
        units = self._depots.at(depots.owner, depots.high)[grid.cell_range[cells]]
        kept = improvements(row, units, service)
        kept = kept[on_hull(row[kept], units[kept], service[kept])]
        dc, pair = grid.dc.only(sound), grid.row_pair[rows]
        return _Options(
            dc.owner,
            self._dc.at(dc.owner, dc.high),
            pair,
            first_option + sound.cumsum()[grid.row_dc[rows]] - 1,
            np.bincount(row[kept], minlength=len(pair)),
            units[kept],
            reported_service(service[kept], self._evaluator.batch.target[pair[row[kept]]]),
        )

    def _by_item(self, found: _Options) -> list[Choices]:
        batch = self._evaluator.batch
        options, rows = found.item.argsort(kind="stable"), np.lexsort((found.option, found.pair))
        dc_units, counts = found.dc_units[options], found.counts[rows]
        cells = spans(starts(found.counts)[rows], counts)
        units, service = found.units[cells], found.service[cells]
        option_ends = np.searchsorted(found.item[options], np.arange(len(self._best) + 1))
        row_ends = np.append(0, (np.diff(option_ends) * batch.dc_depots).cumsum())
        ends = np.column_stack((option_ends, row_ends, np.append(0, counts.cumsum())[row_ends]))
        bounds = np.minimum(self._bound, self._best).tolist()
        return [
            Choices(dc_units[a:x], counts[b:y], units[c:z], service[c:z], bound, note)
            for ((a, b, c), (x, y, z)), bound, note in zip(
                pairwise(ends.tolist()), bounds, self._notes, strict=True
            )
        ]
