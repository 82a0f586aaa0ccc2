"""The moves and purchases that bring one item's stock to the plan.

A location's position is its stock on hand plus on order, less what is reserved or planned. The plan
keeps each position above the reorder point R and at most at the max stock R + Q. To get there:

1. Stock above a max stock lifts the locations at or below R to R + 1, the most urgent depot first
   and the DC last. The DC gives first, then the depots, and stock on order only after all shelves.
2. What is still above a max stock fills the other locations up to theirs. The rest is excess.
3. A depot that is still at or below R orders its order quantities from the DC, and then the DC
   orders its own from the supplier.

In steps 1 and 2, a shipment that is worth less than it costs is made only if it saves an order: it
takes the place of the receiver's own replenishment order, or it fills an empty shelf. Apart from
what that leaves behind, an item has excess or a purchase, but never both.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.network import DAYS_A_YEAR

EMPTY, LOW, TOP_UP = range(3)
_DIGITS = 6  # stock in metres or litres has fractions, whose sums must not leave a residue


class Shelf(NamedTuple):
    """One item at one location, which is the row `place` of the stock table.

    on_hand:       the units on the shelf that are not promised. Negative with backorders
    on_order:      the rest of the position
    units_a_year:  the demand that it serves
    is_empty:      it has backorders, or nothing for the next customer although it is stocked
    """

    place: int
    on_hand: float
    on_order: float
    reorder_point: float
    order_quantity: int
    units_a_year: float
    is_empty: bool

    @property
    def max_stock(self) -> float:
        return self.reorder_point + self.order_quantity


class Urgency(NamedTuple):
    """Sorts the most urgent first: by `level`, then by the days of stock, then the busiest."""

    level: int
    days_of_stock: float
    minus_demand: float


class Move(NamedTuple):
    """`source` is None for a purchase. A move `waits` for stock that is yet to be delivered."""

    source: Shelf | None
    to: Shelf
    quantity: float
    waits: bool
    urgency: Urgency


class Rebalancing(NamedTuple):
    """An item's moves, and the excess that then remains at each location that has any."""

    moves: list[Move]
    excess: dict[Shelf, float]


@dataclass
class _Surplus:
    shelf: Shelf
    units: float
    is_on_order: bool


def rebalance(dc: Shelf, depots: Sequence[Shelf], parcel: float, can_buy: bool) -> Rebalancing:
    """`parcel` is the number of units that are worth as much as one shipment costs.

    Unless the DC `can_buy`, the depots get no more than it has on hand and on order.
    """
    depots = sorted(depots, key=_urgency)
    position = {shelf: shelf.on_hand + shelf.on_order for shelf in (*depots, dc)}
    sent: dict[tuple[Shelf, Shelf, bool], float] = defaultdict(float)

    def send(source: Shelf, to: Shelf, units: float, waits: bool) -> None:
        if units > 0:
            sent[source, to, waits] = round(sent[source, to, waits] + units, _DIGITS)
            position[source] = round(position[source] - units, _DIGITS)
            position[to] = round(position[to] + units, _DIGITS)

    def is_worth_it(surplus: _Surplus, to: Shelf) -> bool:
        """Whether the parcel goes anyway, is worth its cost, or saves an order."""
        units = min(surplus.units, to.max_stock - position[to])
        if units >= parcel or (surplus.shelf, to, surplus.is_on_order) in sent:
            return True
        own_order = _order(to, position[to])
        is_rescue = to.is_empty and position[to] <= 0
        return own_order > 0 and (
            surplus.shelf is dc or units >= own_order or is_rescue or not can_buy
        )

    surpluses = _surpluses(dc, depots)
    short = [shelf for shelf, units in position.items() if units <= shelf.reorder_point]
    levels = [(shelf, shelf.reorder_point + 1) for shelf in short]
    levels += [(shelf, shelf.max_stock) for shelf in position] if surpluses else []
    for shelf, level in levels:
        for surplus in surpluses if position[shelf] < level else ():
            if (units := min(surplus.units, level - position[shelf])) > 0 and is_worth_it(
                surplus, shelf
            ):
                send(surplus.shelf, shelf, units, surplus.is_on_order)
                surplus.units = round(surplus.units - units, _DIGITS)

    def left_at_dc() -> float:
        gone = sum(units for (source, *_), units in sent.items() if source is dc)
        return max(round(dc.on_hand - gone, _DIGITS), 0)

    for depot in depots:
        if units := min(_order(depot, position[depot]), math.inf if can_buy else position[dc]):
            now = min(units, left_at_dc())
            send(dc, depot, now, False)
            send(dc, depot, units - now, True)

    moves = [
        Move(source, to, units, waits, _urgency(to)) for (source, to, waits), units in sent.items()
    ]
    if can_buy and (units := _order(dc, position[dc])):
        left = left_at_dc()
        waiting = [move.urgency for move in moves if move.waits and move.source is dc]
        urgency = min([_urgency(dc._replace(on_hand=left, on_order=position[dc] - left)), *waiting])
        moves.insert(0, Move(None, dc, units, False, urgency))
    givers = (surplus.shelf for surplus in surpluses)
    above = {shelf: round(position[shelf] - shelf.max_stock, _DIGITS) for shelf in givers}
    return Rebalancing(moves, {shelf: units for shelf, units in above.items() if units > 0})


def _surpluses(dc: Shelf, depots: Sequence[Shelf]) -> list[_Surplus]:
    """What lies above each max stock, in the order in which it is given away.

    The depot with the least demand gives first. A depot keeps its max stock on the shelf, and
    gives the rest when its own order is in. The DC gives what it has, as supplying is its job.
    """
    now, later = [], []
    for shelf in (dc, *sorted(depots, key=lambda depot: depot.units_a_year)):
        if (units := shelf.on_hand + shelf.on_order - shelf.max_stock) <= 0:
            continue
        there = max(min(units, shelf.on_hand - (0 if shelf is dc else shelf.max_stock)), 0)
        now.append(_Surplus(shelf, there, False))
        later.append(_Surplus(shelf, units - there, True))
    return [surplus for surplus in (*now, *later) if surplus.units > 0]


def _order(shelf: Shelf, position: float) -> int:
    """The least multiple of the order quantity that lifts `position` above the reorder point."""
    lots = math.floor((shelf.reorder_point - position) / shelf.order_quantity) + 1
    return max(lots, 0) * shelf.order_quantity


def _urgency(shelf: Shelf) -> Urgency:
    is_short = shelf.on_hand + shelf.on_order <= shelf.reorder_point
    level = TOP_UP if not is_short else EMPTY if shelf.is_empty else LOW
    demand = shelf.units_a_year
    days = max(shelf.on_hand, 0) * DAYS_A_YEAR / demand if demand > 0 else math.inf
    return Urgency(level, days, -demand)
