"""The plan that meets the goal of the settings."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.allocation.solve import Allocation, Curve, meet_targets
from planner.inputs.dataset import Dataset
from planner.inputs.names import listing
from planner.models.exact.arrays import Floats
from planner.network import Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.first_orders import with_own_rows, with_stocked_quantities
from planner.portfolio.goal import Goal
from planner.problems import PlannerError, Problem
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal.appraisal import Appraisal
from planner.workflows.plan.goal.figures import goal_figures
from planner.workflows.plan.goal.requests import is_waiting

ROOM = 1.3
"""A depot gets a row for its first orders if the survey stocks it at this many times the worth."""
NEAR = 0.1
"""The choices are worked out again, up to twice, if the worth ends this share from their centre."""
_REMEDY = (
    "fixed reorder points, parts that are phased out or not to be stocked, and parts with no price"
)


class GoalPlan(NamedTuple):
    """The portfolio with the rows that the plan needs, and a result for each of its networks.

    `worth` is the stock value that one more order in time a year is worth, by location.
    """

    portfolio: Portfolio
    policies: list[Policy | Failure]
    worth: dict[str, float]
    figures: list[Figure]
    problems: list[Problem]


class _Attempt(NamedTuple):
    appraisal: Appraisal
    allocation: Allocation


def survey_of(data: Dataset, portfolio: Portfolio, runner: Runner) -> Appraisal:
    return Appraisal(portfolio, pd.Index(data.depots["depot"]), runner)


def meet_goal(
    data: Dataset, portfolio: Portfolio, runner: Runner = Runner(), survey: Appraisal | None = None
) -> GoalPlan:
    """Plan the whole portfolio. Raises PlannerError, which says what is possible, if none will do.

    A coarse survey finds the worth of an order, and which places to stock. The choices are then
    worked out exactly round that worth.
    """
    goal, survey = portfolio.goal, survey or survey_of(data, portfolio, runner)
    if survey.is_empty:
        _check_budget(portfolio, survey.settled.stock_value)
        return GoalPlan(portfolio, survey.policies(None), {}, [], [])
    rough = _allocate(data, survey)
    if not rough.met and goal.budget is None:
        raise _out_of_reach(data, _Attempt(survey, rough))
    attempt, bound = _refined(data, _opened(survey, rough), rough.worth, runner)
    if not attempt.allocation.met and goal.budget is None:
        # The survey is a little off for places that it stocks anew. Now all of them may be.
        opened = _opened(survey, rough._replace(selection=survey.catalogue.fullest()))
        attempt, bound = _refined(data, opened, rough.worth, runner)
    appraisal, (selection, worth, met) = attempt
    sums = appraisal.totals(selection)
    if not met:
        _check_budget(portfolio, sums.stock_value)
        raise _out_of_reach(data, attempt)
    mean_worth = float(worth @ appraisal.orders / appraisal.orders.sum())
    names = dict.fromkeys(appraisal.portfolio.locations["location"].unique(), mean_worth)
    return GoalPlan(
        appraisal.portfolio,
        appraisal.policies(selection),
        names | dict(zip(appraisal.depots, worth.tolist(), strict=True)),
        goal_figures(goal, sums, mean_worth, bound),
        _unspent(data, sums.stock_value, sums.service),
    )


def _targets(data: Dataset) -> Floats:
    return Goal.of(data.settings).depot_targets(data.depots)


def _allocate(data: Dataset, appraisal: Appraisal, guess: Floats | None = None) -> Allocation:
    """The best selection for the goal, with a worth for each depot."""
    goal = appraisal.portfolio.goal
    needs = _targets(data) * appraisal.orders * (1 + 1e-12) - appraisal.settled_in_time
    if goal.is_by_depot and np.count_nonzero(appraisal.orders) > 1:
        return meet_targets(appraisal.catalogue, needs, guess)
    curve = Curve(appraisal.catalogue, 0.0 if guess is None else guess[0])
    if goal.budget is not None:
        found = curve.within(goal.budget - appraisal.settled.stock_value)
    else:
        found = curve.serving(needs.sum())
    return found._replace(worth=found.worth.repeat(len(needs)))


def _opened(survey: Appraisal, rough: Allocation) -> Portfolio:
    """The portfolio with a row, and the real order quantity, wherever stock may pay."""
    portfolio, catalogue = survey.portfolio, survey.catalogue
    members, places = survey.stocked(rough.selection)
    if waiting := sorted(places.intersection(np.flatnonzero(is_waiting(portfolio.locations)))):
        portfolio = with_stocked_quantities(portfolio, waiting)
    if len(portfolio.first_orders):
        members |= survey.stocked(
            catalogue.select(ROOM * rough.worth[catalogue.shelves.zone])
        ).members
    return with_own_rows(portfolio, portfolio.first_orders.iloc[sorted(members)])


def _refined(
    data: Dataset, portfolio: Portfolio, worth: Floats, runner: Runner
) -> tuple[_Attempt, float]:
    """The allocation among exact choices, and a lower bound on the value of its service."""
    depots, bounds = pd.Index(data.depots["depot"]), []
    for _ in range(3):
        appraisal = Appraisal(portfolio, depots, runner, worth)
        allocation = _allocate(data, appraisal, worth)
        bounds.append(appraisal.lower_bound())
        moved = np.abs(allocation.worth - worth) @ appraisal.orders
        if not allocation.met or moved <= NEAR * worth @ appraisal.orders:
            break
        worth = allocation.worth
    if portfolio.goal.budget is not None:
        in_time = appraisal.in_time(allocation.selection)
    else:
        in_time = _targets(data) * appraisal.orders
    return _Attempt(appraisal, allocation), max(bound.at(in_time) for bound in bounds)


def _check_budget(portfolio: Portfolio, least: float) -> None:
    if (budget := portfolio.goal.budget) is not None and least > budget:
        raise PlannerError(
            f"The Stock budget of {budget:,.0f} is too low. The least possible "
            f"stock value is {math.ceil(least):,}, for the targets of single parts, Least service, "
            "Min stock, fixed reorder points and order quantities. Raise Stock budget on Settings "
            "to at least that, or lower some of these.",
            portfolio.problems,
        )


def _out_of_reach(data: Dataset, attempt: _Attempt) -> PlannerError:
    appraisal, targets = attempt.appraisal, _targets(data)
    orders, in_time = appraisal.orders, appraisal.in_time(attempt.allocation.selection)
    if appraisal.portfolio.goal.is_by_depot:
        short = np.flatnonzero(in_time < targets * orders * (1 + 1e-12)).tolist()
        cases = [
            f"{appraisal.depots[at]} can reach at most {_rounded_down(in_time[at] / orders[at])}, "
            f"not {targets[at] * 100:.6g}%"
            for at in short
        ]
        said, where = f"A depot's Overall target is out of reach: {listing(cases)}.", "Depots"
    else:
        said = (
            f"The Overall target of {targets[0] * 100:.6g}% is out of reach: at most "
            f"{_rounded_down(in_time.sum() / orders.sum())} of all orders can be in time."
        )
        where = "Settings"
    remedy = (
        f"What holds it back are {_REMEDY}. Lower Overall target on {where}, or free some of these."
    )
    return PlannerError(f"{said} {remedy}", appraisal.portfolio.problems)


def _rounded_down(share: float) -> str:
    return f"{max(math.floor(share * 1e4 - 1e-3), 0) / 100:.2f}%"


def _unspent(data: Dataset, value: float, service: float) -> list[Problem]:
    budget = Goal.of(data.settings).budget
    if budget is None or value >= 0.99 * budget:
        return []
    message = (
        f"the proposal uses {value:,.0f} of the Stock budget of {budget:,.0f}, for a service of "
        f"{service:.2%}. No further step that serves more orders fits in the rest"
    )
    return [Problem("note", message, data.sheet_name("Settings"))]
