"""The plan that meets the goal of the settings."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.allocation.candidates import Selection
from planner.allocation.solve import Allocation, Curve, meet_targets
from planner.demand.correction import corrected, uncorrected
from planner.inputs.dataset import Dataset
from planner.inputs.names import listing
from planner.models.exact.arrays import Floats
from planner.network import Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.first_orders import with_own_rows, with_stocked_quantities
from planner.portfolio.goal import Goal
from planner.portfolio.policy import unplanned_stock
from planner.problems import PlannerError, Problem
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal.figures import goal_figures
from planner.workflows.plan.goal.requests import has_provisional_quantity
from planner.workflows.plan.goal.search_space import SearchSpace
from planner.workflows.plan.goal.warnings import largest

ROOM = 1.3
"""A depot gets a row of its own if the coarse pass stocks it at this times the shadow price."""
NEAR = 0.1
"""The choices are worked out again, up to twice, if the shadow price moves by this share."""
MOST_KEPT = 5_000_000
"""A coarse pass with up to so many candidates stays in memory, to draw the curve from."""


class GoalPlan(NamedTuple):
    """The portfolio with the rows that the plan needs, and a result for each of its networks.

    `shadow_price` is the stock value that serves one more order a year in time, by location.
    `correction_cost` is the part of the stock value that is due to the self-check.
    """

    portfolio: Portfolio
    policies: list[Policy | Failure]
    shadow_price: dict[str, float]
    figures: list[Figure]
    problems: list[Problem]
    correction_cost: float = 0.0
    coarse: SearchSpace | None = None


class _Attempt(NamedTuple):
    space: SearchSpace
    allocation: Allocation


def coarse_pass(data: Dataset, portfolio: Portfolio, runner: Runner) -> SearchSpace:
    return SearchSpace(portfolio, pd.Index(data.depots["depot"]), runner)


def meet_goal(data: Dataset, coarse: SearchSpace, runner: Runner = Runner()) -> GoalPlan:
    """Plan the whole portfolio. Raises PlannerError, which says what is possible, if none will do.

    Its `coarse` pass gives the shadow price, and which locations to stock. The choices are then
    worked out exactly near that price.
    """
    portfolio, goal = coarse.portfolio, coarse.portfolio.goal
    if coarse.is_empty:
        _check_budget(data, coarse, None)
        return GoalPlan(portfolio, coarse.policies(None), {}, [], [])
    rough = allocate(data, coarse)
    if not rough.met and goal.budget is None:
        raise _out_of_reach(data, _Attempt(coarse, rough))
    opened, due = _opened(coarse, rough), _share_due_to_correction(data, coarse, rough)
    kept = coarse if len(coarse.candidates.units) <= MOST_KEPT else None
    del coarse  # its candidates take as much memory as the refined ones
    attempt, bound = _refined(data, opened, rough.shadow_price, runner)
    if not attempt.allocation.met and goal.budget is None:
        # The coarse pass is a little off for locations that it stocks anew. Now allow them all.
        coarse = coarse_pass(data, portfolio, runner)
        opened = _opened(coarse, rough._replace(selection=coarse.candidates.fullest()))
        attempt, bound = _refined(data, opened, rough.shadow_price, runner)
    space, (selection, shadow_price, met) = attempt
    sums = space.totals(selection)
    if not met:
        _check_budget(data, space, selection)
        raise _out_of_reach(data, attempt)
    mean_shadow_price = float(shadow_price @ space.orders / space.orders.sum())
    names = dict.fromkeys(space.portfolio.locations["location"].unique(), mean_shadow_price)
    unplanned = unplanned_stock(data, space.planned).sum()
    return GoalPlan(
        space.portfolio,
        space.policies(selection),
        names | dict(zip(space.depots, shadow_price.tolist(), strict=True)),
        goal_figures(goal, sums, mean_shadow_price, bound, unplanned),
        _budget_problems(data, space, sums.stock_value, sums.service),
        sums.stock_value * due,
        coarse=kept,
    )


def _targets(data: Dataset) -> Floats:
    return Goal.of(data.settings).depot_targets(data.depots)


def _model_targets(data: Dataset, portfolio: Portfolio) -> Floats:
    """What the model must reach at each depot, for the targets to hold after the correction."""
    return uncorrected(_targets(data), portfolio.forecast.correction)


def _share_due_to_correction(data: Dataset, coarse: SearchSpace, rough: Allocation) -> float:
    """The share of the stock value that the targets would not need without the self-check."""
    if coarse.portfolio.goal.budget is not None or not coarse.portfolio.forecast.correction:
        return 0.0
    plain = allocate(data, coarse, targets=_targets(data))
    without, whole = (coarse.totals(one.selection).stock_value for one in (plain, rough))
    return max(1 - without / whole, 0.0) if whole else 0.0


def allocate(
    data: Dataset, space: SearchSpace, guess: Floats | None = None, targets: Floats | None = None
) -> Allocation:
    """The best selection for the goal, with a shadow price for each depot."""
    goal = space.portfolio.goal
    targets = _model_targets(data, space.portfolio) if targets is None else targets
    needs = targets * space.orders * (1 + 1e-12) - space.constant_in_time
    if goal.is_by_depot and np.count_nonzero(space.orders) > 1:
        return meet_targets(space.candidates, needs, guess)
    curve = Curve(space.candidates, 0.0 if guess is None else guess[0])
    if goal.budget is not None:
        kept = unplanned_stock(data, space.planned).sum()
        found = curve.within(goal.budget - kept - space.constant.stock_value)
    else:
        found = curve.serving(needs.sum())
    return found._replace(shadow_price=found.shadow_price.repeat(len(needs)))


def _opened(coarse: SearchSpace, rough: Allocation) -> Portfolio:
    """The portfolio with a row, and the real order quantity, wherever stock may pay."""
    portfolio, candidates = coarse.portfolio, coarse.candidates
    members, places = coarse.stocked(rough.selection)
    if provisional := sorted(
        places.intersection(np.flatnonzero(has_provisional_quantity(portfolio.locations)))
    ):
        portfolio = with_stocked_quantities(portfolio, provisional)
    if len(portfolio.first_orders):
        members |= coarse.stocked(
            candidates.select(ROOM * rough.shadow_price[candidates.shelves.group])
        ).members
    return with_own_rows(portfolio, portfolio.first_orders.iloc[sorted(members)])


def _refined(
    data: Dataset, portfolio: Portfolio, shadow_price: Floats, runner: Runner
) -> tuple[_Attempt, float]:
    """The allocation among exact choices, and a lower bound on the value of its service."""
    depots, bounds = pd.Index(data.depots["depot"]), []
    for _ in range(3):
        space = None  # free the last round's candidates before the next are made
        space = SearchSpace(portfolio, depots, runner, shadow_price)
        allocation = allocate(data, space, shadow_price)
        bounds.append(space.lower_bound())
        moved = np.abs(allocation.shadow_price - shadow_price) @ space.orders
        if not allocation.met or moved <= NEAR * shadow_price @ space.orders:
            break
        shadow_price = allocation.shadow_price
    assert space
    if portfolio.goal.budget is not None:
        in_time = space.in_time(allocation.selection)
    else:
        in_time = _model_targets(data, portfolio) * space.orders
    return _Attempt(space, allocation), max(bound.at(in_time) for bound in bounds)


def _check_budget(data: Dataset, space: SearchSpace, cheapest: Selection | None) -> None:
    """Raises PlannerError if even the `cheapest` selection is over the budget."""
    if (budget := space.portfolio.goal.budget) is None:
        return
    kept = unplanned_stock(data, space.planned)
    if (least := space.totals(cheapest).stock_value + kept.sum()) <= budget:
        return
    causes = []
    if len(kept):
        causes.append(f"An error keeps {largest(kept)} at today's levels: see Problems.")
    if (floors := space.by_item(cheapest)["stock_value"]).any():
        causes.append(
            "Targets of single parts, Least service, Min stock, fixed reorder points and order "
            f"quantities need stock of {largest(floors)}."
        )
    raise PlannerError(
        f"The Stock budget of {budget:,.0f} is too low. The least possible stock value is "
        f"{math.ceil(least):,}. {' '.join(causes)} Raise Stock budget on Settings to at least "
        "that, or change some of these.",
        space.portfolio.problems,
    )


def _out_of_reach(data: Dataset, attempt: _Attempt) -> PlannerError:
    space, targets = attempt.space, _targets(data)
    orders, in_time = space.orders, space.in_time(attempt.allocation.selection)
    correction = space.portfolio.forecast.correction
    in_time = orders * corrected(in_time / orders.clip(1e-300), correction)
    if space.portfolio.goal.is_by_depot:
        short = np.flatnonzero(in_time < targets * orders * (1 + 1e-12)).tolist()
        cases = [
            f"{space.depots[at]} can reach at most {_rounded_down(in_time[at] / orders[at])}, "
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
    late = space.by_item(attempt.allocation.selection)["late_orders"].round(1)
    remedy = (
        "What holds it back are fixed reorder points, a Target of 0, the Status phase out, and "
        "parts with no price. "
        + f"The most late orders a year are those of {largest(late)}. " * bool(late.any())
        + f"Lower Overall target on {where}, or free some of these."
    )
    return PlannerError(f"{said} {remedy}", space.portfolio.problems)


def _rounded_down(share: float) -> str:
    return f"{max(math.floor(share * 1e4 - 1e-3), 0) / 100:.2f}%"


def _budget_problems(
    data: Dataset, space: SearchSpace, value: float, service: float
) -> list[Problem]:
    """What else than the proposal's stock `value` the budget goes to, and what is left of it."""
    if (budget := space.portfolio.goal.budget) is None:
        return []
    problems, kept = [], unplanned_stock(data, space.planned)
    if len(kept):
        message = (
            f"{kept.sum():,.0f} of the Stock budget of {budget:,.0f} goes to stock that an error "
            f"keeps at today's levels: {largest(kept)}. Correct the error to have it planned"
        )
        problems.append(Problem("warning", message, data.sheet_name("Settings")))
    if value + kept.sum() < 0.99 * budget:
        message = (
            f"the proposal uses {value:,.0f} of the Stock budget of {budget:,.0f}, for a service "
            f"of {service:.2%}. No further step that serves more orders fits in the rest"
        )
        problems.append(Problem("note", message, data.sheet_name("Settings")))
    return problems
