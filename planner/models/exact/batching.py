"""Which items are computed together, and in what unit, so that time and memory stay bounded."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from planner.models.exact.arrays import Floats
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.quadrature import NodeSet, node_set
from planner.models.exact.service import Evaluator
from planner.models.exact.units import Counted, counted
from planner.network import Network
from planner.problems import ItemError

BATCH_NUMBERS = 2e6
"""The size of the tables of items that are computed together."""
ITEM_NUMBERS = 3e7
"""An item whose tables would be larger is counted in a coarser unit, if its orders are large."""
MOST_NUMBERS = 1.5e8
MOST_NODES = 600

Group = list[tuple[int, Counted]]
"""Networks in their units, each with its position in the caller's list."""


def evaluators(
    networks: Sequence[Network], up_to: float = 0.0, rough: bool = False
) -> Iterator[tuple[Group, Evaluator]]:
    """The tables of all networks, batch by batch. Each of their depots must have demand.

    The tables reach each depot's target, or the service level `up_to` if that is higher.
    `rough` is passed on to `node_set`.
    """
    by_nodes: dict[NodeSet, Group] = defaultdict(list)
    for index, network in enumerate(networks):
        by_nodes[node_set(network, rough)].append((index, counted(network)))
    for times, group in by_nodes.items():
        if times.size > MOST_NODES:
            raise _too_large(networks[group[0][0]])
        yield from _fitted(networks, group, times, up_to)


def _fitted(
    networks: Sequence[Network], group: Group, times: NodeSet, up_to: float, coarser: int = 1
) -> Iterator[tuple[Group, Evaluator]]:
    members = [member for _, member in group]
    loads = [m.load or m.network for m in members] if any(m.load for m in members) else []
    batch = Batch([member.network for member in members], loads)
    reach = Reach(batch, np.maximum(batch.target, up_to))
    numbers = _numbers(batch, reach, times.size)
    total = numbers.sum()
    if len(group) > 1 and total > BATCH_NUMBERS:
        cut = min(max(int(np.searchsorted(numbers.cumsum(), total / 2)), 1), len(group) - 1)
        yield from _fitted(networks, group[:cut], times, up_to)
        yield from _fitted(networks, group[cut:], times, up_to)
        return
    index = group[0][0]
    mean_size = batch.mean_rate.sum() / batch.rate.sum()
    if total > ITEM_NUMBERS and (mean_size >= 16 or (total > MOST_NUMBERS and mean_size > 1)):
        coarser *= max(2, min(math.ceil(math.sqrt(total / ITEM_NUMBERS)), int(mean_size / 8)))
        alone = [(index, counted(networks[index], coarser))]
        yield from _fitted(networks, alone, times, up_to, coarser)
    elif total > MOST_NUMBERS:
        raise _too_large(networks[index])
    else:
        yield group, Evaluator(batch, reach, times)


def _numbers(batch: Batch, reach: Reach, count: int) -> Floats:
    """About how many numbers each item's tables hold, or its search goes through."""
    lots = batch.quantity > 1
    width = np.minimum(batch.quantity, batch.largest).astype(float)
    blocks = np.minimum(2 * batch.size_count, batch.largest // batch.quantity + 1)
    window = reach.dc_window + np.minimum(batch.dc_quantity, reach.dc_ample)
    own = lots * (3.0 * window[batch.item] + 100 * blocks * width) + 2.0 * reach.length
    return count * (batch.item_sum(own) + 2.0 * reach.dc_ample) + batch.item_sum(blocks * width**2)


def _too_large(network: Network) -> ItemError:
    """The error for an item whose tables do not fit, naming the figure that makes them large."""
    orders = network.lead_time * sum(depot.orders_per_day for depot in network.depots)
    lots = max(network.depots, key=lambda depot: depot.order_quantity)
    bulky = max(network.depots, key=lambda depot: depot.sizes[-1])
    if lots.order_quantity > max(orders, bulky.sizes[-1]):
        cause = f"an order quantity of {lots.order_quantity:,} at {lots.name}"
        remedy = "lower that Order quantity"
    elif bulky.sizes[-1] > orders:
        cause = f"an order of {bulky.sizes[-1]:,} units at {bulky.name}"
        remedy = "check that order's quantity and unit"
    elif network.lead_time_sd > network.lead_time:
        cause = (
            f"a supplier lead time of {network.lead_time:,.0f} days whose SD is "
            f"{network.lead_time_sd:,.0f} days, and {orders:,.0f} orders in the mean lead time"
        )
        remedy = "check its lead time and Lead time SD"
    else:
        cause = f"{orders:,.0f} orders in a supplier lead time"
        remedy = "check its lead time and history dates"
    return ItemError(f"it is too large for the exact model, with {cause}; {remedy}")
