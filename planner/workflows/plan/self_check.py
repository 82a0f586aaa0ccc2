"""The self-check: make a plan on the earlier history, and replay the last year's orders against it.

It tests the forecast. So the trial plan has the same goal for everyone, and none of the user's
targets, limits or what-ifs. Its result goes with the `Forecast`, and `totals` applies it.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from planner.allocation.solve import Curve
from planner.demand.correction import TARGET, SelfCheck
from planner.demand.forecast import Forecast
from planner.demand.history import History
from planner.demand.window import read_history
from planner.inputs.dataset import Dataset
from planner.inputs.log import Log
from planner.network import DAYS_A_YEAR
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.goal import OVERALL
from planner.problems import PlannerError
from planner.settings import Settings
from planner.workflows.plan.goal.meet import coarse_pass
from planner.workflows.replay.run import replay_stages, replayed_portfolio
from planner.workflows.replay.stages import Stage, known_before, rules_with_stock

FEWEST_LINES, FEWEST_ITEMS = 300, 10
"""With fewer lines to replay, or lines of fewer items, the result would be mostly chance."""
MOST_PAIRS = 2500
"""The items are sampled down to about this many item-depot pairs with orders, to save time."""
_NOT_IN_TRIAL = (
    *("goal", "overall_target", "stock_budget", "least_service"),
    *("fill_rate_target", "wait_time_target", "simulation_seed", "simulation_years"),
    *("demand_scale", "supplier_lead_time_scale", "depot_lead_time_scale"),
    *("supplier_delay", "what_if_supplier", "what_if_class"),
)
_CLEARED = (
    *("target", "min_stock", "fixed_reorder_point", "current_reorder_point"),
    *("on_hand", "on_order", "fill_rate_target", "wait_time_target", "overall_target"),
)
_REMEMBERED = 16
_results: dict[bytes, SelfCheck | None] = {}
"""The last results, by a digest of the trial's input: buttons and what-ifs repeat the same one."""


def checked_portfolio(
    data: Dataset,
    items: Sequence[str] | None = None,
    forecast: Forecast | None = None,
    runner: Runner = Runner(),
) -> Portfolio:
    """`build_portfolio`, with the self-check. That is the same whichever `items` are planned."""
    portfolio, settings = build_portfolio(data, items, forecast), data.settings
    if portfolio.forecast.self_check or not (settings.self_check and settings.is_pooled):
        return portfolio
    check = self_check(data, portfolio.forecast.history, runner)
    forecast = replace(portfolio.forecast, self_check=check)
    locations = portfolio.locations.assign(correction=forecast.correction)
    return replace(portfolio, forecast=forecast, locations=locations)


def self_check(data: Dataset, history: History, runner: Runner = Runner()) -> SelfCheck | None:
    """The result for the `history` of `data`, or None if that is too thin to try a plan on."""
    start, end = trial_period(history.start, history.end)
    dates = history.orders["date"]
    before, within = dates < pd.Timestamp(start), dates <= pd.Timestamp(end)
    if not before.any() or (within & ~before).sum() < FEWEST_LINES:
        return None
    items = _sample(data.items, history.orders[within])
    trial = _trial_input(known_before(data, history.start, end + timedelta(1), end), items)
    key = _digest(trial)
    if key not in _results:
        if len(_results) >= _REMEMBERED:
            _results.clear()
        _results[key] = _tried(trial, start, replace(runner, progress=None))
    check = _results[key]
    return check and check._replace(is_sample=len(items) < int(_is_active(data.items).sum()))


def trial_period(first: date, last: date) -> tuple[date, date]:
    """The first and last day to replay, in a history from `first` to `last`.

    It is the last third of the history, and a year at most. So that the correction stays the same
    from month to month, it ends with a half-year: with a quarter if the history is under two years
    long, and with a month if under one.

    >>> [str(day) for day in trial_period(date(2020, 1, 1), date(2025, 11, 30))]
    ['2024-07-01', '2025-06-30']
    """
    after = last + timedelta(1)
    years = (after - first).days / DAYS_A_YEAR
    step = 6 if years >= 2 else 3 if years >= 1 else 1
    after = date(after.year, (after.month - 1) // step * step + 1, 1)
    days = min((after - first).days // 3, int(DAYS_A_YEAR))
    return after - timedelta(days), after - timedelta(1)


def _is_active(items: pd.DataFrame) -> pd.Series:
    return (items["status"] != "obsolete") & (items["replaced_by"] == "")


def _sample(items: pd.DataFrame, orders: pd.DataFrame) -> pd.Series:
    """The codes of the items to try. A hash of the code decides, so the sample stays the same."""
    codes = items["item"][_is_active(items)]
    share = MOST_PAIRS / orders["pair"].nunique()
    draws = np.array([int.from_bytes(hashlib.sha256(code.encode()).digest()[:4]) for code in codes])
    return codes[draws % 1000 < 1000 * share]


def _trial_input(data: Dataset, codes: pd.Series) -> Dataset:
    """The input for these items, in which every part has a price and is free to be stocked."""

    def freed(table: pd.DataFrame) -> pd.DataFrame:
        if "item" in table:
            table = table[table["item"].isin(codes)].reset_index(drop=True)
        return table.assign(**dict.fromkeys(table.columns.intersection(_CLEARED), np.nan))

    items = freed(data.items)
    prices = items["price"].where(items["price"] > 0)
    usual = {name: getattr(Settings(), name) for name in _NOT_IN_TRIAL}
    settings = replace(replace(data.settings, **usual), goal=OVERALL, overall_target=TARGET)
    return replace(
        data,
        settings=settings,
        items=items.assign(price=prices.fillna(prices.median()).fillna(1.0), status="active"),
        depots=freed(data.depots),
        stocking=freed(data.stocking),
        classes=freed(data.classes),
        demand=freed(data.demand),
        receipts=freed(data.receipts),
        problems=(),
    )


def _digest(trial: Dataset) -> bytes:
    """A hash of all that the trial reads: the settings and the tables."""
    digest = hashlib.sha256(repr((trial.settings, trial.period_days)).encode())
    for table in vars(trial).values():
        if isinstance(table, pd.DataFrame):
            texts = {name: table[name].map(repr) for name in table if table[name].dtype == object}
            rows = pd.util.hash_pandas_object(table.assign(**texts), index=False)
            digest.update(repr(table.shape).encode() + rows.to_numpy().tobytes())
    return digest.digest()


def _tried(trial: Dataset, start: date, runner: Runner) -> SelfCheck | None:
    """Plan on the history before `start`, and replay the rest. The coarse pass is close enough."""
    try:
        history = read_history(trial, Log())
        earlier = known_before(trial, history.start, start, history.end + timedelta(1))
        space = coarse_pass(earlier, build_portfolio(earlier), runner)
    except PlannerError:  # nothing could be planned that early, so there is nothing to learn
        return None
    later = history.orders[history.orders["date"] >= pd.Timestamp(start)]
    if space.is_empty or len(later) < FEWEST_LINES or later["item"].nunique() < FEWEST_ITEMS:
        return None
    selection = Curve(space.candidates, quick=True).serving(TARGET * space.orders.sum()).selection
    rules = rules_with_stock(space.portfolio, space.max_stocks(selection))
    # A depot that never gets an order changes nothing in a replay, whatever it holds.
    portfolio = replayed_portfolio(earlier, history, [], later["item"].unique().tolist())
    lines = replay_stages(portfolio, [Stage(start, rules)], history, runner, "Self-check").lines
    if len(lines) < FEWEST_LINES:
        return None
    promised, achieved = space.totals(selection).service, float(lines["on_time"].mean())
    return SelfCheck(start, history.end, len(lines), promised, achieved)
