"""Reads a table's column as a whole, so that one notation holds for all of its cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planner.inputs.log import MOST_OF_A_KIND, Log
from planner.inputs.names import counted, item_name, listing, quoted
from planner.inputs.raw import Cells, Mask
from planner.inputs.schema import AMOUNTS, InputColumn
from planner.inputs.table import InputTable
from planner.inputs.values.dates import date_readings, fitting_orders, without_time
from planner.inputs.values.numbers import marks_shown, read_number
from planner.inputs.values.parse import (
    NUMERIC_KINDS,
    AmbiguousNumber,
    BadValue,
    Notation,
    NotSet,
    Question,
    ask_for_date_order,
    parse_value,
)
from planner.settings import Settings

_EPOCH = date(1970, 1, 1).toordinal()
_FEW_ITEMS = 3
_THREE_DECIMALS = re.compile(r"[.,]\d{3}(?!\d)")
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d\d")
_NO_DAY = np.iinfo(np.int64).min


@dataclass(frozen=True, eq=False)
class ParsedColumn:
    """A column's meaning: for each of `cells.values` its value, or else what is wrong with it."""

    cells: Cells
    values: list[Any]
    faults: dict[int, BadValue]

    @classmethod
    def of(cls, cells: Cells, parse: Callable[[Any], Any]) -> "ParsedColumn":
        values, faults = [], {}
        for at, cell in enumerate(cells.values):
            try:
                values.append(parse(cell))
            except BadValue as fault:
                values.append(None)
                faults[at] = fault.with_traceback(None)
        return cls(cells, values, faults)

    @property
    def bad(self) -> Mask:
        is_bad = np.zeros(len(self.values), bool)
        is_bad[list(self.faults)] = True
        return is_bad[self.cells.index]

    def with_fault(self, kind: type[BadValue]) -> Mask:
        found = [at for at, fault in self.faults.items() if isinstance(fault, kind)]
        return np.isin(self.cells.index, found)

    @property
    def known(self) -> Mask:
        return self.cells.spread([value is not None for value in self.values], bool)

    def meanings(self) -> Cells:
        """The column of values, in which cells that mean the same are the same."""
        return self.cells.mapped(self.values) if len(self.values) > 1 else self.cells

    def texts(self) -> Any:
        return self.meanings().texts()

    def objects(self) -> NDArray[np.object_]:
        return self.cells.spread(self.values)

    def numbers(self) -> NDArray[np.float64]:
        return self.cells.spread([np.nan if v is None else v for v in self.values], float)

    def days(self) -> NDArray[np.datetime64]:
        numbers = [day.toordinal() - _EPOCH if day else _NO_DAY for day in self.values]
        return self.cells.spread(numbers, np.int64).view("datetime64[D]")


def parse_column(table: InputTable, field: str, settings: Settings, log: Log) -> ParsedColumn:
    """Reads a column. A blank is a fault if the column is required."""
    column, cells = table.spec.column(field), table.cells(field)
    if len(cells.values) == 1 and not column.required:  # most optional columns are absent
        return ParsedColumn(cells, [None], {})
    mark = order = ""
    if zero_is_blank(table, field):
        column = replace(column, minimum=0)
    if column.kind == "date":
        cells = _days(cells)
        order = settings.date_order or _date_order(table, field, cells, log)
    elif column.kind in (*NUMERIC_KINDS, "wait"):
        mark = decimal_mark(table, column, cells, settings, log)
    unit = table.matches[table.positions[field]].unit if field in table.positions else 1.0
    notation = Notation(mark, order, table.raw.date1904, unit)

    def parse(cell: object) -> Any:
        value = parse_value(column, cell, notation)
        if value is None and column.required:
            raise BadValue("is blank; fill it in")
        return value

    return ParsedColumn.of(cells, parse)


def zero_is_blank(table: InputTable, field: str) -> bool:
    """Whether 0 means "not set". Our own Target of 0 means "not stocked", but an ERP's does not."""
    if field == "target" and field in table.positions:
        return table.matches[table.positions[field]].rank not in (0, 1)
    return table.spec.column(field).zero_is_blank


def date_order_shown(tables: Iterable[InputTable]) -> str:
    """The order of day and month, if the dates of these tables fit only one."""
    columns = (t.cells(c.field) for t in tables for c in t.spec.columns if c.kind == "date")
    orders = fitting_orders(value for cells in columns for value in _days(cells).values)
    return orders[0] if len(orders) == 1 else ""


def _days(cells: Cells) -> Cells:
    """Without its times of day, a long column has few distinct values."""
    return cells.mapped([without_time(value) for value in cells.values])


def is_vital(table: InputTable, field: str) -> bool:
    """Whether a cell of this column that cannot be read costs the item, and not just the cell.

    It does on the required sheets, in the required columns and in those that the user named.
    """
    column = table.spec.column(field)
    if not table.spec.required or not column.vital or column.kind == "text":
        return False
    return column.required or field not in table.positions or table.is_named(table.positions[field])


def report_faults(
    table: InputTable, field: str, parsed: ParsedColumn, items: Cells | None, log: Log
) -> Mask:
    """Logs a column's faults, and returns the rows that cannot be used because of them.

    In a vital column a fault is an error of the row's item, among `items`. Elsewhere it gets a
    warning, and the cell counts as a blank, which costs the row only if a blank will not do.
    """
    if not parsed.faults:
        return parsed.bad
    column, bad = table.spec.column(field), parsed.bad
    label = column.header.partition(" (")[0]
    costs_row = column.required or column.costs_row
    errors = bad & is_vital(table, field)
    if not column.required:
        errors &= ~parsed.with_fault(NotSet)
        if items and field == "price":  # one setting mends them all, and all money depends on it
            errors |= parsed.with_fault(AmbiguousNumber)

    def report(rows: Mask) -> Iterator[tuple[str, str, str]]:
        for index, item, more in faulty_rows(rows, items):
            owner = f" of {item_name(item)}" if item else ""
            fault = parsed.faults[int(parsed.cells.index[index])]
            yield f"{label}{owner} {fault}{more}", table.cell(field, index), item

    asked = (
        _ask_once(table, field, label, parsed, items, log) if items and errors.any() else ~errors
    )
    for message, cell, item in report(errors & ~asked):
        log.error(message, table.name, cell, item, kind="" if item else field)
    warnings = list(islice(report(bad & ~errors), _FEW_ITEMS + 1))
    outcome = "The row is left out" if costs_row else "It is read as a blank"
    if field in table.positions and not table.is_named(at := table.positions[field]):
        outcome += f" (in the column {quoted(table.column_name(at))})"
    if len(warnings) > _FEW_ITEMS:
        outcome += f", and so are {int((bad & ~errors).sum()) - 1:,} more with a fault"
        warnings = warnings[:1]
    for message, cell, item in warnings:
        log.warn(f"{message}. {outcome}", table.name, cell, item)
    return bad if costs_row else errors


def _ask_once(
    table: InputTable, field: str, label: str, parsed: ParsedColumn, items: Cells, log: Log
) -> Mask:
    """Puts each question that concerns many items in one message. Returns the rows it covers."""
    questions: dict[int, list[int]] = defaultdict(list)
    for at, fault in parsed.faults.items():
        if isinstance(fault, Question):
            questions[0 if isinstance(fault, AmbiguousNumber) else at].append(at)
    asked = np.zeros(len(table), bool)
    for key, values in sorted(questions.items())[:MOST_OF_A_KIND]:
        rows = np.isin(parsed.cells.index, values)
        codes, first = items.take(rows).values[1:], int(rows.argmax())
        stops = key == 0 and len(codes) > max(1, (len(items.values) - 1) / 2)
        if len(codes) <= (1 if key == 0 else _FEW_ITEMS):
            continue
        message = f"{label} {parsed.faults[int(parsed.cells.index[first])]}"
        extent = f"{counted(int(rows.sum()), 'row')} like this"
        if stops:
            log.fatal(f"{message} ({extent})", table.name, table.cell(field, first))
        else:
            skipped = f"{counted(len(codes), 'item')}, which are skipped: {listing(codes)}"
            log.error(f"{message} ({extent}, of {skipped})", table.name, table.cell(field, first))
        log.skip(codes)
        asked |= rows
    return asked


def faulty_rows(bad: Mask, items: Cells | None) -> Iterator[tuple[int, str, str]]:
    """Each item's first bad row: its index, the item, and words on the item's other bad rows."""
    if not len(rows := np.flatnonzero(bad)):
        return
    owners = items.index[rows].astype(np.int64) if items else np.zeros(len(rows), np.int64)
    alone = -1 - np.minimum(np.arange(len(rows)), 100)  # rows without an item: 100 and the rest
    _, first, counts = np.unique(np.where(owners, owners, alone), True, return_counts=True)
    for at, count in sorted(zip(first.tolist(), counts.tolist(), strict=True)):
        more = f" (and in {counted(count - 1, 'more row')})" if count > 1 else ""
        yield int(rows[at]), (items.values[owners[at]] if items else "") or "", more


def decimal_mark(
    table: InputTable, column: InputColumn, cells: Cells, settings: Settings, log: Log
) -> str:
    """The decimal mark for a number such as 1.234, or "" if it is not known.

    The column's other numbers decide first, then the setting, then the sheet's other columns.
    """
    doubtful = next(filter(_reads_two_ways, cells.values), None)
    if doubtful is None:
        return ""
    shown = marks_shown(cells.values)
    if len(shown) == 1:
        (mark,) = shown
        if settings.decimal_mark not in ("", mark):
            message = (
                f"{column.header} is read with a decimal {mark}, as its other numbers are written; "
                f"Decimal mark says {settings.decimal_mark}, so check {quoted(doubtful)}"
            )
            log.warn(message, table.name)
        return mark
    if settings.decimal_mark or shown:
        return settings.decimal_mark
    others = [c.field for c in table.spec.all_columns if c.kind in NUMERIC_KINDS]
    shown = marks_shown(value for field in others for value in table.cells(field).values)
    if len(shown) == 1:
        return shown.pop()
    mark = "" if shown else _likely_mark(table, column, cells)
    if mark and ("," in doubtful) == (mark == "point"):
        message = f"{quoted(doubtful)} is read with a thousands separator; else set Decimal mark"
        log.note(message, table.name, table.cell(column.field, cells.first(doubtful)))
    return mark


def _likely_mark(table: InputTable, column: InputColumn, cells: Cells) -> str:
    """What the file's habits suggest, if the numbers agree: 950 and 1,200 are whole units."""
    texts = [value for value in cells.values if isinstance(value, str)]
    is_count = column.kind == "whole" or column.field in AMOUNTS
    mark = table.habits.decimal_mark() or ("point" if table.raw.delimiter == "," else "")
    if not mark and is_count and (usual := _mark_of_three_zeros(table, texts)):
        return usual
    own, other = (".", ",") if mark == "point" else (",", ".")
    has_plain = any(own not in text and other not in text for text in texts)
    if any(other in text for text in texts):
        is_mixed = any(own in text for text in texts)
        return mark if is_count and has_plain and not is_mixed else ""
    return "" if is_count and has_plain else mark


def _mark_of_three_zeros(table: InputTable, texts: list[str]) -> str:
    """SAP writes 2 as 2,000 or 2.000. Semicolons and dates such as 31.01.2024 go with the comma."""
    dates = table.cells("date").values[1:20]
    uses_commas = table.raw.delimiter == ";" or any(map(_DOTTED_DATE.match, map(str, dates)))
    ending = ",000" if uses_commas else ".000"
    zeros = sum(text.strip(" -()").endswith(ending) for text in texts)
    if zeros < 0.8 * len(texts) or not all(ending[0] in text for text in texts):
        return ""
    return "comma" if uses_commas else "point"


def _reads_two_ways(value: object) -> bool:
    if not isinstance(value, str) or not _THREE_DECIMALS.search(value):
        return False
    written = read_number(value)
    return bool(written and None not in written[:2] and written.point != written.comma)


def _date_order(table: InputTable, field: str, cells: Cells, log: Log) -> str:
    orders = fitting_orders(cells.values)
    if len(orders) > 1:
        fields = [column.field for column in table.spec.columns if column.kind == "date"]
        orders = fitting_orders(value for one in fields for value in _days(table.cells(one)).values)
    if len(orders) > 1 and (usual := table.habits.date_order()) in orders:
        orders = (usual,)
    if not orders:
        return ""
    texts = [value for value in cells.values if isinstance(value, str) and fitting_orders([value])]
    if not texts:
        return orders[0]
    if len(orders) > 1:
        remedy = ask_for_date_order(texts[0], orders)
        cause = f"dates such as {quoted(texts[0])} do not show whether the day or month is first"
    elif _half_converted(cells, texts, orders[0]):
        remedy = "import the column again as text, or set Date order if the dates are right"
        cause = "Excel has converted only the dates up to the 12th, and so swapped day and month"
    else:
        return orders[0]
    log.fatal(f"{cause}; {remedy}", table.name, table.cell(field, cells.first(texts[0])))
    return orders[0]


def _half_converted(cells: Cells, texts: list[str], order: str) -> bool:
    """Whether the column looks like a file that Excel opened with the other order of dates."""
    converted = [value.day for value in cells.values if isinstance(value, date)]
    if len(converted) < 3 or max(converted) > 12:
        return False
    days = [day.day for text in texts if (day := date_readings(text).get(order))]
    return len(days) >= 3 and min(days) > 12
