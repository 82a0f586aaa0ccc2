"""The service that given reorder points bring: exact from -1 up, and simulated below that."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner import models
from planner.models import exact
from planner.network import NO_STOCK, Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.problems import PlannerError
from planner.settings import Settings
from planner.simulation import batch
from planner.simulation.tally import MISSED


class Service(NamedTuple):
    """For each depot its service, and whether that misses its target.

    A level is None where no orders are expected, or where it could not be worked out.
    """

    levels: tuple[float | None, ...]
    missed: tuple[bool, ...]
    simulated: bool = False


def service_of(
    networks: Sequence[Network],
    policies: Sequence[Policy | None],
    settings: Settings,
    runner: Runner = Runner(),
) -> list[Service]:
    """What each policy's reorder points give in its network, against the policy's targets.

    Without a policy, or with a reorder point below -Q, the levels are None.
    """
    results = [Service((None,) * len(n.depots), (False,) * len(n.depots)) for n in networks]
    tasks = {}
    known = exact_service(networks, policies, runner)
    for index, (network, policy, levels) in enumerate(zip(networks, policies, known, strict=True)):
        if policy and levels is not None:
            results[index] = judged(network, replace(policy, service=levels))
        elif policy and not _is_exact(policy) and any(d.orders_per_day for d in network.depots):
            tasks[index] = batch.Task.of(network, policy, settings)
    if tasks:
        simulated = runner.map(_simulate, [*tasks.values()], "Simulating", batch.seconds)
        for index, result in zip(tasks, simulated, strict=True):
            if isinstance(result, Failure):
                raise_if_ours(result, networks[index])
            else:
                results[index] = result
    return results


def exact_service(
    networks: Sequence[Network], policies: Sequence[Policy | None], runner: Runner = Runner()
) -> list[tuple[float, ...] | None]:
    """Each depot's service by the exact model. None where that model does not apply, or fails."""
    fixed = {
        index: _fixed(network, policy)
        for index, (network, policy) in enumerate(zip(networks, policies, strict=True))
        if policy and _is_exact(policy)
    }
    results: list[tuple[float, ...] | None] = [None] * len(networks)
    if fixed:
        found = runner.map_batches(
            exact.optimise_many, [*fixed.values()], "Evaluating", models.rough_seconds
        )
        for index, result in zip(fixed, found, strict=True):
            if isinstance(result, Failure):
                raise_if_ours(result, networks[index])
            else:
                results[index] = result.service
    return results


def with_exact_service(
    networks: Sequence[Network], policies: Sequence[Policy | None], runner: Runner = Runner()
) -> list[Policy | None]:
    """The policies with the exact model's service in place of their own, where it has one."""
    return [
        replace(policy, service=levels) if policy and levels is not None else policy
        for policy, levels in zip(policies, exact_service(networks, policies, runner), strict=True)
    ]


def judged(network: Network, policy: Policy) -> Service:
    """The service of a policy that the exact model made, which needs no second evaluation."""
    depots = list(zip(network.depots, policy.service, policy.targets, strict=True))
    return Service(
        tuple(level if depot.orders_per_day else None for depot, level, _ in depots),
        tuple(level < target.share for _, level, target in depots),
    )


def service_by_location(portfolio: Portfolio, services: Iterable[Service]) -> pd.Series:
    """The levels with the index of `portfolio.locations`. NaN at the DC, and where unknown."""
    levels = [level for service in services for level in (None, *service.levels)]
    return pd.Series(np.array(levels, float), portfolio.locations.index)


def overall_service(orders: Iterable[float], levels: Iterable[float | None]) -> float | None:
    """The share of all orders that are in time, over the places whose service is known.

    `orders` are the expected orders a year, without any safety margin, first orders included.
    """
    known = [
        (count, level)
        for count, level in zip(orders, levels, strict=True)
        if level is not None and not math.isnan(level)
    ]
    total = sum(count for count, _ in known)
    return sum(count * level for count, level in known) / total if total else None


def raise_if_ours(failure: Failure, network: Network) -> None:
    """An item that is beyond a limit gets a blank figure, but a bug must not pass for one."""
    if failure.ours:
        problem = failure.problem(f"Item {network.name} was not evaluated", network.name)
        raise PlannerError(problem.message, (problem,))


def _is_exact(policy: Policy) -> bool:
    return min((policy.dc_reorder_point, *policy.reorder_points)) >= NO_STOCK


def _fixed(network: Network, policy: Policy) -> Network:
    depots = [
        replace(depot, target=target, fixed_reorder_point=point)
        for depot, target, point in zip(
            network.depots, policy.targets, policy.reorder_points, strict=True
        )
    ]
    return replace(network, depots=depots, fixed_reorder_point=policy.dc_reorder_point)


def _simulate(task: batch.Task) -> Service:
    depots = batch.outcomes(task)[1:]
    return Service(
        tuple(float(outcome.service) if outcome.customers else None for outcome in depots),
        tuple(outcome.verdict == MISSED for outcome in depots),
        simulated=True,
    )
