"""The warm-up before the measured days, and the run-out after them."""

import math
from typing import NamedTuple

from planner.network import DAYS_A_YEAR, NO_STOCK, Network
from planner.problems import ItemError
from planner.simulation.customers import Blocks
from planner.simulation.mechanism import System

_BATCH_CUSTOMERS = 300_000
_BATCH_BLOCKS = 1000
_LONGEST_BACKLOG = 200 * DAYS_A_YEAR
_BACKLOG_CUSTOMERS = 500  # in a warm-up or run-out longer than the block itself
_MOST_AT_ONCE = 6_000_000  # customers in memory: about 0.7 GB


class RunLengths(NamedTuple):
    """The days of warm-up and of run-out around a block, and the blocks in a batch."""

    warm_up: float
    run_out: float
    batch: int

    @classmethod
    def of(cls, system: System, blocks: Blocks) -> "RunLengths":
        """After the warm-up, all that was ordered before it has arrived.

        Later customers matter only if their orders can overtake, if they join the order of the next
        order day, or if a reorder point below -1 makes someone wait for them. Only then is there a
        run-out.
        """
        network = system.network
        rate = sum(depot.orders_per_day for depot in network.depots)
        warm_up = _longest_delivery(network)
        run_out = warm_up if network.lead_time_sd or any(network.order_intervals) else 0.0
        if min(system.reorder_points) < NO_STOCK and rate:
            limit = min(max(blocks.days, _BACKLOG_CUSTOMERS / rate), _LONGEST_BACKLOG)
            at_dc, at_depots = _backlog_days(system, rate)
            allowed = max(depot.target.wait for depot in network.depots)
            run_out = max(warm_up, allowed) + min(at_dc + at_depots, limit)
            warm_up += min(at_dc, limit)
        customers = rate * (warm_up + blocks.days + run_out)
        if customers > _MOST_AT_ONCE:
            raise ItemError(
                f"it would hold {customers:,.0f} customers in memory at once, and the limit is "
                f"{_MOST_AT_ONCE:,}; check its demand and lead times, or simulate fewer years"
            )
        batch = int(min(_BATCH_CUSTOMERS / (customers + 1), _BATCH_BLOCKS))
        return cls(warm_up, run_out, max(batch, 1))


def _longest_delivery(network: Network) -> float:
    """From the supplier to the farthest depot, with days to spare for the daily clock's rounding.

    Fewer than one gamma lead time in 100,000 is longer. An order interval counts twice, as a
    replication's first order day can be one of the replication before.
    """
    mean, sd = network.lead_time, network.lead_time_sd
    supplier = mean + 5 * sd + 7 * sd**2 / mean if sd else mean
    depots = (depot.lead_time + 2 * depot.order_interval for depot in network.depots)
    return supplier + 2 * network.order_interval + max(depots, default=0.0) + 2


def _backlog_days(system: System, rate: float) -> tuple[float, float]:
    """Generous estimates of the days that a backorder waits to be ordered, at the DC and a depot.

    Below a reorder point of -1 that takes further demand. `rate` is all customers a day.
    """
    dc_point, *points = system.reorder_points
    active = [
        (depot, point)
        for depot, point in zip(system.network.depots, points, strict=True)
        if depot.orders_per_day
    ]
    at_depots = [
        _days_until((NO_STOCK - point) / depot.mean_size, depot.orders_per_day)
        for depot, point in active
        if point < NO_STOCK
    ]
    at_dc = 0.0
    if dc_point < NO_STOCK:
        units = NO_STOCK - dc_point + sum(depot.order_quantity - 1 for depot, _ in active)
        mean_size = sum(depot.orders_per_day * depot.mean_size for depot, _ in active) / rate
        at_dc = _days_until(units / mean_size, rate)
    return at_dc, max(at_depots, default=0.0)


def _days_until(customers: float, rate: float) -> float:
    """The days in which this many Poisson customers almost surely come, at `rate` a day."""
    return (customers + 4 * math.sqrt(customers) + 5) / rate
