"""Budget: the plan, and the whole curve of service against stock value."""

from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio import goal as goals
from planner.portfolio.goal import Goal
from planner.portfolio.policy import has_todays_values, todays_problems
from planner.problems import PlannerError
from planner.sheets.report import Report
from planner.workflows.budget.curve import EACH_PART, THIS_PLAN, TODAY, CurvePoint, curve_points
from planner.workflows.budget.sheet import budget_sheet
from planner.workflows.evaluation import evaluate
from planner.workflows.plan.goal.meet import meet_goal
from planner.workflows.plan.goal.of_today import with_todays_figures
from planner.workflows.plan.proposal import make_proposal, proposal_of_goal
from planner.workflows.plan.quantities import for_shared_goal
from planner.workflows.plan.report import plan_report
from planner.workflows.plan.self_check import checked_portfolio
from planner.workflows.totals import Totals, totals


def budget(data: Dataset, *, runner: Runner = Runner()) -> Report:
    """The plan for the Goal of the settings, with the sheet Budget curve."""
    settings = data.settings
    if settings.model != "exact":
        raise PlannerError(
            f"The budget curve needs the exact model, and {settings.model} can only plan each part "
            "for its own target; set Model to exact.",
            data.problems,
        )
    goal = Goal.of(settings)
    shared = data if goal.is_shared else _with_goal(data, goals.OVERALL)
    portfolio = checked_portfolio(shared, runner=runner)
    if goal.is_shared:
        data, portfolio = with_todays_figures(data, portfolio, runner)
    coarse = for_shared_goal(data if goal.is_shared else shared, portfolio, runner)
    if coarse.is_empty:
        raise PlannerError(
            "The budget curve needs parts with both a price and demand; fill in Price on Items.",
            portfolio.problems,
        )
    proposal = make_proposal(
        _with_goal(data, goals.EACH_PART), None, runner, forecast=portfolio.forecast
    )
    problems, marks, shadow_price = (
        list(portfolio.problems),
        {EACH_PART: totals(proposal.evaluation)},
        None,
    )
    if goal.is_shared:
        proposal = proposal_of_goal(data, meet_goal(data, coarse, runner))
        marks[THIS_PLAN] = totals(proposal.evaluation)
        shadow_price = None if goal.is_by_depot else proposal.shadow_prices[settings.dc_name]
    if has_todays_values(locations := proposal.portfolio.locations):
        marks[TODAY] = totals(evaluate(proposal.portfolio, proposal.today, runner))
        problems += todays_problems(locations, data)

    points, known = curve_points(coarse, marks, shadow_price), set(proposal.problems)
    return plan_report(
        proposal,
        runner,
        sheets=[budget_sheet(points, marks, settings.currency)],
        problems=[problem for problem in problems if problem not in known],
        headline=_headline(points, marks, settings.currency),
    )


def _with_goal(data: Dataset, goal: str) -> Dataset:
    return replace(data, settings=replace(data.settings, goal=goal))


def _headline(
    points: list[CurvePoint], marks: dict[str, Totals], currency: str
) -> list[tuple[str, str]]:
    def described(value: float, service: float) -> str:
        return f"{service:.1%} for {value:,.0f} {currency}".strip()

    name = TODAY if TODAY in marks else EACH_PART
    lines = [(name, described(marks[name].stock_value, marks[name].service))]
    lines += [
        (point.title, described(point.value, point.best.service))
        for point in points
        if point.best and point.in_headline
    ]
    return lines
