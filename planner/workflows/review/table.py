"""A review's rows as a table of locations, so that policies can be evaluated without the input."""

import base64
import struct
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from planner.network import Depot
from planner.portfolio.networks import DC, LocationTable, networks_of
from planner.portfolio.policy import POLICY
from planner.settings import Settings
from planner.workflows.review.state import ItemRows, ReviewRow, StockRule

_TEXTS = ["item", "location", "role", "description", "status"]
_NUMBERS = ["price", "on_hand", "on_order", "units_a_year", "season_factor", "outside_goal"]


def locations_of(rows: Sequence[ReviewRow]) -> pd.DataFrame:
    """The columns of `Portfolio.locations` that totals and the stock balance need."""
    names = [*_TEXTS, *_NUMBERS, "listed", "no_demand"]
    table = pd.DataFrame({name: [getattr(row, name) for row in rows] for name in names})
    table = table.astype(dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_NUMBERS, float))
    orders = np.array([row.inputs.orders for row in rows], float)
    return table.assign(is_dc=~table["item"].duplicated(), orders_a_year=orders)


def policy_of_rules(
    rules: Sequence[StockRule], service: Iterable[float | None] | None = None
) -> pd.DataFrame:
    """A policy with a row for each rule, and with its `service` where that is known."""
    policy = pd.DataFrame(np.array(rules, "int64").reshape(-1, 2), columns=POLICY)
    levels = np.nan if service is None else np.array(list(service), float)
    return policy.astype({"reorder_point": float}).assign(service=levels)


def model_table(items: Sequence[ItemRows], settings: Settings) -> LocationTable:
    """What the exact model needs of these items. Only a listed item has its demand stored."""
    cells: list[tuple[object, ...]] = []
    for dc, *depots in items:
        at_dc = dc.inputs.supplier_lead_time, dc.inputs.quantity, 0.0, 0.0, np.nan, (), ()
        cells.append((*dc.key, DC, dc.inputs.supplier_interval, dc.inputs.supplier_sd, *at_dc))
        for row in depots:
            own = row.inputs.lead_time, row.inputs.quantity, row.inputs.target, row.inputs.wait
            interval = row.inputs.order_interval
            cells.append((*row.key, row.role, interval, np.nan, *own, *_unpacked(row.demand)))
    names = ["item", "location", "role", "order_interval", "lead_time_sd", "lead_time"]
    names += ["order_quantity", "share", "wait", "orders_per_day", "sizes", "weights"]
    locations = pd.DataFrame(cells, columns=names)
    locations["is_dc"] = locations["role"] == DC
    return LocationTable(networks_of(locations), locations, settings)


def packed_demand(depot: Depot) -> str:
    """The order rate, the sizes and their weights as compact text, to be stored."""
    count = len(depot.sizes)
    packed = struct.pack(f"<d{count}q{count}f", depot.orders_per_day, *depot.sizes, *depot.weights)
    return base64.b64encode(packed).decode()


def _unpacked(demand: str) -> tuple[float, list[int], list[float]]:
    packed = base64.b64decode(demand)
    count = (len(packed) - struct.calcsize("<d")) // struct.calcsize("<qf")
    rate, *numbers = struct.unpack(f"<d{count}q{count}f", packed)
    return rate, numbers[:count], numbers[count:]
