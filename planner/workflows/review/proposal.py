"""The plan against the current reorder points: which items are worth a change, and which rows."""

from collections.abc import Collection, Mapping

from planner.inputs.dataset import Dataset
from planner.inputs.names import counted
from planner.network import Network
from planner.parallel import Runner
from planner.problems import Problem
from planner.settings import Settings
from planner.workflows.plan.solve import Plan
from planner.workflows.review.decisions import as_loaded
from planner.workflows.review.places import planned_items
from planner.workflows.review.reasons import explained
from planner.workflows.review.service import (
    Case,
    Service,
    case_of,
    judged,
    overall,
    packed_demand,
    service_of,
)
from planner.workflows.review.state import NO_STOCK, Item, Place

_GAIN = 1e-6
"""The least rise in service that is more than rounding."""


def propose(
    data: Dataset,
    plan: Plan,
    earlier: Mapping[str, Item],
    runner: Runner,
    only: Collection[str] | None = None,
) -> dict[str, Item]:
    """Every planned item, or `only` some. Reasons compare them with the `earlier` review's."""
    settings = plan.portfolio.settings
    planned = list(planned_items(plan, only))
    cases: dict[tuple[str, tuple[int, ...]], Case] = {}
    known: dict[tuple[str, tuple[int, ...]], Service] = {}
    for network, policy, item in planned:
        if settings.model == "exact":
            points = (policy.dc_reorder_point, *policy.reorder_points)
            known[network.name, points] = judged(network, policy.service)
        for points in _now_and_proposed(item):
            if (network.name, points) not in known:
                cases[network.name, points] = case_of(item, network, points)
    known.update(zip(cases, service_of([*cases.values()], settings, runner), strict=True))

    items = {}
    successors = dict(zip(data.items["item"], data.items["replaced_by"], strict=True))
    for network, _, item in planned:
        now, proposed = (known[network.name, points] for points in _now_and_proposed(item))
        item = _with_service(item, now, proposed)
        if _worth_changing(item, network, settings):
            item = _listed(item, network, settings)
        is_new = bool(earlier) and network.name not in earlier
        seen, successor = earlier.get(network.name, ()), successors[network.name]
        items[network.name] = explained(item, network, seen, is_new, successor)
    return items


def quantity_problems(plan: Plan) -> list[Problem]:
    """A rule's order quantities reach the ERP only with a changed reorder point."""
    rule, rows = plan.portfolio.settings.order_quantity_rule, plan.portfolio.locations
    differing = int((rows["order_quantity"] != rows["given_order_quantity"]).sum())
    if rule == "given" or not differing:
        return []
    message = (
        f"Order quantity rule is {rule}, which differs from the input at "
        f"{counted(differing, 'location')}. The review takes the rule's quantities to be in use, "
        "and exports one only with a changed reorder point; load the others from Reorder points"
    )
    return [Problem("warning", message, "Settings")]


def _now_and_proposed(item: Item) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple(place.in_force for place in item), tuple(place.proposed for place in item)


def _with_service(item: Item, now: Service, proposed: Service) -> Item:
    """The DC has no service of its own, so its row shows that of all the item's customers."""
    orders = [place.facts.orders for place in item[1:]]
    return tuple(
        place._replace(
            service_now=before, service_proposed=after, missed=missed, simulated=now.simulated
        )
        for place, before, after, missed in zip(
            item,
            (overall(orders, now.levels), *now.levels),
            (overall(orders, proposed.levels), *proposed.levels),
            (False, *now.missed),
            strict=True,
        )
    )


def _is_change(place: Place, settings: Settings) -> bool:
    """A blank is a change, unless the location would not be set up in the ERP anyway."""
    if place.current is not None:
        return place.current != place.proposed
    if as_loaded(place.proposed, settings) is None:
        return False
    idle = not place.facts.orders or place.location == settings.direct_depot
    return place.proposed != NO_STOCK or not idle


def _worth_changing(item: Item, network: Network, settings: Settings) -> bool:
    changes = [place for place in item if _is_change(place, settings)]
    if not changes:
        return False
    if all(place.current is None for place in item):
        return True
    fixed = (network.fixed_reorder_point, *(depot.fixed_reorder_point for depot in network.depots))
    for place, point in zip(item, fixed, strict=True):
        moves = place.proposed != place.in_force
        if moves and (place.current is None or point is not None):
            return True
        if place.missed and (place.service_proposed or 0) > (place.service_now or 0) + _GAIN:
            return True
    if item[0].service_now is None and item[0].facts.orders:
        return True
    units = sum(p.max_stock(p.in_force) - p.max_stock(p.proposed) for p in changes)
    price = item[0].price
    return units > 0 if price is None else units * price > settings.review_saving_threshold


def _listed(item: Item, network: Network, settings: Settings) -> Item:
    return tuple(
        place._replace(listed=_is_change(place, settings), demand=demand)
        for place, demand in zip(item, ("", *map(packed_demand, network.depots)), strict=True)
    )
