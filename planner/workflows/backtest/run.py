"""Backtest: plan on the history before a day, and replay the real orders from that day on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd

from planner.demand.history import History
from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.portfolio.today import has_todays_values, todays_policies
from planner.problems import PlannerError, Problem
from planner.sheets.problems import problems_sheet
from planner.sheets.report import Report
from planner.workflows.backtest import sheet as sheets
from planner.workflows.backtest.groups import Replayed
from planner.workflows.backtest.misses import misses_sheet
from planner.workflows.backtest.replay import replay_policies
from planner.workflows.plan.solve import Plan, solve
from planner.workflows.service import with_exact_service

REPLAYED_SHARE = 1 / 3
"""Of the history, when no split is given."""


@dataclass(frozen=True, eq=False)
class _Current:
    replayed: Replayed | None = None
    problems: tuple[Problem, ...] = ()


def backtest(
    data: Dataset, *, items: Sequence[str] | None = None, runner: Runner = Runner()
) -> Report:
    """Promised against achieved service from the setting `Backtest split` to `History end`."""
    history = read_history(data, Log())
    split = _split(data, history)
    plan = solve(build_portfolio(_earlier(data, history, split), items), runner)
    planned = replay_policies(plan.portfolio, plan.policies, history, runner, "Replaying")
    if planned.lines.empty:
        raise PlannerError(
            f"There are no orders to replay from {split} to {history.end}. Choose an earlier "
            "Backtest split, or other items.",
            plan.problems,
        )
    current = _current(data, plan, history, runner)
    problems = (*plan.problems, *planned.problems, *current.problems)
    settings = replace(
        data.settings, history_start=history.start, history_end=history.end, backtest_split=split
    )
    totals, details, headline = sheets.describe(planned, current.replayed, settings)
    return Report(
        (totals, misses_sheet(planned), details, problems_sheet(problems)), problems, headline
    )


def _split(data: Dataset, history: History) -> date:
    start, end, orders = history.start, history.end, history.orders
    split = data.settings.backtest_split
    split = split or end - timedelta(max(round(REPLAYED_SHARE * history.days), 1) - 1)
    if orders.empty or orders["date"].iat[0] == orders["date"].iat[-1]:
        message = "A backtest needs orders on at least two different days in Demand."
        raise PlannerError(message, data.problems)
    first, last = orders["date"].iat[0].date(), orders["date"].iat[-1].date()
    if not first < split <= last:
        raise PlannerError(
            f"Backtest split is {split}, which leaves no orders to "
            f"{'plan on' if split <= first else 'replay'} in the history of {start} to {end}. "
            f"Set it to a day from {first + timedelta(1)} to {last}.",
            data.problems,
        )
    return split


def _earlier(data: Dataset, history: History, split: date) -> Dataset:
    """The input as it stood on the eve of the split.

    Pairs whose orders all come later get an empty Stocking row. That gives them a lead time and an
    allowed wait to be judged by, but no demand, so it changes nothing in the plan.
    """
    eve, day = split - timedelta(1), pd.Timestamp(split)
    unlisted = history.pairs.loc[history.pairs["stocking"] < 0, ["item", "depot"]]
    return replace(
        data,
        settings=replace(data.settings, history_start=history.start, history_end=eve),
        demand=data.demand[data.demand["date"] < day],
        receipts=data.receipts[data.receipts["receipt_date"] < day],
        stocking=pd.concat([data.stocking, unlisted.assign(measure="", row=0)], ignore_index=True),
    )


def _current(data: Dataset, plan: Plan, history: History, runner: Runner) -> _Current:
    if not has_todays_values(plan.portfolio):
        return _Current()
    portfolio, policies, problems = todays_policies(plan.portfolio, data)
    policies = with_exact_service(portfolio.networks, policies, runner)
    policies = [policy and own for policy, own in zip(plan.policies, policies, strict=True)]
    replayed = replay_policies(portfolio, policies, history, runner, "Replaying current points")
    return _Current(replayed, (*problems, *replayed.problems))
