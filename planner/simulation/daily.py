"""The daily clock: one run from the starting stock of Maaskant (2024), sections 4.5.2 and 6.2."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planner.simulation.customers import Blocks, Customers
from planner.simulation.mechanism import NO_ORDERS, Flow, Orders, System, operate
from planner.simulation.results import Windows
from planner.simulation.run_lengths import RunLengths


def starting_stock(system: System) -> list[int]:
    """R + Q at the DC and the depots, but nothing at a depot whose reorder point is negative."""
    dc, *depots = system.max_stock
    points = system.reorder_points[1:]
    return [dc, *(full if point >= 0 else 0 for full, point in zip(depots, points, strict=True))]


def stretches(
    system: System, sources: Sequence[Customers], blocks: Blocks, random: np.random.Generator
) -> Iterator[tuple[list[Flow], Windows]]:
    """Simulate a long run in consecutive stretches, each of which fits in memory.

    Yields each stretch's orders and deliveries by location, and the days of it that are measured.
    The stretches overlap: each starts a warm-up period early, from the stock positions that the one
    before had then, and goes on until its last orders have been served.
    """
    lengths = RunLengths.of(system, blocks)
    ahead = math.ceil(lengths.run_out / blocks.days) + 1
    bounds = np.ceil(np.arange(blocks.number + 1) * blocks.days)
    positions = starting_stock(system)
    customers = [NO_ORDERS] * len(sources)
    drawn = 0
    for first in range(0, blocks.number, lengths.batch):
        last = min(first + lengths.batch, blocks.number)
        needed = min(last + ahead, blocks.number)
        customers = [
            _extended(orders, source, drawn, needed, blocks)
            for orders, source in zip(customers, sources, strict=True)
        ]
        drawn = needed
        flows = operate(system, positions, customers, random, daily=True)
        edges = bounds[first : last + 1].repeat(2)[1:-1]
        yield flows, Windows.of(edges, horizon=float(bounds[drawn]))
        restart = float(bounds[last]) - lengths.warm_up
        positions = [flow.position_before(restart) for flow in flows]
        customers = [_since(orders, restart) for orders in customers]


def _extended(orders: Orders, source: Customers, first: int, last: int, blocks: Blocks) -> Orders:
    new = source.blocks(first, last, blocks.days)
    times = np.concatenate([orders.times, np.floor(new.times)])
    return Orders(times, np.concatenate([orders.sizes, new.sizes]))


def _since(orders: Orders, day: float) -> Orders:
    first = orders.times.searchsorted(day)
    return Orders(orders.times[first:], orders.sizes[first:])
