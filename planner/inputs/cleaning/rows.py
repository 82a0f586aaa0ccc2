"""What the sheets with one row a key share: typed columns, codes and duplicates."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from planner.inputs.columns import ParsedColumn, faulty_rows, parse_column, report_faults
from planner.inputs.log import Log
from planner.inputs.names import counted, did_you_mean, listing, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable
from planner.inputs.values.codes import CodeBook, cell_text
from planner.inputs.values.parse import NUMERIC_KINDS, BadValue, parse_value
from planner.settings import Settings

_TOTAL = re.compile(
    r"(?:.*[ *])?(?:(?:sub|eind|gesamt|zwischen)-?)?"
    r"(?:totals?|totaal|totale|sum|summe|result|ergebnis)(?:[ :].*)?|\*+",
    re.IGNORECASE,
)


def says_total(cells: Cells) -> Mask:
    """The cells that read like "Total", "Grand total" or "P-1001 Total"."""
    found = [isinstance(v, str) and bool(_TOTAL.fullmatch(v[:300].strip())) for v in cells.values]
    return cells.spread(found, bool)


def leave_out(table: InputTable, rows: Mask, what: str, log: Log) -> InputTable:
    """The table without some rows. A note counts them: `what` follows "3 rows"."""
    if not rows.any():
        return table
    first = table.address(int(table.rows[rows.argmax()]), min(table.positions.values()))
    log.note(f"left out: {counted(int(rows.sum()), 'row')} {what}", table.name, first)
    return table.only(~rows)


def without_totals(table: InputTable, key: str, needed: str, log: Log) -> InputTable:
    """The table without totals and remarks: rows that have no real `key` and lack `needed`."""
    cells = table.cells(key)
    idle = ~table.cells(needed).filled
    idle[idle] = ~cells.filled[idle] | says_total(cells.take(idle))
    return leave_out(table, idle, f"with a total, or with no {key}", log)


def overflowing(table: InputTable) -> Mask:
    """The rows of a CSV file that go on past the header, so that their cells may have shifted."""
    rows = np.zeros(len(table), bool)
    if table.raw.widths is not None and len(table):
        for column in table.raw.columns[table.raw.widths[table.header] :]:
            rows |= column.index[table.rows] > 0
    return rows


def overflow_fault(table: InputTable) -> str:
    sign = "a tab" if table.raw.delimiter == "\t" else quoted(table.raw.delimiter)
    return f"has more fields than the header; put quotes round a value that holds {sign}"


def known_codes(table: InputTable, field: str, book: CodeBook, home: str) -> ParsedColumn:
    """A column of codes, spelled as on the sheet `home`."""
    column = table.spec.column(field)

    def find(cell: object) -> str | None:
        if isinstance(cell, str) and cell in book:
            return cell
        if parse_value(column, cell) is None:
            if column.required:
                raise BadValue("is blank; fill it in")
            return None
        found = book.matches(cell)
        if len(found) > 1:
            raise BadValue.of(cell, f"that fits {listing(found)}: type it as on {home}")
        if not found:
            other = ", or set DC name if it is the DC" if field == "depot" else ""
            raise BadValue(
                f"is {quoted(cell)}, which is not on {home}{did_you_mean(book.suggest(cell))}; "
                f"correct it, or add it there{other}"
            )
        return found[0]

    return ParsedColumn.of(table.cells(field), find)


def known_items(table: InputTable, book: CodeBook, log: Log) -> tuple[InputTable, Cells]:
    """The rows whose item is on Items, and their items. The other rows are errors."""
    items = known_codes(table, "item", book, "Items")
    if items.faults:
        cells = items.cells
        _, first, counts = np.unique(cells.index, True, return_counts=True)
        for index, count in sorted(zip(first.tolist(), counts.tolist(), strict=True)):
            if fault := items.faults.get(int(cells.index[index])):
                _report_unknown(table, index, cells[index], f"Item {fault}", count, book, log)
    good = ~items.bad
    return table.only(good), items.meanings().take(good)


def _report_unknown(
    table: InputTable, index: int, cell: object, message: str, count: int, book: CodeBook, log: Log
) -> None:
    message += f" ({counted(count, 'row')} left out)"
    place = table.name, table.cell("item", index)
    if len(candidates := book.matches(cell)) > 1:
        for item in candidates:
            log.error(message, *place, item)
    else:
        item = cell_text(cell) if "which is not on" in message else ""
        log.error(message, *place, item, kind="unknown item")


def typed_columns(
    table: InputTable, fields: Sequence[str], items: Cells | None, settings: Settings, log: Log
) -> tuple[dict[str, Any], Mask]:
    """Each field's values, and the rows with a fault. A fault is an error of the row's item."""
    columns: dict[str, Any] = {}
    bad = overflowing(table)
    for index, item, more in faulty_rows(bad, items):
        message = f"the row{f' of {item}' * bool(item)} {overflow_fault(table)}{more}"
        log.error(message, table.name, table.address(int(table.rows[index]), 0), item)
    for field in fields:
        parsed, kind = parse_column(table, field, settings, log), table.spec.column(field).kind
        is_vital = kind != "text"
        report_faults(table, field, parsed, items, log, is_vital)
        bad |= parsed.bad & is_vital
        if kind in NUMERIC_KINDS:
            columns[field] = parsed.numbers()
        elif kind == "date":
            columns[field] = parsed.days().astype("datetime64[s]")
        else:
            columns[field] = parsed.objects() if kind in ("wait", "sizes") else parsed.texts()
    return columns, bad


def drop_repeats(
    table: InputTable, frame: pd.DataFrame, keys: list[str], log: Log
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first row of each key, and the later rows that contradict it, which are errors."""
    again = frame.duplicated(keys)
    if not again.any():
        return frame, frame[again]
    fields = [name for name in frame.columns if name not in ("row", "description")]
    same = frame.duplicated(fields)
    leave_out(
        table, np.isin(table.row_numbers, frame["row"][same]), "repeating an earlier one", log
    )
    conflicts = frame[again & ~same]
    both = conflicts.merge(frame[~again], on=keys, suffixes=("", " before"))
    for row in both.to_dict("records"):
        differing = (f for f in fields if f not in keys and str(row[f]) != str(row[f + " before"]))
        field = next(differing, keys[0])
        log.error(
            f"{' at '.join(row[key] for key in keys)} is also in row {row['row before']}, with "
            f"another {table.spec.column(field).header}; keep one of the two rows",
            table.name,
            table.layout.cell(field, row["row"]),
            row.get("item", ""),
        )
    return frame[~again], conflicts
