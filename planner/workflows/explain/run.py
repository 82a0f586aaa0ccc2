"""Explain: one sheet that shows why an item got its numbers."""

import math

from planner.inputs.dataset import Dataset
from planner.models import exact, thesis
from planner.network import Policy
from planner.parallel import Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.policy import has_todays_values, is_covered, item_policies
from planner.problems import ItemError, Problem
from planner.sheets.one_warehouse import for_one_warehouse
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.sheets.sheet import Sheet
from planner.simulation import LocationResult, workers
from planner.workflows.evaluation import evaluate
from planner.workflows.explain.explanation import Explanation
from planner.workflows.explain.quantities import quantities_table
from planner.workflows.explain.sentences import money
from planner.workflows.explain.sheet import explain_sheet
from planner.workflows.explain.steps import one_step
from planner.workflows.plan.proposal import Proposal, make_proposal, thesis_options
from planner.workflows.plan.reorder_points import described
from planner.workflows.totals import Totals, totals


def explain(data: Dataset, item: str, *, runner: Runner = Runner()) -> Report:
    """The item's demand, its reorder points, what a unit more or less would do, and its waits."""
    proposal = make_proposal(data, [item], runner)
    portfolio, problems = proposal.portfolio, list(proposal.problems)
    ((network, policy, _),) = item_policies(portfolio, proposal.policy)

    def left_out(part: str, error: ItemError) -> None:
        message = f"Item {network.name} is explained without {part}: {error}"
        problems.append(Problem("warning", message, item=network.name))

    curve: dict[int, int] = {}
    outcomes: tuple[LocationResult, ...] = ()
    try:
        curve = _stock_curve(portfolio, policy)
    except ItemError as error:
        left_out("its stock curve", error)
    try:
        outcomes = workers.location_results(workers.Task.of(network, policy, portfolio.settings))
    except ItemError as error:
        left_out("a simulation", error)

    rows, steps = described(proposal), one_step(portfolio, policy)
    planned = totals(evaluate(portfolio, proposal.judged()))
    today, quantities = _today(proposal), quantities_table(data, proposal)
    found = Explanation(proposal, rows, policy, planned, today, steps, curve, outcomes, quantities)
    sheets: tuple[Sheet, ...] = (explain_sheet(found), problems_sheet(problems))
    sheets = for_one_warehouse(sheets) if portfolio.one_warehouse else sheets
    return Report(sheets, tuple(problems), _headline(found))


def _stock_curve(portfolio: Portfolio, policy: Policy) -> dict[int, int]:
    """The least sum of all reorder points, for each reorder point of the DC.

    It is empty unless the item has depots with targets of their own, whose stock the DC's can
    replace.
    """
    network, settings, rows = portfolio.networks[0], portfolio.settings, portfolio.locations
    if portfolio.goal.is_shared or not (rows["holds_stock"] & (rows["share"] > 0)).any():
        return {}
    if settings.model == "exact":
        curve = exact.stock_curve(network)
    else:
        curve = thesis.stock_curve(network, settings.model, thesis_options(settings))
    return curve | {policy.dc_reorder_point: policy.total_stock}


def _today(proposal: Proposal) -> Totals | None:
    locations = proposal.portfolio.locations
    if has_todays_values(locations) and is_covered(locations, proposal.today).all():
        return totals(evaluate(proposal.portfolio, proposal.today))
    return None


def _headline(item: Explanation) -> tuple[tuple[str, str], ...]:
    units, service = int(item.planned.max_stock), item.planned.service
    where = "" if item.portfolio.one_warehouse else " at the DC"
    lines = [
        ("Item", item.network.name),
        (f"Reorder point{where}", f"{item.policy.dc_reorder_point:,}"),
        ("Max stock", f"{units:,}"),
    ]
    if not math.isnan(item.price):
        lines.append(("Stock value", money(item, item.planned.stock_value)))
    if not math.isnan(service):
        lines.append(("Orders in time", f"{service:.1%}"))
    return tuple(lines)
