"""What holds for an item at a depot: Stocking, then Depots, then Settings, and its demand."""

from operator import mul

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.demand.estimator import estimate
from planner.demand.history import Estimate, History, observed
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR
from planner.portfolio.quantities import economic_quantities, quantile_quantity
from planner.settings import Settings, Wait

NO_DEMAND = "No demand: not stocked."


def depot_rows(data: Dataset, history: History, wanted: NDArray[np.intp], log: Log) -> pd.DataFrame:
    """A row for each wanted pair, with all that `Portfolio.locations` and a `Depot` need."""
    settings, pairs = data.settings, history.pairs.iloc[wanted].reset_index(drop=True)
    own = data.stocking.reindex(pairs["stocking"].to_numpy()).reset_index(drop=True)
    depot = _look_up(data.depots, "depot", pairs)
    item = _look_up(data.items[["item", "price", "replaced_by"]], "item", pairs)
    own.loc[item["replaced_by"] != "", "orders_a_year"] = np.nan

    rows = own[["current_reorder_point", "fixed_reorder_point", "on_hand", "row"]].assign(
        item=pairs["item"],
        location=pairs["depot"],
        past_orders=pairs["past_orders"],
        lead_time=own["lead_time"].fillna(depot["lead_time"]) * settings.depot_lead_time_scale,
        given_order_quantity=own["order_quantity"].fillna(1),
    )
    frequency = own["orders_a_year"].fillna(pairs["past_orders"] * DAYS_A_YEAR / history.days)
    rows["share"], rows["wait"] = _targets(own, depot, frequency, rows["lead_time"], settings)
    planned = estimate(history, wanted, rows["share"].to_numpy(), settings)
    for problem in planned.problems:
        log.add(problem)
    rows = rows.join(_demand(observed(history, wanted), planned, own, settings))
    rows.loc[item["replaced_by"] != "", ["orders_per_day", "orders_a_year", "units_a_year"]] = 0.0

    quantity = rows["given_order_quantity"].to_numpy()
    if settings.order_quantity_rule == "quantile":
        quantity = rows["quantile"].to_numpy()
    elif settings.order_quantity_rule == "EOQ":
        units, prices = rows["units_a_year"].to_numpy(), item["price"].to_numpy()
        quantity = economic_quantities(units, prices, quantity, settings)
    idle, free = rows["orders_per_day"] == 0, rows["fixed_reorder_point"].isna()
    rows["order_quantity"] = np.where((idle | (rows["share"] == 0)) & free, 1, quantity)
    rows.loc[idle, "note"] = np.where(free, NO_DEMAND, "No demand.")[idle]
    return rows


def _look_up(table: pd.DataFrame, key: str, pairs: pd.DataFrame) -> pd.DataFrame:
    return table.take(pd.Index(table[key]).get_indexer(pairs[key])).reset_index(drop=True)


def _demand(
    past: Estimate, planned: Estimate, own: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    """The planned demand, with the planner's own estimates and the what-if laid over it."""
    rates, sizes, weights = planned.orders_per_day, list(planned.sizes), list(planned.weights)
    notes = list(planned.notes) or [""] * len(own)
    seen = list(zip(past.sizes, past.weights, strict=True))
    given_rates, given_sizes = own["orders_a_year"].to_numpy(), own["order_sizes"].to_numpy()
    for at in np.flatnonzero(~np.isnan(given_rates)).tolist():
        sizes[at], weights[at] = seen[at]
        notes[at] = "Planned on the estimate on Stocking."
    for at in np.flatnonzero(own["order_sizes"].notna()).tolist():
        sizes[at], weights[at] = seen[at] = given_sizes[at], (1,) * len(given_sizes[at])
        notes[at] = "Planned on the estimate on Stocking."
    expected = rates if planned.expected_per_day is None else planned.expected_per_day
    yearly = np.where(np.isnan(given_rates), expected * DAYS_A_YEAR, given_rates)
    rates = np.where(np.isnan(given_rates), rates, given_rates / DAYS_A_YEAR)
    rows = pd.DataFrame(
        {
            "orders_per_day": rates * settings.demand_scale,
            "orders_a_year": yearly * settings.demand_scale,
            "sizes": np.fromiter(sizes, object, len(sizes)),
            "weights": np.fromiter(weights, object, len(weights)),
            "note": pd.array(notes, "str"),
            "largest_order": [one[-1] for one in past.sizes] * (past.orders_per_day > 0),
            "units_a_year": 0.0,
        }
    )
    if settings.order_quantity_rule == "quantile":
        rows["quantile"] = [quantile_quantity(*one) for one in seen]
    elif settings.order_quantity_rule == "EOQ":
        means = [sum(map(mul, s, w)) / sum(w) for s, w in zip(sizes, weights, strict=True)]
        rows["units_a_year"] = rows["orders_a_year"] * means
    return rows


def _targets(
    own: pd.DataFrame,
    depot: pd.DataFrame,
    orders_a_year: pd.Series,
    lead_times: pd.Series,
    settings: Settings,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The share of orders to be complete in time, and the allowed wait."""
    slow = orders_a_year <= settings.slow_mover_limit + 1e-9
    may_wait = (own["measure"] == "wait time") | (slow & (own["measure"] != "fill rate"))
    usual = np.where(
        may_wait,
        depot["wait_time_target"].fillna(settings.wait_time_target),
        depot["fill_rate_target"].fillna(settings.fill_rate_target),
    )
    waits = [
        (first if isinstance(first, Wait) else second or settings.wait_time).at(lead_time)
        for first, second, lead_time in zip(
            own["wait_time"].tolist(), depot["wait_time"].tolist(), lead_times.tolist(), strict=True
        )
    ]
    return np.where(own["target"].isna(), usual, own["target"]), np.where(may_wait, waits, 0.0)
