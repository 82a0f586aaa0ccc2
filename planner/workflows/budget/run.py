"""Budget: the plan, and the whole curve of service against stock value."""

from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.portfolio.today import has_todays_values, todays_policies
from planner.problems import PlannerError, Problem
from planner.sheets.report import Report
from planner.workflows.budget.curve import EACH_PART, THIS_PLAN, TODAY, CurvePoint, curve_points
from planner.workflows.budget.sheet import budget_sheet
from planner.workflows.plan.goal.meet import meet_goal, survey_of
from planner.workflows.plan.goal.outcome import Outcome, by_location, outcome_of
from planner.workflows.plan.run import plan_report
from planner.workflows.plan.solve import Plan, make_plan, plan_of_goal
from planner.workflows.service import service_by_location, service_of


def budget(data: Dataset, *, runner: Runner = Runner()) -> Report:
    """The plan for the Goal of the settings, with the sheet Budget curve."""
    settings = data.settings
    if settings.model != "exact":
        raise PlannerError(
            f"The budget curve needs the exact model, and {settings.model} can only plan each part "
            "for its own target; set Model to exact.",
            data.problems,
        )
    for_each_part = settings.goal == "each part"
    shared = _with_goal(data, "overall") if for_each_part else data
    portfolio = build_portfolio(shared)
    survey = survey_of(shared, portfolio, runner)
    if survey.is_empty:
        raise PlannerError(
            "The budget curve needs parts with both a price and demand; fill in Price on Items.",
            portfolio.problems,
        )
    each_part = make_plan(_with_goal(data, "each part"), None, runner, forecast=portfolio.forecast)
    plan, problems = each_part, list(portfolio.problems)
    marks, worth = {EACH_PART: _outcome(each_part)}, None
    if not for_each_part:
        plan = plan_of_goal(meet_goal(data, portfolio, runner, survey))
        marks[THIS_PLAN] = _outcome(plan)
        worth = None if settings.goal == "each depot" else plan.worth[settings.dc_name]
    if has_todays_values(plan.portfolio):
        marks[TODAY] = _today(data, plan, runner, problems)

    points, known = curve_points(survey, marks, worth), set(plan.problems)
    return plan_report(
        plan,
        sheets=[budget_sheet(points, marks, settings.currency)],
        problems=[problem for problem in problems if problem not in known],
        headline=_headline(points, marks, settings.currency),
    )


def _with_goal(data: Dataset, goal: str) -> Dataset:
    return replace(data, settings=replace(data.settings, goal=goal))


def _outcome(plan: Plan) -> Outcome:
    return outcome_of(plan.portfolio, by_location(plan.portfolio, plan.policies))


def _today(data: Dataset, plan: Plan, runner: Runner, problems: list[Problem]) -> Outcome:
    portfolio, policies, found = todays_policies(plan.portfolio, data)
    problems += found
    policies = [
        now if planned else None for now, planned in zip(policies, plan.policies, strict=True)
    ]
    services = service_of(portfolio.networks, policies, data.settings, runner)
    levels = service_by_location(portfolio, services).to_numpy()
    return outcome_of(portfolio, by_location(portfolio, policies)._replace(service=levels))


def _headline(
    points: list[CurvePoint], marks: dict[str, Outcome], currency: str
) -> list[tuple[str, str]]:
    def described(value: float, service: float) -> str:
        return f"{service:.1%} for {value:,.0f} {currency}".strip()

    name = TODAY if TODAY in marks else EACH_PART
    lines = [(name, described(marks[name].value, marks[name].service))]
    lines += [
        (point.title, described(point.value, point.best.service))
        for point in points
        if point.best and point.in_headline
    ]
    return lines
