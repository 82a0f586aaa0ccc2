"""Networks in, policies out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from planner.models.exact.batching import evaluators
from planner.models.exact.search import Search
from planner.models.exact.service import TOLERANCE
from planner.models.exact.units import Counted
from planner.network import Depot, Network, Policy

_CURVE_POINTS = 60


def optimise(network: Network) -> Policy:
    """The reorder points with the least sum that meet every depot's target."""
    return optimise_many([network])[0]


def optimise_many(networks: Sequence[Network]) -> list[Policy]:
    """`optimise` for each network; much faster than one at a time, with the same results."""
    active = {index: part for index, network in enumerate(networks) if (part := _active(network))}
    indices = list(active)
    policies: dict[int, Policy] = {}
    for group, evaluator in evaluators(list(active.values())):
        solution = Search(evaluator).solve()
        service = solution.service.clip(0, 1).round(7)
        target = evaluator.batch.target
        service = np.where(solution.service >= target - TOLERANCE, service.clip(target), service)
        pairs = zip(solution.reorder_points.tolist(), service.tolist(), strict=True)
        for (position, units), dc_point in zip(group, solution.dc_points.tolist(), strict=True):
            index = indices[position]
            found = [next(pairs) for _ in units.network.depots]
            policies[index] = _policy(networks[index], units, dc_point, found)
    return [
        policies.get(index) or _policy(network, Counted(network), -1, [])
        for index, network in enumerate(networks)
    ]


def evaluate(
    network: Network, dc_reorder_point: int, reorder_points: Sequence[int]
) -> tuple[float, ...]:
    """Each depot's share of orders complete within its allowed wait, with these reorder points."""
    return optimise(with_reorder_points(network, dc_reorder_point, reorder_points)).service


def with_reorder_points(
    network: Network, dc_reorder_point: int, reorder_points: Sequence[int]
) -> Network:
    """The network with all its reorder points fixed: `optimise_many` then only evaluates them."""
    if len(reorder_points) != len(network.depots):
        raise ValueError(f"give one reorder point for each of the {len(network.depots)} depots")
    depots = [
        replace(depot, fixed_reorder_point=point)
        for depot, point in zip(network.depots, reorder_points, strict=True)
    ]
    return replace(network, depots=depots, fixed_reorder_point=dc_reorder_point)


def stock_curve(network: Network, dc_reorder_points: Iterable[int] | None = None) -> dict[int, int]:
    """The least total stock for each DC reorder point, by default in a range round the optimum.

    Points at which a fixed depot misses a target that more DC stock would meet are left out.
    """
    points = _around(network) if dc_reorder_points is None else sorted(set(dc_reorder_points))
    if min(points, default=-1) < -1:
        raise ValueError("the exact model needs reorder points of at least -1")
    active = _active(replace(network, fixed_reorder_point=None))
    idle = sum(_idle(depot) for depot in network.depots if not depot.orders_per_day)
    if not active or not points:
        return {point: point + idle for point in points}
    ([(_, units)], evaluator), *_ = evaluators([active])
    counts = np.array([units.dc_count(point) for point in points])
    levels = Search(evaluator).levels(np.zeros_like(counts), counts).reshape(len(points), -1)
    depot_points = (evaluator.base + evaluator.step * levels).tolist()
    missed = (levels * ~evaluator.free).any(axis=1)
    return {
        point: point + idle + sum(map(_depot_point, active.depots, row, [units] * len(row)))
        for point, row, left_out in zip(points, depot_points, missed, strict=True)
        if not left_out
    }


def _around(network: Network) -> list[int]:
    free = optimise(replace(network, fixed_reorder_point=None))
    chosen = {free.dc_reorder_point, _idle(network)}
    spread = sum(point + 1 for point in free.reorder_points)
    highest = max(chosen) + max(max(chosen) // 2, spread // 2, 5 * network.pack)
    step = network.pack * max(1, highest // network.pack // _CURVE_POINTS)
    return sorted({*range(-1, highest + 1, step), *chosen})


def _active(network: Network) -> Network | None:
    """The network without its depots that have no demand, or None if none has any."""
    places: tuple[Network | Depot, ...] = (network, *network.depots)
    for place in places:
        if _idle(place) < -1:
            raise ValueError(
                f"the exact model needs reorder points of at least -1, not {_idle(place)}; "
                "a lower one can only be simulated"
            )
    depots = [depot for depot in network.depots if depot.orders_per_day]
    if len(depots) == len(network.depots) and depots:
        return network
    return replace(network, depots=depots) if depots else None


def _idle(place: Network | Depot) -> int:
    """The reorder point of a location that needs no stock."""
    return -1 if place.fixed_reorder_point is None else place.fixed_reorder_point


def _depot_point(depot: Depot, counted: int, units: Counted) -> int:
    if depot.fixed_reorder_point is not None:
        return depot.fixed_reorder_point
    return counted if units.unit == 1 else units.reorder_point(counted, depot.pack)


def _policy(
    network: Network, units: Counted, dc_point: int, found: list[tuple[int, float]]
) -> Policy:
    """The policy in single units, from the results of the depots that have demand."""
    results = iter(found)
    points, service, notes = [], [], []
    for depot in network.depots:
        counted, level = next(results) if depot.orders_per_day else (-1, 1.0)
        points.append(_depot_point(depot, counted, units))
        service.append(level)
        missed = level < depot.target.share and depot.fixed_reorder_point is not None
        notes.append("The target cannot be met with the fixed reorder point." if missed else "")
    if network.fixed_reorder_point is not None:
        dc_point = network.fixed_reorder_point
    elif units.unit > 1:
        dc_point = units.dc_reorder_point(dc_point, network.pack)
    note = ""
    if units.rounded:
        note = f"Bulk item: planned in units of {units.unit:,}, rounded to the safe side."
    elif units.unit >= 1000:
        note = f"Bulk item: planned in units of {units.unit:,}, which all its orders are made of."
    targets = tuple(depot.target for depot in network.depots)
    return Policy(dc_point, tuple(points), tuple(service), targets, tuple(notes), note)
