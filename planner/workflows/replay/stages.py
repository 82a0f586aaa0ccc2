"""The plans of a backtest, each made from what was known on the eve of its first day."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import count, takewhile
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.network import NO_STOCK
from planner.portfolio.networks import FIRST_ORDERS, KEY, Portfolio
from planner.portfolio.policy import is_covered

_UNSOLD = "No order yet: not stocked."


class Stage(NamedTuple):
    """The reorder points that hold from the day `start` until the next stage.

    `rules` has a row for each item and location: reorder_point, order_quantity, note, target,
    allowed_wait, and for a depot the orders_a_year that are expected and the service promised.
    Those orders are the year's mean, which the season_factor turns into that of the stage.
    """

    start: date
    rules: pd.DataFrame


def planning_days(split: date, end: date, months: int) -> list[date]:
    """The split, then every so many months unless that is 0, and last the day after `end`."""
    later = ((pd.Timestamp(split) + pd.DateOffset(months=n * months)).date() for n in count(1))
    return [split, *takewhile(lambda day: split < day <= end, later), end + timedelta(1)]


def known_before(data: Dataset, start: date, day: date, until: date) -> Dataset:
    """The input with its history from `start` to the eve of `day`, for a plan to last `until`."""
    return replace(
        data,
        plan_days=(until - day).days,
        settings=replace(data.settings, history_start=start, history_end=day - timedelta(1)),
        demand=data.demand[data.demand["date"] < pd.Timestamp(day)],
        receipts=data.receipts[data.receipts["receipt_date"] < pd.Timestamp(day)],
    )


def rules_of(portfolio: Portfolio, policy: pd.DataFrame) -> pd.DataFrame:
    """`Stage.rules`. Depots that the portfolio pools as "first orders" each get a row."""
    locations, first = portfolio.locations, portfolio.first_orders
    rules = locations[[*KEY, "note", "season_factor", "correction"]].assign(
        reorder_point=policy["reorder_point"].where(is_covered(locations, policy)),
        order_quantity=policy["order_quantity"],
        target=policy.get("model_target", locations["share"]),
        allowed_wait=policy.get("model_wait", locations["wait"].mask(locations["is_dc"])),
        promised=policy["service"],
        orders_a_year=locations["orders_a_year"].where(~locations["is_dc"], 0.0),
    )
    rules["target"] = rules["target"].where(locations["has_target"])
    unsold = rules.loc[first["place"]].assign(
        location=first["depot"].array,
        orders_a_year=first["orders_a_year"].array,
        allowed_wait=first["wait"].array,
        note=_UNSOLD,
    )
    rules = pd.concat([rules[locations["role"] != FIRST_ORDERS], unsold], ignore_index=True)
    return rules.dropna(subset="reorder_point")


def rules_with_stock(portfolio: Portfolio, stocks: pd.DataFrame) -> pd.DataFrame:
    """`Stage.rules` with no promise, from the item, location and max_stock in `stocks`."""
    empty = {"reorder_point": float(NO_STOCK), "service": float("nan")}
    rules = rules_of(portfolio, portfolio.locations[["order_quantity"]].assign(**empty))
    rules = rules[rules["item"].isin(stocks["item"].unique())].merge(stocks, "left", KEY)
    points = rules.pop("max_stock") - rules["order_quantity"]
    return rules.assign(reorder_point=points.fillna(NO_STOCK))


def unstocked(portfolio: Portfolio) -> pd.DataFrame:
    """The rules of the portfolio's locations where a stage has none: no stock, and no promise."""
    return portfolio.locations[KEY].assign(
        reorder_point=float(NO_STOCK),
        order_quantity=1,
        allowed_wait=portfolio.locations["wait"],
        note=_UNSOLD,
    )
