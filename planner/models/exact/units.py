"""Counting an item in a larger unit: exactly where its quantities allow, else on the safe side."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from planner.models.exact.arrays import Ints
from planner.network import NO_STOCK, UNLIMITED, Depot, Network, allowed_range

BULK_SIZE = 20_000
"""An item with a larger order than this, in its own unit, is counted in a coarser one."""
MANY_ORDERS = 200
"""With this many orders in a supplier lead time, rounding them all up would inflate the DC's stock.
Their sum is then smooth, and rounding up or down at random keeps its mean and only widens it."""


class Scale(NamedTuple):
    """From counted reorder points to single units. Its fields are all numbers, or all arrays."""

    unit: Any
    margin: Any
    pack: Any
    lowest: Any
    highest: Any

    def in_single_units(self, counted: Ints | int) -> Ints:
        """Allowed reorder points that serve at least as well as the counted ones."""
        position = (counted + 1) * self.unit + self.margin * (counted > NO_STOCK)
        in_packs = -(-np.maximum(position, self.lowest + 1) // self.pack) * self.pack - 1
        return np.where(self.unit == 1, counted, np.minimum(in_packs, self.highest))


@dataclass(frozen=True, slots=True)
class Counted:
    """A network in units of `unit`. If `rounded`, its service levels are on the safe side.

    Its order sizes are rounded up. A `load` has the sizes that drain the DC, with their true mean.
    """

    network: Network
    unit: int = 1
    rounded: bool = False
    dc_margin: int = 0
    load: Network | None = None

    @property
    def note(self) -> str:
        if self.rounded:
            return f"Bulk item: planned in units of {self.unit:,}, rounded to the safe side."
        if self.unit >= 1000:
            return (
                f"Bulk item: planned in units of {self.unit:,}, which all its orders are made of."
            )
        return ""

    def scale(self, location: Depot | Network) -> "Scale":
        """How the counted reorder points of a location, as it was given, become single units."""
        margin = self.dc_margin if isinstance(location, Network) else 0
        return Scale(self.unit, margin, location.pack, *allowed_range(location))

    def reorder_point(self, location: Depot | Network, counted: int) -> int:
        return counted if self.unit == 1 else int(self.scale(location).in_single_units(counted))

    def dc_count(self, reorder_point: int) -> int:
        """The counted reorder point that a DC reorder point in single units is at least."""
        return _count(max(reorder_point - self.dc_margin, NO_STOCK), self.unit)


def counted(network: Network, coarser: int = 1) -> Counted:
    """The network in its largest exact unit, times a round factor of at least `coarser`."""
    unit = _exact_unit(network)
    largest = max(depot.sizes[-1] for depot in network.depots) // unit
    if largest > BULK_SIZE:
        coarser = max(coarser, largest // 1000)
    if unit == 1 and coarser == 1:
        return Counted(network)
    unit *= _round_factor(coarser)
    # A depot whose order quantity is rounded can be that much ahead in its orders to the DC.
    margin = sum(_rounding(depot.order_quantity, unit) for depot in network.depots)
    orders = network.lead_time * sum(depot.orders_per_day for depot in network.depots)
    smooth = coarser > 1 and orders >= MANY_ORDERS
    result = Counted(network, unit, coarser > 1, margin + unit * smooth)
    lowest, highest = allowed_range(network)
    scaled = replace(
        network,
        depots=[_counted_depot(depot, unit) for depot in network.depots],
        order_quantity=max(network.order_quantity // unit, 1),
        fixed_reorder_point=None,
        lowest_reorder_point=result.dc_count(lowest),
        highest_reorder_point=None if highest == UNLIMITED else result.dc_count(highest),
    )
    if not smooth:
        return replace(result, network=scaled)
    depots = [_unbiased(*pair, unit) for pair in zip(network.depots, scaled.depots, strict=True)]
    return replace(result, network=scaled, load=replace(scaled, depots=depots))


def _exact_unit(network: Network) -> int:
    """With Q = 1 the position is always R + 1, and only its whole packs count."""
    unit = math.gcd(*(size for depot in network.depots for size in depot.sizes))
    if unit > 1:
        places: tuple[Network | Depot, ...] = (network, *network.depots)
        for place in places:
            lowest, highest = allowed_range(place)
            if place.order_quantity > 1:
                unit = math.gcd(unit, place.order_quantity, lowest + 1)
            elif lowest < highest:
                unit = math.gcd(unit, lowest + 1)
    return unit


def _counted_depot(depot: Depot, unit: int) -> Depot:
    lowest, highest = allowed_range(depot)
    return replace(
        depot,
        sizes=[-(-size // unit) for size in depot.sizes],
        order_quantity=max(depot.order_quantity // unit, 1),
        fixed_reorder_point=None,
        lowest_reorder_point=_count(lowest, unit),
        highest_reorder_point=None if highest == UNLIMITED else _count(highest, unit),
    )


def _unbiased(depot: Depot, scaled: Depot, unit: int) -> Depot:
    """`scaled`, with each size split between the whole units below and above it. 0 is no order."""
    sizes, weights = [], []
    for size, weight in zip(depot.sizes, depot.weights, strict=True):
        whole, rest = divmod(size, unit)
        sizes += [max(whole, 1), whole + 1]
        weights += [weight * (1 - rest / unit) * (whole > 0), weight * rest / unit]
    rate = depot.orders_per_day * sum(weights)
    return replace(scaled, orders_per_day=rate, sizes=sizes, weights=weights)


def _count(reorder_point: int, unit: int) -> int:
    return (reorder_point + 1) // unit - 1


def _rounding(quantity: int, unit: int) -> int:
    return quantity % unit if quantity >= unit else quantity - 1


def _round_factor(least: int) -> int:
    """The first of 1, 2, 5, 10, 20, ... that is at least `least`."""
    power = 10 ** (len(str(least)) - 1)
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)
