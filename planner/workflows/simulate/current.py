"""The current reorder points as policies, so that they can be simulated like a plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from planner.inputs.dataset import Dataset
from planner.models import exact
from planner.network import Depot, Network, Policy
from planner.parallel import Runner
from planner.portfolio.build import Portfolio
from planner.problems import PlannerError, Problem
from planner.workflows.plan.solve import Plan, evaluate_networks

BLANK_POINT = -1
BLANK_NOTE = "No current reorder point: taken as -1."


def check_current(portfolio: Portfolio) -> None:
    if portfolio.locations["current_reorder_point"].isna().all():
        raise PlannerError(
            "There are no current reorder points to simulate. Fill in the column Current reorder "
            "point on Items (for the DC) and on Stocking (for the depots).",
            tuple(portfolio.problems),
        )


def with_given_quantities(portfolio: Portfolio) -> Portfolio:
    """The portfolio that the current reorder points belong to: with the order quantities as typed.

    The plan's differ under an Order quantity rule, and where it stocks nothing.
    """
    locations = portfolio.locations
    given = locations["given_order_quantity"]
    changed = set(locations["item"][given != locations["order_quantity"]])
    quantities, networks = iter(given.tolist()), []
    for network in portfolio.networks:
        at_dc, *others = islice(quantities, 1 + len(network.depots))
        if network.name in changed:
            depots = [
                replace(depot, order_quantity=quantity, fixed_reorder_point=None)
                for depot, quantity in zip(network.depots, others, strict=True)
            ]
            network = replace(
                network, depots=depots, order_quantity=at_dc, fixed_reorder_point=None
            )
        networks.append(network)
    return replace(portfolio, networks=networks, locations=locations.assign(order_quantity=given))


def current_policies(
    plan: Plan,
    runner: Runner = Runner(),
    *,
    exact_service: bool = True,
    data: Dataset | None = None,
) -> tuple[list[Policy | None], tuple[Problem, ...]]:
    """For each network its current reorder points, against its depots' own targets.

    A blank is -1: nothing is ordered until someone asks. `service` is the exact model's, or NaN
    where that has none or `exact_service` is off. An item with a point below -Q gets None, and an
    error, which names its cell if `data` is given. Only `plan.portfolio` is used.
    """
    portfolio = plan.portfolio
    cells = iter(portfolio.locations["current_reorder_point"].tolist())
    policies: list[Policy | None] = []
    problems = _blanks(portfolio)
    for network in portfolio.networks:
        points = list(islice(cells, 1 + len(network.depots)))
        faults = _too_low(network, points, portfolio.settings.dc_name, data)
        problems.extend(faults)
        policies.append(None if faults else _policy(network, points))
    if exact_service:
        policies = _with_service(portfolio.networks, policies, runner)
    return policies, tuple(problems)


def _policy(network: Network, cells: Sequence[float]) -> Policy:
    dc_point, *points = (BLANK_POINT if math.isnan(cell) else int(cell) for cell in cells)
    dc_note, *notes = (BLANK_NOTE if math.isnan(cell) else "" for cell in cells)
    targets = tuple(depot.target for depot in network.depots)
    unknown = (math.nan,) * len(points)
    return Policy(dc_point, tuple(points), unknown, targets, tuple(notes), dc_note)


def _with_service(
    networks: Sequence[Network], policies: list[Policy | None], runner: Runner
) -> list[Policy | None]:
    fixed = {
        index: exact.with_reorder_points(network, policy.dc_reorder_point, policy.reorder_points)
        for index, (network, policy) in enumerate(zip(networks, policies, strict=True))
        if policy and min((policy.dc_reorder_point, *policy.reorder_points)) >= -1
    }
    known = dict(zip(fixed, evaluate_networks(list(fixed.values()), runner), strict=True))
    return [
        replace(policy, service=service) if policy and (service := known.get(index)) else policy
        for index, policy in enumerate(policies)
    ]


def _too_low(
    network: Network, points: Sequence[float], dc_name: str, data: Dataset | None
) -> list[Problem]:
    places: list[tuple[Network | Depot, str]] = [(network, dc_name)]
    places += [(depot, depot.name) for depot in network.depots]
    return [
        Problem(
            "error",
            f"{network.name} was not simulated: its current reorder point at {name} is "
            f"{point:.0f}, so it could never hold stock; enter at least {-place.order_quantity} "
            "(minus the order quantity)",
            *_cell(data, network.name, place),
            item=network.name,
        )
        for (place, name), point in zip(places, points, strict=True)
        if point < -place.order_quantity
    ]


def _cell(data: Dataset | None, item: str, place: Network | Depot) -> tuple[str, str]:
    sheet = "Stocking" if isinstance(place, Depot) else "Items"
    if data is None:
        return sheet, ""
    rows = data.stocking[data.stocking["depot"] == place.name] if sheet != "Items" else data.items
    return data.place(sheet, "current_reorder_point", rows["row"][rows["item"] == item].iloc[0])


def _blanks(portfolio: Portfolio) -> list[Problem]:
    """A warning for each sheet with blanks. The DC's direct customers need no reorder point."""
    rows = portfolio.locations
    direct = rows["location"] == portfolio.settings.direct_depot
    blank = rows[rows["current_reorder_point"].isna() & ~direct]
    problems = []
    for at_dc, found in blank.groupby("is_dc"):
        first = found.iloc[0]
        others = f" and {len(found) - 1:,} more" if len(found) > 1 else ""
        message = (
            f"Current reorder point is blank for {first['item']} at {first['location']}{others}. "
            "A blank is simulated as -1: nothing is ordered until someone asks. "
            "Fill it in where stock is held"
        )
        item = first["item"] if found["item"].nunique() == 1 else ""
        problems.append(Problem("warning", message, "Items" if at_dc else "Stocking", item=item))
    return problems
