"""Steps that all sheets share: leaving rows out, reading columns and codes, finding doubles."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.inputs.cleaning.groups import (
    any_cell,
    is_group_heading,
    is_only_total,
    says_total,
    sums_of_runs,
)
from planner.inputs.columns import (
    ParsedColumn,
    faulty_rows,
    parse_column,
    report_faults,
    zero_is_blank,
)
from planner.inputs.log import Log
from planner.inputs.names import counted, did_you_mean, item_name, listing, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.table import InputTable, filled_cells
from planner.inputs.values.codes import CodeBook, cell_text
from planner.inputs.values.parse import (
    NUMERIC_KINDS,
    BadValue,
    NotSet,
    Question,
    is_not_set,
    parse_value,
)
from planner.settings import Settings


class UnknownCode(Question):
    """An item or a depot that is not on its own sheet."""


def leave_out(table: InputTable, rows: Mask, what: str, log: Log) -> InputTable:
    """The table without some rows. A note counts them: `what` follows "3 rows"."""
    if not rows.any():
        return table
    first = table.address(int(table.rows[rows.argmax()]), min(table.positions.values()))
    log.note(f"left out: {counted(int(rows.sum()), 'row')} {what}", table.name, first)
    return table.only(~rows)


def without_totals(
    table: InputTable, key: str, needed: str, log: Log, is_used: Callable[[Any], object]
) -> InputTable:
    """The table without totals, headings and remarks. A real row has a `key` and a `needed` cell.

    A row that says Total is real only if `is_used` says that another sheet refers to it. One with
    a label and nothing else is a heading on the same terms.
    """
    if not len(table):
        return table
    cells, is_short = table.cells(key), ~table.cells(needed).filled
    says = says_total(cells)
    idle = (is_short & (says | ~cells.filled)) | any_cell(table, ~cells.filled, says_total)
    if not cells.filled[0]:  # a second header row, with the units
        idle[0] |= not re.search(r"\d", "".join(map(cell_text, table.raw.row(table.rows[0]))))
    doubtful = says & ~idle
    if doubtful.any():
        doubtful &= cells.where(is_only_total) | _adds_up(table, says | idle)
    if is_short.any():
        is_alone = (filled_cells(table.raw)[table.rows] == 1) & (len(table.positions) > 2)
        doubtful |= is_short & ~idle & (is_alone | cells.where(is_group_heading))
    idle[doubtful] = ~cells.take(doubtful).where(is_used)
    what = table.spec.column(key).header.lower()
    return leave_out(table, idle, f"with a total or a heading, or with no {what}", log)


def _adds_up(table: InputTable, marks: Mask) -> Mask:
    found = np.zeros(len(table), bool)
    for field in table.positions:
        if table.spec.column(field).kind in NUMERIC_KINDS:
            found |= sums_of_runs(parse_column(table, field, Settings(), Log()).numbers(), marks)
    return found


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
        if not found and is_not_set(cell) and not column.required:
            raise NotSet.of(cell, "clear the cell")
        if not found:
            other = ", or set DC name if it is the DC" if field == "depot" else ""
            if table.spec.name == "Demand":
                other += ". To leave its lines out, list it on Exclusions"
            raise UnknownCode(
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
                _report_unknown(table, index, cells[index], fault, count, book, log)
    good = ~items.bad
    return table.only(good), items.meanings().take(good)


def _report_unknown(
    table: InputTable,
    index: int,
    cell: object,
    fault: BadValue,
    count: int,
    book: CodeBook,
    log: Log,
) -> None:
    message = f"Item {fault} ({counted(count, 'row')} left out)"
    place = table.name, table.cell("item", index)
    if len(candidates := book.matches(cell)) > 1:
        for item in candidates:
            log.error(message, *place, item)
    else:
        item = cell_text(cell) if isinstance(fault, UnknownCode) else ""
        log.error(message, *place, item, kind="unknown item")


def typed_columns(
    table: InputTable,
    fields: Sequence[str],
    items: Cells | None,
    settings: Settings,
    log: Log,
) -> tuple[dict[str, Any], Mask]:
    """Each field's values, and the rows that a fault makes useless: see `report_faults`."""
    columns: dict[str, Any] = {}
    bad = overflowing(table)
    for index, item, more in faulty_rows(bad, items):
        message = f"the row{f' of {item_name(item)}' * bool(item)} {overflow_fault(table)}{more}"
        log.error(message, table.name, table.address(int(table.rows[index]), 0), item)
    for field in fields:
        column, parsed = table.spec.column(field), parse_column(table, field, settings, log)
        kind = column.kind
        bad |= report_faults(table, field, parsed, items, log)
        if kind in NUMERIC_KINDS:
            columns[field] = _without_unset(table, field, parsed.numbers(), log)
        elif kind == "date":
            columns[field] = parsed.days().astype("datetime64[s]")
        elif kind in ("wait", "sizes", "flag"):
            columns[field] = parsed.objects()
        else:
            columns[field] = parsed.texts()
    return columns, bad


def _without_unset(
    table: InputTable, field: str, numbers: NDArray[np.float64], log: Log
) -> NDArray[np.float64]:
    column = table.spec.column(field)
    if not zero_is_blank(table, field) or not (unset := numbers == 0).any():
        return numbers
    count, place = counted(int(unset.sum()), "row"), table.cell(field, int(unset.argmax()))
    if column.zero_is_blank:
        log.note(f"{column.header} is 0 in {count}, which is read as a blank", table.name, place)
    else:
        log.warn(
            f"{quoted(table.header_of(field))} is 0 in {count}, which is read as a blank; if those "
            f"parts are not to be stocked, give the column the header {column.header}",
            table.name,
            place,
        )
    return np.where(unset, np.nan, numbers)


def drop_repeats(
    table: InputTable, frame: pd.DataFrame, keys: list[str], log: Log
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first row of each key, and the later rows that contradict it, which are errors.

    A column that the user did not name contradicts nothing: its first value holds, with a warning.
    """
    again = frame.duplicated(keys)
    if not again.any():
        return frame, frame[again]
    fields = [name for name in frame.columns if name not in ("row", "description", "supplier")]
    for field in [f for f in fields if f not in keys and _is_only_recognised(table, f)]:
        if (differs := again & ~frame.duplicated([*keys, field])).any():
            log.warn(
                f"{quoted(table.header_of(field))} differs from an earlier row with the same "
                f"{' and '.join(keys)} in {counted(int(differs.sum()), 'row')}, and the first "
                "value is used; keep one row, or add a column Bin if their stock adds up",
                table.name,
                table.layout.cell(field, frame["row"][differs].iat[0]),
            )
        fields.remove(field)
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
            f"another {table.spec.column(field).header}; keep one of the two rows"
            + ", or add a column Bin if their stock adds up"
            * (field == "on_hand"),
            table.name,
            table.layout.cell(field, row["row"]),
            row.get("item", ""),
        )
    return frame[~again], conflicts


def _is_only_recognised(table: InputTable, field: str) -> bool:
    """Whether a field is optional, and read from a column that the user did not name."""
    if field not in table.positions or field in ("price", "on_hand"):  # no first value will do
        return False
    return not table.spec.column(field).required and not table.is_named(table.positions[field])
