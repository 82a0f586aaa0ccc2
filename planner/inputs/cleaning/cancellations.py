"""Lines that a flag or a status marks as cancelled."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.rows import leave_out
from planner.inputs.log import Log
from planner.inputs.names import name_key, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable
from planner.inputs.values.words import FEW_VALUES, read_flag, word_key

CANCELLATION = re.compile(
    r"cancel|ann?ull?[aeo]|anulow|storn|void|revers|delet|losch|supprim|elimin|reject|makuler|"
    r"iptal|peruut|отмен|取消"
)
"""Stems of words for it, in a header's `name_key`."""
_NOT_THE_FLAG = re.compile(
    r"^(?:not|non|nicht|no(?=cancel|anul)|can(?!cel)|un)|allow|able|qty|quant"
)
_CANCELLED = re.compile(
    r"(?:order|line)?(?:cancell?ed|cancel|cancelad[oa]|void(?:ed)?|deleted|rejected|storniert|"
    r"abgesagt|annulee?|anulad[oa]|annullat[oa]|geannuleerd|makulerad|anulowan[eoya]|отменен[оа]?)"
    r"(?:by\w+|order|line)?"
)
_REVERSAL = re.compile(r"revers|storn")
_MOSTLY = 0.8


def without_cancelled(table: InputTable, quantity: NDArray[np.float64], log: Log) -> InputTable:
    """The table without cancelled orders, and without the lines that reverse them."""
    for at, header in table.unread.items():
        if len(table.raw.columns[at].values) > FEW_VALUES:
            continue
        key = name_key(header)
        if (marked := _marked(table.cells_at(at), key)) is None:
            continue
        table = replace(table, passed_over=table.passed_over | {at})
        if marked.any():
            gone = _with_reversals(table, quantity, marked, bool(_REVERSAL.search(key)))
            table = leave_out(table, gone, f"that {quoted(header)} marks as cancelled", log)
            quantity = quantity[~gone]
            if not CANCELLATION.search(key) and key != "docstatus":  # a status may say more
                table = replace(table, passed_over=table.passed_over - {at})
    return table


def _marked(cells: Cells, header: str) -> Mask | None:
    """The cancelled lines, or None if the column does not tell."""
    if header == "docstatus" and {word_key(value) for value in cells.values[1:]} <= {"1", "2"}:
        return cells.where(lambda value: word_key(value) == "2")  # as ERPNext numbers it
    says = cells.where(lambda value: _CANCELLED.fullmatch(word_key(value)))
    is_flag = all(read_flag(value) is not None for value in cells.values[1:])
    if is_flag and CANCELLATION.search(header) and not _NOT_THE_FLAG.search(header):
        return cells.where(read_flag)
    return says if says.any() else None


def _with_reversals(
    table: InputTable, quantity: NDArray[np.float64], marked: Mask, marks_reversals: bool
) -> Mask:
    """Systems mark the order, the line that reverses it, or both. The two go together.

    An unmarked reversal that stayed would cancel a second order, and a marked one that went alone
    would leave its order standing.
    """
    is_return = quantity * (1 if (quantity > 0).sum() >= (quantity < 0).sum() else -1) < 0
    orders = marked & ~is_return
    if not orders.any():
        are_reversals = marks_reversals or np.array_equal(marked, is_return)
        return np.zeros_like(marked) if are_reversals else marked
    if (marked & is_return).any():
        return marked
    lines = pd.DataFrame({field: table.cells(field).index for field in ("item", "depot")})
    key = (
        lines.assign(size=np.abs(np.nan_to_num(quantity)))
        .groupby(["item", "depot", "size"])
        .ngroup()
        .to_numpy()
    )
    earlier_returns = pd.Series(is_return).groupby(key).cumsum().to_numpy() - 1
    reversals = is_return & (earlier_returns < np.bincount(key, orders)[key])
    return marked | reversals if reversals.sum() >= _MOSTLY * orders.sum() else marked
