"""The demand, lead time and target of an item at each depot that has orders or a Stocking row."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.demand.forecast import Forecast
from planner.demand.history import Estimate, observed
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR
from planner.portfolio.lead_times import depot_order_intervals
from planner.portfolio.networks import DEPOT, DIRECT, look_up
from planner.portfolio.new_depots import borrowing, has_new_depots, with_borrowed_demand
from planner.portfolio.quantities import quantile_quantity
from planner.portfolio.targets import targets_of
from planner.portfolio.what_if import demand_scales, depot_lead_times
from planner.settings import Settings

STOCK_COLUMNS = [
    *("current_reorder_point", "fixed_reorder_point", "min_stock", "on_hand", "on_order"),
    *("order_quantity", "current_order_quantity", "minimum_order", "order_multiple", "row"),
    "reserved",
]
"""What Items says of the DC, and Stocking of a depot."""


def depot_rows(data: Dataset, items: pd.DataFrame, forecast: Forecast, log: Log) -> pd.DataFrame:
    """A row for each of `items` at each such depot.

    `items` has the column `retired`: a replaced or obsolete item gets no demand and no target.
    """
    settings, history = data.settings, forecast.history
    wanted = np.flatnonzero(history.pairs["item"].isin(items["item"]))
    pairs = history.pairs.iloc[wanted].reset_index(drop=True)
    own = data.stocking.reindex(pairs["stocking"].to_numpy()).reset_index(drop=True)
    depot = look_up(data.depots, "depot", pairs["depot"])
    item = look_up(
        items[["item", "price", "price_score", "target", "wait_time", "retired"]],
        "item",
        pairs["item"],
    )
    retired, estimated = item["retired"].to_numpy(bool), own["orders_a_year"]
    expected = estimated.fillna(pd.Series(forecast.orders_a_year[wanted]))
    borrowed = pd.DataFrame()
    if has_new_depots(data):
        borrowed = borrowing(data, forecast, pairs, expected, estimated.notna())
        expected[borrowed.index] += borrowed["factor"] * expected.to_numpy()[borrowed["model"]]

    rows = own[STOCK_COLUMNS].assign(
        item=pairs["item"],
        location=pairs["depot"],
        role=pd.Series(DEPOT, pairs.index).mask(pairs["depot"] == settings.direct_depot, DIRECT),
        past_orders=pairs["past_orders"],
        has_history=(pairs["past_orders"] > 0)
        | estimated.notna()
        | pairs.index.isin(borrowed.index),
        order_interval=depot_order_intervals(depot, settings),
        lead_time=depot_lead_times(
            data, pairs["item"], own["lead_time"].fillna(depot["lead_time"]).to_numpy()
        ),
        is_slow=expected <= settings.slow_mover_limit + 1e-9,
    )
    targets = targets_of(rows, own, item, depot, settings)
    planned = forecast.planned(wanted, targets.margin_target)
    for problem in planned.problems:
        log.add(problem)
    rows = rows.assign(share=targets.share, wait=targets.wait, margin_target=targets.margin_target)
    demand = _demand(planned, forecast, wanted, own, settings)
    rows = rows.join(with_borrowed_demand(demand, borrowed))
    scales = demand_scales(data, pairs["item"]) * ~retired
    for name in ("orders_per_day", "orders_a_year", "units_a_year"):
        rows[name] = rows[name].to_numpy() * scales
    if retired.any():
        rows.loc[retired, ["share", "note"]] = np.nan, ""
    return rows


def _demand(
    planned: Estimate,
    forecast: Forecast,
    wanted: NDArray[np.intp],
    own: pd.DataFrame,
    settings: Settings,
) -> pd.DataFrame:
    """The planned demand, with the user's estimates from Stocking in its place where given."""
    sizes, weights = list(planned.sizes), list(planned.weights)
    notes = list(planned.notes) or [""] * len(own)
    given_rates, given_sizes = own["orders_a_year"].to_numpy(), own["order_sizes"].to_numpy()
    unknown = np.isnan(given_rates)
    orders = np.where(unknown, forecast.orders_a_year[wanted], given_rates)
    units = forecast.units_a_year[wanted]
    history, by_quantile = forecast.history, settings.order_quantity_rule == "quantile"
    is_estimated = ~unknown | own["order_sizes"].notna().to_numpy()
    needed, seen = np.flatnonzero(is_estimated | by_quantile), {}
    if len(needed):
        past = observed(history, wanted[needed])
        seen = dict(zip(needed.tolist(), zip(past.sizes, past.weights, strict=True), strict=True))
    largest = np.zeros(len(history.pairs), np.int64)
    np.maximum.at(largest, history.orders["pair"].to_numpy(), history.orders["quantity"].to_numpy())
    for at in np.flatnonzero(is_estimated).tolist():
        if isinstance(given_sizes[at], tuple | list):
            seen[at] = given_sizes[at], (1,) * len(given_sizes[at])
        sizes[at], weights[at] = seen[at]
        units[at] = orders[at] * np.average(sizes[at], weights=weights[at])
        notes[at] = "Planned on the estimate on Stocking."
    rates = np.where(unknown, planned.orders_per_day, given_rates / DAYS_A_YEAR)
    rows = pd.DataFrame(
        {
            "orders_per_day": rates,
            "orders_a_year": orders,
            "units_a_year": units,
            "sizes": np.fromiter(sizes, object, len(sizes)),
            "weights": np.fromiter(weights, object, len(weights)),
            "note": pd.array(notes, "str"),
            "largest_order": largest[wanted],
        }
    )
    if by_quantile:
        rows["quantile"] = [quantile_quantity(*one) for one in seen.values()]
    return rows
