"""Under a shared goal: the further items to list, so that accepting all of them meets the goal.

A change that gains too little is left alone. But several such changes together may be what keeps
the stock within the budget, or a depot at its target.
"""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from planner.demand.correction import uncorrected
from planner.inputs.dataset import Dataset
from planner.portfolio.networks import Portfolio
from planner.portfolio.policy import unplanned_stock
from planner.workflows.totals import by_depot, totals

SLACK = 0.02
"""The share by which late orders may exceed what a target allows: 95% holds down to 94.9%."""
_ROUNDING = 1e-6


class _Gap(NamedTuple):
    """How far today is from a goal, in money or in orders a year that are in time.

    A gap of up to `slack` is tolerated. `closed_by` has what each item's change takes off it.
    """

    size: float
    slack: float
    closed_by: pd.Series


def needed_for_goal(
    data: Dataset,
    portfolio: Portfolio,
    today: pd.DataFrame,
    proposed: pd.DataFrame,
    chosen: set[str],
) -> set[str]:
    """The `chosen` items, and the fewest others whose change closes the rest of each gap.

    `today` and `proposed` are the evaluations of the two policies on the portfolio.
    """
    gaps = list(_gaps(data, portfolio, today, proposed))
    chosen, count = set(chosen), -1
    while count != len(chosen):  # an item that helps one depot may take from another
        count = len(chosen)
        for size, slack, closed_by in gaps:
            is_chosen = closed_by.index.isin(chosen)
            left = size - closed_by[is_chosen].sum()
            if left > slack + _ROUNDING:
                helpful = closed_by[~is_chosen & (closed_by > 0)].sort_index()
                helpful = helpful.sort_values(ascending=False, kind="stable")
                chosen.update(helpful.index[left - (helpful.cumsum() - helpful) > _ROUNDING])
    return chosen


def lowest_service(target: float) -> float:
    """The least service that still counts as meeting an overall target."""
    return target - SLACK * (1 - target)


def _gaps(
    data: Dataset, portfolio: Portfolio, today: pd.DataFrame, proposed: pd.DataFrame
) -> Iterator[_Gap]:
    goal, correction = portfolio.goal, portfolio.forecast.correction
    if goal.budget is not None:
        now, then = (totals(one, "item")["stock_value"].fillna(0) for one in (today, proposed))
        kept = unplanned_stock(data, proposed["item"][proposed["max_stock"].notna()]).sum()
        yield _Gap(now.sum() + kept - goal.budget, 0.0, now - then)
    elif goal.is_by_depot:
        targets = dict(zip(data.depots["depot"], goal.depot_targets(data.depots), strict=True))
        before, after = by_depot(portfolio, today), by_depot(portfolio, proposed)
        rows = after.groupby("location").indices
        for depot, target in targets.items():
            if depot in rows:
                yield _service_gap(
                    uncorrected(target, correction),
                    before.iloc[rows[depot]],
                    after.iloc[rows[depot]],
                )
    else:
        yield _service_gap(uncorrected(goal.target, correction), today, proposed)


def _service_gap(target: float, today: pd.DataFrame, proposed: pd.DataFrame) -> _Gap:
    """The gap to a target for the model's service. It is no wider than the proposal can close."""
    now, then = totals(today, "item"), totals(proposed, "item")
    orders, gained = then["orders"].sum(), then["orders_in_time"] - now["orders_in_time"]
    size = min(target * orders - now["orders_in_time"].sum(), gained.sum())
    return _Gap(size, (target - lowest_service(target)) * orders, gained)
