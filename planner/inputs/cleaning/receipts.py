"""The Receipts sheet."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.cancellations import without_cancelled
from planner.inputs.cleaning.groups import any_cell, says_total, with_labels_repeated
from planner.inputs.cleaning.rows import known_codes, leave_out, typed_columns, without_totals
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.limits import MAX_DAYS
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook
from planner.settings import Settings


def clean_receipts(table: InputTable, book: CodeBook, settings: Settings, log: Log) -> pd.DataFrame:
    is_line = table.cells("receipt_date").filled & ~any_cell(
        table, ~table.cells("item").filled, says_total
    )
    table = with_labels_repeated(table, ("item", "order_date"), is_line, log)
    table = without_totals(table, "item", "order_date", log, book.matches)
    table = without_cancelled(table, np.ones(len(table)), log)
    report_unread_columns(table, log)
    table = leave_out(table, ~table.cells("receipt_date").filled, "with no Receipt date yet", log)
    codes = known_codes(table, "item", book, "Items")
    if (unknown := codes.bad).any():
        first = int(unknown.argmax())
        log.warn(
            f"Item {codes.faults[int(codes.cells.index[first])]} "
            f"({counted(int(unknown.sum()), 'row')} without a known item left out)",
            table.name,
            table.cell("item", first),
        )
    table, items = table.only(~unknown), codes.meanings().take(~unknown)
    columns, bad = typed_columns(table, table.spec.fields(but=("item",)), items, settings, log)
    days = (columns["receipt_date"] - columns["order_date"]) / np.timedelta64(1, "D")
    impossible = (days < 0) | (days > MAX_DAYS)
    for index in np.flatnonzero(impossible).tolist():
        when = "before" if days[index] < 0 else "over ten years after"
        log.warn(
            f"a delivery of item {items[index]} came {when} its order, and is left out; "
            "correct its dates",
            table.name,
            table.cell("receipt_date", index),
            items[index],
            kind="impossible receipt",
        )
    return pd.DataFrame({"item": items.texts(), **columns})[~bad & ~impossible]
