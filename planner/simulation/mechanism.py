"""How stock moves through a DC and its depots: (R, nQ), first come first served, whole deliveries.

There is no event loop. What a location orders follows from its cumulative demand alone, and an
order leaves as soon as cumulative supply covers cumulative demand up to and including it.
"""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.network import Network
from planner.problems import ItemError
from planner.simulation.order_days import Calendar, OrderDays, fixed_calendar

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

INSTANT = 1e-6
"""Days. Waits that differ by less are equal: they are differences of rounded times."""
_TABLE_LIMIT = 6  # up to this many batches for each order, a lookup table beats a search


class Orders(NamedTuple):
    """Order lines at one location: their days in rising order, and their sizes."""

    times: Floats
    sizes: Integers


NO_ORDERS = Orders(np.empty(0), np.empty(0, np.int64))


class PolicyChange(NamedTuple):
    """A location's reorder point and order quantity from `day` on."""

    day: float
    reorder_point: int
    order_quantity: int


class Flow(NamedTuple):
    """All that happened at one location, which began with `position` units and nothing on order.

    `departures` are the days on which `demand` left, and `placed` are the location's own orders,
    which came in as `received`. A day is infinite if it waits on demand beyond the last order line.
    """

    position: int
    demand: Orders
    departures: Floats
    placed: Orders
    received: Orders

    def position_before(self, day: float) -> int:
        """The inventory position just before `day`."""
        ordered = self.placed.sizes[: self.placed.times.searchsorted(day)].sum()
        demanded = self.demand.sizes[: self.demand.times.searchsorted(day)].sum()
        return self.position + int(ordered - demanded)

    def stock_days(self, edges: Floats, remaining: Floats) -> float:
        """Units on hand × measured days. `edges` and `remaining` are as in `results.Windows`."""
        came = np.interp(self.received.times, edges, remaining)
        came *= self.received.sizes
        left = np.interp(self.departures, edges, remaining)
        left *= self.demand.sizes
        # A negative start is a backlog from before, which the first deliveries clear.
        return float(came.sum() - left.sum()) + self._start_days(edges, remaining)

    def _start_days(self, edges: Floats, remaining: Floats) -> float:
        if self.position >= 0:
            return self.position * float(remaining[0])
        cleared = self.received.sizes.cumsum().searchsorted(-self.position)
        if cleared == len(self.received.times):
            return 0.0
        return self.position * float(np.interp(self.received.times[cleared], edges, remaining))


class System(NamedTuple):
    """A network with its depots in order of name, so that the order of rows changes nothing.

    `reorder_points` has the DC's first; `rows` has each depot's index in the caller's network.
    """

    network: Network
    reorder_points: tuple[int, ...]
    rows: tuple[int, ...]

    @classmethod
    def of(cls, network: Network, dc_reorder_point: int, points: Sequence[int]) -> "System":
        depots = network.depots
        if len(points) != len(depots):
            raise ItemError(f"give {len(depots)} reorder points, one a depot, not {len(points)}")
        _check_point("the DC", dc_reorder_point, network.order_quantity)
        for depot, point in zip(depots, points, strict=True):
            _check_point(depot.name, point, depot.order_quantity)
        rows = sorted(range(len(depots)), key=lambda row: depots[row].name)
        if rows != list(range(len(depots))):
            network = replace(network, depots=[depots[row] for row in rows])
        ordered = (int(dc_reorder_point), *(int(points[row]) for row in rows))
        return cls(network, ordered, tuple(rows))

    @property
    def order_quantities(self) -> list[int]:
        """The DC's, then each depot's."""
        return [self.network.order_quantity, *(d.order_quantity for d in self.network.depots)]

    @property
    def max_stock(self) -> list[int]:
        """R + Q of the DC, then of each depot."""
        return [sum(pair) for pair in zip(self.reorder_points, self.order_quantities, strict=True)]

    @property
    def sorted_rows(self) -> list[int]:
        """The inverse of `rows`: the index in this system of each of the caller's depots."""
        return sorted(range(len(self.rows)), key=self.rows.__getitem__)


def operate(
    system: System,
    positions: Sequence[int],
    customers: Sequence[Orders],
    random: np.random.Generator,
    *,
    daily: bool = False,
    at_dc: Orders = NO_ORDERS,
    changes: Sequence[Sequence[PolicyChange]] = (),
    calendar: Calendar | None = None,
) -> list[Flow]:
    """The flows of the DC and then of each depot, from these starting `positions`.

    `at_dc` is demand that the DC meets besides its depots'. With `daily`, times are whole days, a
    location orders once a day, and the DC takes each day's orders in random order. `changes` holds
    those of the DC and then of each depot, in order of day; the daily clock has none. Without a
    `calendar`, the order days are those of `fixed_calendar`.
    """
    network = system.network
    changes = changes or [()] * len(positions)
    calendar = calendar or fixed_calendar(network)
    dc_rule, *rules = zip(
        positions, system.reorder_points, system.order_quantities, changes, calendar, strict=True
    )
    depots = [_Stock(orders, *rule, daily) for orders, rule in zip(customers, rules, strict=True)]

    times = np.concatenate([at_dc.times, *(depot.placed.times for depot in depots)])
    sizes = np.concatenate([at_dc.sizes, *(depot.placed.sizes for depot in depots)])
    if daily:
        queue = (times + random.random(len(times)) / 2).argsort(kind="stable")
    elif any(calendar[1:]):  # depots that share an order day take turns at being first
        counts = [len(at_dc.times), *(len(depot.placed.times) for depot in depots)]
        is_periodic = np.repeat([False, *map(bool, calendar[1:])], counts)
        queue = np.lexsort((random.random(len(times)) * is_periodic, times))
    else:
        queue = times.argsort(kind="stable")
    dc = _Stock(Orders(times.take(queue), sizes.take(queue)), *dc_rule, daily)
    flows = [dc.serve(_supplier_deliveries(network, dc.placed, random, daily))]

    shipped = np.empty(len(queue))
    shipped[queue] = flows[0].departures
    first = len(at_dc.times)
    for depot, stock in zip(network.depots, depots, strict=True):
        last = first + len(stock.placed.times)
        lead_time = _whole_days(depot.lead_time) if daily else depot.lead_time
        flows.append(stock.serve(Orders(shipped[first:last] + lead_time, stock.placed.sizes)))
        first = last
    return flows


class _Stock:
    """One location: the orders that it places, and then the days on which its demand leaves."""

    def __init__(
        self,
        demand: Orders,
        position: int,
        reorder_point: int,
        quantity: int,
        changes: Sequence[PolicyChange],
        order_days: OrderDays | None,
        daily: bool,
    ) -> None:
        self.demand, self.position, self.quantity = demand, position, quantity
        self.demanded = demand.sizes.cumsum()
        if changes:
            self.placed = _placed_with_changes(
                demand, position, reorder_point, quantity, changes, order_days
            )
            self.quantity = 1  # deliveries are no longer multiples of one quantity
            return
        room = reorder_point + quantity - position
        if quantity == 1 and room == 0 and not daily and not order_days:
            self.placed = demand
            return
        batches = np.zeros(len(self.demanded) + 1, np.int64)  # ordered so far, after each line
        np.floor_divide(self.demanded + room, quantity, out=batches[1:])
        if room < 0:
            np.maximum(batches, 0, out=batches)
        times = order_days.next_from(demand.times) if order_days else demand.times
        if daily or order_days:
            closing = np.flatnonzero(np.diff(times, append=np.inf))
            times, batches = times[closing], batches[np.concatenate([[0], closing + 1])]
        new = batches[1:] - batches[:-1]
        ordering = (new > 0).nonzero()[0]
        self.placed = Orders(times.take(ordering), new.take(ordering) * quantity)

    def serve(self, received: Orders) -> Flow:
        departures = self._covered(received)
        np.maximum(departures, self.demand.times, out=departures)
        return Flow(self.position, self.demand, departures, self.placed, received)

    def _covered(self, received: Orders) -> Floats:
        """The day on which supply first covers each order line and all those before it."""
        days = np.concatenate([[-np.inf], received.times, [np.inf]])
        quantity = self.quantity
        batches = np.concatenate([[1], received.sizes // quantity, [1]])
        if batches.sum() <= _TABLE_LIMIT * len(self.demanded):
            needed = self.demanded + (quantity - 1 - self.position)
            if quantity > 1:
                needed //= quantity
            return days.repeat(batches).take(needed, mode="clip")
        supplied = np.concatenate([[self.position], received.sizes]).cumsum()
        return days.take(supplied.searchsorted(self.demanded))


def _placed_with_changes(
    demand: Orders,
    position: int,
    reorder_point: int,
    quantity: int,
    changes: Sequence[PolicyChange],
    order_days: OrderDays | None,
) -> Orders:
    """A location's orders, line by line. A change comes before the order lines of its day.

    A higher reorder point is ordered up to at once, or on the next order day. After a lower one,
    demand uses up the surplus.
    """
    lines = zip(demand.times.tolist(), demand.sizes.tolist(), strict=True)
    events = list(heapq.merge(changes, lines, key=lambda event: event[0]))
    days = np.array([event[0] for event in events], np.float64)
    may_order = np.ones(len(days), bool)
    if order_days:
        days = order_days.next_from(days)
        may_order = np.diff(days, append=np.inf) > 0
    times, sizes = [], []
    for event, day, is_last in zip(events, days.tolist(), may_order.tolist(), strict=True):
        if isinstance(event, PolicyChange):
            _, reorder_point, quantity = event
        else:
            position -= event[1]
        if is_last and position <= reorder_point:
            times.append(day)
            sizes.append(((reorder_point - position) // quantity + 1) * quantity)
            position += sizes[-1]
    return Orders(np.array(times, np.float64), np.array(sizes, np.int64))


def _supplier_deliveries(
    network: Network, placed: Orders, random: np.random.Generator, daily: bool
) -> Orders:
    """The DC's orders in the order of their arrival: with gamma lead times they may overtake."""
    mean, sd = network.lead_time, network.lead_time_sd
    if sd == 0:
        return Orders(placed.times + (_whole_days(mean) if daily else mean), placed.sizes)
    real = placed.sizes > 0  # the line that opens a run may be empty
    placed = Orders(placed.times[real], placed.sizes[real])
    lead_times = random.gamma((mean / sd) ** 2, sd**2 / mean, len(placed.times))
    times = placed.times + (_whole_days(lead_times) if daily else lead_times)
    arriving = times.argsort(kind="stable")
    return Orders(times.take(arriving), placed.sizes.take(arriving))


def _whole_days(lead_time: float | Floats) -> Floats:
    """The nearest whole number of days, but never none for a delivery that takes time."""
    return np.maximum(np.floor(lead_time + 0.5), lead_time > 0)


def _check_point(location: str, point: float, quantity: int) -> None:
    if not -quantity <= point < 2**53 or point != int(point):
        raise ItemError(
            f"the reorder point of {location} must be a whole number of at least {-quantity} "
            f"(minus its order quantity), not {point}"
        )
