"""The proposal: the best policy for a portfolio, by the model and the goal of the settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import pandas as pd

from planner import models
from planner.demand.forecast import Forecast
from planner.inputs.dataset import Dataset
from planner.models.thesis import ThesisOptions
from planner.network import NO_STOCK, Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, find_items
from planner.portfolio.first_orders import without_idle_rows
from planner.portfolio.goal import Goal
from planner.portfolio.networks import DEPOT, values_of
from planner.portfolio.policy import POLICY, policy_table, today
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.workflows.evaluation import evaluate, with_service
from planner.workflows.plan import quantities
from planner.workflows.plan.correction import Correction
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal import GoalPlan, meet_goal
from planner.workflows.plan.goal.estimate import ServiceCurve, service_curve
from planner.workflows.plan.goal.of_today import with_todays_figures
from planner.workflows.plan.goal.search_space import SearchSpace
from planner.workflows.plan.goal.warnings import steering_warnings
from planner.workflows.plan.self_check import checked_portfolio
from planner.workflows.totals import totals


@dataclass(frozen=True, eq=False)
class Proposal:
    """The policy that the model proposes, on the index of `portfolio.locations`.

    An item that could not be planned has NaN for its reorder points, and an error in `problems`.
    The other fields are filled under a shared goal:

    shadow_prices:  by location, the stock value that serves one more order a year in time
    figures:        the totals with which Summary says how the goal was met
    correction_cost:  the part of the stock value that is due to the self-check
    coarse:         the coarse pass, from which the curve of other goals is drawn
    """

    portfolio: Portfolio
    policy: pd.DataFrame
    problems: tuple[Problem, ...]
    shadow_prices: Mapping[str, float] = field(default_factory=dict)
    figures: tuple[Figure, ...] = ()
    correction_cost: float = 0.0
    coarse: SearchSpace | None = None

    @cached_property
    def evaluation(self) -> pd.DataFrame:
        """The proposal's evaluation. Its service is the one that the model promises."""
        return evaluate(self.portfolio, self.policy)

    @property
    def correction(self) -> Correction | None:
        """What the self-check did to this proposal, or None if there was no self-check."""
        if (check := self.portfolio.forecast.self_check) is None:
            return None
        sums = totals(self.evaluation)
        return Correction(check, sums.model_service, sums.service, self.correction_cost)

    @property
    def is_planned(self) -> pd.Series:
        """For each location, whether its item has a proposal."""
        return self.policy["reorder_point"].notna()

    @property
    def today(self) -> pd.DataFrame:
        """Today's policy for the items that have a proposal, so that the two can be compared."""
        policy = today(self.portfolio.locations)
        return policy.assign(reorder_point=policy["reorder_point"].where(self.is_planned))

    def judged(self, runner: Runner = Runner()) -> pd.DataFrame:
        """The policy with the service that it really gives, by each location's own allowed wait.

        It differs from the promise only for a thesis model.
        """
        is_exact = self.portfolio.settings.model == "exact"
        return with_service(
            self.portfolio, self.policy if is_exact else self.policy[POLICY], runner
        )

    def curve(self, data: Dataset, runner: Runner) -> ServiceCurve | None:
        """What other overall goals would give, for a proposal of all the items of `data`."""
        return service_curve(data, self.portfolio, self.evaluation, self.coarse, runner)

    def only(self, items: set[str]) -> "Proposal":
        """The part that concerns these items. `figures` are of the whole, and are left out."""
        kept = self.portfolio.locations["item"].isin(items)
        return replace(
            self,
            portfolio=self.portfolio.only(items),
            policy=self.policy[kept].reset_index(drop=True),
            figures=(),
            correction_cost=0.0,
            coarse=None,
            problems=tuple(p for p in self.problems if not p.item or p.item in items),
        )


def make_proposal(
    data: Dataset,
    items: Sequence[str] | None = None,
    runner: Runner = Runner(),
    *,
    forecast: Forecast | None = None,
) -> Proposal:
    """The proposal for `items`, or for all. An item gets the same numbers either way.

    `forecast` is passed on to `build_portfolio`. Raises PlannerError if no item can be planned.
    """
    if not Goal.of(data.settings).is_shared:
        portfolio = checked_portfolio(data, items, forecast, runner)
        return solve(quantities.for_each_part(portfolio, runner), runner)
    codes = None if items is None else find_items(data, items)
    portfolio = checked_portfolio(data, None, forecast, runner)
    data, portfolio = with_todays_figures(data, portfolio, runner)
    proposal = proposal_of_goal(
        data, meet_goal(data, quantities.for_shared_goal(data, portfolio, runner), runner)
    )
    return proposal if codes is None else _checked(proposal.only(codes))


def proposal_of_goal(data: Dataset, met: GoalPlan) -> Proposal:
    proposal = _proposal(met.portfolio, met.policies, met.problems)
    return replace(
        proposal,
        portfolio=without_idle_rows(met.portfolio, proposal.policy),
        shadow_prices=met.shadow_price,
        figures=tuple(met.figures),
        correction_cost=met.correction_cost,
        problems=(*proposal.problems, *steering_warnings(data, met.portfolio, proposal.policy)),
        coarse=met.coarse,
    )


def solve(portfolio: Portfolio, runner: Runner = Runner()) -> Proposal:
    """The proposal in which each item meets its own targets with the fewest units."""
    settings, networks = portfolio.settings, portfolio.networks
    results = runner.map_batches(
        partial(models.optimise_many, model=settings.model, options=thesis_options(settings)),
        networks,
        "Planning",
        partial(models.rough_seconds, model=settings.model),
    )
    if settings.model != "exact":
        results = list(map(partial(_on_one_shelf, settings.direct_depot), networks, results))
    return _proposal(portfolio, results)


def thesis_options(settings: Settings) -> ThesisOptions:
    return ThesisOptions(
        settings.thesis_formulas,
        settings.thesis_search,
        settings.delay_distribution,
        settings.dc_fill_rate_min,
        settings.dc_fill_rate_max,
    )


def _proposal(
    portfolio: Portfolio, results: Sequence[Policy | Failure], problems: Sequence[Problem] = ()
) -> Proposal:
    policy = policy_table(portfolio, results)
    failures = [
        result.problem(f"Item {network.name} was not planned", network.name)
        for network, result in zip(portfolio.networks, results, strict=True)
        if isinstance(result, Failure)
    ]
    found = [*portfolio.problems, *problems, *failures, *_missed_targets(portfolio, policy)]
    return _checked(Proposal(portfolio, policy, tuple(dict.fromkeys(found))))


def _checked(proposal: Proposal) -> Proposal:
    if not proposal.is_planned.any():
        errors = (f" {problem}" for problem in proposal.problems if problem.severity == "error")
        raise PlannerError("No item could be planned." + next(errors, ""), proposal.problems)
    return proposal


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


def _missed_targets(portfolio: Portfolio, policy: pd.DataFrame) -> list[Problem]:
    """A warning for each target that is missed because the user has fixed a reorder point."""
    rows = portfolio.locations.assign(**policy)
    rows["dc_point"] = rows["reorder_point"].where(rows["is_dc"]).ffill()
    missed = (rows["service"] < rows["model_target"]) & rows["fixed_reorder_point"].notna()
    fields = "item", "location", "role", "service", "model_target", "reorder_point", "dc_point"
    problems = []
    for item, location, role, service, target, point, dc_point in values_of(
        rows[missed & (rows["status"] != "phase out")], *fields
    ):
        cause, sheet = f"the DC's reorder point of {dc_point:.0f}", "Items"
        if role == DEPOT:
            cause, sheet = f"its fixed reorder point of {point:.0f}", "Stocking"
        message = (
            f"Item {item} at {location} reaches {service:.1%} with {cause}, short of its target "
            f"of {target:.1%}; raise or clear the Fixed reorder point"
        )
        problems.append(Problem("warning", message, sheet, item=item))
    return problems
