"""An item with a row for each of its suppliers."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.rows import leave_out
from planner.inputs.log import Log
from planner.inputs.names import named_items
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.values.codes import cell_text
from planner.inputs.values.words import read_flag, word_key, word_keys

_TERMS = ("price", "lead_time", "order_quantity", "minimum_order", "order_multiple")
_OF_THE_SUPPLIER = (
    *_TERMS,
    *("price_unit", "currency", "lead_time_unit", "actual_lead_time", "lead_time_sd"),
    *("supplier", "preferred", "item"),
)
_CHOSEN = word_keys("preferred primary main default")
_UNMARKED, _REFUSED = 1e9, 2e9


def with_one_supplier(table: InputTable, log: Log) -> InputTable:
    """Each item's row of its preferred supplier, or else of its first.

    What is not the supplier's, such as On hand, may stand on any of the item's rows.
    """
    if not {"supplier", "preferred"} & table.positions.keys():
        return table
    table = _with_item_on_each_row(table)
    items, suppliers = table.cells("item"), table.cells("supplier")
    item = items.mapped([cell_text(value) for value in items.values]).index
    if len(np.unique(item[item > 0])) == (item > 0).sum():
        return table
    rows = pd.DataFrame({"item": item, "supplier": suppliers.index, "rank": _ranks(table)})
    by_item = rows.groupby("item")
    is_best = rows["rank"] == by_item["rank"].transform("min")
    has_choice = (by_item[["supplier", "rank"]].transform("nunique") > 1).any(axis=1) & (item > 0)
    chosen = by_item["rank"].transform("idxmin").to_numpy()
    others = has_choice.to_numpy() & (chosen != rows.index)
    others &= ~is_best.to_numpy() | (suppliers.index != suppliers.index[chosen])
    terms = np.column_stack([table.cells(field).index for field in _TERMS])
    if (tied := others & is_best.to_numpy() & (terms != terms[chosen]).any(axis=1)).any():
        codes = [cell_text(code) for code in items.take(tied).values[1:]]
        log.warn(
            f"there are several suppliers for {named_items(codes)}, and the first row of each is "
            "used; to choose, add a column Preferred with yes in one row of the item",
            table.name,
            table.cell("item", int(tied.argmax())),
            codes[0] if len(codes) == 1 else "",
        )
    for field in table.positions.keys() - _OF_THE_SUPPLIER:
        cells = table.cells(field)
        found = pd.Series(cells.index).where(cells.filled).groupby(item).transform("first")
        index = np.where(cells.filled | ~has_choice, cells.index, found.fillna(0)).astype(np.int32)
        table = table.with_cells(field, Cells(cells.values, index))
    return leave_out(table, others, "of other suppliers than the one that is planned with", log)


def _with_item_on_each_row(table: InputTable) -> InputTable:
    """Odoo names the item only beside its first supplier."""
    items = table.cells("item")
    further = ~items.filled & table.cells("supplier").filled & ~table.cells("description").filled
    above = np.maximum.accumulate(np.where(further, 0, np.arange(len(table))))
    return table.with_cells("item", Cells(items.values, items.index[above]))


def _ranks(table: InputTable) -> NDArray[np.float64]:
    """The lowest wins. The column holds yes and no, the supplier's name, or a number for each."""
    marks = table.cells("preferred")
    are_numbers = any(word_key(v).isdecimal() and read_flag(v) is None for v in marks.values[1:])

    def rank(mark: object, supplier: object) -> float:
        key = word_key(mark)
        if are_numbers and key.isdecimal():
            return float(key[:8])
        if read_flag(mark) or key in _CHOSEN or (key and key == word_key(supplier)):
            return -1.0
        return _REFUSED if read_flag(mark) is False else _UNMARKED

    ranks = marks.paired(table.cells("supplier"), rank)
    return ranks.spread([_UNMARKED, *ranks.values[1:]], float)
