"""Goals that are given in terms of today: its service, or a share of its stock value."""

import math
from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.goal import BUDGET
from planner.portfolio.networks import Portfolio
from planner.portfolio.policy import has_todays_values, today, unplanned_stock
from planner.problems import PlannerError, Problem
from planner.settings import OfToday
from planner.workflows.evaluation import with_service, with_stock
from planner.workflows.totals import totals

_HIGHEST_TARGET = 0.9999


def with_todays_figures(
    data: Dataset, portfolio: Portfolio, runner: Runner
) -> tuple[Dataset, Portfolio]:
    """The input and its portfolio of all items, with a number where the goal says `today`.

    Raises PlannerError if the input has no current reorder points.
    """
    settings, locations = data.settings, portfolio.locations
    is_budget = settings.goal == BUDGET
    name, share = ("Overall target", settings.overall_target)
    if is_budget:
        name, share = "Stock budget", settings.stock_budget or 0.0
    if not isinstance(share, OfToday):
        return data, portfolio
    if not has_todays_values(locations):
        raise PlannerError(
            f"{name} is {share!s}, which goes by today's values, but there are none. Fill in "
            "Current reorder point, or enter a number.",
            portfolio.problems,
        )
    if is_budget:
        value = totals(with_stock(locations, today(locations).assign(service=math.nan))).stock_value
        skipped = float(unplanned_stock(data, locations["item"]).sum())
        amount = share * (skipped + (0.0 if math.isnan(value) else value))
        settings, figure = replace(settings, stock_budget=amount), f"{amount:,.0f}"
    else:
        policy = with_service(portfolio, today(locations), runner)
        service = totals(with_stock(locations, policy)).service
        target = 0.0 if math.isnan(service) else min(service, _HIGHEST_TARGET)
        settings, figure = replace(settings, overall_target=target), f"{target:.1%}"
    message = (
        f"{name} is {share!s}, which comes to {figure}. Once the ERP has the new values, enter "
        "that figure, or each review will start from the one before"
    )
    problems = (*portfolio.problems, Problem("note", message, "Settings"))
    return replace(data, settings=settings), replace(
        portfolio, settings=settings, problems=problems
    )
