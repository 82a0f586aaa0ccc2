"""The economic order quantity (EOQ) of locations whose orders may be for several units.

An order of K units makes a location with order quantity Q reorder with probability min(K, Q) / Q.
Stock moves in steps of c, the largest factor that Q and all order sizes share. So Q costs, a year,

    holding cost of a unit · (Q - c) / 2  +  cost of a line · orders a year · E[min(K, Q)] / Q

With orders of one unit, the least of this is at the textbook's square root.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from planner.models.exact.arrays import Floats, Ints


class Orders(NamedTuple):
    """Orders of `size` units come to the location numbered `place`, `rate` times a year."""

    place: Ints
    size: Ints
    rate: Floats

    @classmethod
    def of(
        cls, rates: Floats, sizes: Sequence[Sequence[int]], weights: Sequence[Sequence[float]]
    ) -> "Orders":
        """From each location's orders a year, and its order sizes with their relative weights."""
        place = np.arange(len(rates)).repeat(np.array([len(one) for one in sizes], np.int64))
        weight = np.fromiter(chain.from_iterable(weights), float, len(place))
        rate = rates[place] * weight / np.bincount(place, weight)[place]
        size = np.fromiter(chain.from_iterable(sizes), np.int64, len(place))
        return cls(place, size, rate).where(rate > 0)

    def where(self, chosen: np.ndarray) -> "Orders":
        return Orders(self.place[chosen], self.size[chosen], self.rate[chosen])

    def passed_on(self, quantity: Ints, supplier: Ints) -> "Orders":
        """The orders that these cause at each location's `supplier`, given its order quantity.

        An order of k units sets off ⌊k/Q⌋ batches, or one more with probability (k mod Q)/Q.
        """
        batch = quantity[self.place]
        fewer, more = self.size // batch * batch, self.size % batch / batch
        lots = Orders(
            np.tile(supplier[self.place], 2),
            np.append(fewer, fewer + batch),
            np.append(self.rate * (1 - more), self.rate * more),
        )
        return lots.where((lots.size > 0) & (lots.rate > 0))


def network_quantities(
    is_dc: np.ndarray, orders: Orders, line_cost: Floats, least: Ints, multiple: Ints
) -> Ints:
    """`economic_quantities` for networks: the depots' first, then each DC's for their lots.

    The locations are listed network after network, each DC before its depots. The places of
    `orders`, which are the customers', count through the depots only.
    """
    orders = orders._replace(place=np.flatnonzero(~is_dc)[orders.place])
    at_depots = economic_quantities(orders, line_cost, least, multiple)
    lots = orders.passed_on(at_depots, np.flatnonzero(is_dc)[is_dc.cumsum() - 1])
    return np.where(is_dc, economic_quantities(lots, line_cost, least, multiple), at_depots)


def economic_quantities(orders: Orders, line_cost: Floats, least: Ints, multiple: Ints) -> Ints:
    """For each location, the allowed quantity with the least yearly cost.

    line_cost:  the cost of one order line, divided by that of holding one unit for a year
    least:      the least allowed quantity, which a location without orders gets
    multiple:   what each allowed quantity is a multiple of
    """
    result = least.copy()
    if not len(orders.place):
        return result
    place, size, rate = orders.where(np.lexsort((orders.size, orders.place)))
    first = np.flatnonzero(np.diff(place, prepend=-1))
    counts = np.diff(first, append=len(place))
    start, end = first.repeat(counts), (first + counts).repeat(counts)
    pack = np.gcd.reduceat(size, first).repeat(counts)
    units, lines = np.append(0, (rate * size).cumsum()), np.append(0, rate.cumsum())
    keys = place + 1j * size  # complex numbers sort by their real part first

    # Between two order sizes the cost is the textbook's, for the units of the smaller orders.
    roots = np.sqrt(2 * line_cost[place] * (units[1:] - units[start]).clip(0)).clip(0, 1e15)
    best, lowest = least[place], np.full(len(place), np.inf)
    for step in (multiple[place], np.lcm(multiple[place], pack)):
        fewest, below = -(-least[place] // step), (roots // step).astype(np.int64)
        for steps in (fewest, fewest + 1, below - 1, below, below + 1, below + 2):
            quantity = step * np.maximum(steps, fewest)
            cut = np.searchsorted(keys, place + 1j * quantity)
            placed = (units[cut] - units[start]) / quantity + lines[end] - lines[cut]
            cost = (quantity - np.gcd(quantity, pack)) / 2 + line_cost[place] * placed
            cost += 1e-6 * np.log(quantity)  # of equal costs, take the smaller quantity
            best, lowest = np.where(cost < lowest, quantity, best), np.minimum(cost, lowest)
    result[place[first]] = best[np.lexsort((lowest, place))[first]]
    return result
