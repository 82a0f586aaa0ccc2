"""Replay real order lines against a set of reorder points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.network import NO_STOCK, Network
from planner.simulation.customers import generator
from planner.simulation.mechanism import (
    INSTANT,
    Floats,
    Integers,
    Orders,
    PolicyChange,
    System,
    operate,
)


@dataclass(frozen=True, eq=False)
class Replay:
    """What happened. Tuples follow the network's depots, and arrays the order lines as given.

    A wait is infinite if the line waits for demand that had not come by the end. `on_time` is 1
    or 0 against the depot's allowed wait, and NaN for a line that is not judged.
    """

    waits: tuple[Floats, ...]
    on_time: tuple[Floats, ...]
    mean_on_hand: tuple[float, ...]
    dc_mean_on_hand: float


def replay(
    network: Network,
    dc_reorder_point: int,
    reorder_points: Sequence[int],
    orders: Sequence[tuple[ArrayLike, ArrayLike]],
    *,
    start: float = 0.0,
    end: float | None = None,
    positions: Sequence[int] | None = None,
    seed: int = 1,
    changes: Sequence[Sequence[PolicyChange]] = (),
) -> Replay:
    """Serve `orders`, which hold each depot's (days, sizes), and judge them from `start` to `end`.

    Lines before `start` are a warm-up. `end` is the first day of which nothing is known: by default
    the day after the last line. `positions` are the stock of the DC and then of each depot at the
    outset, with nothing on order; by default they are drawn from R + 1 .. R + Q. `seed` serves that
    draw and gamma lead times. The network's order rates and sizes are not used. `changes` holds,
    for the DC and then for each depot, the reorder points and order quantities that come later.

    On one day deliveries come first, a depot's lines keep their given order, and the DC serves
    depots in order of name. Deliveries under way at the end still arrive, so every line is judged.
    Only if a reorder point is below -1 can a line depend on later ones; then those whose allowed
    wait runs past the end are left out, however they fared.
    """
    system = System.of(network, dc_reorder_point, reorder_points)
    if len(orders) != len(network.depots):
        raise ValueError(f"give order lines for {len(network.depots)} depots, not {len(orders)}")
    lines = [_checked(*orders[row]) for row in system.rows]
    days = np.concatenate([[start], *(line.times for line in lines)])
    end = float(days.max()) + 1 if end is None else end
    if not days.max() < end:
        raise ValueError("the end must be after the start and after every order line")

    opening = Orders(days.min(keepdims=True), np.zeros(1, np.int64))  # so a low start is reordered
    queues = [line.times.argsort(kind="stable") for line in lines]
    customers = [
        _after_opening(opening, line, queue) for line, queue in zip(lines, queues, strict=True)
    ]
    random = generator(seed, "surroundings", network.name)
    stock = _positions(system, positions, random)
    changes = changes and [changes[0], *(changes[1 + row] for row in system.rows)]
    flows = operate(system, stock, customers, random, at_dc=opening, changes=changes)

    waits, on_time = [], []
    points = [*system.reorder_points, *(one.reorder_point for some in changes for one in some)]
    last_judged = end if min(points) < NO_STOCK else np.inf
    for depot, line, queue, flow in zip(
        system.network.depots, lines, queues, flows[1:], strict=True
    ):
        wait = np.empty(len(queue))
        wait[queue] = (flow.departures - flow.demand.times)[1:].round(6)
        judged = (line.times >= start) & (line.times + depot.target.wait < last_judged)
        waits.append(wait)
        on_time.append(np.where(judged, wait <= depot.target.wait + INSTANT, np.nan))
    edges, remaining = np.array([start, end], float), np.array([end - start, 0.0])
    dc_stock, *stocks = (
        max(0.0, round(flow.stock_days(edges, remaining) / (end - start), 6)) for flow in flows
    )
    rows = system.sorted_rows
    return Replay(
        tuple(waits[row] for row in rows),
        tuple(on_time[row] for row in rows),
        tuple(stocks[row] for row in rows),
        dc_stock,
    )


def _checked(days: ArrayLike, quantities: ArrayLike) -> Orders:
    times, sizes = np.asarray(days, np.float64), np.asarray(quantities, np.float64)
    if times.ndim != 1 or times.shape != sizes.shape or not np.isfinite(times).all():
        raise ValueError("each order line needs one day and one size")
    if not ((sizes >= 1) & (sizes < 2**53) & (sizes == np.floor(sizes))).all():
        raise ValueError("an order size must be a whole number of at least 1")
    return Orders(times, sizes.astype(np.int64))


def _after_opening(opening: Orders, lines: Orders, queue: Integers) -> Orders:
    times = np.concatenate([opening.times, lines.times[queue]])
    return Orders(times, np.concatenate([opening.sizes, lines.sizes[queue]]))


def _positions(
    system: System, given: Sequence[int] | None, random: np.random.Generator
) -> list[int]:
    quantities = system.order_quantities
    if given is None:
        below = (random.random(len(quantities)) * quantities).astype(np.int64)
        return [full - int(units) for full, units in zip(system.max_stock, below, strict=True)]
    if len(given) != len(quantities) or any(position != int(position) for position in given):
        raise ValueError("give a whole starting position for the DC and then for each depot")
    return [int(given[0]), *(int(given[1 + row]) for row in system.rows)]
