"""The input after cleaning: what every workflow starts from."""

from dataclasses import dataclass

import pandas as pd

from planner.problems import Problem
from planner.settings import Settings


@dataclass(frozen=True, eq=False)
class Scenario:
    """A what-if: its name, and the settings with its changes made."""

    name: str
    settings: Settings


@dataclass(frozen=True, eq=False)
class Dataset:
    """Clean tables. Codes are `str`, spelled as on Items and Depots; a blank number is NaN.

    Nothing here depends on the planning settings or on the history's dates, so
    `dataclasses.replace(data, settings=...)` makes a what-if or an earlier history.

    items:    item, description, price, lead_time, order_quantity, actual_lead_time, lead_time_sd,
              current_reorder_point, fixed_reorder_point, on_hand, replaced_by, row
    depots:   depot, lead_time, fill_rate_target, wait_time (Wait or None), wait_time_target, row
    stocking: item, depot, order_quantity, measure, target, wait_time, lead_time,
              current_reorder_point, fixed_reorder_point, on_hand, orders_a_year, order_sizes, row
    demand:   date, item, depot, quantity (whole; negative for a return), in order of date
    receipts: item, order_date, receipt_date

    `row` is the row's number on its sheet. Items in `skipped` have errors, and are in no table.
    """

    settings: Settings
    items: pd.DataFrame
    depots: pd.DataFrame
    stocking: pd.DataFrame
    demand: pd.DataFrame
    receipts: pd.DataFrame
    scenarios: tuple[Scenario, ...] = ()
    problems: tuple[Problem, ...] = ()
    skipped: frozenset[str] = frozenset()
