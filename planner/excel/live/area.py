"""A rectangle of cells, read and written in blocks: one huge call times out, and one a cell crawls.

Some cells make Excel fail or miscount the whole block that they are in. Those are found, and the
rest is read round them. The numbers with # are xlwings' bug reports.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

import xlwings as xw

from planner.excel.cell_errors import ERROR_TEXTS, error_text
from planner.excel.live import native
from planner.inputs.raw import CellError, cell_address
from planner.problems import PlannerError

BLOCK_CELLS = 200_000
LONG_TEXT = 8_000
"""Excel refuses a formula, and a text in a block that is written, from about 8,200 characters."""
Rows = list[list[Any]]


@dataclass(frozen=True)
class Area:
    """Unlike an xlwings Range, it knows its size without asking Excel."""

    sheet: xw.Sheet
    row: int
    column: int
    height: int = 1
    width: int = 1

    @classmethod
    def of(cls, cells: xw.Range) -> "Area":
        return cls(cells.sheet, cells.row, cells.column, *cells.shape)

    @classmethod
    def used(cls, sheet: xw.Sheet) -> "Area":
        return cls.of(sheet.used_range)

    @property
    def last_row(self) -> int:
        return self.row + self.height - 1

    @property
    def last_column(self) -> int:
        return self.column + self.width - 1

    @property
    def address(self) -> str:
        corners = (self.row, self.column), (self.last_row, self.last_column)
        return ":".join(cell_address(*corner) for corner in corners)

    @property
    def range(self) -> xw.Range:
        return self.sheet.range(self.address)

    @property
    def whole_rows(self) -> xw.Range:
        return self.sheet.range(f"{self.row}:{self.last_row}")

    def overlap(self, other: "Area") -> "Area | None":
        row, column = max(self.row, other.row), max(self.column, other.column)
        height = min(self.last_row, other.last_row) - row + 1
        width = min(self.last_column, other.last_column) - column + 1
        return Area(self.sheet, row, column, height, width) if min(height, width) > 0 else None

    def columns(self) -> list["Area"]:
        return [replace(self, column=self.column + at, width=1) for at in range(self.width)]

    def blocks(self) -> Iterator["Area"]:
        step = max(1, BLOCK_CELLS // self.width)
        for row in range(self.row, self.last_row + 1, step):
            yield replace(self, row=row, height=min(step, self.last_row - row + 1))

    def values(self) -> Rows:
        """Rows of None, str, float, bool, datetime or CellError."""
        read = _values_on_mac if native.ON_MAC else _values_on_windows
        return [row for block in self.blocks() for row in read(block)]

    def formulas(self) -> Rows:
        """What was typed in each cell: a formula, a constant as text, or nothing."""
        return [row for block in self.blocks() for row in _formulas(block)]

    def is_blank(self) -> bool:
        return not any(any(row) for row in self.formulas())

    def put(self, rows: Rows) -> None:
        """Fill the cells as if they were typed. xlwings' `value` makes dozens of calls on a Mac."""
        for block in self.blocks():
            first = block.row - self.row
            cells = rows[first : first + block.height]
            block.range.raw_value = [list(map(_to_excel, row)) for row in cells]
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if _is_long(cell):  # a single cell takes it
                    Area(self.sheet, self.row + down, self.column + across).range.raw_value = cell


def _is_long(cell: object) -> bool:
    return type(cell) is str and len(cell) > LONG_TEXT + 1  # it may follow an apostrophe


def _to_excel(cell: Any) -> Any:
    if cell is None or _is_long(cell):
        return "" if native.ON_MAC else None
    if isinstance(cell, datetime) and not native.ON_MAC:
        return cell.replace(tzinfo=UTC)  # COM would shift a time with no zone from local time
    return cell


def _values_on_windows(area: Area) -> Rows:
    """`Value` tells dates from numbers, and `Value2` has the numbers right.

    xlwings' own `err_to_str` will not do: it knows neither #SPILL! nor #CALC!, and cannot tell an
    error from the text "#N/A".
    """
    cells = area.range
    try:
        rows = _as_rows(cells.raw_value, area)
    except Exception:  # one number that is no date, such as 20240131, in a date format (#2003)
        if area.width > 1:
            columns = [_values_on_windows(column) for column in area.columns()]
            return [[cell for (cell,) in row] for row in zip(*columns, strict=True)]
        rows = _as_rows(cells.api.Value2, area)
    numbers: Rows = []
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            if type(value) is int:  # numbers arrive as floats
                text = error_text(value)
                row[across] = CellError(text) if text else float(value)
            elif type(value) is Decimal:  # a currency format rounds to four decimals (#640)
                numbers = numbers or _as_rows(cells.api.Value2, area)
                row[across] = numbers[down][across]
            elif value == "":
                row[across] = None
            elif getattr(value, "tzinfo", None):  # COM calls every date UTC
                row[across] = datetime(*value.timetuple()[:6])
    return rows


def _values_on_mac(area: Area) -> Rows:
    """Excel drops an error cell from a block (#1924), or crashes (#1028). Only its text tells."""
    texts = _as_rows(area.range.api.string_value.get(), area)
    return _read_round(area, texts, _error_sign, _plain_on_mac, _errors_on_mac)


def _error_sign(text: object) -> str:
    """The error that a cell shows, or "#" if it may be one, or else nothing."""
    if not isinstance(text, str) or not text.startswith("#"):
        return ""
    return text if text in ERROR_TEXTS else "#"


def _plain_on_mac(area: Area) -> Rows:
    rows = _as_rows(area.range.raw_value, area)
    return [[None if native.is_blank_on_mac(cell) else cell for cell in row] for row in rows]


def _errors_on_mac(column: Area, texts: list[str]) -> list[Any]:
    """#NV is a German error, #12 is a text, and #### is anything in a narrow column."""
    if texts[0] in ERROR_TEXTS:
        return list(map(CellError, texts))
    try:
        values = [cell for (cell,) in _plain_on_mac(column)]
    except WrongShape:
        if column.height == 1:
            return [CellError(texts[0])]
        half = column.height // 2
        lower = replace(column, row=column.row + half, height=column.height - half)
        upper = replace(column, height=half)
        return _errors_on_mac(upper, texts[:half]) + _errors_on_mac(lower, texts[half:])
    return [CellError(text) if v is None else v for v, text in zip(values, texts, strict=True)]


def _formulas(area: Area) -> Rows:
    try:
        return _plain_formulas(area)
    except Exception:  # a long text (#887), such as the first release put in Review state
        values = area.values()
        if not any(_is_long(cell) for row in values for cell in row):
            raise
        return _read_round(area, values, _is_long, _plain_formulas, lambda _, texts: texts)


def _plain_formulas(area: Area) -> Rows:
    return _as_rows(area.range.formula, area)


def _read_round(
    area: Area,
    known: Rows,
    trouble: Callable[[Any], object],
    read: Callable[[Area], Rows],
    read_troublesome: Callable[[Area, list[Any]], list[Any]],
) -> Rows:
    """Read an area in pieces, so that `read` never meets a cell that gives trouble.

    `known` holds something of each cell, from which `trouble` tells its kind of trouble, if any.
    `read_troublesome` gets a run of one kind in one column, with what is known of it.
    """
    troubled = [any(map(trouble, column)) for column in zip(*known, strict=True)]
    if not any(troubled):
        return read(area)
    columns: Rows = []
    for is_troubled, group in groupby(enumerate(troubled), key=lambda pair: pair[1]):
        offsets = [offset for offset, _ in group]
        if not is_troubled:
            piece = replace(area, column=area.column + offsets[0], width=len(offsets))
            columns += map(list, zip(*read(piece), strict=True))
            continue
        for offset in offsets:
            cells: list[Any] = []
            for kind, run in groupby((row[offset] for row in known), key=trouble):
                texts = list(run)
                piece = Area(area.sheet, area.row + len(cells), area.column + offset, len(texts))
                cells += read_troublesome(piece, texts) if kind else [c for (c,) in read(piece)]
            columns.append(cells)
    return [list(row) for row in zip(*columns, strict=True)]


class WrongShape(PlannerError):
    """Excel gave more or fewer cells than were asked for."""


def _as_rows(value: Any, area: Area) -> Rows:
    """Rows of cells, from what Excel gives for a range: a scalar, a flat list or a matrix."""
    if not isinstance(value, list | tuple):
        rows = [[value]]
    elif all(isinstance(row, list | tuple) for row in value):
        rows = [list(row) for row in value]
    else:
        rows = [list(value)] if area.height == 1 else [[cell] for cell in value]
    if len(rows) != area.height or any(len(row) != area.width for row in rows):
        raise WrongShape(
            f"Excel left out some cells of {area.sheet.name}!{area.address}, so nothing was read: "
            "correct the cells there that show an error, or save the workbook and use the "
            "command line."
        )
    return rows
