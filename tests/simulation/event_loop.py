"""A plain second simulator: one event at a time, with stock on a shelf and queues of orders."""

import heapq
import itertools
from collections import deque
from math import ceil, inf

DELIVERY, CUSTOMER, DEPOT_REVIEW, DC_REVIEW = range(4)  # their order at one moment


class Location:
    def __init__(self, reorder_point, quantity, position, window):
        self.reorder_point, self.quantity, self.position = reorder_point, quantity, position
        self.on_hand = max(position, 0)
        self.queue = deque([(-position, lambda now: None)] if position < 0 else [])
        self.window, self.clock, self.stock_days = window, -inf, 0.0
        self.orders, self.received, self.shipped = [], 0, 0

    def advance(self, now):
        start, end = self.window
        self.stock_days += self.on_hand * max(min(now, end) - max(self.clock, start), 0)
        self.clock = now

    def demand(self, now, size, on_leaving):
        self.position -= size
        self.queue.append((size, on_leaving))
        self.receive(now, 0)

    def receive(self, now, units):
        self.advance(now)
        self.on_hand += units
        self.received += units
        while self.queue and self.queue[0][0] <= self.on_hand:
            size, on_leaving = self.queue.popleft()
            self.on_hand -= size
            self.shipped += size
            on_leaving(now)

    def review(self, now):
        units = 0
        while self.position <= self.reorder_point:
            self.position += self.quantity
            units += self.quantity
        if units:
            self.orders.append((now, units))
        return units


class EventLoop:
    """Runs on construction. `waits[depot][line]` is infinite for a line that never leaves.

    `lead_times` yields the supplier's, order by order. With `rank`, the clock is daily, and
    rank(depot, day) places the depot in that day's queue at the DC. A location with an order
    interval orders on its entry of `first_days`, and every interval before and after.
    """

    def __init__(
        self, network, points, positions, orders, lead_times, window, rank=None, first_days=()
    ):
        self.first_days = first_days
        quantities = [network.order_quantity, *(d.order_quantity for d in network.depots)]
        self.locations = [
            Location(*rule, window) for rule in zip(points, quantities, positions, strict=True)
        ]
        self.dc, *self.depots = self.locations
        self.network, self.lead_times, self.rank = network, lead_times, rank
        self.events, self.serial = [], itertools.count()
        self.waits = [[inf] * len(times) for times, _ in orders]
        for depot, (times, sizes) in enumerate(orders):
            for line, (time, size) in enumerate(zip(times, sizes, strict=True)):
                name = network.depots[depot].name
                self.at(time, (CUSTOMER, name), self.customer, depot, line, int(size))
        while self.events:
            now, _, _, action, arguments = heapq.heappop(self.events)
            action(now, *arguments)
        for location in self.locations:
            location.advance(inf)

    def at(self, time, priority, action, *arguments):
        heapq.heappush(self.events, (time, priority, next(self.serial), action, arguments))

    def customer(self, now, depot, line, size):
        def leave(time):
            self.waits[depot][line] = time - now

        self.depots[depot].demand(now, size, leave)
        if self.rank:
            self.at(now, (DEPOT_REVIEW, self.rank(depot, now)), self.review_depot, depot)
        elif self.network.depots[depot].order_interval:
            self.at(self.order_day(1 + depot, now), (DEPOT_REVIEW, depot), self.review_depot, depot)
        else:
            self.review_depot(now, depot)

    def order_day(self, location, now):
        first, interval = self.first_days[location], self.network.order_intervals[location]
        return first + ceil((now - first) / interval) * interval

    def review_depot(self, now, depot):
        def ship(time):
            arrival = time + self.network.depots[depot].lead_time
            self.at(arrival, (DELIVERY,), self.depots[depot].receive, units)

        if units := self.depots[depot].review(now):
            self.dc.demand(now, units, ship)
            if self.rank:
                self.at(now, (DC_REVIEW,), self.review_dc)
            elif self.network.order_interval:
                self.at(self.order_day(0, now), (DC_REVIEW,), self.review_dc)
            else:
                self.review_dc(now)

    def review_dc(self, now):
        if units := self.dc.review(now):
            self.at(now + next(self.lead_times), (DELIVERY,), self.dc.receive, units)
