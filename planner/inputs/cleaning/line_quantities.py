"""Which quantity of a line is the demand: asked or issued, in or out, and in which unit."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.flags import CANCELLATION
from planner.inputs.cleaning.movements import is_return_or_listed
from planner.inputs.cleaning.rows import leave_out
from planner.inputs.columns import parse_column
from planner.inputs.log import Log
from planner.inputs.names import counted, name_key, quoted, words_in
from planner.inputs.raw import Cells, Mask
from planner.inputs.readings import FEW_PERCENT, NOT_READ
from planner.inputs.schema import aliases
from planner.inputs.table import InputTable, Use
from planner.inputs.values.numbers import read_number
from planner.inputs.values.words import word_keys
from planner.settings import Settings

_ASKED, _ISSUED, _ENTERED = (
    frozenset(map(name_key, names))
    for names in (aliases.ASKED, aliases.ISSUED, aliases.ENTRY_QUANTITY)
)
_WITH_UNIT = re.compile(r"\s*(-?[\d.,' ]*\d-?) ?([^\W\d]{1,15}(?:\(s\))?[23²³]?)\.?\s*")
_QUANTITY_WORD = re.compile(
    r"qty|qte|qtd|ctd|quantit(?:y|e|a)|cantidad|quantidade|\w*menge|anzahl|requested|ordered|"
    r"backorder(?:ed|s)?|shortage"
)
_NO_DEMAND = word_keys(
    """balance after stock hand remaining available invoiced billed picked packed per pack unit base
    min max minimum maximum price date by return returned bestand solde saldo"""
)
"""With one of these words, a second quantity is plainly not what the customer asked for."""
_MOSTLY = 0.8


def numbers_at(table: InputTable, at: int, settings: Settings) -> NDArray[np.float64]:
    """The column at a position, read as quantities. NaN stands for a blank or a fault."""
    if at != table.positions.get("quantity"):
        rewritten = {f: cells for f, cells in table.rewritten.items() if f != "quantity"}
        table = with_units_apart(replace(table.reading(at, "quantity"), rewritten=rewritten))
    return parse_column(table, "quantity", settings, Log()).numbers()


def is_asked(table: InputTable) -> bool:
    """Whether the header of the quantity says that it was ordered or requested."""
    return name_key(table.header_of("quantity")) in _ASKED


def issued_column(table: InputTable) -> int | None:
    """The position of the quantity issued, where another is read as the demand."""
    others = (at for at in table.columns_of("quantity") if at != table.positions["quantity"])
    return next((at for at in others if _is_issued(table.headers[at])), None)


def with_units_apart(table: InputTable) -> InputTable:
    """The unit in a cell such as "2.000 Nos" or "3 Box" becomes the line's Unit."""
    cells = table.cells("quantity")
    parts = [_WITH_UNIT.fullmatch(v) if isinstance(v, str) else None for v in cells.values]
    parts = [found if found and read_number(found[1]) else None for found in parts]
    if not any(parts):
        return table
    numbers = [found[1] if found else v for found, v in zip(parts, cells.values, strict=True)]
    units = cells.mapped([found and found[2] for found in parts])
    units = units.paired(table.cells("unit"), lambda own, beside: own or beside)
    table = replace(table, positions={"unit": table.positions["quantity"], **table.positions})
    return table.with_cells("quantity", cells.mapped(numbers)).with_cells("unit", units)


def with_base_quantity(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """A quantity in the item's own unit is read, where an export has it beside the line's.

    It must be the line's quantity times a factor for each item and unit: a stock balance is not.
    """
    if not table.cells("base_quantity").filled.any():
        return table
    at, header = table.positions["base_quantity"], quoted(table.header_of("base_quantity"))
    base = table.reading(at, "quantity")
    if "quantity" in table.positions and table.matches[at].rank >= 0:
        typed, converted = (
            numbers_at(one, one.positions["quantity"], settings) for one in (table, base)
        )
        known = (np.abs(typed) > 0) & ~np.isnan(converted)
        factors = pd.Series(np.abs(converted[known] / typed[known]))
        unit = next((f for f in ("unit", "entry_unit", "factor") if f in table.positions), "")
        keys = [table.cells(field).index[known] for field in ("item", unit)]
        fits = np.isclose(factors, factors.groupby(keys).transform("median"), rtol=0.02)
        if len(fits) and (fits | (factors == 1)).mean() < _MOSTLY:
            return _not_read(table, at, "is no multiple of the quantity", log)
        if changed := int((factors != 1).sum()):
            other = quoted(table.header_of("quantity"))
            effect = f"takes the place of {other}, and differs in {counted(changed, 'line')}"
            if not unit:  # nothing explains the difference
                log.readings.judge(table, at, effect, is_large=changed > FEW_PERCENT * len(table))
    log.note(f"read {header} as Quantity, as it is in each item's own unit", table.name)
    return base


def with_asked_quantity(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """What the customer asked for is the demand, even if less was issued.

    Any other second quantity that differs from the one that is read gets a warning.
    """
    if (own := table.positions.get("quantity")) is None or not (others := _other_quantities(table)):
        return table
    quantity = numbers_at(table, own, settings)
    for second in others:
        other = numbers_at(table, second, settings)
        differs = (np.abs(other) > 0) & (np.abs(other) != np.abs(quantity))
        if differs.any() and not _is_issued(table.headers[second]):
            table = _not_read(
                table, second, f"differs in {counted(int(differs.sum()), 'line')}", log
            )
    if (at := issued_column(table)) is None or not is_asked(table):
        return table
    issued = numbers_at(table, at, settings)
    issued *= _usual_sign(issued) * _usual_sign(quantity)
    unasked = ~(np.abs(quantity) > 0) & (np.abs(issued) > 0)  # a return, or an issue at the counter
    table = _with_numbers(table, unasked, issued)
    asked, served = abs(np.nansum(np.where(unasked, issued, quantity))), abs(np.nansum(issued))
    if asked != served:
        effect = f"gives {asked:,.0f} units, where '{table.column_name(at)}' gives {served:,.0f}"
        log.readings.judge(table, own, effect, is_large=abs(asked - served) > FEW_PERCENT * asked)
    return table.passing_over([at], Use("Quantity, where none was asked", "a known header"))


def without_receipts(table: InputTable, settings: Settings, log: Log) -> InputTable:
    """On a stock card, a row with only an In quantity is a receipt, and is left out.

    It is a return if its movement type says so, or is one that the Out rows have too.
    """
    if (at := table.positions.get("quantity_in")) is None:
        return table
    out, came_in = (numbers_at(table, one, settings) for one in (table.positions["quantity"], at))
    is_out = table.cells("quantity").filled & (out != 0)
    is_in, types = (np.abs(came_in) > 0) & ~is_out, table.cells("movement_type")
    is_return = is_in & (
        types.filled & np.isin(types.index, types.index[is_out])
        | is_return_or_listed(types, settings)
    )
    if is_return.any():
        share = np.abs(came_in[is_return]).sum() / max(np.nansum(np.abs(out)), 1)
        effect = f"gives {counted(int(is_return.sum()), 'return')}, with {share:.0%} of the units"
        log.readings.judge(table, at, effect, is_large=share > FEW_PERCENT)
        table = _with_numbers(table, is_return, -_usual_sign(out) * np.abs(came_in))
    what = f"with only a quantity in {quoted(table.column_name(at))}, which are receipts"
    return leave_out(table, is_in & ~is_return, what, log)


def _is_issued(header: object) -> bool:
    return name_key(header) in _ISSUED


def _other_quantities(table: InputTable) -> list[int]:
    """The columns that may hold the demand too. The same quantity in another unit does not."""

    def names_quantity(header: object) -> bool:
        words = words_in(header)
        is_other = _NO_DEMAND.intersection(words) or any(map(CANCELLATION.fullmatch, words))
        return not is_other and any(map(_QUANTITY_WORD.fullmatch, words))

    own = table.positions["quantity"]
    if name_key(table.headers[own]) in map(name_key, ("Base quantity", *aliases.BASE_QUANTITY)):
        return []
    rivals = [
        at for at in table.columns_of("quantity") if name_key(table.headers[at]) not in _ENTERED
    ]
    unread = [at for at, header in table.unread.items() if names_quantity(header)]
    return [at for at in (*rivals, *unread) if at != own]


def _not_read(table: InputTable, at: int, how: str, log: Log) -> InputTable:
    name = table.column_name(at)
    log.warn(
        f"the column '{name}' is not read, but holds a second quantity beside "
        f"{quoted(table.header_of('quantity'))}, and {how}; if it is what customers asked for, add "
        f"'{name} = Quantity' to the setting Column names, and else '{name} = ignore'",
        table.name,
        table.address(table.header, at),
    )
    return table.not_reading(at).passing_over([at], Use(NOT_READ, "it is a second quantity"))


def _usual_sign(quantity: NDArray[np.float64]) -> int:
    return -1 if (quantity < 0).sum() > (quantity > 0).sum() else 1


def _with_numbers(table: InputTable, rows: Mask, numbers: NDArray[np.float64]) -> InputTable:
    """The table with these numbers as the quantities of some rows."""
    if not rows.any():
        return table
    cells, new = table.cells("quantity"), Cells.of(numbers[rows].tolist())
    index = cells.index.copy()
    index[rows] = new.index + len(cells.values) - 1
    return table.with_cells("quantity", Cells(cells.values + new.values[1:], index))
