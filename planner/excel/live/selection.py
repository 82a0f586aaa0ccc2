"""The items that the user means: rows selected on a sheet, or codes typed on Start."""

import re
from dataclasses import replace

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.reading import find_named, find_sheet
from planner.excel.live.user_columns import text_of
from planner.inputs.dataset import Dataset
from planner.inputs.schema import ITEMS
from planner.problems import PlannerError

_MOST_AREAS = 10
"""The addresses of so many areas always fit in what Excel for Mac answers."""


def chosen_items(book: xw.Book, data: Dataset) -> list[str]:
    """The selected rows of the active sheet; failing that, Start's codes; failing that, Items'."""
    active = book.sheets.active
    codes = _selected(active, data) or _typed(book)
    items = None if codes else find_sheet(book, data.layouts[ITEMS.name].sheet)
    if items and native.is_visible(items):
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
    selected: set[int] = set()
    for address in native.selected_addresses(sheet.book):
        ends = [int(row) for row in re.findall(r"\d+", address)] or [1, codes.last_row]  # a column
        selected.update(range(max(ends[0], codes.row), min(ends[-1], codes.last_row) + 1))
    if len(selected) > 1:
        first, height = min(selected), max(selected) - min(selected) + 1
        selected &= _visible_rows(replace(Area.used(sheet), row=first, height=height))
    rows = sorted(selected)
    if not rows:
        return []
    cells = replace(codes, row=rows[0], height=rows[-1] - rows[0] + 1).values()
    return [code for row in rows if (code := text_of(cells[row - rows[0]][0]).strip())]


def _visible_rows(area: Area) -> set[int]:
    found = area.range.get_special_cells("visible")
    if native.ON_MAC and len(found) > _MOST_AREAS and area.height > 1:
        half = area.height // 2
        lower = replace(area, row=area.row + half, height=area.height - half)
        return _visible_rows(replace(area, height=half)) | _visible_rows(lower)
    return {row for one in map(Area.of, found) for row in range(one.row, one.last_row + 1)}


def _item_cells(sheet: xw.Sheet, data: Dataset) -> Area | None:
    """The cells under the sheet's Item header, if it has one."""
    used, name = Area.used(sheet), sheet.name
    for layout in data.layouts.values():
        if layout.sheet == name and "item" in layout.columns:
            top = layout.header_row
            return Area(sheet, top + 1, layout.columns["item"], used.last_row - top)
    headers = replace(used, height=1).values()[0]
    if "Item" not in headers:
        return None
    return Area(sheet, used.row + 1, used.column + headers.index("Item"), used.height - 1)
