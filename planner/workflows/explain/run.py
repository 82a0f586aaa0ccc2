"""Explain: one sheet that shows why an item got its numbers."""

import math

from planner.inputs.dataset import Dataset
from planner.models import exact, thesis
from planner.network import Network, Policy
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.simulation import Outcome, batch
from planner.workflows.explain.sheet import Explanation, explain_sheet
from planner.workflows.plan.solve import solve, thesis_options


def explain(data: Dataset, item: str, *, runner: Runner = Runner()) -> Report:
    """The item's demand, its trade-off between DC and depots, its reorder points and its waits."""
    portfolio = build_portfolio(data, [item])
    plan = solve(portfolio, runner)
    network, policy = portfolio.networks[0], plan.policies[0]
    if policy is None:
        raise PlannerError(f"{item} could not be planned.", plan.problems)
    problems = list(plan.problems)

    def left_out(part: str, error: ValueError) -> None:
        message = f"{network.name} is explained without {part}: {error}"
        problems.append(Problem("warning", message, item=network.name))

    curve: dict[int, int] = {}
    lower: list[float] = []
    outcomes: tuple[Outcome, ...] = ()
    task = batch.Task.of(network, policy, portfolio.settings)
    try:
        curve = _stock_curve(network, portfolio.settings)
        if portfolio.settings.model == "exact":
            lower = _one_step_lower(network, policy)
    except ValueError as error:
        left_out("its stock curve", error)
    try:
        outcomes = batch.outcomes(task)
    except ValueError as error:
        left_out("a simulation", error)
    curve[policy.dc_reorder_point] = policy.total_stock

    sheet = explain_sheet(Explanation(portfolio, task, plan.rows, curve, lower, outcomes))
    headline = (
        ("Item", network.name),
        ("Reorder point at the DC", f"{policy.dc_reorder_point:,}"),
        ("Total stock (sum of reorder points)", f"{policy.total_stock:,}"),
    )
    return Report((sheet, problems_sheet(problems)), tuple(problems), headline)


def _one_step_lower(network: Network, policy: Policy) -> list[float]:
    """Each depot's service with a unit, or a pack, less. That does not affect the other depots."""
    pairs = list(zip(network.depots, policy.reorder_points, strict=True))
    points = [max(point - depot.pack, -1) for depot, point in pairs]
    service = exact.evaluate(network, policy.dc_reorder_point, points)
    return [
        level if point > -1 and depot.orders_per_day else math.nan
        for (depot, point), level in zip(pairs, service, strict=True)
    ]


def _stock_curve(network: Network, settings: Settings) -> dict[int, int]:
    if settings.model == "exact":
        return exact.stock_curve(network)
    return thesis.stock_curve(network, settings.model, thesis_options(settings))
