"""The Stocking sheet."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.depots import KnownDepots, without_direct_lead_time
from planner.inputs.cleaning.effects import judge_columns
from planner.inputs.cleaning.exclusions import Exclusions
from planner.inputs.cleaning.groups import says_total, with_labels_repeated
from planner.inputs.cleaning.policies import with_current_policy, without_unset_max
from planner.inputs.cleaning.rows import drop_repeats, known_items, leave_out, typed_columns
from planner.inputs.cleaning.stock_list import stock_list_fields, with_stock_added_up
from planner.inputs.cleaning.totals import is_group_row
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable, filled_cells
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def clean_stocking(
    table: InputTable,
    book: CodeBook,
    depots: KnownDepots,
    exclusions: Exclusions,
    settings: Settings,
    log: Log,
) -> pd.DataFrame:
    idle = is_group_row(table, book, depots)
    if "depot" in table.positions and (no_depot := ~table.cells("depot").filled).any():
        idle |= no_depot & (
            (filled_cells(table.raw)[table.rows] == 1) | says_total(table.cells("item"))
        )
    table = with_labels_repeated(table, ("item", "depot"), ~idle, log)
    table = leave_out(table, idle, "with a total or a heading", log)
    table, items = known_items(exclusions.applied_to_stocking(table), book, log)
    if "depot" in table.positions:
        places = depots.named_in(table, items, log)
    else:
        places = Cells([None, settings.direct_depot], np.ones(len(table), np.int32))
    fields = table.spec.fields(but=("item", "depot")) + stock_list_fields(table)
    columns, _ = typed_columns(table, fields, items, settings, log)
    frame = pd.DataFrame({"item": items.texts(), "depot": places.texts(), **columns})
    frame = frame.assign(row=table.row_numbers)[places.filled]
    frame = without_direct_lead_time(table, frame, settings, log)
    _warn_of_no_transport(table, frame, depots, log)
    table, frame = with_stock_added_up(table, frame, ["item", "depot"], log)
    report_unread_columns(table, log)
    frame, _ = drop_repeats(table, frame, ["item", "depot"], log)
    frame = without_unset_max(table, frame, log)
    judge_columns(table, frame, settings, log)
    return with_current_policy(table, frame, log)


def filled_from(master: pd.DataFrame, stocking: pd.DataFrame) -> pd.DataFrame:
    """Stocking, with its blanks filled from the depots' rows of an item master.

    The rows that only the master has get the row number 0, as they are not on Stocking.
    """
    keys = ["item", "depot"]
    both = stocking.merge(master.assign(row=0), "outer", keys, suffixes=("", " of master"))
    has_own_point = both["current_reorder_point"].notna()
    both.loc[has_own_point, "current_order_quantity of master"] = np.nan
    for field in stocking.columns.difference(keys):
        own, other = both[field], both[f"{field} of master"]
        if stocking[field].dtype == "str":
            both[field] = own.where(own.fillna("") != "", other).fillna("")
        elif stocking[field].dtype == object:
            both[field] = own.where(own.notna(), other.where(other.notna(), None))
        else:
            both[field] = own.fillna(other)
    return both[stocking.columns].astype(stocking.dtypes)


def _warn_of_no_transport(
    table: InputTable, frame: pd.DataFrame, depots: KnownDepots, log: Log
) -> None:
    zeros = frame[frame["lead_time"] == 0]
    if len(zeros):
        zeros = zeros[zeros["depot"].isin(depots.frame["depot"][depots.frame["lead_time"] > 0])]
    if len(zeros):
        log.warn(
            f"Lead time is 0 in {counted(len(zeros), 'row')}, so the plan assumes that those parts "
            "reach the depot at once; clear the cells to use the lead time on Depots",
            table.name,
            table.layout.cell("lead_time", zeros["row"].iat[0]),
        )
