"""From the lines of all Demand sheets to whole orders and returns, with an account of changes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.cleaning.copies import without_repeats
from planner.inputs.cleaning.deliveries import with_deliveries_joined
from planner.inputs.cleaning.demand import DemandSheet
from planner.inputs.cleaning.exclusions import Exclusions
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import counted, item_name, named_items
from planner.inputs.orders import after_returns, within
from planner.inputs.raw import Mask
from planner.inputs.tally import Tally
from planner.settings import Settings

RESIDUE, RESIDUE_SHARE = 0.05, 0.025
"""A quantity that is over a whole number by no more than one of these is rounded down."""
_MUCH_ROUNDING = 0.2
_MANY_RETURNS = 0.1


def clean_orders(
    sheets: Sequence[DemandSheet],
    items: pd.DataFrame,
    exclusions: Exclusions,
    settings: Settings,
    log: Log,
) -> tuple[Lines, Tally]:
    """The lines of `Dataset.demand`, still with the items that have errors elsewhere."""
    tally = Tally()
    for step in (step for sheet in sheets for step in sheet.tally.steps):
        tally.add(step)
    lines = Lines.joined([sheet.lines for sheet in sheets])
    tables = [sheet.table for sheet in sheets]
    lines = with_deliveries_joined(
        without_repeats(lines, tables, tally, log), tables, settings, log
    )
    tally.after("Joined to their order: later deliveries", lines.quantity)
    lines = exclusions.applied_to_lines(_in_whole_units(lines, tally, log), tables)
    tally.after("Listed on Exclusions", lines.quantity)
    exclusions.report()
    lines = _with_successors(lines, items, log)
    _report_returns(lines, settings, log)
    return lines, tally


def _report_returns(lines: Lines, settings: Settings, log: Log) -> None:
    if not (lines.quantity < 0).any():
        return
    known = lines.only(within(lines.frame, None, settings.history_end))
    counts = within(known.frame, settings.history_start, None)
    left, is_whole = after_returns(known.frame)
    returns = (known.quantity < 0) & counts
    _note(known, returns & is_whole, "left out: {} with a return, each with its order", log)
    partial = returns & ~is_whole & (left == 0)
    _note(known, partial, "taken off an earlier order: {} with a return of part of it", log)
    _note(
        known, returns & (left < 0), "left out: {} with a return that matches no earlier order", log
    )
    if (odd := returns & ~is_whole).sum() > max(_MANY_RETURNS * counts.sum(), 5):
        log.warn(
            f"{odd.sum() / counts.sum():.0%} of the lines are returns without an order of their "
            "size; if they are receipts or the real orders, set Demand movement types or "
            "Demand sign",
            *known.first(odd),
        )


def _note(lines: Lines, rows: Mask, message: str, log: Log) -> None:
    if rows.any():
        log.note(message.format(counted(int(rows.sum()), "line")), *lines.first(rows))


def _in_whole_units(lines: Lines, tally: Tally, log: Log) -> Lines:
    """Rounds quantities up, as part of a unit takes a whole one from the shelf.

    A tiny excess, such as 2.001 after a unit conversion, is rounded down. Zeros are left out.
    """
    quantity = lines.quantity.round(6)
    size = np.abs(quantity)
    whole = np.floor(size)
    if (over := size - whole).any():
        item, codes = pd.factorize(lines.frame["item"])
        is_residue = (over <= np.clip(RESIDUE_SHARE * whole, RESIDUE, 0.4) + 1e-9) & (over > 0)
        is_residue &= (whole > 0) | (np.bincount(item, whole > 0) > np.bincount(item) / 2)[item]
        raised = (over > 0) & ~is_residue
        whole += raised
        _note(lines, raised, "rounded up to whole units: {}", log)
        _note(lines, is_residue, "rounded down, as only just over a whole number: {}", log)
        grown = np.bincount(item, whole) > (1 + _MUCH_ROUNDING) * np.bincount(item, size) + 1
        if grown.any():
            log.warn(
                f"rounding up to whole units adds over {_MUCH_ROUNDING:.0%} to the demand of "
                f"{named_items(codes[grown].tolist())}; if parts of a unit are issued, give the "
                "quantities, price and stock in a smaller unit",
                *lines.first(raised & grown[item]),
            )
    lines = lines.with_quantity((np.sign(quantity) * whole).astype("int64"))
    tally.after("Rounded to whole units", lines.quantity)
    _note(lines, whole == 0, "left out: {} with quantity 0", log)
    lines = lines.only(whole != 0)
    tally.after("Quantity 0", lines.quantity)
    return lines


def _with_successors(lines: Lines, items: pd.DataFrame, log: Log) -> Lines:
    replaced = items[items["replaced_by"] != ""]
    if replaced.empty:
        return lines
    successors = dict(zip(replaced["item"], replaced["replaced_by"], strict=True))
    for problem in log.problems:
        is_of_demand = problem.severity == "error" and problem.sheet in lines.sheets
        if is_of_demand and (successor := successors.get(problem.item)):
            message = (
                f"{item_name(successor)} takes over the history of {item_name(problem.item)}; "
                "correct that first"
            )
            log.error(message, problem.sheet, problem.cell, successor)
    log.skip(successors[item] for item in log.unnamed_skips & successors.keys())
    codes = lines.frame["item"]
    moved = codes.isin(successors.keys()).to_numpy()
    _note(lines, moved, "moved from replaced items to their successors: {}", log)
    codes = codes.copy()
    codes[moved] = codes[moved].map(successors).to_numpy()
    return replace(lines, frame=lines.frame.assign(item=codes))
