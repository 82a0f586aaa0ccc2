"""The cell formulas. Stored workbooks depend on their names and on the order of their arguments.

The first line of each docstring is its help in Excel. Models are imported at the first call.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from planner.excel.formulas.arguments import BadArgument
from planner.excel.formulas.calling import formula
from planner.network import DAYS_A_YEAR, Depot, Network, Target
from planner.settings import Settings

Cells = list[list[object]]
MOST_CUSTOMERS = 20_000_000
"""In one simulating cell, which holds up Excel while it works."""


@formula
def PLAN_SERVICE(
    reorder_point: int,
    orders_a_year: float,
    lead_time: float,
    order_quantity: int = 1,
    order_sizes: Sequence[int] = (1,),
    wait_days: float = 0,
    lead_time_sd: float = 0,
) -> float:
    """The share of orders that one location completes from the shelf, or within wait_days."""
    from planner.models.exact import evaluate

    target = Target(wait=wait_days)
    depot = Depot("", orders_a_year / DAYS_A_YEAR, order_sizes, 0, order_quantity, target)
    return evaluate(_alone(depot, lead_time, lead_time_sd), -1, [reorder_point])[0]


@formula
def PLAN_REORDER_POINT(
    target: float,
    orders_a_year: float,
    lead_time: float,
    order_quantity: int = 1,
    order_sizes: Sequence[int] = (1,),
    wait_days: float = 0,
    lead_time_sd: float = 0,
) -> int:
    """The least reorder point with which one location meets a service target."""
    from planner.models.exact import optimise

    goal = Target(target, wait_days)
    depot = Depot("", orders_a_year / DAYS_A_YEAR, order_sizes, 0, order_quantity, goal)
    return optimise(_alone(depot, lead_time, lead_time_sd)).reorder_points[0]


@formula
def PLAN_NETWORK(
    depots: Sequence[Depot],
    dc_lead_time: float,
    dc_order_quantity: int = 1,
    dc_lead_time_sd: float = 0,
    model: str = "exact",
) -> Cells:
    """A table of the reorder points of a DC and its depots, with the least stock in all."""
    from planner.models import optimise

    policy = optimise(Network(depots, dc_lead_time, dc_order_quantity, dc_lead_time_sd), model)
    rows = zip(depots, policy.reorder_points, policy.service, strict=True)
    return [
        ["Location", "Reorder point", "Expected service"],
        [Settings.dc_name, policy.dc_reorder_point, ""],
        *([depot.name, point, service] for depot, point, service in rows),
    ]


@formula
def PLAN_NETWORK_SERVICE(
    depots: Sequence[Depot],
    reorder_points: Sequence[int],
    dc_reorder_point: int,
    dc_lead_time: float,
    dc_order_quantity: int = 1,
    dc_lead_time_sd: float = 0,
) -> Cells:
    """A table of the service that each depot gets from given reorder points."""
    from planner.models.exact import evaluate

    network = Network(depots, dc_lead_time, dc_order_quantity, dc_lead_time_sd)
    levels = evaluate(network, dc_reorder_point, _one_each(reorder_points, depots))
    rows = zip(depots, levels, strict=True)
    return [["Location", "Expected service"], *([depot.name, level] for depot, level in rows)]


@formula
def PLAN_WAIT_CHANCE(
    days: list[list[float | None]],
    depot: str,
    depots: Sequence[Depot],
    reorder_points: Sequence[int],
    dc_reorder_point: int,
    dc_lead_time: float,
    dc_order_quantity: int = 1,
    dc_lead_time_sd: float = 0,
) -> float | Cells:
    """The chance that a customer of one depot waits at most so many days."""
    from planner.models.exact import optimise_many, with_reorder_points

    names = [one.name.casefold() for one in depots]
    if depot.casefold() not in names:
        raise BadArgument(f"depot is '{depot}', which is not in depots.", "#N/A")
    place = names.index(depot.casefold())
    network = Network(depots, dc_lead_time, dc_order_quantity, dc_lead_time_sd)
    network = with_reorder_points(network, dc_reorder_point, _one_each(reorder_points, depots))
    waits = sorted({wait for row in days for wait in row if wait is not None})
    policies = optimise_many([_with_wait(network, place, wait) for wait in waits])
    chances = {wait: policy.service[place] for wait, policy in zip(waits, policies, strict=True)}
    if len(days) == len(days[0]) == 1:
        return chances[waits[0]]
    return [["" if wait is None else chances[wait] for wait in row] for row in days]


@formula
def PLAN_SIMULATE(
    depots: Sequence[Depot],
    reorder_points: Sequence[int],
    dc_reorder_point: int,
    dc_lead_time: float,
    dc_order_quantity: int = 1,
    dc_lead_time_sd: float = 0,
    years: int = 1000,
    seed: int = 1,
) -> Cells:
    """A table of the simulated service, waits and stock that given reorder points lead to."""
    from planner.simulation.run import expected_customers, simulate

    network = Network(depots, dc_lead_time, dc_order_quantity, dc_lead_time_sd)
    if (customers := expected_customers(network, years)) > MOST_CUSTOMERS:
        raise ValueError(
            f"{years:,} years would bring {customers:,.0f} customers, and a cell takes at most "
            f"{MOST_CUSTOMERS:,}; give fewer years"
        )
    points = _one_each(reorder_points, depots)
    result = simulate(network, dc_reorder_point, points, years=years, seed=seed)
    table: Cells = [
        [
            "Location",
            "Simulated service",
            "Low",
            "High",
            "Verdict",
            "Mean wait (days)",
            "Mean on hand",
        ]
    ]
    names = [Settings.dc_name, *(depot.name for depot in depots)]
    for name, one in zip(names, (result.dc, *result.depots), strict=True):
        verdict = "" if one is result.dc else one.verdict
        shares = map(_shown, (one.service, one.low, one.high))
        table.append([name, *shares, verdict, _shown(one.mean_wait), _shown(one.mean_on_hand)])
    return table


@formula
def PLAN_EOQ(
    units_a_year: float, order_cost: float, price: float, holding_cost_rate: float = 0.25
) -> int:
    """The economic order quantity, as a whole number of at least 1."""
    return max(1, round(math.sqrt(2 * units_a_year * order_cost / (price * holding_cost_rate))))


@formula
def PLAN_BEST_QUANTITY(
    target: float,
    orders_a_year: float,
    lead_time: float,
    order_cost: float,
    price: float,
    holding_cost_rate: float = 0.25,
    order_sizes: Sequence[int] = (1,),
    wait_days: float = 0,
    lead_time_sd: float = 0,
) -> Cells:
    """A table of the reorder point and order quantity that meet a target at the least cost."""
    from planner.models.quantities.search import best_quantities
    from planner.models.quantities.trials import Item, Terms, for_own_targets, trials_of

    rate, goal = orders_a_year / DAYS_A_YEAR, Target(target, wait_days)
    customers = Depot("", rate, order_sizes, target=goal, fixed_reorder_point=-1)
    network = Network([customers], lead_time, lead_time_sd=lead_time_sd)
    item = Item(network, price * holding_cost_rate, (Terms(order_cost), Terms(0, is_free=False)))
    if orders_a_year:
        item = item.ordering(best_quantities([item], for_own_targets)[0].quantities)
    (policy,) = for_own_targets([item])  # raises an error that says why, if the item is too large
    (trial,) = trials_of([item], lambda _: [policy])
    assert trial
    return [
        ["Reorder point", "Order quantity", "Cost a year"],
        [policy.dc_reorder_point, item.given[0], trial.cost],
    ]


def _alone(depot: Depot, lead_time: float, sd: float) -> Network:
    """One location, as a network whose DC holds nothing and passes every order on."""
    if sd:
        return Network([depot], lead_time, lead_time_sd=sd, fixed_reorder_point=-1)
    return Network([replace(depot, lead_time=lead_time)], 0, fixed_reorder_point=-1)


def _one_each(points: Sequence[int], depots: Sequence[Depot]) -> Sequence[int]:
    if len(points) != len(depots):
        raise BadArgument(
            f"reorder_points has {len(points)} values; give one for each of the {len(depots)} "
            "depots, without the DC's."
        )
    return points


def _with_wait(network: Network, place: int, wait: float) -> Network:
    depots = list(network.depots)
    depots[place] = replace(depots[place], target=Target(0, wait))
    return replace(network, depots=depots)


def _shown(number: float) -> str | float:
    return "" if math.isnan(number) else number
