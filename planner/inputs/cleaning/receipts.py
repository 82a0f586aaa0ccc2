"""The Receipts sheet."""

import numpy as np
import pandas as pd

from planner.inputs.cleaning.flags import without_flagged
from planner.inputs.cleaning.groups import any_cell, says_total, with_labels_repeated
from planner.inputs.cleaning.rows import known_codes, leave_out, typed_columns, without_totals
from planner.inputs.cleaning.unread import report_unread_columns
from planner.inputs.limits import MAX_DAYS, UNKNOWN_LEAD_TIME
from planner.inputs.log import Log
from planner.inputs.names import counted
from planner.inputs.readings import LARGE_CHANGE, NOT_READ
from planner.inputs.table import InputTable, Use
from planner.inputs.values.codes import CodeBook
from planner.inputs.values.parse import is_no_date
from planner.settings import Settings

_FAR_OFF = 4
"""Receipts contradict the lead times on Items if they are this many times shorter or longer."""


def clean_receipts(
    table: InputTable, items: pd.DataFrame, book: CodeBook, settings: Settings, log: Log
) -> pd.DataFrame:
    """A row for each delivery that can be used. `items` and `book` are from `clean_items`."""
    is_line = table.cells("receipt_date").filled & ~any_cell(
        table, ~table.cells("item").filled, says_total
    )
    table = with_labels_repeated(table, ("item", "order_date"), is_line, log)
    table = without_totals(table, "item", "order_date", log, book.matches)
    table = without_flagged(table, np.ones(len(table)), log)
    report_unread_columns(table, log)
    is_open = ~table.cells("receipt_date").where(lambda cell: not is_no_date(cell))
    table = leave_out(table, is_open, "with no Receipt date yet", log)
    codes = known_codes(table, "item", book, "Items")
    if (unknown := codes.bad).any():
        first = int(unknown.argmax())
        log.warn(
            f"Item {codes.faults[int(codes.cells.index[first])]} "
            f"({counted(int(unknown.sum()), 'row')} without a known item left out)",
            table.name,
            table.cell("item", first),
        )
    table, owners = table.only(~unknown), codes.meanings().take(~unknown)
    columns, bad = typed_columns(table, table.spec.fields(but=("item",)), owners, settings, log)
    days = (columns["receipt_date"] - columns["order_date"]) / np.timedelta64(1, "D")
    impossible = (days < 0) | (days > MAX_DAYS)
    for index in np.flatnonzero(impossible).tolist():
        when = "before" if days[index] < 0 else "over ten years after"
        log.warn(
            f"a delivery of item {owners[index]} came {when} its order, and is left out; "
            "correct its dates",
            table.name,
            table.cell("receipt_date", index),
            owners[index],
            kind="impossible receipt",
        )
    receipts = pd.DataFrame({"item": owners.texts(), **columns})[~bad & ~impossible]
    return receipts if _agree_with_items(table, receipts, items, log) else receipts[:0]


def _agree_with_items(
    table: InputTable, receipts: pd.DataFrame, items: pd.DataFrame, log: Log
) -> bool:
    """Whether the receipts are to be used. A list of goods receipts often has no order date at
    all, and another of its dates would then turn every lead time into 0.
    """
    if receipts.empty:
        return True
    contract = receipts["item"].map(items.set_index("item")["lead_time"])
    known = receipts[(contract > 0) & (contract != UNKNOWN_LEAD_TIME)]
    if known.empty:
        return True
    days, contract = (known["receipt_date"] - known["order_date"]).dt.days, contract[known.index]
    figures = (
        f"{counted(round(days.mean()), 'day')} on average, where Items has {contract.mean():.0f}"
    )
    dates = [table.positions[field] for field in ("order_date", "receipt_date")]
    guessed = [at for at in dates if not table.is_named(at)]
    if 1 / _FAR_OFF <= (days / contract).median() <= _FAR_OFF:
        is_large = abs(days.mean() / contract.mean() - 1) > LARGE_CHANGE
        for at in guessed[:1] or dates[:1]:
            log.readings.judge(table, at, f"gives lead times of {figures}", is_large=is_large)
        return True
    ordered, received = (table.column_name(at) for at in dates)
    place = table.name, table.address(table.header, (guessed or dates)[0])
    if not guessed:
        if (days / contract).median() < 1:
            message = f"the receipts give lead times of {figures}, and the plan follows them"
            log.warn(f"{message}; check that Order date is the day of the purchase order", *place)
        return True
    log.warn(
        f"the receipts are not used: from '{ordered}' to '{received}' is {figures}. Add the date "
        "of the purchase order as Order date, or if these dates are right, add "
        f"'{ordered} = Order date; {received} = Receipt date' to the setting Column names",
        *place,
    )
    table = table.passing_over(dates, Use(NOT_READ, "it contradicts the lead times on Items"))
    log.readings.record(table)
    return False
