"""Cells of the open workbook, read in blocks: one huge read times out, and one a cell crawls."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import xlwings as xw

from planner.excel.live import native
from planner.inputs.limits import MAX_SHEET_CELLS
from planner.inputs.raw import RawSheet, cell_address
from planner.problems import PlannerError

BLOCK_CELLS = 200_000


@dataclass(frozen=True)
class Area:
    """A rectangle of a sheet. Unlike an xlwings Range, it knows its size without asking Excel."""

    sheet: xw.Sheet
    row: int
    column: int
    height: int = 1
    width: int = 1

    @classmethod
    def of(cls, cells: xw.Range) -> "Area":
        return cls(cells.sheet, cells.row, cells.column, *cells.shape)

    @property
    def last_row(self) -> int:
        return self.row + self.height - 1

    @property
    def last_column(self) -> int:
        return self.column + self.width - 1

    @property
    def range(self) -> xw.Range:
        first = cell_address(self.row, self.column)
        return self.sheet.range(f"{first}:{cell_address(self.last_row, self.last_column)}")

    def blocks(self) -> Iterator["Area"]:
        step = max(1, BLOCK_CELLS // self.width)
        for row in range(self.row, self.last_row + 1, step):
            yield Area(self.sheet, row, self.column, min(step, self.last_row - row + 1), self.width)

    def values(self) -> list[list[Any]]:
        """Rows of None, str, float, bool, Decimal, datetime or CellError."""
        return [row for block in self.blocks() for row in native.read_block(block.range)]

    def formulas(self) -> list[list[str]]:
        """What was typed in each cell: a formula, a constant as text, or nothing."""
        return [
            row
            for block in self.blocks()
            for row in native.as_rows(block.range.formula, (block.height, block.width))
        ]

    def is_blank(self) -> bool:
        return not any(any(row) for row in self.formulas())


def read_sheet(sheet: xw.Sheet) -> RawSheet:
    """All of a sheet as it stands now, saved or not."""
    used = Area.of(sheet.used_range)
    if used.height * used.width > MAX_SHEET_CELLS:
        corner = cell_address(used.last_row, used.last_column)
        raise PlannerError(
            f"The sheet {sheet.name} is in use as far as {corner}, which is too much to read: "
            "delete the rows and columns beyond its data, and save the workbook."
        )
    return read_area(used)


def read_area(area: Area) -> RawSheet:
    rows = area.values()
    while rows and not any(cell is not None for cell in rows[-1]):
        rows.pop()
    date1904 = native.counts_from_1904(area.sheet.book)
    return RawSheet.from_rows(area.sheet.name, rows, area.row, area.column, date1904)


def read_sheets(book: xw.Book, wanted: Callable[[str], bool]) -> dict[str, RawSheet]:
    """The sheets whose names are `wanted`."""
    named = ((sheet.name, sheet) for sheet in book.sheets)
    return {name: read_sheet(sheet) for name, sheet in named if wanted(name)}


def find_sheet(book: xw.Book, name: str) -> xw.Sheet | None:
    """The sheet with this name, in any case, as Excel compares names."""
    return next((sheet for sheet in book.sheets if sheet.name.lower() == name.lower()), None)


def find_named(book: xw.Book, name: str) -> Area | None:
    """The cells that a defined name stands for, unless the name or its cells were deleted."""
    try:
        return Area.of(book.names[name].refers_to_range) if name in book.names else None
    except Exception:
        return None


def is_formula(typed: object, value: object) -> bool:
    """Whether a cell holds a formula, and not a text that looks like one."""
    return isinstance(typed, str) and typed.startswith("=") and typed != value
