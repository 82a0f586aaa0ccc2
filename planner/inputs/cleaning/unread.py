"""Columns that are not read, but show that the lines may not mean what they seem to."""

import re

import numpy as np

from planner.inputs.log import Log
from planner.inputs.names import counted, listing, name_key, quoted
from planner.inputs.raw import Cells
from planner.inputs.table import InputTable
from planner.inputs.values.codes import cell_text

_NOT_DEMAND = re.compile(r"cancell?ed|draft|(?:goods )?receipt|purchase|transfer", re.IGNORECASE)
_UNITS = ("uom", "unit", "unitofmeasure", "unitofmeasurecode", "unitofentry", "eun", "erfme")
_ENTRY_QUANTITIES = ("qtyinunofentry", "qtyinunitofentry", "quantityinune")
_SAP_ENTRY_UNITS = ("unitofentry", "eun", "erfme")
_FEW_VALUES = 30


def warn_of_unread_columns(table: InputTable, items: Cells, log: Log) -> None:
    in_entry_units = (
        name_key(table.headers[table.positions["quantity"]]) in _ENTRY_QUANTITIES
        if len(table)
        else False
    )
    for at, header in enumerate(table.headers):
        if at in table.positions.values() or len(table.raw.columns[at].values) > _FEW_VALUES:
            continue
        cells, key = table.raw.columns[at].take(table.rows), name_key(header)
        if key in _UNITS and (in_entry_units or key not in _SAP_ENTRY_UNITS):
            _warn_of_units(table, at, cells, items, log)
        elif (odd := cells.spread([_is_odd(value) for value in cells.values], bool)).any():
            first = int(odd.argmax())
            log.warn(
                f"the column {quoted(header)} says {quoted(cells[first])} or the like in "
                f"{counted(int(odd.sum()), 'line')}, read as demand; remove those, or make it "
                "the Movement type with the setting Column names",
                table.name,
                table.address(int(table.rows[first]), at),
            )


def warn_of_price_units(table: InputTable, log: Log) -> None:
    """SAP gives the price of a cheap part for 100 or 1,000 units."""
    for at, header in enumerate(table.headers):
        if "price" in table.positions and name_key(header) in ("priceunit", "per", "peinh"):
            cells = table.raw.columns[at].take(table.rows)
            is_bulk = [bool(re.fullmatch(r"1[.,]?0+", cell_text(value))) for value in cells.values]
            if (bulk := cells.spread(is_bulk, bool)).any():
                log.warn(
                    f"{quoted(header)} is not 1 in {counted(int(bulk.sum()), 'row')}, but Price is "
                    "read as that of one unit; divide it",
                    table.name,
                    table.address(int(table.rows[bulk.argmax()]), at),
                )


def _is_odd(value: object) -> bool:
    return isinstance(value, str) and bool(_NOT_DEMAND.fullmatch(value.strip()))


def _warn_of_units(table: InputTable, at: int, cells: Cells, items: Cells, log: Log) -> None:
    units = Cells.of([name_key(cell_text(value)) for value in cells.values])
    unit, base = units.index[cells.index], len(units.values)
    pairs = np.unique((items.index.astype(np.int64) * base + unit)[unit > 0])
    if mixed := [items.values[at] for at in np.flatnonzero(np.bincount(pairs // base) > 1)]:
        log.warn(
            f"the lines of {listing(mixed)} are in several units, but are all read as pieces; "
            "export the quantity in the base unit",
            table.name,
            table.address(table.header, at),
        )
