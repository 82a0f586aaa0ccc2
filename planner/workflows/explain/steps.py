"""What one unit more or less at a location costs, and how many orders a year it serves."""

import numpy as np
import pandas as pd

from planner.network import NO_STOCK, Policy
from planner.portfolio.build import Portfolio
from planner.portfolio.policy import ItemPolicy, policy_of
from planner.sheets.sheet import Column, Table
from planner.workflows.evaluation import exact_service
from planner.workflows.totals import totals

_MORE, _LESS = "Orders a year gained", "Orders a year lost"
_PER_MORE, _PER_LESS = "Stock value per order gained", "Stock value per order lost"
_COLUMNS = (
    Column("Location"),
    Column("Units", "integer", help="One, or one pack where all orders come in packs."),
    Column("Stock value", "money", help="Price × units."),
    Column("Holding cost a year", "money", help="Stock value × Holding cost rate."),
    Column(_MORE, "number", help="More orders in time, with that much more stock here."),
    Column(_LESS, "number", help="Fewer orders in time, with that much less stock here."),
    Column(_PER_MORE, "money", help="Stock value / orders a year gained."),
    Column(_PER_LESS, "money", help="Stock value / orders a year lost."),
)
_LEAST_ORDERS = 1e-4  # a year; a smaller change may be numerical error


def one_step(portfolio: Portfolio, policy: Policy) -> pd.DataFrame:
    """For each location of the portfolio's one item, by the exact model:

    Units:      the step, which is one unit or one pack
    gained:     the orders a year that come to be in time with a step more, at this location alone
    lost:       those that no longer are with a step less; NaN where the reorder point is -1
    with_less:  a depot's service with a step less; the DC's is over all the item's orders
    """
    network, locations = portfolio.networks[0], portfolio.locations
    points = np.array([policy.dc_reorder_point, *policy.reorder_points])
    steps = np.array([network.pack, *(depot.pack for depot in network.depots)])
    steps = np.where(locations["orders_a_year"] > 0, steps, 1)
    at_dc, shelf = locations["is_dc"].to_numpy(), locations["holds_stock"].to_numpy()
    # A depot's reorder point changes no other depot's service, so all depots step together.
    moves = [steps * way * moved for moved in (at_dc, shelf & ~at_dc) for way in (1, -1)]
    cases = [points, *(np.maximum(points + move, NO_STOCK) for move in moves)]
    found = exact_service(
        [ItemPolicy(network, policy_of(network, case.tolist()), slice(None)) for case in cases]
    )
    unknown = [np.nan] * len(network.depots)
    now, dc_more, dc_less, more, less = (np.array(levels or unknown) for levels in found)
    orders = locations["orders_a_year"].to_numpy()[1:]
    table = pd.DataFrame(
        {
            "Units": steps,
            "gained": [orders @ (dc_more - now), *(orders * (more - now))],
            "lost": [orders @ (now - dc_less), *(orders * (now - less))],
            "with_less": [totals(locations[1:].assign(service=dc_less)).service, *less],
        },
        locations.index,
    )
    table.loc[points <= NO_STOCK, ["lost", "with_less"]] = np.nan
    table.loc[(locations["orders_a_year"] == 0) | ~shelf, ["gained", "lost", "with_less"]] = np.nan
    return table


def steps_table(steps: pd.DataFrame, portfolio: Portfolio) -> Table:
    locations = portfolio.locations
    value = steps["Units"] * locations["price"]
    data = steps.assign(
        **{
            "Location": locations["location"],
            "Stock value": value,
            "Holding cost a year": value * portfolio.settings.holding_cost_rate,
            _MORE: steps["gained"].clip(lower=0),
            _LESS: steps["lost"].clip(lower=0),
            _PER_MORE: (value / steps["gained"]).where(steps["gained"] > _LEAST_ORDERS),
            _PER_LESS: (value / steps["lost"]).where(steps["lost"] > _LEAST_ORDERS),
        }
    )
    columns = tuple(c for c in _COLUMNS if c.kind != "money" or value.notna().any())
    return Table("ExplainSteps", columns, data.dropna(subset="gained"), "One unit more or less")
