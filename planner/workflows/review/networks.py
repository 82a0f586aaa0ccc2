"""A listed item's network, kept with its rows so that decisions can be judged without the input."""

import base64
import struct
from collections.abc import Callable, Iterable, Sequence

from planner.network import Depot, Network, Target
from planner.workflows.review.state import ItemRows, ReviewRow, StockRule
from planner.workflows.service import overall_service


def packed_demand(depot: Depot) -> str:
    count = len(depot.sizes)
    packed = struct.pack(f"<d{count}q{count}f", depot.orders_per_day, *depot.sizes, *depot.weights)
    return base64.b64encode(packed).decode()


def network_of(item: ItemRows, rules: Sequence[StockRule]) -> Network:
    """The item's network, with the order quantities of `rules`, which has one for each row."""
    dc, depots = item[0].inputs, []
    for row, rule in zip(item[1:], rules[1:], strict=True):
        packed, inputs = base64.b64decode(row.demand), row.inputs
        count = (len(packed) - struct.calcsize("<d")) // struct.calcsize("<qf")
        rate, *numbers = struct.unpack(f"<d{count}q{count}f", packed)
        sizes, weights, target = (
            numbers[:count],
            numbers[count:],
            Target(inputs.target, inputs.wait),
        )
        depots.append(
            Depot(row.location, rate, sizes, inputs.lead_time, rule.order_quantity, target, weights)
        )
    quantity = rules[0].order_quantity
    return Network(depots, dc.supplier_lead_time, quantity, dc.supplier_sd, name=item[0].item)


def service_over(
    items: Iterable[ItemRows], level: Callable[[ReviewRow], float | None]
) -> float | None:
    """The service over all orders of these items, first orders included."""
    customers = [row for item in items for row in item[1:]]
    return overall_service((row.inputs.orders for row in customers), map(level, customers))
