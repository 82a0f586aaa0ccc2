"""From the lines of all Demand sheets to whole orders and returns, with an account of changes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.cleaning.lines import Lines
from planner.inputs.cleaning.suspicions import warn_of_copies, warn_of_dates, warn_of_giants
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.orders import cancelled, within
from planner.inputs.raw import Mask
from planner.settings import Settings

_MANY_RETURNS = 0.1


def clean_orders(lines: Lines, items: pd.DataFrame, settings: Settings, log: Log) -> pd.DataFrame:
    """`Dataset.demand`, still with the items that have errors elsewhere."""
    warn_of_copies(lines, log)
    warn_of_dates(lines, settings, log)
    lines = _with_successors(_in_whole_units(lines, log), items, log)
    known = lines.only(within(lines.frame, None, settings.history_end))
    counts = within(known.frame, settings.history_start, None)
    returns, paired = known.frame["quantity"].to_numpy() < 0, cancelled(known.frame)
    _note(known, returns & paired & counts, "left out: {} with a return, each with its order", log)
    unmatched = returns & ~paired & counts
    _note(known, unmatched, "left out: {} with a return that matches no earlier order", log)
    if unmatched.sum() > max(_MANY_RETURNS * counts.sum(), 5):
        log.warn(
            f"{unmatched.sum() / counts.sum():.0%} of the lines are returns without an order; "
            "if they are receipts or the real orders, set Demand movement types or Demand sign",
            *known.first(unmatched),
        )
    warn_of_giants(known.only(~returns & ~paired & counts), log)
    demand = lines.frame[["date", "item", "depot", "quantity"]]
    if not demand["date"].is_monotonic_increasing:
        demand = demand.sort_values("date", kind="stable")
    return demand


def _note(lines: Lines, rows: Mask, message: str, log: Log) -> None:
    if rows.any():
        log.note(message.format(counted(int(rows.sum()), "line")), *lines.first(rows))


def _in_whole_units(lines: Lines, log: Log) -> Lines:
    """Part of a unit takes a whole one from the shelf."""
    quantity = lines.frame["quantity"].to_numpy().round(6)
    whole = (np.sign(quantity) * np.ceil(np.abs(quantity))).astype("int64")
    _note(lines, whole != quantity, "rounded up to whole units: {}", log)
    _note(lines, whole == 0, "left out: {} with quantity 0", log)
    return replace(lines, frame=lines.frame.assign(quantity=whole)).only(whole != 0)


def _with_successors(lines: Lines, items: pd.DataFrame, log: Log) -> Lines:
    replaced = items[items["replaced_by"] != ""]
    if replaced.empty:
        return lines
    successors = dict(zip(replaced["item"], replaced["replaced_by"], strict=True))
    for problem in log.problems:
        is_of_demand = problem.severity == "error" and problem.sheet in lines.sheets
        if is_of_demand and (successor := successors.get(problem.item)):
            message = f"{successor} takes over the history of {problem.item}; correct that first"
            log.error(message, problem.sheet, problem.cell, successor)
    codes = lines.frame["item"]
    moved = codes.isin(successors.keys()).to_numpy()
    _note(lines, moved, "moved from replaced items to their successors: {}", log)
    codes = codes.copy()
    codes[moved] = codes[moved].map(successors).to_numpy()
    return replace(lines, frame=lines.frame.assign(item=codes))
