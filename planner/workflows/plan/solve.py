"""A model's policy for every network of a portfolio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from planner import models
from planner.models import exact
from planner.models.thesis import ThesisOptions
from planner.network import Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.workflows.plan.reorder_points import reorder_rows


@dataclass(frozen=True, eq=False)
class Plan:
    """A policy for each of the portfolio's networks, or None where there is none.

    `rows` is the Reorder points table. It has the index of `portfolio.locations`, less failures.
    """

    portfolio: Portfolio
    policies: list[Policy | None]
    rows: pd.DataFrame
    problems: tuple[Problem, ...]


def solve(portfolio: Portfolio, runner: Runner = Runner(), *, exact_service: bool = True) -> Plan:
    """Optimise every network. `exact_service` also evaluates a thesis model's plan exactly."""
    settings, networks = portfolio.settings, portfolio.networks
    results = runner.map_batches(
        partial(models.optimise_many, model=settings.model, options=thesis_options(settings)),
        networks,
        "Planning",
        partial(models.rough_seconds, model=settings.model),
    )
    problems = list(portfolio.problems)
    done: list[tuple[Network, Policy]] = []
    for network, result in zip(networks, results, strict=True):
        if isinstance(result, Failure):
            message = f"{network.name} was not planned: {result.message}"
            problems.append(Problem("error", message, "Items", item=network.name))
        else:
            done.append((network, result))
            problems.extend(_missed_targets(network, result))
    if not done:
        raise PlannerError("No item could be planned.", tuple(problems))

    true: Sequence[Sequence[float] | None] = [None] * len(done)
    if settings.model == "exact":
        true = [policy.service for _, policy in done]
    elif exact_service:
        true = _exact_service(done, runner)
    locations = portfolio.locations
    locations = locations[locations["item"].isin([network.name for network, _ in done])]
    rows = reorder_rows(locations, [policy for _, policy in done], true)
    policies = [None if isinstance(result, Failure) else result for result in results]
    return Plan(portfolio, policies, rows, tuple(problems))


def thesis_options(settings: Settings) -> ThesisOptions:
    return ThesisOptions(
        settings.thesis_formulas,
        settings.thesis_search,
        settings.delay_distribution,
        settings.dc_fill_rate_min,
        settings.dc_fill_rate_max,
    )


def evaluate_networks(
    networks: Sequence[Network], runner: Runner
) -> list[tuple[float, ...] | None]:
    """The exact service in networks whose reorder points are all fixed; None where it has none."""
    results = runner.map_batches(exact.optimise_many, networks, "Evaluating", models.rough_seconds)
    return [None if isinstance(result, Failure) else result.service for result in results]


def _exact_service(
    done: Sequence[tuple[Network, Policy]], runner: Runner
) -> list[tuple[float, ...] | None]:
    fixed = {}
    for index, (network, policy) in enumerate(done):
        if min((policy.dc_reorder_point, *policy.reorder_points)) >= -1:
            depots = [
                replace(depot, target=target, fixed_reorder_point=point)
                for depot, target, point in zip(
                    network.depots, policy.targets, policy.reorder_points, strict=True
                )
            ]
            fixed[index] = replace(
                network, depots=depots, fixed_reorder_point=policy.dc_reorder_point
            )
    service = dict(zip(fixed, evaluate_networks(list(fixed.values()), runner), strict=True))
    return [service.get(index) for index in range(len(done))]


def _missed_targets(network: Network, policy: Policy) -> list[Problem]:
    return [
        Problem(
            "warning",
            f"{network.name} at {depot.name} reaches {service:.1%} with its fixed reorder point of "
            f"{depot.fixed_reorder_point}, short of its target of {target.share:.1%}; "
            "raise or clear the Fixed reorder point",
            "Stocking",
            item=network.name,
        )
        for depot, service, target in zip(
            network.depots, policy.service, policy.targets, strict=True
        )
        if depot.fixed_reorder_point is not None and service < target.share
    ]
