"""The moves and purchases that bring one item's stock to the plan.

A location's position is its stock on hand plus on order. The plan keeps each position above the
reorder point R and at most at the max stock R + Q. To get there:

1. Stock above a max stock lifts the locations at or below R to R + 1, the most urgent depot first
   and the DC last. The DC gives first, then the depots, and stock on order only after all shelves.
2. What is still above a max stock fills the other locations up to theirs. The rest is excess.
3. A depot that is still at or below R orders its order quantities from the DC, and then the DC
   orders its own from the supplier.

So an item has excess or a purchase, but never both.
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
    """One item at one location. `units_a_year` is the demand that it serves."""

    location: str
    on_hand: float
    on_order: float
    reorder_point: int
    order_quantity: int
    units_a_year: float

    @property
    def max_stock(self) -> int:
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

    def given_by(self, shelf: Shelf) -> float:
        return sum(move.quantity for move in self.moves if move.source is shelf)


@dataclass
class _Surplus:
    shelf: Shelf
    units: float
    is_on_order: bool


def rebalance(dc: Shelf, depots: Sequence[Shelf]) -> Rebalancing:
    depots = sorted(depots, key=lambda depot: _urgency(depot, depot.on_hand, depot.on_order))
    position = {shelf: shelf.on_hand + shelf.on_order for shelf in (*depots, dc)}
    sent: dict[tuple[Shelf, Shelf, bool], float] = defaultdict(float)

    def send(source: Shelf, to: Shelf, units: float, waits: bool) -> None:
        if units > 0:
            sent[source, to, waits] = round(sent[source, to, waits] + units, _DIGITS)
            position[source] = round(position[source] - units, _DIGITS)
            position[to] = round(position[to] + units, _DIGITS)

    surpluses = _surpluses(dc, depots)
    short = [shelf for shelf, units in position.items() if units <= shelf.reorder_point]
    levels = [(shelf, shelf.reorder_point + 1) for shelf in short]
    for shelf, level in [*levels, *((shelf, shelf.max_stock) for shelf in position)]:
        for surplus in surpluses:
            if (units := min(surplus.units, level - position[shelf])) > 0:
                send(surplus.shelf, shelf, units, surplus.is_on_order)
                surplus.units = round(surplus.units - units, _DIGITS)

    def left_at_dc() -> float:
        gone = sum(units for (source, *_), units in sent.items() if source is dc)
        return max(round(dc.on_hand - gone, _DIGITS), 0)

    for depot in depots:
        if units := _order(depot, position[depot]):
            now = min(units, left_at_dc())
            send(dc, depot, now, False)
            send(dc, depot, units - now, True)

    moves = [
        Move(source, to, units, waits, _urgency(to, to.on_hand, to.on_order))
        for (source, to, waits), units in sent.items()
    ]
    if units := _order(dc, position[dc]):
        left = left_at_dc()
        waiting = [move.urgency for move in moves if move.waits and move.source is dc]
        urgency = min([_urgency(dc, left, position[dc] - left), *waiting])
        moves.insert(0, Move(None, dc, units, False, urgency))
    above = {shelf: round(units - shelf.max_stock, _DIGITS) for shelf, units in position.items()}
    return Rebalancing(moves, {shelf: units for shelf, units in above.items() if units > 0})


def _surpluses(dc: Shelf, depots: Sequence[Shelf]) -> list[_Surplus]:
    """What lies above each max stock, in the order in which it is given away.

    The depot with the least demand gives first. A depot keeps its max stock on the shelf, and
    gives the rest when its own order is in. The DC gives what it has, as supplying is its job.
    """
    now, later = [], []
    for shelf in (dc, *sorted(depots, key=lambda depot: depot.units_a_year)):
        units = shelf.on_hand + shelf.on_order - shelf.max_stock
        there = max(min(units, shelf.on_hand - (0 if shelf is dc else shelf.max_stock)), 0)
        now.append(_Surplus(shelf, there, False))
        later.append(_Surplus(shelf, units - there, True))
    return [surplus for surplus in (*now, *later) if surplus.units > 0]


def _order(shelf: Shelf, position: float) -> int:
    """The least multiple of the order quantity that lifts `position` above the reorder point."""
    lots = math.floor((shelf.reorder_point - position) / shelf.order_quantity) + 1
    return max(lots, 0) * shelf.order_quantity


def _urgency(shelf: Shelf, on_hand: float, on_order: float) -> Urgency:
    is_short = on_hand + on_order <= shelf.reorder_point
    level = TOP_UP if not is_short else LOW if on_hand > 0 else EMPTY
    demand = shelf.units_a_year
    days = max(on_hand, 0) * DAYS_A_YEAR / demand if demand > 0 else math.inf
    return Urgency(level, days, -demand)
