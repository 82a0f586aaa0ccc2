"""An item whose order quantities are to be chosen, and the yearly cost of a set of quantities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from planner.models import exact
from planner.models.exact.arrays import starts
from planner.models.stock import mean_stock
from planner.network import NO_STOCK, Depot, Network, Policy
from planner.problems import ItemError

MOST_QUANTITY = 10**7
"""No larger order quantity is tried, however little the item costs to hold."""

Quantities = tuple[int, ...]
"""An order quantity for the DC, and then for each depot."""


class Terms(NamedTuple):
    """What a location pays, and what it may order.

    line_cost:  the cost of each order line that the model expects it to place
    is_free:    whether its order quantity may change
    least:      its least order quantity, and `multiple` what each one is a multiple of
    min_stock:  the least that reorder point + order quantity may be
    late_cost:  under a shared goal, the yearly cost if none of its customers' orders were in time
    """

    line_cost: float
    is_free: bool = True
    least: int = 1
    multiple: int = 1
    min_stock: int = 0
    late_cost: float = 0.0

    def nearest(self, quantity: float, pack: int = 1) -> int:
        """The allowed quantity in whole packs that is nearest to `quantity`."""
        step = math.lcm(pack, self.multiple)
        return step * max(round(min(quantity, MOST_QUANTITY) / step), -(-self.least // step))


class Item(NamedTuple):
    """A network with its given order quantities. All its depots must have demand.

    holding_cost:  of one unit for a year
    terms:         the DC's, and then each depot's
    least_saving:  the yearly amount that other quantities must save, or None if none are given
    """

    network: Network
    holding_cost: float
    terms: tuple[Terms, ...]
    least_saving: float | None = None

    @property
    def given(self) -> Quantities:
        return self.network.order_quantity, *(d.order_quantity for d in self.network.depots)

    def ordering(self, quantities: Quantities) -> "Item":
        """The item with these order quantities."""
        dc, *at_depots = zip(quantities, self.terms, strict=True)
        depots = [
            depot if own[0] == depot.order_quantity else replace(depot, **_fields(depot, *own))
            for depot, own in zip(self.network.depots, at_depots, strict=True)
        ]
        fields = {} if dc[0] == self.network.order_quantity else _fields(self.network, *dc)
        return self._replace(network=replace(self.network, depots=depots, **fields))


class Trial(NamedTuple):
    """The reorder points that go with some order quantities, and the costs of both, a year."""

    policy: Policy
    holding_cost: float
    ordering_cost: float
    late_cost: float

    @property
    def cost(self) -> float:
        return self.holding_cost + self.ordering_cost + self.late_cost


Solver = Callable[[Sequence[Item]], list[Policy]]
"""Gives each item's reorder points for its given quantities, under the goal in force."""


def for_own_targets(items: Sequence[Item]) -> list[Policy]:
    """The `Solver` for the goal each part."""
    return exact.optimise_many([item.network for item in items])


def trials_of(items: Sequence[Item], solver: Solver) -> list[Trial | None]:
    """Each item's trial of its given quantities, or None if the model cannot take them."""
    if not items:
        return []
    try:
        policies = solver(items)
    except ItemError:
        half = len(items) // 2
        return trials_of(items[:half], solver) + trials_of(items[half:], solver) if half else [None]
    on_hand, lines = mean_stock([item.network for item in items], policies)
    terms = [own for item in items for own in item.terms]
    service = np.array([level for policy in policies for level in (1.0, *policy.service)])
    first = starts(np.array([len(item.terms) for item in items]))
    costs = (
        np.add.reduceat(on_hand, first) * [item.holding_cost for item in items],
        np.add.reduceat(lines * [own.line_cost for own in terms], first),
        np.add.reduceat((1 - service) * [own.late_cost for own in terms], first),
    )
    return list(map(Trial, policies, *(values.tolist() for values in costs)))


def _fields(location: Network | Depot, quantity: int, terms: Terms) -> dict[str, Any]:
    lowest = location.lowest_reorder_point
    if terms.min_stock:
        lowest = max(terms.min_stock - quantity, NO_STOCK)
    return {"order_quantity": quantity, "lowest_reorder_point": lowest}
