"""Explain: one sheet that shows why an item got its numbers."""

import math

from planner.inputs.dataset import Dataset
from planner.models import exact, thesis
from planner.network import Policy
from planner.parallel import Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.today import has_todays_values, todays_policies
from planner.problems import ItemError, Problem
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.simulation import Outcome, batch
from planner.workflows.explain.explanation import Explanation, Totals
from planner.workflows.explain.sentences import money
from planner.workflows.explain.sheet import explain_sheet
from planner.workflows.explain.steps import one_step
from planner.workflows.plan.solve import make_plan, thesis_options
from planner.workflows.service import overall_service, service_by_location, service_of


def explain(data: Dataset, item: str, *, runner: Runner = Runner()) -> Report:
    """The item's demand, its reorder points, what a unit more or less would do, and its waits."""
    plan = make_plan(data, [item], runner)
    portfolio, network, policy = plan.portfolio, plan.portfolio.networks[0], plan.policies[0]
    assert policy, "a plan without any policy raises an error"
    problems = list(plan.problems)

    def left_out(part: str, error: ItemError) -> None:
        message = f"Item {network.name} is explained without {part}: {error}"
        problems.append(Problem("warning", message, item=network.name))

    curve: dict[int, int] = {}
    outcomes: tuple[Outcome, ...] = ()
    try:
        curve = _stock_curve(portfolio, policy)
    except ItemError as error:
        left_out("its stock curve", error)
    try:
        outcomes = batch.outcomes(batch.Task.of(network, policy, portfolio.settings))
    except ItemError as error:
        left_out("a simulation", error)

    planned, steps = _totals(portfolio, policy), one_step(portfolio, policy)
    found = Explanation(plan, policy, planned, _today(portfolio, data), steps, curve, outcomes)
    sheets = (explain_sheet(found), problems_sheet(problems))
    return Report(sheets, tuple(problems), _headline(found))


def _stock_curve(portfolio: Portfolio, policy: Policy) -> dict[int, int]:
    """Empty unless the DC's stock can stand in for that of depots with targets of their own."""
    network, settings, rows = portfolio.networks[0], portfolio.settings, portfolio.locations
    if settings.goal != "each part" or not (rows["holds_stock"] & (rows["share"] > 0)).any():
        return {}
    if settings.model == "exact":
        curve = exact.stock_curve(network)
    else:
        curve = thesis.stock_curve(network, settings.model, thesis_options(settings))
    return curve | {policy.dc_reorder_point: policy.total_stock}


def _today(portfolio: Portfolio, data: Dataset) -> Totals | None:
    today, (policy,), _ = todays_policies(portfolio, data)
    return _totals(today, policy) if policy and has_todays_values(portfolio) else None


def _totals(portfolio: Portfolio, policy: Policy) -> Totals:
    rows = portfolio.locations
    services = service_of(portfolio.networks, [policy], portfolio.settings)
    service = overall_service(rows["orders_a_year"], service_by_location(portfolio, services))
    return Totals(policy.total_stock + int(rows["order_quantity"].sum()), service)


def _headline(item: Explanation) -> tuple[tuple[str, str], ...]:
    units, service = item.planned
    lines = [
        ("Item", item.network.name),
        ("Reorder point at the DC", f"{item.policy.dc_reorder_point:,}"),
        ("Max stock", f"{units:,}"),
    ]
    if not math.isnan(item.price):
        lines.append(("Stock value", money(item, units * item.price)))
    if service is not None:
        lines.append(("Orders in time", f"{service:.1%}"))
    return tuple(lines)
