"""The input after cleaning: what every workflow starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from planner.inputs.lines import Lines
from planner.inputs.readings import CodeList, ColumnReading
from planner.inputs.schema import OPEN_ORDERS, PLANNED_DEMAND, InputSheet
from planner.inputs.table import Layout
from planner.inputs.tally import Step
from planner.problems import Problem
from planner.settings import Settings

_CLASSES = {
    "item_class": "str",
    "target": float,
    "wait_time": object,
    "min_stock": float,
    "row": int,
}
_GAPS = {"item": "str", "depot": "str", "start": "datetime64[s]", "end": "datetime64[s]"}
_TYPES = {"code": "str", "text": "str", "date": "datetime64[s]"}


def _empty(types: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            name: pd.array([], kind) if kind == "str" else np.empty(0, kind)
            for name, kind in types.items()
        }
    )


def no_rows(sheet: InputSheet) -> pd.DataFrame:
    """The table for an empty sheet whose columns all go into the Dataset as they are."""
    return _empty({one.field: _TYPES.get(one.kind, float) for one in sheet.columns} | {"row": int})


def empty_gaps() -> pd.DataFrame:
    return _empty(_GAPS)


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
              extra_lead_time, replaced_by, status, item_class, target, unit, supplier,
              order_interval (days), last_buy_by, needed_until, row, and the columns of a location
    depots:   depot, lead_time, fill_rate_target, wait_time (Wait or None), wait_time_target,
              overall_target, order_interval (days), like (a depot, or ""), size, row
    stocking: item, depot, order_quantity, measure, target, wait_time, lead_time, orders_a_year,
              order_sizes, row, and the columns of a location
    demand:   date, item, depot, quantity (whole, in the item's unit; negative for a return), in
              order of date, without the lines that Exclusions leaves out
    receipts: item, order_date, receipt_date
    open_orders:    item, depot (`settings.dc_name` for the DC), quantity, due_date, document, row
    planned_demand: item, depot (named as in `demand`), date, quantity, comment, row
    classes:  item_class, target, wait_time (Wait or None), min_stock, row
    gaps:     item, depot ("" for any), start, end: days that Exclusions leaves out, both included

    The columns of a location are current_reorder_point, current_order_quantity (from Current max),
    fixed_reorder_point, minimum_order, order_multiple, min_stock, on_hand, on_order (the sum of
    `open_orders`, if there are any) and reserved. A column that is added to the schema appears
    here under its field. A blank text is "", and a blank date is NaT.

    `row` is the row's number on its sheet, or 0 for a row of `stocking` that only Open orders or an
    item master gives. Items in `skipped` have errors, and are in no table.
    The history of a replaced item stands under its last successor, which `replaced_by` names.
    `layouts` says where each sheet's columns are, by the sheet's name in the schema. `span` is the
    first and last day that Demand covers, without stray dates. `period_days` is the
    time that a line stands for: 1 for order lines, 7 for weekly totals, about 30 for monthly ones.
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
    classes: pd.DataFrame = field(default_factory=lambda: _empty(_CLASSES))
    gaps: pd.DataFrame = field(default_factory=empty_gaps)
    period_days: float = 1.0
    plan_days: int = 31
    """The days until the next plan. Only a backtest changes it."""
    files: tuple[Path, ...] = ()
    """The workbook or folder and the demand file that were read, which no save may replace."""
    lines: Lines | None = None
    """The lines of `demand` with their cells, to point at in a message."""
    tally: tuple[Step, ...] = ()
    """The lines and units that were read, and what each step took away on the way to `demand`."""
    columns: tuple[ColumnReading, ...] = ()
    """How each filled column of the input was read."""
    code_lists: tuple[CodeList, ...] = ()
    """The depots in Demand, if Depots is empty although Demand names several."""
    open_orders: pd.DataFrame = field(default_factory=lambda: no_rows(OPEN_ORDERS))
    planned_demand: pd.DataFrame = field(default_factory=lambda: no_rows(PLANNED_DEMAND))
    skipped_items: pd.DataFrame | None = None
    skipped_stocking: pd.DataFrame | None = None
    """The rows of the items in `skipped`, as far as they could be read."""

    def sheet_name(self, sheet: str) -> str:
        """What the input calls the sheet that has this name in the schema."""
        return self.layouts[sheet].sheet if sheet in self.layouts else sheet

    def place(self, sheet: str, field: str, row: int) -> tuple[str, str]:
        """The sheet and cell of a field in a row, for a `Problem`."""
        layout = self.layouts.get(sheet)
        return (layout.sheet, layout.cell(field, row)) if layout else (sheet, "")
