"""An order line that was delivered in parts is one order, on its first day."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from planner.inputs.cleaning.copies import cell_hashes, combined
from planner.inputs.cleaning.line_quantities import is_asked, issued_column, numbers_at
from planner.inputs.headers import is_everyday_word
from planner.inputs.lines import Lines
from planner.inputs.log import Log
from planner.inputs.names import counted, name_key
from planner.inputs.readings import FEW_PERCENT
from planner.inputs.schema import aliases
from planner.inputs.table import InputTable
from planner.settings import Settings

MOST_PARTS, LONGEST_DAYS = 6, 180
"""With more deliveries, or over a longer time, it is a blanket order, and is not joined."""
_OF_THE_ORDER = frozenset(map(name_key, aliases.CUSTOMER_ORDER + aliases.ORDER_LINE))


def with_deliveries_joined(
    lines: Lines, tables: Sequence[InputTable], settings: Settings, log: Log
) -> Lines:
    """Joins the lines that have the same order number, line number, item and depot."""
    numbered = [
        table for table in tables if {"document", "document_line"} <= table.positions.keys()
    ]
    if not numbered:
        return lines
    is_order = lines.quantity > 0
    number, line = (
        cell_hashes(lines, tables, is_order, partial(_column, field=field))
        for field in ("document", "document_line")
    )
    key = combined(number, line, lines.frame["item"], lines.frame["depot"])
    count = np.bincount(key)[key]
    at = np.flatnonzero((count > 1) & (count <= MOST_PARTS) & (number != 0) & (line != 0))
    parts = lines.frame.iloc[at].assign(key=key[at], at=at).sort_values("date", kind="stable")
    days = parts.groupby("key")["date"]
    parts = parts[days.transform("max") - days.transform("min") <= pd.Timedelta(days=LONGEST_DAYS)]
    if parts.empty:
        return lines
    is_first = ~parts["key"].duplicated()
    quantity, is_later = lines.quantity.copy(), np.zeros(len(key), bool)
    quantity[parts["at"][is_first]] = _ordered(parts, tables, settings)[is_first]
    is_later[parts["at"][~is_first]] = True
    joined = counted(int(is_later.sum()), "line")
    message = f"an order line that was delivered in parts counts as one order ({joined} joined)"
    log.note(message, *lines.first(is_later))
    _judge(numbered[0], f"joins {joined} to an earlier delivery", is_later.mean(), log)
    return lines.with_quantity(quantity).only(~is_later)


def _column(table: InputTable, field: str) -> list[int]:
    """Of several numbers, the customer's order goes before the delivery note."""
    own = [at for at in table.columns_of(field) if name_key(table.headers[at]) in _OF_THE_ORDER]
    if field not in table.positions:
        return []
    first = table.positions[field]
    return (
        [first]
        if table.matches[first].rank < 0 or not own
        else [min(own, key=lambda at: table.matches[at].rank)]
    )


def _ordered(parts: pd.DataFrame, tables: Sequence[InputTable], settings: Settings) -> pd.Series:
    """For each delivery, the quantity of its whole order line. `parts` is in order of date.

    It is their sum, unless the first one's quantity ordered already covers the later ones.
    """
    covered = pd.Series(False, parts.index)
    for sheet, table in enumerate(tables):
        if not is_asked(table) or (here := parts[parts["sheet"] == sheet]).empty:
            continue
        rows = np.searchsorted(table.row_numbers, here["row"])
        asked = pd.Series(
            numbers_at(table, table.positions["quantity"], settings)[rows], here.index
        )
        by_line = asked.abs().groupby(here["key"])
        if (at := issued_column(table)) is None:
            covered[here.index] = by_line.transform("nunique") == 1
        else:
            issued = pd.Series(numbers_at(table, at, settings)[rows], here.index).abs()
            total = issued.groupby(here["key"]).transform("sum")
            covered[here.index] = total <= by_line.transform("first")
    quantities = parts.groupby("key")["quantity"]
    return quantities.transform("first").where(covered, quantities.transform("sum"))


def _judge(table: InputTable, effect: str, share: float, log: Log) -> None:
    columns = [_column(table, field)[0] for field in ("document", "document_line")]
    is_large = share > FEW_PERCENT or any(is_everyday_word(table.headers[at]) for at in columns)
    for at in columns:
        field = table.matches[at].field
        log.readings.keep(table.reading(at, field), at)
        log.readings.judge(table, at, effect, is_large=is_large)
