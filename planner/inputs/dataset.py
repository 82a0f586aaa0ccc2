"""The input after cleaning: what every workflow starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from planner.inputs.table import Layout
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
    The history of a replaced item stands under its last successor, which `replaced_by` names.
    `layouts` says where each sheet's columns are, by the sheet's name in the schema. `span` is the
    first and last day that Demand covers, lines that were left out included.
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
    layouts: Mapping[str, Layout] = field(default_factory=dict)
    span: tuple[date, date] | None = None

    def sheet_name(self, sheet: str) -> str:
        """What the input calls the sheet that has this name in the schema."""
        return self.layouts[sheet].sheet if sheet in self.layouts else sheet

    def place(self, sheet: str, field: str, row: int) -> tuple[str, str]:
        """The sheet and cell of a field in a row, for a `Problem`."""
        layout = self.layouts.get(sheet)
        return (layout.sheet, layout.cell(field, row)) if layout else (sheet, "")
