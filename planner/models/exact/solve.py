"""Networks in, policies out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from planner.models.exact.arrays import Floats
from planner.models.exact.batching import evaluators
from planner.models.exact.search import BranchAndBound
from planner.models.exact.service import TOLERANCE
from planner.network import (
    NO_STOCK,
    Depot,
    Network,
    Policy,
    allowed_range,
    check_list,
    check_type,
    whole_number,
)
from planner.problems import ItemError

_CURVE_POINTS = 60


def optimise(network: Network) -> Policy:
    """The reorder points with the least sum that meet every depot's target."""
    return optimise_many([network])[0]


def optimise_many(networks: Sequence[Network]) -> list[Policy]:
    """`optimise` for each network; much faster than one at a time, with the same results."""
    active = {i: part for i, network in enumerate(networks) if (part := with_demand(network))}
    indices = list(active)
    policies: dict[int, Policy] = {}
    for group, evaluator in evaluators(list(active.values())):
        solution = BranchAndBound(evaluator).solve()
        service = reported_service(solution.service, evaluator.batch.target)
        points, levels = iter(solution.reorder_points.tolist()), iter(service.tolist())
        for (position, units), dc_point in zip(group, solution.dc_points.tolist(), strict=True):
            index = indices[position]
            found = [
                (units.reorder_point(depot, next(points)), next(levels))
                for depot in active[index].depots
            ]
            dc_point = units.reorder_point(active[index], dc_point)
            policies[index] = policy_of(networks[index], dc_point, found, units.note)
    return [
        policies.get(index) or policy_of(network, allowed_range(network)[0], [])
        for index, network in enumerate(networks)
    ]


def evaluate(
    network: Network, dc_reorder_point: int | Policy, reorder_points: Sequence[int] | None = None
) -> tuple[float, ...]:
    """Each depot's share of orders complete within its allowed wait.

    Give the DC's reorder point and the depots', or a Policy in place of both.

    >>> from planner import Depot, Network, evaluate, optimise
    >>> network = Network([Depot("North", 0.2, lead_time=3)], lead_time=30)
    >>> round(evaluate(network, 5, [3])[0], 3)
    0.867
    >>> round(evaluate(network, optimise(network, "AVSL"))[0], 3)
    0.71
    """
    check_type("network", network, Network)
    if isinstance(dc_reorder_point, Policy):
        if reorder_points is not None:
            raise TypeError("leave out reorder_points when you give a Policy")
        policy = dc_reorder_point
        dc_reorder_point, reorder_points = policy.dc_reorder_point, policy.reorder_points
    elif reorder_points is None:
        raise TypeError("give reorder_points, one for each depot, or a Policy in place of both")
    return optimise(with_reorder_points(network, dc_reorder_point, reorder_points)).service


def with_reorder_points(
    network: Network, dc_reorder_point: int, reorder_points: Sequence[int]
) -> Network:
    """The network with all its reorder points fixed: `optimise_many` then only evaluates them."""
    dc_reorder_point = whole_number("dc_reorder_point", dc_reorder_point)
    check_list("reorder_points", reorder_points)
    points = [whole_number("each of reorder_points", point) for point in reorder_points]
    if len(points) != len(network.depots):
        raise ValueError(
            f"give one reorder point for each of the {len(network.depots)} depots; "
            f"reorder_points has {len(points)}"
        )
    depots = [
        replace(depot, fixed_reorder_point=point)
        for depot, point in zip(network.depots, points, strict=True)
    ]
    return replace(network, depots=depots, fixed_reorder_point=dc_reorder_point)


def stock_curve(network: Network, dc_reorder_points: Iterable[int] | None = None) -> dict[int, int]:
    """The least total stock for each DC reorder point, by default in a range round the optimum.

    Points at which a capped depot misses a target that more DC stock would meet are left out.
    """
    free = replace(
        network, fixed_reorder_point=None, lowest_reorder_point=None, highest_reorder_point=None
    )
    points = _around(network, free) if dc_reorder_points is None else sorted(set(dc_reorder_points))
    if min(points, default=NO_STOCK) < NO_STOCK:
        raise ItemError("the exact model needs reorder points of at least -1")
    active = with_demand(free)
    idle = sum(allowed_range(depot)[0] for depot in network.depots if not depot.orders_per_day)
    if not active or not points:
        return {point: point + idle for point in points}
    ([(_, units)], evaluator), *_ = evaluators([active])
    counts = np.array([units.dc_count(point) for point in points])
    levels = BranchAndBound(evaluator).levels(np.zeros_like(counts), counts)
    levels = levels.reshape(len(points), -1)
    depot_points = evaluator.reorder_points(np.arange(len(active.depots)), levels).tolist()
    missed = (levels > evaluator.top).any(axis=1)
    return {
        point: point + idle + sum(map(units.reorder_point, active.depots, row))
        for point, row, left_out in zip(points, depot_points, missed, strict=True)
        if not left_out
    }


def _around(network: Network, free: Network) -> list[int]:
    best = optimise(free)
    chosen = {best.dc_reorder_point}
    if free != network:
        chosen.add(optimise(network).dc_reorder_point)
    spread = sum(point + 1 for point in best.reorder_points)
    highest = max(chosen) + max(max(chosen) // 2, spread // 2, 5 * network.pack)
    step = network.pack * max(1, highest // network.pack // _CURVE_POINTS)
    return sorted({*range(NO_STOCK, highest + 1, step), *chosen})


def with_demand(network: Network) -> Network | None:
    """The network without its depots that have no demand, or None if none has any."""
    places: tuple[Network | Depot, ...] = (network, *network.depots)
    for place in places:
        if (fixed := place.fixed_reorder_point) is not None and fixed < NO_STOCK:
            raise ItemError(
                f"the exact model needs reorder points of at least -1, not {fixed}; "
                "a lower one can only be simulated"
            )
    depots = [depot for depot in network.depots if depot.orders_per_day]
    if len(depots) == len(network.depots) and depots:
        return network
    return replace(network, depots=depots) if depots else None


def reported_service(service: Floats, target: Floats) -> Floats:
    """Service levels without their round-off, which must not turn a target met into one missed."""
    rounded = service.clip(0, 1).round(7)
    return np.where(service >= target - TOLERANCE, rounded.clip(target), rounded)


def policy_of(
    network: Network, dc_point: int, found: Iterable[tuple[int, float]], dc_note: str = ""
) -> Policy:
    """The policy, from the reorder point and the service of each depot that has demand."""
    results = iter(found)
    points, service, notes = [], [], []
    for depot in network.depots:
        point, level = next(results) if depot.orders_per_day else (allowed_range(depot)[0], 1.0)
        points.append(point)
        service.append(level)
        notes.append(_why_missed(network, depot) if level < depot.target.share else "")
    targets = tuple(depot.target for depot in network.depots)
    return Policy(dc_point, tuple(points), tuple(service), targets, tuple(notes), dc_note)


def _why_missed(network: Network, depot: Depot) -> str:
    dc_is_capped = network.fixed_reorder_point is None and network.highest_reorder_point is not None
    if depot.fixed_reorder_point is not None and not dc_is_capped:
        return "The target cannot be met with the fixed reorder point."
    if dc_is_capped or depot.highest_reorder_point is not None:
        return "The target cannot be met, as the stock may not be raised."
    return ""
