"""Figures from X. Maaskant (2024), master thesis, Erasmus University Rotterdam.

`RESULTS` holds each published result by name, such as "table_11". The thesis gives statistics of
its items' orders, not the orders; `published.json` holds sizes with those statistics, as
{size: count}. At FL1 to FL4 many sets of sizes fit, and the one here was chosen to give the
published reorder points. Table 23's misprinted order quantities and waits are corrected.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from planner.models.thesis import ThesisOptions
from planner.network import Depot, Network, Target

HISTORY_DAYS = 1825
_DATA = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Result:
    """One table. The lists follow the item's depots; what was not published is None or empty.

    `service`, `customers` and `dc_fill_rate` come from the thesis's daily simulation of 1000 years.
    A wait of 0 means a fill rate target. Every target is 95%.
    """

    name: str
    item: str
    model: str
    search: str
    delay_distribution: str
    dc_reorder_point: int | None
    total_stock: int
    dc_fill_rate: float | None
    order_quantities: list[int]
    waits: list[int]
    reorder_points: list[int]
    service: list[float]
    customers: list[int]

    @property
    def options(self):
        return ThesisOptions(search=self.search, delay_distribution=self.delay_distribution)

    @property
    def network(self):
        """The item, with this table's order quantities and targets."""
        item = _DATA["items"][self.item]
        rows = zip(item["depots"].items(), self.order_quantities, self.waits, strict=True)
        depots = [
            Depot(
                name,
                orders_per_day=sum(depot["orders"].values()) / HISTORY_DAYS,
                sizes=[int(size) for size in depot["orders"]],
                weights=list(depot["orders"].values()),
                lead_time=depot["lead_time"],
                order_quantity=quantity,
                target=Target(0.95, wait),
            )
            for (name, depot), quantity, wait in rows
        ]
        return Network(depots, item["lead_time"], item["order_quantity"], name=self.item)


RESULTS = {name: Result(name, **fields) for name, fields in _DATA["results"].items()}


def network(name):
    """The Network of a published result, such as "table_11"."""
    return RESULTS[name].network
