"""The forward simulation against a plain one, event by event, on the same customers."""

import heapq
import itertools
from collections import deque

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from planner.simulation import forward as engine
from planner.simulation.forward import Demand, Start, customers, forward

ENDS = np.array([31, 59, 120, 365])


def random_start(random, items):
    rows, lines, receipts = [], [], []
    for item in range(items):
        for number in range(random.integers(2, 5)):
            quantity, place = random.choice([1, 1, 3, 10]), len(rows)
            on_hand = random.choice([0, 1, 4, 2.5, 30])
            due = [(place, random.integers(200), random.integers(1, 9)) for _ in range(number % 3)]
            receipts += due[: random.integers(3)]
            rows.append(
                {
                    "item": f"I{item}",
                    "location": f"L{number}",
                    "is_dc": number == 0,
                    "price": 1.0 + item,
                    "reorder_point": max(random.integers(-2, 6), -quantity),
                    "order_quantity": quantity,
                    "lead_time": random.choice([0, 3, 7] if number else [0, 20, 90]),
                    "lead_time_sd": 0.0,
                    "order_interval": random.choice([0, 0, 7]),
                    "last_order_day": np.inf if number else random.choice([np.inf, np.inf, -1, 99]),
                    "wait": random.choice([0, 4]),
                    "on_hand": on_hand,
                    "position": on_hand + sum(units for at, _, units in receipts if at == place),
                    "orders_per_day": random.choice([0, 0.01, 0.1]) if number else 0,
                    "sizes": (1, 2, 7),
                    "weights": (5, 2, 1),
                }
            )
            day = random.integers(30, 300) + 0.5
            lines += [
                [],
                [(place, 0, 3, 3, 0, False)],  # reserved
                [(place, day - 30, 0, 6, 0, False), (place, day, 6, 0, 0, True)],  # planned
                [(place, day - 9, 0, 4, 0, False), (place, day, 0, -4, 0, False)],  # handed back
                [(place, day, 0, 0, 5, False)],  # a last buy
            ][random.integers(5)]
    return Start(
        pd.DataFrame(rows),
        pd.DataFrame(lines, columns=["place", "day", "takes", "claims", "orders", "is_customer"]),
        pd.DataFrame(receipts, columns=["place", "day", "units"]),
    )


def event_by_event(start, orders):
    """The five sums of each period for one replication. `orders` are (day, place, size)."""
    rows = list(start.locations.itertuples())
    dc = list(itertools.accumulate((row.Index * row.is_dc for row in rows), max))
    shelf, position = [row.on_hand for row in rows], [row.position for row in rows]
    queues, sums, events, count = [deque() for _ in rows], np.zeros((5, 5)), [], itertools.count()

    def at(day, place, stage, action, *arguments):
        """At one moment the depots act first and then the DC; each checks its position last."""
        entry = day, rows[place].is_dc, place, stage, next(count), action, arguments
        heapq.heappush(events, entry)

    def add(figure, day, amount):
        sums[figure, ENDS.searchsorted(day, "right")] += amount

    def serve(day, place):
        while queues[place] and queues[place][0][1] <= shelf[place]:
            since, units, customer = queues[place].popleft()
            shelf[place] -= units
            add(4, day, units * rows[place].price)
            if customer is True:
                add(1, since, day - since <= rows[place].wait)
            elif customer is not False:
                at(day + rows[customer].lead_time, customer, 0, receive, units)

    def receive(day, place, units):
        shelf[place] += units
        add(3, day, units * rows[place].price)
        serve(day, place)

    def order(day, place, units):
        if rows[place].is_dc:
            add(2, day, units * rows[place].price)
            at(day + rows[place].lead_time, place, 0, receive, units)
        else:
            at(day, dc[place], 2, line, units, units, 0, place)

    def line(day, place, takes, claims, forced, customer):
        row = rows[place]
        add(0, day, customer is True)
        queues[place].append((day, takes, customer))
        serve(day, place)
        position[place] -= claims
        units = 0
        while position[place] + units <= row.reorder_point:
            units += row.order_quantity
        position[place] += units
        when = np.ceil(day / row.order_interval) * row.order_interval if row.order_interval else day
        if units and when <= row.last_order_day:
            if not row.order_interval:
                order(day, place, units)
            elif (place, when) in basket:
                basket[place, when] += units
            else:
                basket[place, when] = units
                at(when, place, 3, lambda day, place: order(day, place, basket.pop((place, day))))
        if forced:
            order(day, place, forced)

    basket = {}
    for row in rows:
        at(0, row.Index, 1, line, 0, 0, 0, False)
    for place, day, *amounts in start.lines.itertuples(index=False):
        at(day, place, 1, line, *amounts)
    for place, day, units in start.receipts.itertuples(index=False):
        at(day, place, 0, receive, units)
    for day, place, size in orders:
        at(day, place, 1, line, size, size, 0, True)
    while events:
        day, _, place, _, _, action, arguments = heapq.heappop(events)
        action(day, place, *arguments)
    return sums[:, :-1]


@pytest.mark.parametrize("seed", range(2))
def test_every_sum_agrees_with_an_event_by_event_simulation(seed, monkeypatch):
    monkeypatch.setattr(engine, "_BATCH", 1500)
    start = random_start(np.random.default_rng(seed), 60)
    demand, runs = Demand.of(start.locations, seed), np.full(len(start.locations), 3)
    drawn = customers(demand, np.arange(len(runs)), runs, ENDS[-1])
    orders = list(zip(drawn.day.tolist(), drawn.place.tolist(), drawn.size.tolist(), strict=True))
    expected = [event_by_event(start, itertools.compress(orders, drawn.run == n)) for n in range(3)]
    outcome = forward(start, demand, runs, ENDS)
    assert np.array(outcome[:5]) == pytest.approx(np.mean(expected, axis=0))
    assert outcome.in_time_at.sum() == pytest.approx(outcome.in_time.sum())
    assert outcome.bought_at @ start.locations["price"] == pytest.approx(outcome.purchases.sum())


def one_shelf(**changes):
    dc = {"item": "A", "location": "DC", "is_dc": True, "price": 1.0, "order_quantity": 1}
    dc |= {"reorder_point": -1, "on_hand": 0, "position": 0, "lead_time": 0, "lead_time_sd": 0}
    dc |= {"order_interval": 0, "last_order_day": np.inf, "wait": 0, "orders_per_day": 0}
    depot = dc | {"location": "A", "is_dc": False, "orders_per_day": 0.02}
    rows = pd.DataFrame([dc | changes, depot]).assign(sizes=[(1, 5)] * 2, weights=[(3, 1)] * 2)
    some = random_start(np.random.default_rng(0), 3)
    return Start(rows, some.lines[:0], some.receipts[:0])


@pytest.mark.parametrize("variation", [0, 0.5])
def test_customers_are_poisson_at_a_rate_with_the_given_variation(variation):
    demand = Demand.of(one_shelf().locations, 1)._replace(variation=np.full(2, variation))
    drawn = customers(demand, np.arange(2), np.full(2, 4000), 365)
    counts = np.bincount(drawn.run, minlength=4000)
    assert counts.mean() == pytest.approx(7.3, rel=1e-3)
    assert counts.var() == pytest.approx(7.3 + variation * 7.3**2, rel=0.06)
    assert stats.kstest(drawn.day / 365, "uniform").pvalue > 0.01
    assert (drawn.size == 5).mean() == pytest.approx(0.25, abs=1e-3)


def test_the_suppliers_lead_time_is_gamma():
    start = one_shelf(reorder_point=0, lead_time=60, lead_time_sd=30)
    start.locations["orders_per_day"] = 0
    received = forward(start, Demand.of(start.locations, 1), np.full(2, 4000), ENDS).received
    assert received.cumsum() == pytest.approx(stats.gamma.cdf(ENDS, 4, scale=15), abs=0.02)
