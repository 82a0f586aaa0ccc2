"""What a policy gives at each location: service, stock and cost. Every sheet takes them from here.

An evaluation is `Portfolio.locations` with the policy's columns, and these:

service:        the share of the location's customer orders that is complete in time. NaN at the
                DC, where no orders are expected, and where it could not be worked out
missed:         whether that service is below the location's target
simulated:      whether the item's service comes from a simulation and not from the exact model
max_stock:      R + Q, the most units that are held
stock_value:    price × max_stock
mean_on_hand:   the units on the shelf on an average day, and `mean_value` their value
order_lines:    the replenishment orders that the location places in a year
holding_cost, ordering_cost:  in money a year. A line costs Order cost at the DC, and Shipment cost
                at a depot

An item that the policy does not cover has NaN in all of them. So has an item with no price in
those that need one. `totals` adds them up.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner import models
from planner.models import exact
from planner.models.stock import mean_stock
from planner.network import DAYS_A_YEAR, NO_STOCK, Network
from planner.parallel import Failure, Runner
from planner.portfolio.networks import DIRECT, LocationTable
from planner.portfolio.policy import (
    POLICY,
    ItemPolicy,
    in_whole_item,
    is_covered,
    is_same,
    item_policies,
)
from planner.portfolio.quantities import line_costs
from planner.problems import PlannerError
from planner.simulation import workers
from planner.simulation.results import MISSED

SERVICE = ["service", "missed", "simulated"]
_ITEMS_AT_A_TIME = 2500


def evaluate(table: LocationTable, policy: pd.DataFrame, runner: Runner = Runner()) -> pd.DataFrame:
    """The evaluation of `policy` on the locations of `table`, which is usually a Portfolio.

    Where the policy has a service already, as a model's has, that is kept: see `with_service`.
    """
    evaluation = with_stock(table.locations, with_service(table, policy, runner))
    parts = [
        mean_stock([item.network for item in items], [item.policy for item in items])
        for items in _in_parts(table, evaluation[POLICY])
    ]
    stock = map(np.concatenate, zip(*parts, strict=True))
    covered = evaluation.index[evaluation["max_stock"].notna()]
    on_hand, replenishments = (pd.Series(values, covered) for values in stock)
    return evaluation.assign(**costs(table, on_hand, replenishments))


def _in_parts(table: LocationTable, policy: pd.DataFrame) -> Iterator[list[ItemPolicy]]:
    """`item_policies` for a few thousand items at a time, which bounds the memory."""
    dc_rows = [*np.flatnonzero(table.locations["is_dc"]).tolist(), len(policy)]
    for first in range(0, len(table.networks) or 1, _ITEMS_AT_A_TIME):
        networks = table.networks[first : first + _ITEMS_AT_A_TIME]
        rows = slice(dc_rows[first], dc_rows[first + len(networks)])
        part = LocationTable(networks, table.locations.iloc[rows], table.settings)
        yield item_policies(part, policy.iloc[rows])


def with_stock(locations: pd.DataFrame, policy: pd.DataFrame) -> pd.DataFrame:
    """The part of an evaluation that needs no model: the policy's columns, and the max stock."""
    units = policy["reorder_point"] + policy["order_quantity"]
    units = units.where(is_covered(locations, policy))
    return locations.assign(**policy, max_stock=units, stock_value=units * locations["price"])


def with_service(
    table: LocationTable, policy: pd.DataFrame, runner: Runner = Runner(), simulate: bool = True
) -> pd.DataFrame:
    """`policy` with the SERVICE columns, worked out for the items that do not have them yet.

    The exact model gives the service where all of an item's reorder points are at least -1. Other
    items are simulated, or stay NaN without `simulate`. A simulated target is missed only if the
    whole 95% interval lies below it.
    """
    locations, is_known = table.locations, is_covered(table.locations, policy)
    has_orders = ~locations["is_dc"] & (locations["orders_per_day"] > 0)
    given = policy.reindex(columns=SERVICE)
    is_open = is_known & ~in_whole_item(locations, given["service"].notna() | ~has_orders)
    is_exact = in_whole_item(locations, policy["reorder_point"] >= NO_STOCK)
    service = given["service"].to_numpy(float, copy=True)
    missed, simulated = (given[name].eq(True).to_numpy(copy=True) for name in SERVICE[1:])

    if (is_open & is_exact).any():
        items = item_policies(table, policy, is_open & is_exact)
        for item, levels in zip(items, exact_service(items, runner), strict=True):
            service[item.rows] = np.nan if levels is None else (np.nan, *levels)
    if simulate and (is_open & ~is_exact).any():
        items = item_policies(table, policy, is_open & ~is_exact)
        tasks = [workers.Task.of(item.network, item.policy, table.settings) for item in items]
        results = runner.map(_simulate, tasks, "Simulating", workers.seconds)
        for item, result in zip(items, results, strict=True):
            if isinstance(result, Failure):
                raise_if_ours(result, item.network)
            else:
                service[item.rows], missed[item.rows], simulated[item.rows] = *result, True
    service[~(is_known & has_orders)] = np.nan
    missed = np.where(simulated, missed, service < policy.get("model_target", locations["share"]))
    return policy.assign(service=service, missed=missed, simulated=simulated)


def reusing(locations: pd.DataFrame, policy: pd.DataFrame, *known: pd.DataFrame) -> pd.DataFrame:
    """`policy` with the service of each item for which one of the `known` policies is the same.

    All are on the index of `locations`. `with_service` then works out the other items only.
    """
    policy = policy[POLICY].assign(service=np.nan, missed=False, simulated=False)
    for other in known:
        same = is_same(locations, policy, other)
        policy.loc[same, SERVICE] = other.loc[same, SERVICE]
    return policy


def exact_service(
    items: Sequence[ItemPolicy], runner: Runner = Runner()
) -> list[tuple[float, ...] | None]:
    """For each item, its depots' service by the exact model, or None if it is beyond a limit."""
    networks = [_with_fixed_points(item) for item in items]
    results = runner.map_batches(exact.optimise_many, networks, "Evaluating", models.rough_seconds)
    for network, result in zip(networks, results, strict=True):
        if isinstance(result, Failure):
            raise_if_ours(result, network)
    return [None if isinstance(result, Failure) else result.service for result in results]


def costs(table: LocationTable, on_hand: pd.Series, replenishments: pd.Series) -> pd.DataFrame:
    """The evaluation's columns from mean_on_hand on, for a model's figures or a simulation's.

    on_hand:         some locations' mean units on the shelf
    replenishments:  the orders that they place in a year, at the rates that are planned for

    The DC's own customers are served from its shelf, so nobody places an order for them.
    """
    locations, settings = table.locations, table.settings
    value = on_hand * locations["price"]
    orders = replenishments * expected_share(locations) * (locations["role"] != DIRECT)
    columns = {
        "mean_on_hand": on_hand,
        "mean_value": value,
        "order_lines": orders,
        "holding_cost": value * settings.holding_cost_rate,
        "ordering_cost": orders * line_costs(locations, settings),
    }
    return pd.DataFrame(columns, locations.index)


def expected_share(locations: pd.DataFrame) -> pd.Series:
    """For each location, the orders that are expected for each one that is planned for.

    The two differ by the forecast's safety margin, which is simulated but counts in no total.
    """
    rates = locations["orders_per_day"].fillna(0)
    at_dc = rates.groupby(locations["is_dc"].cumsum()).transform("sum")
    planned = rates.mask(locations["is_dc"], at_dc) * DAYS_A_YEAR
    share = locations["orders_a_year"] / planned.where(planned > 0)
    return share.round(9).fillna(1)


def raise_if_ours(failure: Failure, network: Network) -> None:
    """An item that is beyond a limit gets a blank figure, but a bug must not pass for one."""
    if failure.ours:
        problem = failure.problem(f"Item {network.name} was not evaluated", network.name)
        raise PlannerError(problem.message, (problem,))


def _with_fixed_points(item: ItemPolicy) -> Network:
    network, policy, _ = item
    depots = [
        replace(depot, target=target, fixed_reorder_point=point)
        for depot, target, point in zip(
            network.depots, policy.targets, policy.reorder_points, strict=True
        )
    ]
    return replace(network, depots=depots, fixed_reorder_point=policy.dc_reorder_point)


def _simulate(task: workers.Task) -> tuple[list[float], list[bool]]:
    """The service of the DC and of each depot, and whether it misses the target."""
    depots = workers.location_results(task)[1:]
    return (
        [np.nan, *(outcome.service if outcome.customers else np.nan for outcome in depots)],
        [False, *(outcome.verdict == MISSED for outcome in depots)],
    )
