"""The search for the order quantities with the least yearly cost, for many items in step.

Each round proposes a few sets of quantities for each item, from the best one so far. A set is tried
by planning the reorder points for it, so every cost that is compared is that of a real policy.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.models.quantities.economic import Orders, network_quantities
from planner.models.quantities.trials import Item, Quantities, Solver, Trial, trials_of
from planner.models.quantities.windows import ServiceCurve, cheapest_lots, service_curves
from planner.network import DAYS_A_YEAR, NO_STOCK, Network

LEAST_SHARE = 0.02
"""Given quantities stay unless others save more than this share of the item's yearly cost."""
BUSY = 40.0
"""With more orders a year an item's cost is smooth, and trials with lots at its depots are slow."""
MAIN_DEPOTS, MAIN_SHARE = 3, 0.9
"""If so few depots have this share of the demand, the DC may do best to pass their orders on."""


class Chosen(NamedTuple):
    """An item's cheapest order quantities.

    saving:           what they save a year against the given ones
    pays:             whether that is worth a change
    economic_saving:  what the `economic` order quantities would save
    """

    quantities: Quantities
    saving: float = 0.0
    pays: bool = True
    economic_saving: float = 0.0
    economic: Quantities = ()


def best_quantities(items: Sequence[Item], solver: Solver) -> list[Chosen]:
    """The cheapest quantities found for each item."""
    searches = [_Search(*pair) for pair in zip(items, _economic(items), strict=True)]

    def try_all(proposals: Iterable[Iterable[Quantities]]) -> None:
        wanted = [
            (search, quantities)
            for search, proposed in zip(searches, proposals, strict=True)
            for quantities in dict.fromkeys(map(search.allowed, proposed))
            if quantities not in search.tried
        ]
        found = trials_of([search.item.ordering(tried) for search, tried in wanted], solver)
        for (search, quantities), trial in zip(wanted, found, strict=True):
            search.note(quantities, trial)

    try_all(search.first_sets() for search in searches)
    bases = [search.bases() for search in searches]
    curves = iter(service_curves([network for own in bases for network in own]))
    try_all(
        search.depot_sets([next(curves) for _ in own])
        for search, own in zip(searches, bases, strict=True)
    )
    try_all(search.dc_neighbours() for search in searches)
    try_all(search.depot_neighbours() for search in searches)
    return [search.result() for search in searches]


def rough_trials(item: Item) -> int:
    """About how many times the search plans an item."""
    return 5 if _orders_a_year(item) > BUSY else 8


class _Search:
    """One item's trials so far, and the sets of quantities to try in each round."""

    def __init__(self, item: Item, economic: Quantities) -> None:
        self.item, self._economic, self._given = item, economic, item.given
        self.tried: dict[Quantities, Trial | None] = {}
        self._best, self._least_cost = self._given, math.inf
        self._dc, *depots = item.terms
        self._smallest = self.allowed(tuple(terms.least for terms in item.terms))
        self._has_lots = any(terms.is_free for terms in depots)
        self._is_shared = any(terms.late_cost for terms in depots)
        alone = item.network.depots[0].fixed_reorder_point == NO_STOCK and len(depots) == 1
        self._is_one_site = alone and self._dc.is_free and not self._is_shared
        self._is_busy = self._has_lots and _orders_a_year(item) > BUSY

        units = [DAYS_A_YEAR * d.orders_per_day * d.mean_size for d in item.network.depots]
        self._units, self._pack = (
            units,
            math.gcd(*(s for d in item.network.depots for s in d.sizes)),
        )
        self._textbook = math.sqrt(2 * sum(units) * self._dc.line_cost / item.holding_cost)
        self._main = sorted(range(len(units)), key=lambda at: -units[at])[:MAIN_DEPOTS]
        is_concentrated = sum(units[at] for at in self._main) >= MAIN_SHARE * sum(units)
        self._may_pass_on = self._has_lots and is_concentrated

    def allowed(self, quantities: Quantities) -> Quantities:
        """`quantities`, with the given one wherever that may not change."""
        places = zip(quantities, self._given, self.item.terms, strict=True)
        return tuple(new if terms.is_free else old for new, old, terms in places)

    def note(self, quantities: Quantities, trial: Trial | None) -> None:
        """Keep a trial. One that misses a target which the given quantities meet does not count."""
        given = self.tried.get(self._given)
        if trial and given and trial.policy.notes != given.policy.notes:
            missed = zip(trial.policy.notes, given.policy.notes, strict=True)
            trial = None if any(new and not old for new, old in missed) else trial
        self.tried[quantities] = trial
        if trial and trial.cost < self._least_cost * (1 - 1e-6):
            self._best, self._least_cost = quantities, trial.cost

    def result(self) -> Chosen:
        given, least = self.tried[self._given], self.item.least_saving
        if given is None:
            return Chosen(self._best, economic=self._economic)
        saving, economic = given.cost - self._least_cost, self.tried.get(self._economic) or given
        pays = least is None or saving > max(least, LEAST_SHARE * given.cost)
        return Chosen(self._best, saving, pays, given.cost - economic.cost, self._economic)

    def first_sets(self) -> Iterator[Quantities]:
        """The given and the economic quantities, and a range at the DC with no lots at depots."""
        yield self._given
        yield self._economic
        if self._is_one_site:  # `depot_sets` has a better way
            return
        is_smooth = _orders_a_year(self.item) > BUSY
        powers = (1, 3) if is_smooth else range(-1, 6)
        wanted = [self._textbook * 1.25**power for power in powers]
        for quantity in wanted if is_smooth else (*wanted, 2 * self._pack):
            yield self._dc.nearest(quantity, self._pack), *self._smallest[1:]
        if not is_smooth:
            yield self._smallest

    def bases(self) -> list[Network]:
        """The networks whose service curves `depot_sets` needs: a stocked DC, and an empty one.

        One site is the same as a depot next to a DC that holds nothing.
        """
        network = self.item.network
        empty = replace(network, order_quantity=1, fixed_reorder_point=NO_STOCK)
        if self._is_one_site and any(self.tried.values()):
            return [replace(empty, depots=[replace(network.depots[0], fixed_reorder_point=None)])]
        if self._is_shared or not self._has_lots or not (found := self._best_without_lots()):
            return []
        quantity, point = found
        stocked = replace(network, order_quantity=quantity, fixed_reorder_point=point)
        if not (self._may_pass_on and self._dc.is_free):
            return [stocked]
        return [stocked, empty]

    def depot_sets(self, curves: list[list[ServiceCurve]]) -> Iterator[Quantities]:
        """Lots for the depots, behind the best DC so far and behind one that holds nothing.

        Under a shared goal there are no `curves`, as a depot has no target to size its lot for.
        """
        if self._is_one_site and curves:
            customers, cost = (
                self.item.network.depots[0],
                self._dc.line_cost / self.item.holding_cost,
            )
            for quantity in cheapest_lots(customers, self._dc, curves[0][0], [cost, 1.3 * cost]):
                yield quantity, *self._given[1:]
        if not self._has_lots or not (found := self._best_without_lots()):
            return
        shares = (1.0,) if self._is_busy else (1.0, 0.4)
        for lots in self._lots(curves[0], 0.0, shares) if curves else [self._economic[1:]]:
            yield found[0], *lots
        if not self._may_pass_on:
            return
        if curves[1:]:
            yield self._dc.least, *next(self._lots(curves[1], self._dc.line_cost, (1.0,)))
        else:
            yield self._dc.least, *self._purchase_lots()
        if not self._is_busy and len(self._main) > 1 and (lot := max(self._economic[1:])) > 1:
            common = [
                terms.nearest(lot) if at in self._main else terms.least
                for at, terms in enumerate(self.item.terms[1:])
            ]
            yield self._dc.nearest(found[0], lot), *common

    def dc_neighbours(self) -> Iterator[Quantities]:
        """The best set with a little more and less at the DC, in whole lots of the depots."""
        quantity, *lots = self._best
        is_slow = self._is_busy or sum(lot > 1 for lot in lots) > MAIN_DEPOTS
        if is_slow and not self._is_shared:  # the first round has come close enough
            return
        if quantity == 1 and self._textbook < self._pack / 2:
            return
        pack = math.gcd(*(depot.lot for depot in self.item.ordering(self._best).network.depots))
        is_sparse = _orders_a_year(self.item) > BUSY or max(lots) > 1 or self._is_one_site
        step = max(math.lcm(pack, self._dc.multiple), quantity * (0.15 if is_sparse else 0.05))
        for steps in (-1, 1) if is_sparse else (-1, 1, -2, 2):
            yield self._dc.nearest(quantity + steps * step, pack), *lots

    def depot_neighbours(self) -> Iterator[Quantities]:
        """The best set with a little more and less at each of the main depots."""
        if self._is_busy or not self._may_pass_on:
            return
        best = self._best
        for at in self._main:
            terms, depot = self.item.terms[at + 1], self.item.network.depots[at]
            pack = math.gcd(*depot.sizes)
            step = max(math.lcm(pack, terms.multiple), 0.1 * best[at + 1])
            for steps in (-1, 1, -2, 2) if best[at + 1] > 1 else ():
                lot = terms.nearest(best[at + 1] + steps * step, pack)
                yield *best[: at + 1], lot, *best[at + 2 :]

    def _purchase_lots(self) -> Iterator[int]:
        """The depots' textbook EOQ, if each of their orders is also a purchase."""
        for terms, units in zip(self.item.terms[1:], self._units, strict=True):
            cost = (terms.line_cost + self._dc.line_cost) / self.item.holding_cost
            yield terms.nearest(math.sqrt(2 * units * cost), self._pack)

    def _best_without_lots(self) -> tuple[int, int] | None:
        """The DC's quantity and reorder point in the best trial in which depots order the least."""
        found = [
            (trial.cost, quantities[0], trial.policy.dc_reorder_point)
            for quantities, trial in self.tried.items()
            if trial and quantities[1:] == self._smallest[1:]
        ]
        return min(found)[1:] if found else None

    def _lots(
        self, curves: list[ServiceCurve], purchase_cost: float, shares: Sequence[float]
    ) -> Iterator[tuple[int, ...]]:
        """The depots' cheapest lots, for each of some `shares` of the cost of a line."""
        places = zip(self.item.network.depots, self.item.terms[1:], curves, strict=True)
        columns = []
        for depot, terms, curve in places:
            cost = (terms.line_cost + purchase_cost) / self.item.holding_cost
            if terms.is_free:
                columns.append(list(cheapest_lots(depot, terms, curve, [cost * s for s in shares])))
            else:
                columns.append([depot.order_quantity] * len(shares))
        return zip(*columns, strict=True)


def _orders_a_year(item: Item) -> float:
    return DAYS_A_YEAR * sum(depot.orders_per_day for depot in item.network.depots)


def _economic(items: Sequence[Item]) -> list[Quantities]:
    """Each item's economic order quantities."""
    if not items:
        return []
    is_dc = np.array([at == 0 for item in items for at in range(len(item.terms))])
    depots = [depot for item in items for depot in item.network.depots]
    rates = np.array([DAYS_A_YEAR * depot.orders_per_day for depot in depots])
    orders = Orders.of(rates, [d.sizes for d in depots], [d.weights for d in depots])
    rows = [
        (terms.line_cost / item.holding_cost, terms.least, terms.multiple)
        if terms.is_free
        else (0.0, given, given)
        for item in items
        for terms, given in zip(item.terms, item.given, strict=True)
    ]
    line_cost, least, multiple = map(np.array, zip(*rows, strict=True))
    found = network_quantities(is_dc, orders, line_cost, least, multiple)
    return [tuple(part.tolist()) for part in np.split(found, np.flatnonzero(is_dc)[1:])]
