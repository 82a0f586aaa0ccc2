"""The service that given reorder points bring: exact from -1 up, and simulated below that."""

import base64
import struct
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.models import exact
from planner.network import Depot, Network, Policy, Target
from planner.parallel import Failure, Runner
from planner.settings import Settings
from planner.simulation import batch
from planner.simulation.tally import MISSED
from planner.workflows.plan.solve import evaluate_networks
from planner.workflows.review.state import NO_STOCK, Item, Place
from planner.workflows.simulate.run import task_for

Case = tuple[Network, Sequence[int]]
"""A network, with the reorder points of its DC and then of its depots."""


class Service(NamedTuple):
    """For each depot, its service (None if unknown) and whether that misses its target."""

    levels: tuple[float | None, ...]
    missed: tuple[bool, ...]
    simulated: bool = False


def case_of(item: Item, network: Network, points: Sequence[int]) -> Case:
    """The network with the order quantities that go with these reorder points."""
    if any(place.quantity_now != place.facts.quantity for place in item):
        at_dc, *others = map(Place.quantity_with, item, points)
        pairs = zip(network.depots, others, strict=True)
        depots = [replace(depot, order_quantity=quantity) for depot, quantity in pairs]
        network = replace(network, depots=depots, order_quantity=at_dc)
    return network, points


def service_of(cases: Sequence[Case], settings: Settings, runner: Runner) -> list[Service]:
    """A reorder point below -Q has no service: that location could never hold stock."""
    results = [Service((None,) * len(n.depots), (False,) * len(n.depots)) for n, _ in cases]
    fixed, tasks = {}, {}
    for index, (network, (dc_point, *points)) in enumerate(cases):
        if not any(depot.orders_per_day for depot in network.depots):
            continue
        if min((dc_point, *points)) >= NO_STOCK:
            fixed[index] = exact.with_reorder_points(network, dc_point, points)
        else:
            targets = tuple(depot.target for depot in network.depots)
            policy = Policy(dc_point, tuple(points), (), targets, ())
            tasks[index] = task_for(network, policy, settings)
    if fixed:
        for index, levels in zip(fixed, evaluate_networks([*fixed.values()], runner), strict=True):
            if levels is not None:
                results[index] = judged(cases[index][0], levels)
    if tasks:
        simulated = runner.map(_simulate, [*tasks.values()], "Simulating", batch.seconds)
        for index, result in zip(tasks, simulated, strict=True):
            if not isinstance(result, Failure):
                results[index] = result
    return results


def judged(network: Network, levels: Sequence[float]) -> Service:
    """Exact service levels against the depots' targets."""
    pairs = list(zip(network.depots, levels, strict=True))
    return Service(
        tuple(level if depot.orders_per_day else None for depot, level in pairs),
        tuple(level < depot.target.share for depot, level in pairs),
    )


def _simulate(task: batch.Task) -> Service:
    depots = batch.outcomes(task)[1:]
    return Service(
        tuple(float(outcome.service) if outcome.customers else None for outcome in depots),
        tuple(outcome.verdict == MISSED for outcome in depots),
        simulated=True,
    )


def overall(orders: Sequence[float], levels: Sequence[float | None]) -> float | None:
    """The mean service over all orders whose service is known."""
    known = [(n, level) for n, level in zip(orders, levels, strict=True) if level is not None]
    total = sum(n for n, _ in known)
    return sum(n * level for n, level in known) / total if total else None


def packed_demand(depot: Depot) -> str:
    count = len(depot.sizes)
    packed = struct.pack(f"<d{count}q{count}f", depot.orders_per_day, *depot.sizes, *depot.weights)
    return base64.b64encode(packed).decode()


def network_of(item: Item) -> Network:
    """A listed item's network again, so that a mix can be evaluated without the input."""
    dc, depots = item[0].facts, []
    for place in item[1:]:
        packed, facts = base64.b64decode(place.demand), place.facts
        count = (len(packed) - struct.calcsize("<d")) // struct.calcsize("<qf")
        rate, *numbers = struct.unpack(f"<d{count}q{count}f", packed)
        depots.append(
            Depot(
                place.location,
                rate,
                numbers[:count],
                facts.lead_time,
                facts.quantity,
                Target(facts.target, facts.wait),
                numbers[count:],
            )
        )
    return Network(depots, dc.supplier_lead_time, dc.quantity, dc.supplier_sd, name=item[0].item)
