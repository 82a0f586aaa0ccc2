"""The items that the user means: rows selected on a sheet, or codes typed on Start."""

import re
from dataclasses import replace

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native
from planner.excel.live.reading import Area, find_named, find_sheet
from planner.excel.live.user_columns import text_of
from planner.inputs.dataset import Dataset
from planner.inputs.schema import ITEMS
from planner.problems import PlannerError


def chosen_items(book: xw.Book, data: Dataset) -> list[str]:
    """The selected rows of the active sheet; failing that, Start's codes; failing that, Items'."""
    active = book.sheets.active
    codes = _selected(active, data) or _typed(book)
    if not codes and (items := find_sheet(book, data.layouts[ITEMS.name].sheet)) and items.visible:
        native.show(items)
        try:
            codes = _selected(items, data)
        finally:
            native.show(active)
    if not codes:
        raise PlannerError("Select rows on the Items sheet, or type item codes on Start.")
    return list(dict.fromkeys(codes))


def _typed(book: xw.Book) -> list[str]:
    area = find_named(book, start_cells.ITEMS)
    text = text_of(area.values()[0][0]) if area else ""
    return [code.strip() for code in re.split(r"[;\n]", text) if code.strip()]


def _selected(sheet: xw.Sheet, data: Dataset) -> list[str]:
    """The codes in the selected rows, less those that a filter hides."""
    codes = _item_cells(sheet, data)
    if codes is None or codes.height < 1:
        return []
    rows = sorted(
        {
            row
            for area in _selected_areas(sheet)
            for row in range(max(area.row, codes.row), min(area.last_row, codes.last_row) + 1)
        }
    )
    if not rows:
        return []
    cells = replace(codes, row=rows[0], height=rows[-1] - rows[0] + 1).values()
    return [code for row in rows if (code := text_of(cells[row - rows[0]][0]).strip())]


def _selected_areas(sheet: xw.Sheet) -> list[Area]:
    try:
        selection = sheet.book.app.selection
    except AttributeError:  # on Windows, when a chart or a button is selected
        return []
    return [] if selection is None else list(map(Area.of, selection.get_special_cells("visible")))


def _item_cells(sheet: xw.Sheet, data: Dataset) -> Area | None:
    """The cells under the sheet's Item header, if it has one."""
    used, name = Area.of(sheet.used_range), sheet.name
    for layout in data.layouts.values():
        if layout.sheet == name and "item" in layout.columns:
            top = layout.header_row
            return Area(sheet, top + 1, layout.columns["item"], used.last_row - top)
    headers = replace(used, height=1).values()[0]
    if "Item" not in headers:
        return None
    return Area(sheet, used.row + 1, used.column + headers.index("Item"), used.height - 1)
