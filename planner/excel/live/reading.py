"""Finding sheets and named cells in the open workbook, and reading whole sheets."""

from collections.abc import Callable
from dataclasses import replace

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area, Rows
from planner.inputs.files.survey import stray_remark
from planner.inputs.limits import MAX_SHEET_CELLS
from planner.inputs.raw import RawSheet, cell_address
from planner.inputs.table import HEADER_SEARCH_ROWS
from planner.problems import PlannerError

WIDE_SHEET = 256
"""More columns than this are rare, unless a stray cell or format lies far to the right."""


def read_sheet(sheet: xw.Sheet) -> RawSheet:
    """All of a sheet as it stands now, saved or not."""
    whole = Area.used(sheet)
    used = _under_headers(whole)
    if used.height * used.width > MAX_SHEET_CELLS:
        corner = cell_address(used.last_row, used.last_column)
        raise PlannerError(
            f"The sheet {sheet.name} is in use as far as {corner}, which is too much to read: "
            "delete the rows and columns beyond its data, and save the workbook."
        )
    raw = read_area(used)
    if used.width == whole.width:
        return raw
    last = enumerate(replace(whole, column=whole.last_column, width=1).values(), whole.row)
    strays = [cell_address(row, whole.last_column) for row, (cell,) in last if cell is not None]
    return replace(raw, remarks=(stray_remark(strays),)) if strays else raw


def _under_headers(used: Area) -> Area:
    """A wide area without its last columns, if they are blank wherever a header could be."""
    if used.width <= WIDE_SHEET or used.height <= HEADER_SEARCH_ROWS:
        return used
    top = replace(used, height=HEADER_SEARCH_ROWS).values()
    filled = [at for row in top for at, cell in enumerate(row, 1) if cell is not None]
    return replace(used, width=max(filled, default=used.width))


def read_area(area: Area, values: Rows | None = None) -> RawSheet:
    """`values` are those of `area`, if they have been read already."""
    rows = area.values() if values is None else list(values)
    while rows and not any(cell is not None for cell in rows[-1]):
        rows.pop()
    date1904 = native.counts_from_1904(area.sheet.book)
    return RawSheet.from_rows(area.sheet.name, rows, area.row, area.column, date1904)


def is_unchanged(book: xw.Book, before: RawSheet) -> bool:
    """Whether a sheet still has the values that `read_sheet` gave, in the same cells."""
    sheet = find_sheet(book, before.name)
    if sheet is None:
        return False

    def cells(raw: RawSheet) -> object:
        columns = [(column.values, column.index.tobytes()) for column in raw.columns]
        return raw.first_row, raw.first_column, columns

    return cells(read_sheet(sheet)) == cells(before)


def read_sheets(book: xw.Book, wanted: Callable[[str], bool]) -> dict[str, RawSheet]:
    """The sheets whose names are `wanted`."""
    return {name: read_sheet(book.sheets[name]) for name in book.sheet_names if wanted(name)}


def find_sheet(book: xw.Book, name: str) -> xw.Sheet | None:
    """The sheet with this name, in any case, as Excel compares names.

    It is fetched by its name. On a Mac, a sheet from a loop stands for its position, and so for
    another sheet once one is inserted before it.
    """
    found = (one for one in book.sheet_names if one.lower() == name.lower())
    return next((book.sheets[one] for one in found), None)


def find_named(book: xw.Book, name: str) -> Area | None:
    """The cells that a defined name stands for, unless the name or its cells were deleted."""
    try:
        return Area.of(book.names[name].refers_to_range) if name in book.names else None
    except Exception:
        return None


def is_formula(typed: object, value: object) -> bool:
    """Whether a cell holds a formula, and not a text that looks like one."""
    return isinstance(typed, str) and typed.startswith("=") and typed != value
