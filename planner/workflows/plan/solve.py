"""A policy for every network of a portfolio, by the model and the goal of the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import pandas as pd

from planner import models
from planner.demand.forecast import Forecast
from planner.inputs.dataset import Dataset
from planner.models.thesis import ThesisOptions
from planner.network import NO_STOCK, Depot, Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, build_portfolio, find_items
from planner.portfolio.first_orders import without_idle_rows
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal import GoalPlan, meet_goal
from planner.workflows.plan.reorder_points import reorder_rows
from planner.workflows.service import exact_service as evaluate_exactly


@dataclass(frozen=True, eq=False)
class Plan:
    """A policy for each of the portfolio's networks, or None where there is none.

    `exact` is the true service of a thesis model's policies, where that was worked out. Under a
    goal over all parts, `worth` is the stock value that one more order in time a year is worth at
    each location, and `figures` tell Summary how the goal was met.
    """

    portfolio: Portfolio
    policies: list[Policy | None]
    problems: tuple[Problem, ...]
    exact: Sequence[Sequence[float] | None]
    worth: Mapping[str, float] = field(default_factory=dict)
    figures: tuple[Figure, ...] = ()

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The columns of Reorder points, with the index of `portfolio.locations`, less failures."""
        return reorder_rows(self.portfolio, self.policies, self.exact)

    def only(self, items: set[str]) -> "Plan":
        """The part that concerns these items. `figures` are of the whole, and are left out."""
        kept = [at for at, network in enumerate(self.portfolio.networks) if network.name in items]
        return replace(
            self,
            portfolio=self.portfolio.only(items),
            policies=[self.policies[at] for at in kept],
            exact=[self.exact[at] for at in kept],
            figures=(),
            problems=tuple(p for p in self.problems if not p.item or p.item in items),
        )


def make_plan(
    data: Dataset,
    items: Sequence[str] | None = None,
    runner: Runner = Runner(),
    *,
    forecast: Forecast | None = None,
    exact_service: bool = True,
) -> Plan:
    """The plan of `items`, or of all. An item gets the same numbers either way."""
    if data.settings.goal == "each part":
        return solve(build_portfolio(data, items, forecast), runner, exact_service=exact_service)
    codes = None if items is None else find_items(data, items)
    plan = plan_of_goal(meet_goal(data, build_portfolio(data, None, forecast), runner))
    return plan if codes is None else _checked(plan.only(codes))


def plan_of_goal(met: GoalPlan) -> Plan:
    plan = _plan(without_idle_rows(met.portfolio, met.policies), met.policies, met.problems)
    return replace(plan, worth=met.worth, figures=tuple(met.figures))


def solve(portfolio: Portfolio, runner: Runner = Runner(), *, exact_service: bool = True) -> Plan:
    """Meet each network's own targets. `exact_service` also evaluates a thesis model's plan."""
    settings, networks = portfolio.settings, portfolio.networks
    results = runner.map_batches(
        partial(models.optimise_many, model=settings.model, options=thesis_options(settings)),
        networks,
        "Planning",
        partial(models.rough_seconds, model=settings.model),
    )
    if settings.model == "exact":
        return _plan(portfolio, results)
    direct = settings.direct_depot
    plan = _plan(portfolio, list(map(partial(_on_one_shelf, direct), networks, results)))
    if exact_service:
        return replace(plan, exact=evaluate_exactly(networks, plan.policies, runner))
    return replace(plan, exact=[None] * len(networks))


def thesis_options(settings: Settings) -> ThesisOptions:
    return ThesisOptions(
        settings.thesis_formulas,
        settings.thesis_search,
        settings.delay_distribution,
        settings.dc_fill_rate_min,
        settings.dc_fill_rate_max,
    )


def _plan(
    portfolio: Portfolio, results: Sequence[Policy | Failure], problems: Sequence[Problem] = ()
) -> Plan:
    found = [*portfolio.problems, *problems]
    statuses = portfolio.locations["status"][portfolio.locations["is_dc"]].tolist()
    for network, result, status in zip(portfolio.networks, results, statuses, strict=True):
        if isinstance(result, Failure):
            found.append(result.problem(f"Item {network.name} was not planned", network.name))
        elif status != "phase out":
            found.extend(_missed_targets(network, result, portfolio.settings))
    policies = [None if isinstance(result, Failure) else result for result in results]
    exact = [policy.service if policy else None for policy in policies]
    return _checked(Plan(portfolio, policies, tuple(dict.fromkeys(found)), exact))


def _checked(plan: Plan) -> Plan:
    if not any(plan.policies):
        errors = (f" {problem}" for problem in plan.problems if problem.severity == "error")
        raise PlannerError("No item could be planned." + next(errors, ""), plan.problems)
    return plan


def _on_one_shelf(direct: str, network: Network, result: Policy | Failure) -> Policy | Failure:
    """The policy with the stock that a thesis model gives the direct customers put at the DC."""
    names = [depot.name for depot in network.depots]
    if isinstance(result, Failure) or direct not in names:
        return result
    points, at = list(result.reorder_points), names.index(direct)
    units, points[at] = points[at] + 1, NO_STOCK
    return replace(
        result, dc_reorder_point=result.dc_reorder_point + units, reorder_points=tuple(points)
    )


def _missed_targets(network: Network, policy: Policy, settings: Settings) -> list[Problem]:
    def problem(depot: Depot, service: float, share: float) -> Problem:
        at_dc = depot.name == settings.direct_depot or depot.name.startswith("(other depots")
        message = (
            f"Item {network.name} at {depot.name} reaches {service:.1%} with "
            + (
                f"the DC's reorder point of {policy.dc_reorder_point}"
                if at_dc
                else f"its fixed reorder point of {depot.fixed_reorder_point}"
            )
            + f", short of its target of {share:.1%}; raise or clear the Fixed reorder point"
        )
        return Problem("warning", message, "Items" if at_dc else "Stocking", item=network.name)

    return [
        problem(depot, service, target.share)
        for depot, service, target in zip(
            network.depots, policy.service, policy.targets, strict=True
        )
        if service < target.share and depot.fixed_reorder_point is not None
    ]
