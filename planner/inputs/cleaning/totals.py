"""The rows of Demand and Stocking that hold no data of their own: totals, headings and remarks."""

import re

import numpy as np
from numpy.typing import NDArray

from planner.inputs.cleaning.depots import KnownDepots
from planner.inputs.cleaning.groups import (
    any_cell,
    is_group_heading,
    says_total,
    sums_of_runs,
    with_labels_repeated,
)
from planner.inputs.cleaning.rows import leave_out
from planner.inputs.log import Log
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable, filled_cells
from planner.inputs.values.codes import CodeBook
from planner.inputs.values.dates import date_readings

_NO_DATE = re.compile(r"[^\W\d]{4}|[-=*]{3}")
_MOSTLY, _FEW_ROWS = 0.8, 3


def only_order_lines(
    table: InputTable, quantity: NDArray[np.float64], book: CodeBook, depots: KnownDepots, log: Log
) -> InputTable:
    """The order lines, each with the date, item and depot of its group."""
    dates, items, places = (table.cells(field) for field in ("date", "item", "depot"))
    is_total = says_total(dates) | _named_total(items, places, book, depots)
    incomplete = ~dates.filled | ~items.filled | (~places.filled & ("depot" in table.positions))
    if incomplete.any():
        nameless = ~dates.filled & ~items.filled & ~np.isnan(quantity) & ~is_total
        nameless &= ~any_cell(table, nameless, says_total)
        is_total |= _is_unnamed_total(table, incomplete, book)
        if _are_lines(nameless, is_total, quantity):
            is_total &= ~nameless
        pattern = dates.filled + 2 * items.filled + 4 * places.filled
        for blanks in np.unique(pattern[incomplete & ~is_total]):
            is_total |= _is_subtotal(table, (pattern == blanks) & ~is_total, is_total, quantity)
        fields = ("document", "date", "item", "depot", "movement_type")
        table = with_labels_repeated(table, fields, ~is_total, log)
    return leave_out(table, is_total, "with a total or a remark", log)


def only_period_rows(
    table: InputTable, book: CodeBook, depots: KnownDepots, log: Log
) -> InputTable:
    """The same for a table with a column for each period."""
    is_total = is_group_row(table, book, depots)
    table = with_labels_repeated(table, ("item", "depot"), ~is_total, log)
    table = leave_out(table, is_total, "with a total, or with no item", log)
    keys = np.column_stack([table.cells(field).index for field in table.positions])
    again = table.cells("item").filled
    again[np.unique(keys, axis=0, return_index=True)[1]] = False
    if again.any():
        log.warn(
            f"{again.sum():,} of the rows have the item and depot of an earlier row, and count as "
            "further orders; remove them if they are copies",
            table.name,
            table.cell("item", int(again.argmax())),
        )
    return table


def is_group_row(table: InputTable, book: CodeBook, depots: KnownDepots) -> Mask:
    """The totals and headings of a table that has a row for each item and depot."""
    items, places = table.cells("item"), table.cells("depot")
    found = _named_total(items, places, book, depots) | (~items.filled & ~places.filled)
    first = ~found & (np.cumsum(~found) == 1)
    for cells, other in ((items, places), (places, items)):
        if (alone := cells.filled & ~other.filled & ~found).any():
            found |= alone & cells.where(is_group_heading)
            if (alone & first).any():  # a pivot table heads each group with its label and total
                found |= alone & np.append(~cells.filled[1:] & other.filled[1:], False)
    return found


def _named_total(items: Cells, places: Cells, book: CodeBook, depots: KnownDepots) -> Mask:
    """The rows that say "Total" in place of an item or a depot. A real one may have that name."""
    found = np.zeros(len(items), bool)
    for cells, is_known in ((items, book.matches), (places, depots.knows)):
        if (says := says_total(cells)).any():
            found[says] |= ~cells.take(says).where(is_known)
    return found


def _is_unnamed_total(table: InputTable, incomplete: Mask, book: CodeBook) -> Mask:
    """The rows with neither a date nor an item, those with a label alone, and groups' headings."""
    rest = table.only(incomplete)
    dates, items, places = (rest.cells(field) for field in ("date", "item", "depot"))
    is_bare = ~places.filled & ~items.where(book.matches)
    has_words = dates.where(
        lambda v: isinstance(v, str) and _NO_DATE.search(v) and not date_readings(v)
    )
    is_alone = filled_cells(table.raw)[rest.rows] == 1
    is_total = ~dates.filled & (
        ~items.filled | is_bare | (~rest.cells("quantity").filled & ~places.filled)
    )
    is_total |= (is_alone & dates.filled) | (is_bare & (has_words | dates.where(is_group_heading)))
    found = incomplete.copy()
    found[incomplete] = is_total
    return found


def _are_lines(nameless: Mask, totals: Mask, quantity: NDArray[np.float64]) -> bool:
    """Whether the rows with no date and no item go on from the row above, as in a pivot table."""
    if totals.all() or nameless[: np.flatnonzero(~totals)[-1]].sum() < _FEW_ROWS:
        return False
    of_one, of_several = (sums_of_runs(quantity, totals, n)[nameless].mean() for n in (1, 2))
    return bool(of_one < _MOSTLY and of_several < 1 - _MOSTLY)


def _is_subtotal(table: InputTable, rest: Mask, known: Mask, quantity: NDArray[np.float64]) -> Mask:
    """The rows of `rest` that add up other lines. Among many others, a few do so by chance."""
    items, places = table.cells("item"), table.cells("depot")
    sums = np.bincount(items.index, np.nan_to_num(quantity) * (~rest & ~known))
    of_item = np.isclose(quantity, sums[items.index], rtol=1e-9) & ~places.filled
    of_item &= rest & ~table.cells("date").filled
    marks = rest | known
    of_run = sums_of_runs(quantity, marks, 1) & rest
    if (sums_of_runs(quantity, marks) & rest).sum() < 2:
        of_run[:] = False
    found = of_item | of_run
    return found & (found.sum() >= _MOSTLY * rest.sum() or rest.sum() < _FEW_ROWS)
