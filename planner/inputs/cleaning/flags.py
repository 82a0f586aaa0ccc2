"""Lines that a flag or a status marks as cancelled, or as shipped straight from the supplier."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.rows import leave_out
from planner.inputs.log import Log
from planner.inputs.names import counted, name_key, quoted, words_in
from planner.inputs.raw import Cells, Mask
from planner.inputs.readings import FEW_PERCENT
from planner.inputs.table import InputTable
from planner.inputs.values.words import FEW_VALUES, read_flag, word_key, word_keys

CANCELLATION = re.compile(
    r"cancel(?:l?ed|l?ation|lat[oa]|ad[oa]|amento|acion)?|ann?ull?(?:e|ee|ad[oa]|at[oa]|ation|"
    r"acion|iert)|geannuleerd|anulowan[eoya]|storn(?:o|iert|ierung)(?:kennzeichen|kz)?|void(?:ed)?|"
    r"revers(?:ed|al)|estorn(?:o|ad[oa])|delet(?:ed|ion)|geloscht|losch(?:kennzeichen|kz)|"
    r"supprimee?|eliminad[oa]|rejected|abgesagt|makulerad|iptal|peruutettu|отмен(?:а|ен[оа]?)|取消"
)
"""Whole words for a cancellation, in lower case and without accents."""
_BESIDE_A_FLAG = word_keys(
    """is was flag flg indicator ind yn y n line order doc document item entry kz kennzeichen beleg
    auftrag position ligne commande indicateur linea pedido indicador linha de"""
)
_CANCELLED = re.compile(
    r"(?:order|line)?(?:cancell?ed|cancel|cancelad[oa]|void(?:ed)?|deleted|rejected|storniert|"
    r"abgesagt|annulee?|anulad[oa]|annullat[oa]|geannuleerd|makulerad|anulowan[eoya]|отменен[оа]?)"
    r"(?:by\w+|order|line)?"
)
_REVERSAL = re.compile(r"revers|storn")
_MOSTLY = 0.8


def without_flagged(table: InputTable, quantity: NDArray[np.float64], log: Log) -> InputTable:
    """The table without cancelled orders, the lines that reverse them, and drop shipments.

    `quantity` is each row's quantity as typed.
    """
    count = len(table)
    for at in (*table.columns_of("cancelled"), *table.columns_of("drop_shipment"), *table.unread):
        if (found := _marked(table, at)) is None:
            table = table.not_reading(at)
            continue
        (marked, guess), header, reader = found, table.headers[at], table
        if at not in table.matches:
            reader = table.reading(at, "cancelled", guess=guess)
            is_status = not _names_cancellation(header) and name_key(header) != "docstatus"
            table = table if is_status else reader  # a status may say more, so it stays unread
            log.readings.keep(reader, at)
        if marked.any():
            gone = _with_reversals(
                table, quantity, marked, bool(_REVERSAL.search(name_key(header)))
            )
            what = "drop shipments" if reader.matches[at].field == "drop_shipment" else "cancelled"
            table = leave_out(table, gone, f"that {quoted(header)} marks as {what}", log)
            quantity, share = quantity[~gone], gone.sum() / count
            if gone.any():
                effect = f"leaves out {counted(int(gone.sum()), 'line')} ({share:.0%} of all)"
                log.readings.judge(reader, at, effect, is_large=share > FEW_PERCENT)
    return table


def _marked(table: InputTable, at: int) -> tuple[Mask, str] | None:
    """The lines that a column marks, and how we know. None if the column does not tell."""
    header, is_set = table.headers[at], at in table.matches and table.matches[at].rank < 0
    if len(table.raw.columns[at].values) > FEW_VALUES and not is_set:
        return None
    cells = table.cells_at(at)
    if name_key(header) == "docstatus" and set(map(word_key, cells.values[1:])) <= {"1", "2"}:
        return cells.where(lambda value: word_key(value) == "2"), "2 is cancelled in ERPNext"
    if _is_flag(cells) and (at in table.matches or _names_cancellation(header)):
        return cells.where(read_flag), "its header names a cancellation"
    says = cells.where(lambda value: _CANCELLED.fullmatch(word_key(value)))
    if is_set and not says.any():  # a date or a reason stands beside each cancelled line
        return cells.where(lambda value: read_flag(value) is not False), ""
    return (says, "some cells say that a line is cancelled") if says.any() else None


def _is_flag(cells: Cells) -> bool:
    return all(read_flag(value) is not None for value in cells.values[1:])


def _names_cancellation(header: object) -> bool:
    """Whether a header says "cancelled" and no more. "Reverse charge" and "Cancel fee" do not."""
    words = [word for word in words_in(header) if word not in _BESIDE_A_FLAG]
    return len(words) == 1 and bool(CANCELLATION.fullmatch(words[0].removeprefix("is")))


def _with_reversals(
    table: InputTable, quantity: NDArray[np.float64], marked: Mask, marks_reversals: bool
) -> Mask:
    """The rows to leave out: the `marked` ones, together with the lines that reverse them.

    Systems mark the order, its reversal, or both.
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
