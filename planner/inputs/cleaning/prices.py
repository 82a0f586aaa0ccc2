"""Prices as those of one unit, in one currency."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from planner.inputs.log import Log
from planner.inputs.names import counted, listing, named_items, quoted
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.values.codes import cell_text
from planner.inputs.values.numbers import CURRENCIES, CURRENCY_CODES, currency_shown


def unit_prices(
    table: InputTable,
    prices: NDArray[np.float64],
    per: NDArray[np.float64] | None,
    items: Cells,
    log: Log,
) -> NDArray[np.float64]:
    """SAP gives the price of a cheap part for 100 or 1,000 units: `per` is that number."""
    _warn_of_currencies(table, prices > 0, items, log)
    if per is None or not (is_bulk := (per > 1) & (prices > 0)).any():
        return prices
    rows = counted(int(is_bulk.sum()), "row")
    log.note(
        f"Price is divided by {quoted(table.header_of('price_unit'))} in {rows}",
        table.name,
        table.cell("price_unit", int(is_bulk.argmax())),
    )
    effect = f"divides the price by up to {per[is_bulk].max():,.0f} in {rows}"
    log.readings.judge(table, table.positions["price_unit"], effect, is_large=False)
    return prices / np.where(is_bulk, per, 1)


def _warn_of_currencies(
    table: InputTable, is_priced: NDArray[np.bool_], items: Cells, log: Log
) -> None:
    """A currency may stand in the price's cell, or in a column under any header."""
    prices = table.cells("price")
    columns = [table.positions["currency"]] if "currency" in table.positions else []
    columns += [at for at in table.unread if _holds_currencies(table.raw.columns[at])]
    stated = table.cells_at(columns[0]) if columns else Cells.blank(len(table))
    shown = prices.mapped([currency_shown(value) for value in prices.values])
    currencies = shown.paired(stated, lambda own, other: own or _code(other)).take(is_priced)
    if len(currencies.values) <= 2:
        return
    counts = Counter(currencies.index[currencies.filled].tolist()).most_common()
    others = np.flatnonzero(is_priced)[currencies.filled & (currencies.index != counts[0][0])]
    found = listing([f"{currencies.values[at]} ({counted(count, 'item')})" for at, count in counts])
    log.warn(
        f"the prices are in several currencies: {found}. They are added up as if they were one, so "
        f"convert those of {named_items([items[index] for index in others.tolist()])}",
        table.name,
        table.cell("price", int(others[0])),
    )


def _code(cell: object) -> str:
    text = cell_text(cell).upper()
    return CURRENCY_CODES.get(text, text)


def _holds_currencies(column: Cells) -> bool:
    codes = [_code(value).lower() for value in column.values[1:30]]
    return sum(len(code) == 3 and code in CURRENCIES for code in codes) > 1
